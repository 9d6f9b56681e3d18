local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

local name, asn1 = openssl.x509.name, openssl.asn1

describe("x509.name", function()
  it("encodes, prints and hashes as the openssl command does", function()
    local subject = "/C=DE/O=M\195\188ller \\/ Sohn/OU=a+OU=b/CN=example"
    local request = "req -x509 -utf8 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout %s -subj %s"
    local pem = shell.openssl(request, shell.file(), subject)()
    local made = assert(name.new(subject))
    support.contains(shell.openssl "x509 -outform der"(pem), made:i2d())
    assert.equal(tonumber(shell.openssl "x509 -noout -subject_hash"(pem), 16), made:hash())
    local rfc2253 = made:toprint(0, 0x1110317)
    assert.equal(shell.openssl "x509 -noout -subject -nameopt RFC2253"(pem), "subject=" .. rfc2253 .. "\n")
    assert.equal(shell.openssl "dgst -sha256 -binary"(made:i2d()), made:digest "sha256")
    assert.is_true(name.new(made:oneline()) == made)
    assert.is_true(name.d2i(made:i2d()) == made)
    support.fails("not a name", name.d2i(made:i2d():sub(1, -2)))
  end)

  it("orders keyed fields, and keeps the order of an array", function()
    local keyed = name.new { emailAddress = "a@b", commonName = "x", OU = { "2", "1" }, C = "US", ["1.2.3"] = "y" }
    assert.equal("/C=US/OU=2/OU=1/CN=x/emailAddress=a@b/1.2.3=y", keyed:oneline())
    assert.same({ { CN = "x" }, { C = "US" } }, name.new({ { CN = "x" }, { C = "US" } }):info())
  end)

  it("answers fields whole, in UTF-8", function()
    local made = name.new { CN = "good.example\0.evil.example" }
    assert.equal("good.example\0.evil.example", made.CN)
    assert.equal(made.CN, made.commonName)
    assert.is_nil(made.O or made.nonsense or made[1])
    assert.equal("\195\169", name.d2i(support.unhex "300d310b30090603550403 1e0200e9").CN)
    assert.equal("\195\169", name.new({ CN = "\233" }, false).CN)
  end)

  it("adds, finds and deletes entries", function()
    local made = name.new "/OU=a/CN=x"
    local copy = made:dup()
    assert.is_true(made:add_entry("OU", "b"))
    assert.same({ "b", 2 }, { made:get_text("OU", 0) })
    assert.is_nil((made:get_text("OU", 2147483647)))
    assert.same({ CN = "x" }, made:get_entry(1))
    local field, text = made:delete_entry(0)
    assert.same({ "OU", "a" }, { field:sn(), text:data() })
    assert.is_nil((made:delete_entry(2)))
    assert.same({ "/CN=x/OU=b", 2, false }, { made:tostring(), #made, made:cmp(copy) })
  end)

  it("names the cause of a refusal", function()
    support.fails("(XX=1): unknown field", name.new { XX = "1" })
    support.fails("too long", name.new { C = "USA" })
    support.fails("(CN=\\xff)", name.new { CN = "\255" })
    support.fails("start with '/'", name.new "CN=x")
    support.raises("empty", name.new, {})
  end)
end)

describe("x509.attribute", function()
  local new = openssl.x509.attribute.new_attribute

  it("holds typed values", function()
    local attribute = new { object = "challengePassword", type = asn1.IA5STRING, value = "a\0b" }
    assert.is_true(attribute:data(asn1.OCTET_STRING, "c"))
    assert.same({ type = 22, value = "a\0b", der = "\22\3a\0b" }, attribute:type())
    assert.equal("c", attribute:data(1, asn1.OCTET_STRING):data())
    assert.equal(2, #attribute:dup():info().value)
    assert.equal("challengePassword", attribute:object():sn())
    support.fails("no value 0 of type 4", attribute:data(0, 4))
  end)

  it("refuses types that are not strings", function()
    for _, tag in ipairs { -3, 1, 5, 6, 31 } do
      support.raises("cannot hold a string", new, { object = "CN", type = tag, value = "x" })
    end
  end)
end)

describe("x509.algor", function()
  it("holds an OID and a parameter", function()
    local algorithm = openssl.x509.algor.new()
    algorithm:md "sha256"
    assert.equal("2.16.840.1.101.3.4.2.1", algorithm:get():txt(true))
    local copy = algorithm:dup()
    assert.is_true(copy == algorithm)
    algorithm:set("aes-128-cbc", asn1.new_string("iv", asn1.OCTET_STRING))
    assert.same({ "aes-128-cbc", "iv" }, { algorithm:tostring(), select(2, algorithm:get()):data() })
    assert.is_false(copy:equals(algorithm))
    algorithm:set "sha1"
    assert.is_nil((select(2, algorithm:get())))
  end)
end)
