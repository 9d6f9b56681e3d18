local json = require "dkjson"
local openssl = require "support.openssl"
local pki = require "support.pki"
local shell = require "support.shell"
local support = require "support"
local x509 = openssl.x509

local root = pki.issue("root", pki.CA)
local READERS = { CERTIFICATE = x509.read, ["CERTIFICATE REQUEST"] = x509.req.read, ["X509 CRL"] = x509.crl.read }

--- Every field of every PEM block in `text` must be what Python finds. Gives the number of blocks.
local function agrees_with_python(text)
  local ok, output, errors = shell.try("/usr/bin/python3 tests/support/details.py", text)
  if not ok and not shell.try "/usr/bin/python3 -c 'import cryptography'" then
    return pending "Python's cryptography is not installed"
  end
  assert(ok, errors)
  local expected, count = json.decode(output), 0
  for block, label in text:gmatch "(%-%-%-%-%-BEGIN ([^-]+)%-+[^-]+%-+END [^-]+%-+)" do
    count = count + 1
    assert.same(expected[count], assert(READERS[label](block):details()))
  end
  assert.equal(#expected, count)
  return count
end

local function config(extensions)
  return shell.file("[req]\ndistinguished_name = dn\n[dn]\n[wanted]\n" .. extensions .. "\n")
end

local function made(extensions, arguments)
  local command = "req -x509 -utf8 -key %s -config %s -extensions wanted " .. (arguments or "-subj /CN=a")
  return shell.openssl(command, root.key_path, config(extensions))()
end

local function asked(extensions)
  local command = "req -new -key %s -config %s -reqexts wanted -subj /O=b/CN=a"
  return shell.openssl(command, root.key_path, config(extensions))()
end

--- The DER of `object`, with `old` overwritten.
local function patched(object, old, new)
  local der = object:export "der"
  local start, finish = der:find(old, 1, true)
  assert(start and #old == #new)
  return der:sub(1, start - 1) .. new .. der:sub(finish + 1)
end

local function raw(name, hex)
  local value = openssl.asn1.new_string(support.unhex(hex), openssl.asn1.OCTET_STRING)
  return assert(x509.extension.new_extension { object = name, value = value })
end

local function holding(extensions)
  local certificate = x509.read(root.cert:export())
  assert(certificate:extensions(extensions) and certificate:sign(root.key, root.cert))
  return x509.read(certificate:export())
end

local EVERYTHING = [[
basicConstraints = critical, CA:TRUE, pathlen:0
keyUsage = nonRepudiation, keyAgreement, cRLSign, decipherOnly
extendedKeyUsage = serverAuth, 1.2.3.4, OCSPSigning
subjectAltName = @names
certificatePolicies = 2.23.140.1.2.1, @policy, 2.5.29.32.0
authorityInfoAccess = OCSP;URI:http://o/1, caIssuers;URI:http://i/, OCSP;DNS:no.url, 1.2.3;URI:x:y, OCSP;URI:http://o/2
crlDistributionPoints = URI:http://c/1, both, by_issuer
subjectKeyIdentifier = 00:ab
[names]
DNS.1 = a.test
IP.1 = 192.0.2.1
DNS.2 = *.b.test, DNS:c.test
IP.2 = 2001:DB8:0:0:1:0:0:1
IP.3 = ::
email = a@b.test
URI = spiffe://a/b
otherName = 1.2.3;UTF8:other
RID = 1.2.3
[policy]
policyIdentifier = 1.2.3.123456
CPS = http://cps/
[both]
fullname = URI:http://c/2, DNS:no.url, URI:ldap://c/3
reasons = keyCompromise
[by_issuer]
CRLissuer = URI:http://no.list/
]]

describe("certificate:details", function()
  it("agrees with Python on the system's roots #slow", function()
    local bundle = io.open "/etc/ssl/certs/ca-certificates.crt"
    if not bundle then return pending "this system has no bundle of roots in /etc/ssl/certs" end
    bundle:close()
    assert(agrees_with_python(shell.read "/etc/ssl/certs/ca-certificates.crt") > 0)
  end)

  it("agrees with Python on odd certificates and requests", function()
    assert.equal(7, agrees_with_python(table.concat {
      made(EVERYTHING, "-subj /CN=a -days 36500 -set_serial 0x80"),
      made("", [[-subj '/C=DE/O=Müller, "Söhne" <\+>;\\/OU=#1 /CN=日本/emailAddress=a@b' -set_serial -129]]),
      made("subjectAltName = DER:3009820761006261642e74\nauthorityKeyIdentifier = issuer:always"),
      asked(EVERYTHING),
      asked "",
      shell.read(pki.issue("edwards", "", root, "ed25519").path),
      x509.read(patched(x509.read(made("", "-subj /CN=a_b")), "a_b", "a\0b")):export(),
    }))
  end)

  it("gives plain values, with empty arrays for what is absent", function()
    local details = holding({}):details()
    local arrays = "dns ip email uri key_usage extended_key_usage policies ocsp_urls issuer_urls crl_urls"
    for field in arrays:gmatch "%S+" do
      assert.same({}, details[field])
    end
    assert.same({ false, "CN=root", root.cert:serial() }, { details.ca, details.subject, details.serial })
    assert.same({ type = "EC", bits = 256, curve = "prime256v1" }, details.key)
  end)

  it("keeps every byte of an alternative name", function()
    local details = holding({ raw("subjectAltName", "3011 8203 610062 8102 c3a9 8603 780a79 8201 ff") }):details()
    assert.same({ { "a\0b", "\255" }, { "é" }, { "x\ny" } }, { details.dns, details.email, details.uri })
  end)

  it("writes a name as the command does", function()
    local pem = made("", "-multivalue-rdn -subj '/DC=x/OU=a+OU=é/title=t\1/CN= b,CN=c'")
    local printed = shell.openssl "x509 -noout -subject -nameopt RFC2253,-esc_msb"(pem)
    assert.equal(printed, "subject=" .. x509.read(pem):details().subject .. "\n")
    support.contains(printed, [[CN=\ b\,CN=c,title=t\01,]])
  end)

  it("writes a name as OpenSSL does, with any byte at any place in any type of string", function()
    local RFC2253_IN_UTF8 = 0x1110313
    local pem = made("", "-multivalue-rdn -subj '/C=US/OU=a+O=b c/CN=xyz/DC=d'")
    local printed = shell.openssl "x509 -noout -subject -nameopt RFC2253"(pem)
    assert.equal(printed, "subject=" .. x509.read(pem):details().subject .. "\n")
    local der, compared = x509.read(pem):export "der", 0
    local before, after = der:match "^(.*)\85\4\3\12\3xyz(.*)$"
    local function compare(field, tag, value)
      local certificate = x509.read(before .. field .. string.char(tag, 3) .. value .. after)
      if not certificate then return end
      assert.equal(certificate:subject():toprint(0, RFC2253_IN_UTF8), certificate:details().subject)
      compared = compared + 1
    end
    for byte = 0, 255 do
      local character = string.char(byte)
      for _, value in ipairs { character .. "yz", "x" .. character .. "z", "xy" .. character } do
        compare("\85\4\3", byte < 128 and 12 or 19, value)
      end
      compare("\85\4\3", byte, "xyz")
    end
    compare("\85\4\127", 12, "xyz")
    assert.is_true(compared > 3 * 256)
  end)

  it("gives the whole OID of a policy, however long", function()
    for length = 58, 68 do
      local policy = "1.2" .. (".3"):rep(math.floor((length - 5) / 2)) .. (length % 2 == 0 and ".45" or ".4")
      assert.same({ policy }, x509.read(made("certificatePolicies = " .. policy)):details().policies)
    end
  end)

  it("fails on an extension that is repeated, damaged or followed by more", function()
    local extensions = x509.read(made("authorityKeyIdentifier = issuer:always\n" .. EVERYTHING)):extensions()
    assert.equal(9, #extensions)
    for _, extension in ipairs(extensions) do
      local name, value = extension:object():sn(), support.hex(extension:data():data())
      assert(holding({ raw(name, value) }):details())
      support.fails(name .. " appears twice", holding({ extension, extension }):details())
      for _, damaged in ipairs { "", "0500", value:sub(1, -3), value .. "00", value .. value } do
        support.fails(name .. " is damaged", holding({ raw(name, damaged) }):details())
      end
    end
  end)

  it("fails on a value that it could only misreport", function()
    for _, case in ipairs {
      { "keyUsage", "030100", "names no usage" },
      { "keyUsage", "0303060040", "names no usage" },
      { "extendedKeyUsage", "3000", "extendedKeyUsage is damaged" },
      { "subjectAltName", "3007 8705 0102030405", "an IP address has 5 bytes" },
      { "basicConstraints", "3006 0101ff 0201ff", "out of range" },
      { "basicConstraints", "300a 0101ff 02050100000000", "out of range" },
    } do
      support.fails(case[3], holding({ raw(case[1], case[2]) }):details())
    end
    support.fails("sign", x509.new():details())
  end)

  it("reads times to the end of 9999, and no malformed one", function()
    local lasting = assert(x509.issue { subject = "/CN=a", key = root.key, not_before = -1, not_after = 253402300799 })
    assert.same({ -1, 253402300799 }, { lasting:details().not_before, lasting:details().not_after })
    for _, time in ipairs { "100000101000000", "99991331235959Z" } do
      local certificate, message = x509.read(patched(lasting, "99991231235959Z", time))
      if certificate then
        support.fails("not_after: malformed time", certificate:details())
      else
        support.contains(message, "damaged")
      end
    end
  end)

  it("names a key of an unknown algorithm by its OID, and still pins it", function()
    local ec, unknown = support.unhex "2a8648ce3d0201", support.unhex "2a8648ce3d027f"
    local details = x509.read(patched(root.cert, ec, unknown)):details()
    assert.same({ type = "1.2.840.10045.2.127" }, details.key)
    local key_info = shell.openssl("pkey -in %s -pubout -outform DER", root.key_path)():gsub("\61\2\1", "\61\2\127", 1)
    assert.equal(shell.run("openssl dgst -sha256 -binary | openssl base64 -A", key_info):match "%S+", details.pin)
  end)
end)

describe("request:details", function()
  it("fails on a repeated or damaged extension, and without a signature", function()
    local twice = x509.req.read(asked "subjectAltName = DNS:a\nissuerAltName = DNS:b")
    support.fails("appears twice", x509.req.read(patched(twice, "\85\29\18", "\85\29\17")):details())
    support.fails("damaged", x509.req.read(asked "subjectAltName = DER:0500"):details())
    support.fails("not signed", x509.req.new("/CN=a"):details())
  end)

  it("fails on a second list of extensions, which another reader might prefer", function()
    local function with_second(hex)
      local request = x509.req.read(asked "subjectAltName = DNS:a")
      assert(request:attribute { object = "msExtReq", type = openssl.asn1.SEQUENCE, value = support.unhex(hex) })
      assert(request:sign(root.key))
      return request
    end
    assert.same({ "a" }, with_second("300e 300c 0603551d11 0405 3003 820161"):details().dns)
    support.fails("more than one list", with_second("300e 300c 0603551d11 0405 3003 820162"):details())
  end)
end)

describe("crl:details", function()
  local function listed(index, extensions)
    local text = "[ca]\ndefault_ca = c\n[c]\ndatabase = %s\ncrlnumber = %s\ncrl_extensions = e\n[e]\n%s\n"
    local file = shell.file(text:format(shell.file(index), shell.file "0100000000000000000A\n", extensions))
    local command = "ca -config %s -gencrl -crldays 20000 -md sha384 -cert %s -keyfile %s"
    return shell.openssl(command, file, root.path, root.key_path)()
  end
  local INDEX = "R\t300101000000Z\t200102030405Z,keyCompromise\t80\tunknown\t/CN=a\n"
    .. "R\t300101000000Z\t991231235959Z\t0102030405060708090A\tunknown\t/CN=b\n"
    .. "R\t300101000000Z\t200102030405Z,removeFromCRL\t07\tunknown\t/CN=c\n"

  it("agrees with Python", function()
    local extensions = "authorityKeyIdentifier = keyid\ndeltaCRL = critical, DER:020105\n"
      .. "authorityInfoAccess = caIssuers;URI:http://i/"
    assert.equal(2, agrees_with_python(listed(INDEX, extensions) .. listed("", "")))
  end)

  it("fails on a repeated or damaged extension, and without a signature", function()
    -- OpenSSL 4.0 refuses some of these as it reads them.
    local function refused(cause, encoding)
      local read, message = x509.crl.read(encoding)
      if read or require "support.versions".library_before "4.0" then return support.fails(cause, read:details()) end
      assert.matches("damaged", message)
    end
    refused("deltaCRL is damaged", listed("", "deltaCRL = DER:0500"))
    local list = x509.crl.read(listed(INDEX, "deltaCRL = DER:020105"))
    refused("crlNumber appears twice", patched(list, "\85\29\27", "\85\29\20"))
    refused("entry 2: the extension CRLReason is damaged", patched(list, "\4\3\10\1\1", "\4\3\4\1\1"))
    support.fails("not signed", x509.crl.new():details())
  end)

  it("says whose each entry of an indirect list is, also after a look-up has sorted them", function()
    local function element(tag, ...)
      local content = table.concat { ... }
      assert(#content < 256)
      return string.char(tag) .. (#content < 128 and "" or "\129") .. string.char(#content) .. content
    end
    local time, algorithm = element(23, "200101000000Z"), support.unhex "300a 06082a8648ce3d040302"
    local function entry(serial, extensions) return element(48, element(2, string.char(serial)), time, extensions) end
    local other = element(48, element(164, x509.name.new("/CN=other"):i2d()))
    local named = element(48, element(48, element(6, "\85\29\29"), element(4, other)))
    local entries = element(48, entry(3), entry(2, named), entry(1))
    local is_indirect = element(48, element(6, "\85\29\28"), element(4, element(48, element(132, "\255"))))
    local extensions = element(160, element(48, is_indirect))
    local body = element(48, element(2, "\1"), algorithm, root.cert:subject():i2d(), time, entries, extensions)
    local list = assert(x509.crl.read(element(48, body, algorithm, element(3, "\0\1"))))
    assert.is_nil(x509.verify { cert = root.cert, trust = root.cert, crls = list })
    assert.equal("01", list:parse().revoked[1].serialNumber:bn():tohex())
    assert.same({
      { serial = "03", time = 1577836800, reason = "unspecified" },
      { serial = "02", time = 1577836800, reason = "unspecified", issuer = "CN=other" },
      { serial = "01", time = 1577836800, reason = "unspecified", issuer = "CN=other" },
    }, list:details().revoked)
    assert.is_nil(list:details().not_after)
  end)
end)
