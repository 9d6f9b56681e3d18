local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local pkey = openssl.pkey

describe("pkey.new", function()
  it("makes 2048-bit keys unless told otherwise #slow", function()
    support.contains(keys.describe(pkey.new()), "Private-Key: (2048 bit, 2 primes)")
    support.contains(keys.describe(pkey.new "DSA"), "Private-Key: (2048 bit)")
    support.contains(keys.describe(pkey.new "dh"), "GROUP: ffdhe2048")
  end)

  it("honours sizes, exponents and generators", function()
    local rsa = pkey.new("rsa", 1024, 3)
    support.contains(keys.describe(rsa), "publicExponent: 3 ")
    assert.equal(1024, rsa:bits())
    local dh = pkey.new("dh", 512, 5)
    assert.same({ 512, "05" }, { dh:bits(), dh:parse().dh.g })
  end)

  it("finds the DSA group of FIPS 186-2's example from its seed", function()
    local dsa = pkey.new("dsa", 512, support.unhex "d5014e4b60ef2ba8b6211b4062ba3224e0427dd3"):parse().dsa
    assert.equal("C773218C737EC8EE993B4F2DED30F48EDACE915F", dsa.q)
    assert.equal("8DF2A494492276AA3D25759BB06869CB", dsa.p:sub(1, 32))
    local key = pkey.new { alg = "dsa", p = dsa.p, q = dsa.q, g = dsa.g }
    assert.is_true(key:verify("m", key:sign "m"))
    support.fails("seed leads to no group", pkey.new("dsa", 2048, ("s"):rep(32)))
  end)

  it("takes a curve by name, NID, OID or example", function()
    for _, curve in ipairs { "prime256v1", "P-256", 415, "1.2.840.10045.3.1.7", keys.ec, keys.ec:parse().ec } do
      support.contains(keys.describe(pkey.new("ec", curve)), "ASN1 OID: prime256v1")
    end
  end)

  it("takes the manual's flag, or a point form and an encoding", function()
    support.contains(keys.describe(pkey.new("ec", "P-384", true)), "ASN1 OID: secp384r1")
    support.contains(keys.describe(pkey.new("ec", "P-384", false)), "Field Type: prime-field")
    support.contains(keys.describe(pkey.new("ec", "P-384", 4, "explicit"):get_public()), "Field Type: prime-field")
    local compressed = pkey.new("ec", "P-256", "compressed", 1)
    assert.equal(2, compressed:parse().ec:parse().conv_form)
    assert.equal(#keys.ec:get_public():export "der" - 32, #compressed:get_public():export "der")
  end)

  it("raises on misuse", function()
    support.raises("invalid option 'rot13'", pkey.new, "rot13")
    support.raises("string or table expected", pkey.new, true)
    support.raises("from 512 to 16384", pkey.new, "rsa", 511)
    support.raises("from 512 to 16384", pkey.new, "rsa", 16385)
    support.raises("only 2048 bits; ask for an even size", pkey.new, "rsa", 2049)
    support.raises("from 512 to 8192", pkey.new, "dh", 100000)
    support.raises("from 512 to 8192", pkey.new, "dsa", -1)
    support.raises("exponent must be odd", pkey.new, "rsa", 1024, 4)
    support.raises("exponent must be odd", pkey.new, "rsa", 1024, 1)
    support.raises("seed must have 20 to", pkey.new, "dsa", 1024, "short")
    support.raises("unknown curve 'sha256'", pkey.new, "ec", "sha256")
    support.raises("curve expected", pkey.new, "ec")
    support.raises("not on a named curve", pkey.new, "ec", keys.rsa)
    support.raises("unknown option '5'", pkey.new, "ec", "P-256", 5)
  end)
end)

describe("a key", function()
  for _, name in ipairs { "rsa", "dsa", "dh", "ec" } do
    it("of " .. name .. " describes itself, and parts with its private half", function()
      local key = keys[name]
      local details, public = key:parse(), pkey.get_public(key)
      assert.same({ name:upper(), key:bits() }, { details.type, details.bits })
      assert.same({ true, false, false }, { key:is_private(), public:is_private(), public:get_public():is_private() })
      assert.equal(shell.openssl "pkey -pubout"(key:export()), public:export())
      assert.equal(key:export(), pkey.new(details[name]):export())
      local numbers = public:parse()[name]:parse()
      assert.is_nil(numbers.d or numbers.priv_key)
    end)
  end

  it("gives its numbers as bn and in hex", function()
    local rsa = keys.rsa:parse().rsa
    local modulus = shell.openssl "rsa -noout -modulus"(keys.rsa:export()):match "=(%x+)"
    assert.same({ modulus, "010001", 256 }, { rsa.n, rsa.e, rsa:parse().size })
    assert.equal(support.unhex(modulus), rsa:parse().n:totext())
    assert.is_nil(rsa.nothing)
    assert.is_nil(rsa[1])
    support.contains(tostring(rsa), "openssl.rsa")
  end)

  it("cannot be used once closed, but what came from it can", function()
    local key = pkey.new("ec", "P-256")
    local ec = key:parse().ec
    key:close()
    support.raises("openssl.evp_pkey is closed", key.bits, key)
    assert.equal(256, pkey.new(ec):bits())
  end)
end)
