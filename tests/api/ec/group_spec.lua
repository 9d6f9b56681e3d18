local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local ec = openssl.ec

describe("an elliptic-curve group", function()
  it("has the numbers of FIPS 186-4's P-256", function()
    local group, generator = ec.group.new "P-256"
    local parsed = group:parse()
    for _, curve in ipairs { group:curve(), parsed.curve } do
      assert.equal("FFFFFFFF00000001000000000000000000000000FFFFFFFFFFFFFFFFFFFFFFFF", curve.p:tohex())
      assert.equal("FFFFFFFF00000001000000000000000000000000FFFFFFFFFFFFFFFFFFFFFFFC", curve.a:tohex())
      assert.equal("5AC635D8AA3A93E7B3EBBD55769886BC651D06B0CC53B0F63BCE3C3E27D2604B", curve.b:tohex())
    end
    for _, point in ipairs { generator, group:generator(), parsed.generator } do
      local x, y = group:affine_coordinates(point)
      assert.equal("6B17D1F2E12C4247F8BCE6E563A440F277037D812DEB33A0F4A13945D898C296", x:tohex())
      assert.equal("4FE342E2FE1A7F9B8EE7EB4A7C0F9E162BCE33576B315ECECBB6406837BF51F5", y:tohex())
    end
    for name, expected in pairs { curve_name = 415, degree = 256, cofactor = 1 } do
      assert.equal(tostring(expected), tostring(group[name](group)))
      assert.equal(tostring(expected), tostring(parsed[name]))
    end
    assert.equal("FFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551", group:order():tohex())
    assert.equal("c49d360886e704936a6678e1139d26b7819f7e90", support.hex(group:seed()))
  end)

  it("has the numbers of K-163, over a binary field", function()
    if not ec.list().sect163k1 then
      return pending "this OpenSSL has no binary curves"
    end
    local group = ec.group.new "sect163k1"
    assert.equal("0800000000000000000000000000000000000000C9", group:curve().p:tohex())
    assert.equal("04000000000000000000020108A2E0CC0D99F8A5EF", group:order():tohex())
    assert.equal("2", tostring(group:cofactor()))
    assert.is_nil(group:seed())
  end)

  it("is found by name, NID or key", function()
    local group = ec.group.new "prime256v1"
    for _, curve in ipairs { "P-256", 415, keys.ec, keys.ec:get_public(), keys.ec:parse().ec } do
      assert.is_true(group == ec.group.new(curve, "compressed", "explicit"))
    end
    assert.is_false(group:equal((ec.group.new "secp256k1")))
    assert.is_false(group == group:generator())
    assert.equal("NIST/SECG curve over a 384 bit prime field", ec.group.list().secp384r1)
    support.fails("P-255", ec.group.new "P-255")
    support.raises("EC key expected, got RSA", ec.group.new, keys.rsa)
  end)

  it("keeps its settings apart from its copies", function()
    local group = ec.group.new "P-256"
    local copy = group:dup():asn1_flag(0):point_conversion_form "hybrid"
    assert.same({ "explicit", 0 }, { copy:asn1_flag() })
    assert.same({ "hybrid", 6 }, { copy:point_conversion_form() })
    assert.same({ "named_curve", 1 }, { group:asn1_flag() })
    assert.same({ "uncompressed", 4 }, { group:point_conversion_form() })
    support.raises("unknown option", group.point_conversion_form, group, 3)
    support.raises("implicit", group.asn1_flag, group, "implicit")
  end)

  it("generates keys that are written as it says", function()
    local function listing(...)
      return shell.openssl "pkey -inform DER -check -text -noout"(ec.group.new(...):generate_key():export())
    end
    support.contains(listing "P-384", "NIST CURVE: P-384")
    assert.matches("pub:%s+04:", listing "P-384")
    assert.matches("pub:%s+0[23]:", listing("P-384", "compressed"))
    support.contains(listing("P-384", nil, "explicit"), "Field Type: prime-field")
  end)
end)
