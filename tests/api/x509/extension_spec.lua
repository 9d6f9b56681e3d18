local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

local extension = openssl.x509.extension
local new = extension.new_extension

local TEXTS = {
  'nsComment = "a # $b, \\"c\\" " # a comment',
  "nsComment = one\\ntwo \\\n three\\\\",
  "nsBaseUrl = http://a.example/",
  "nsCertType = objsign,email,server",
  "keyUsage = critical, digitalSignature, nonRepudiation",
  "extendedKeyUsage = serverAuth,1.2.3.4",
  "basicConstraints = critical,CA:TRUE, pathlen:0",
  "basicConstraints = critical,@bs\n[bs]\nCA=true\npathlen=2\npathlen=1",
  "basicConstraints = critical,DER:30:00",
  "subjectKeyIdentifier = 01:02:03",
  "subjectAltName = email:a@b.example,URI:http://a.example/,RID:1.2.3.4,IP:::1,otherName:1.2.3;UTF8:x",
  "extensions = e\nhost = a.example\n[e]\nsubjectAltName=@alt\r\n"
    .. "[ alt ]\nDNS.1=$host\nDNS.2=www.${host}\ndirName=d\n[d]\nCN=x",
  "issuerAltName = DNS:ca.example",
  "crlDistributionPoints = URI:http://a.example/a.crl,URI:http://b.example/b.crl",
  "crlDistributionPoints = point\n[point]\nfullname=URI:http://a.example/a.crl\nreasons=keyCompromise",
  "authorityInfoAccess = OCSP;URI:http://a.example/",
  "nameConstraints = permitted;DNS:.example,excluded;IP:10.0.0.0/255.0.0.0",
  "policyConstraints = requireExplicitPolicy:3",
  "inhibitAnyPolicy = 2",
  "tlsfeature = status_request",
  [[certificatePolicies = ia5org,1.2.3.4,@policy
    [policy]
    policyIdentifier = 1.3.5.8
    CPS.1 = "http://a.example/"
    userNotice.1 = @notice
    [notice]
    explicitText = "Some text"
    organization = "Some name"
    noticeNumbers = 1,2,3,4]],
  "1.2.3.4 = critical,DER:01:02:03:04",
  "1.2.3.4 = ASN1:SEQUENCE:outer\n[outer]\na=INT:1\nb=SET:inner\n[inner]\nc=UTF8:x",
}

describe("x509.extension", function()
  local key = shell.file(shell.openssl "genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256"())

  for _, text in ipairs(TEXTS) do
    it("agrees with the openssl command on " .. text:match "[^\n]+", function()
      local command = "x509 -new -subj /CN=x -key %s -outform der -extfile %s"
      support.contains(shell.openssl(command, key, shell.file(text .. "\n"))(), new(text):export())
    end)
  end

  it("takes a description", function()
    local made = new { object = "basicConstraints", critical = true, value = "CA:TRUE" }
    assert.equal("300f0603551d130101ff040530030101ff", support.hex(made:export()))
    assert.equal(made:export(), extension.read_extension(made:export()):export())
    support.fails("not an extension", extension.read_extension(made:export():sub(1, -2)))
    assert.equal("a\0b", new({ object = "1.2.3.4", value = "a\0b" }):data():data())
    assert.equal("\5\0", new({ object = "1.2.3.4", value = "DER:0500" }):data():data())
    assert.equal("CA:TRUE", new({ object = "basicConstraints", value = "CA:TRUE" }, false):data():data())
    assert.same({ true, false }, { extension.support(made), extension.support "nsComment" })
  end)

  it("takes every form of list, with values that refer to the certificate", function()
    local extensions = {
      { subjectKeyIdentifier = "hash", authorityKeyIdentifier = "keyid:always" },
      "subjectAltName = email:copy",
      { object = "nsComment", value = "described" },
      new "nsBaseUrl = made",
    }
    local pkey = openssl.pkey.read(shell.read(key), true)
    local issued = assert(openssl.x509.issue { subject = "/emailAddress=a@b", key = pkey, extensions = extensions })
    local text = shell.openssl "x509 -noout -text"(issued:export())
    for _, part in ipairs { "Subject Key Identifier", "Authority Key Identifier", "email:a@b", "described", "made" } do
      support.contains(text, part)
    end
  end)

  it("changes its parts", function()
    local made = new "keyUsage = keyCertSign"
    local copy = made:dup()
    assert(made:object "1.2.3" and made:critical(true) and made:data "x")
    assert.equal("300a06022a030101ff040178", support.hex(made:export()))
    assert.same({ "keyUsage", false }, { copy:object():sn(), copy:critical() })
  end)

  it("lists alternative names", function()
    local names
    for field, value in pairs(new("subjectAltName = DNS:a.example,IP:1.2.3.4,otherName:1.2.3;BOOL:true"):info()) do
      names = type(field) == "userdata" and value or names
    end
    assert.same({ "dNSName", "a.example" }, { names[1].type, names[1].dNSName:data() })
    assert.equal("\1\2\3\4", names[2].iPAddress:data())
    assert.is_true((select(2, next(names[3].otherName))))
  end)

  it("reads neither files nor the environment", function()
    local file = shell.file "nsComment = included\n"
    support.raises("directives", new, ".include " .. file)
    support.raises("directives", new, ".inc\\\nlude = " .. file)
    support.raises("environment", new, "nsComment = $ENV::PATH")
    support.raises("environment", new, "nsComment = @x\n[ENV]\na = ${PATH}")
    support.raises("files are not read", new, "proxyCertInfo = language:id-ppl-anyLanguage,policy:file:" .. file)
    support.raises("files are not read", new, "proxyCertInfo = @p\n[p]\npolicy=file:" .. file)
  end)

  it("bounds nesting and expansion", function()
    support.raises("nest more than 16", new, "1.2.3 = ASN1:SEQ:s\n[s]\na=SEQ:s")
    local wide, doubling = "1.2.3 = ASN1:SEQ:s1\n", "v0 = xx\n"
    for level = 1, 30 do
      doubling = doubling .. ("v%d = $v%d$v%d\n"):format(level, level - 1, level - 1)
    end
    for level = 1, 12 do
      wide = wide .. "[s" .. level .. "]\n" .. ("abcdefgh"):gsub(".", "%0=SEQ:s" .. level + 1 .. "\n")
    end
    support.raises("more than 4 MiB", new, wide .. "[s13]")
    support.raises("more than 1 MiB", new, doubling)
    support.raises("BITLIST", new, "1.2.3 = ASN1:FORMAT:BITLIST,BITSTRING:2000000000")
  end)

  it("refuses values that would be cut short or are incomplete", function()
    support.raises("NUL", new, { object = "subjectAltName", value = "DNS:a\0.example" })
    support.raises("line break", new, { object = "subjectAltName", value = "DNS:a\n.example" })
    support.raises("name:value", new, "issuingDistributionPoint = fullname")
    support.raises("name:value", new, "sbgp-autonomousSysNum = AS")
    support.raises("bad extension authorityKeyIdentifier", new, "authorityKeyIdentifier = keyid:always")
    support.raises("unknown extension 'nonsense'", new, "nonsense = 1")
  end)
end)
