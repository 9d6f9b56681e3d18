local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local object, new_object = openssl.object, openssl.asn1.new_object

describe("an ASN.1 object", function()
  it("is found by either name, by OID and by NID", function()
    for _, id in ipairs { "CN", "commonName", "2.5.4.3", 13 } do
      for _, found in ipairs { assert(object(id)), (assert(new_object(id))) } do
        assert.same({ 13, "CN", "commonName" }, { found:nid(), found:sn(), found:ln() })
        assert.same({ "CN", "commonName" }, { found:name() })
        assert.same({ "commonName", "commonName", "2.5.4.3" }, { found:txt(), found:data(), found:txt(true) })
      end
    end
  end)

  it("is nil if it is unknown", function()
    support.fails("unknown object 'nothing'", object "nothing")
    support.fails("unknown object ''", object "")
    support.fails("unknown object 'CN'", new_object("CN", true))
    support.fails("no object has the NID 999999", object(999999))
    support.fails("no object has the NID -1", object(-1))
  end)

  it("raises for text that cannot be an identifier", function()
    support.raises("string expected, got table", object, {})
    support.raises("NUL", object, "CN\0")
    support.raises("longer than 1024 bytes", object, "1.2." .. ("9"):rep(1021))
    support.raises("UTF-8", object, "2.999.9", "\255")
  end)

  it("holds a long OID that has no name", function()
    local oid = "2.25.329800735698586629295641978511506172918" .. (".123456789"):rep(20)
    local unnamed = object(oid)
    assert.same({ 0, oid }, { unnamed:nid(), unnamed:txt() })
    local path = shell.file()
    shell.openssl("asn1parse -noout -genstr %s -out %s", "OID:" .. oid, path)()
    assert.equal(shell.read(path), unnamed:i2d())
    support.raises("unknown digest", openssl.digest.get, unnamed)
  end)

  it("is replaced from DER, without touching its copies", function()
    local first = object "CN"
    local copy = first:dup()
    assert.is_true(first:d2i(support.unhex "0603 883703")) -- X.690, 8.19.5
    assert.same({ "2.999.3", "2.5.4.3" }, { first:txt(), copy:txt(true) })
    support.rejects("not an OID", first:d2i(support.unhex "0603 8837"))
    support.rejects("not an OID", first:d2i "")
    assert.equal("2.999.3", first:txt())
    support.fails("has no OID", new_object():i2d())
  end)

  it("compares by identifier", function()
    assert.is_true(object "CN" == object "2.5.4.3")
    assert.is_true(object "CN":equals(object(13)))
    assert.is_false(object "2.999.1" == object "2.999.2")
    assert.is_false(object "ChaCha20" == object "AES-128-CTR") -- neither has an OID
    assert.is_false(object "CN" == io.stdout)
  end)

  it("is registered once", function()
    assert.is_true(object("2.999.41", "specShort", "spec long"))
    assert.same({ "specShort", "spec long" }, { object "2.999.41":name() })
    assert.is_true(object("2.999.42", "specOnly"))
    assert.equal("2.999.42", object "specOnly":txt(true))
    assert.equal(new_object { oid = "2.999.43", sn = "specNew", ln = "spec new" }, object "spec new")
    support.fails("oid exists", object("2.999.41", "specOther"))
    support.fails("oid exists", object("2.999.44", "CN"))
    support.fails("cannot register", object("junk", "specJunk"))
    support.raises("field 'ln': string expected", new_object, { oid = "2.999.45", sn = "specPart" })
  end)
end)
