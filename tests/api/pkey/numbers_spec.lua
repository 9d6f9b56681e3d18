local keys = require "support.keys"
local openssl = require "support.openssl"
local support = require "support"
local pkey = openssl.pkey

local function pick(source, alg, names, convert)
  local numbers = { alg = alg }
  for name in names:gmatch "%S+" do
    numbers[name] = convert and convert(source[name]) or source[name]
  end
  return numbers
end

local function with(numbers, name, value)
  numbers[name] = value
  return numbers
end

-- RFC 6979, A.2.5.
local D = "C9AFA9D845BA75166B5C215767B1D6934E50C3DB36E89B127B8A622B120F6721"
local X = "60FED4BA255A9D31C961EB74C6356D68C049B8923B61FA6CE669622E60F29FB6"
local Y = "7903FE1008B8BC99A41AE9E95628BC64F2F1B20C2D7E9F5177A3C294D4462299"

describe("an RSA key from numbers", function()
  local ALL = "n e d p q dmp1 dmq1 iqmp"
  local rsa = keys.rsa:parse().rsa

  it("takes bn, decimal, prefixed hex, hex and binary", function()
    local function prefixed(hex) return "X" .. hex end
    for _, numbers in ipairs {
      with(rsa:parse(), "alg", "rsa"),
      pick(rsa:parse(), "rsa", ALL, tostring),
      pick(rsa, "rsa", ALL, prefixed),
      pick(rsa, "RSA", ALL),
      pick(rsa, nil, ALL, support.unhex),
      with(pick(rsa, "rsa", ALL), "e", 65537),
    } do
      assert.equal(keys.rsa:export(), pkey.new(numbers):export())
    end
  end)

  it("is public without d", function()
    assert.equal(keys.rsa:export(true), pkey.new(pick(rsa, "rsa", "n e")):export())
  end)

  it("works out what is left out", function()
    for _, names in ipairs { "n e d", "n e d p", "n e d q", "n e d p q" } do
      local key = assert(pkey.new(pick(rsa, "rsa", names)))
      support.contains(keys.describe(key), "Key is valid")
      assert.equal(keys.rsa:sign "m", key:sign "m")
    end
  end)

  it("fails if the numbers contradict each other", function()
    local other = keys.other_rsa:parse().rsa
    support.fails("'d' does not fit", pkey.new(with(pick(rsa, "rsa", "n e"), "d", other.d)))
    support.fails("'d' does not fit", pkey.new(with(pick(rsa, "rsa", ALL), "d", other.d)))
    support.fails("not the factors", pkey.new(with(pick(rsa, "rsa", ALL), "p", other.p)))
    for _, name in ipairs { "q", "dmp1", "dmq1", "iqmp" } do
      support.fails(("'%s' does not fit"):format(name), pkey.new(with(pick(rsa, "rsa", ALL), name, other[name])))
    end
    for _, name in ipairs { "d", "p", "q" } do
      for number = 0, 1 do
        support.fails("", pkey.new(with(pick(rsa, "rsa", "n e d"), name, number)))
      end
    end
  end)

  it("raises on bad numbers", function()
    support.raises("not an RSA modulus", pkey.new, { alg = "rsa", n = "B4F1", e = "3" })
    support.raises("not an RSA exponent", pkey.new, { n = rsa.n, e = 1 })
    support.raises("field 'n': malformed number", pkey.new, { n = rsa.n .. "z", e = rsa.e })
    support.raises("field 'e' is missing", pkey.new, { n = rsa.n })
    support.raises("field 'e': number is negative", pkey.new, { n = rsa.n, e = -3 })
    support.raises("field 'e': openssl.bn expected", pkey.new, { n = rsa.n, e = {} })
    support.raises("more than 16384 bits", pkey.new, { n = ("F"):rep(4097), e = 3 })
    support.raises("more than 16384 bits", pkey.new, { n = ("9"):rep(1e6), e = 3 })
  end)
end)

for alg, group in pairs { dsa = "p q g", dh = "p g" } do
  describe("a " .. alg .. " key from numbers", function()
    local key = keys[alg]
    local numbers = key:parse()[alg]

    it("is whole, completed or public", function()
      assert.equal(key:export(), pkey.new(with(numbers:parse(), "alg", alg)):export())
      assert.equal(key:export(true), pkey.new(pick(numbers, alg, group .. " priv_key")):export(true))
      assert.equal(key:export(true), pkey.new(pick(numbers, alg, group .. " pub_key")):export())
    end)

    it("is new if only the group is given", function()
      local fresh = pkey.new(pick(numbers, alg, group))
      support.contains(keys.describe(fresh), "Key is valid")
      assert.equal(numbers.p, fresh:parse()[alg].p)
      assert.not_equal(numbers.pub_key, fresh:parse()[alg].pub_key)
    end)

    it("is checked", function()
      support.fails("'pub_key' does not fit", pkey.new(with(pick(numbers, alg, group .. " priv_key"), "pub_key", 5)))
      support.raises("'g' must lie between", pkey.new, with(pick(numbers, alg, group), "g", 0))
      support.raises("'p' must be a prime", pkey.new, with(pick(numbers, alg, group), "p", 23))
      support.raises("field 'p' is missing", pkey.new, { alg = alg })
    end)
  end)
end

describe("an EC key from numbers", function()
  local function on_p256(numbers) return pkey.new(with(with(numbers, "alg", "ec"), "ec_name", "prime256v1")) end

  it("finds the published point", function()
    local ec = on_p256({ d = D }):parse().ec
    assert.same({ X, Y, D }, { ec.x, ec.Y, ec.d })
  end)

  it("takes every spelling, and what parse gives", function()
    local key = on_p256 { d = D }
    assert.equal(key:export(), on_p256({ D = D, X = X, Y = Y, Z = "1" }):export())
    assert.equal(key:export(), on_p256({ d = support.unhex(D), x = support.unhex(X), y = support.unhex(Y) }):export())
    assert.equal(key:export(), pkey.new(with(key:parse().ec:parse(true), "alg", "ec")):export())
    assert.equal(key:export(true), on_p256({ x = X, y = Y, enc_flag = 0 }):export())
    assert.equal(support.unhex(D), key:parse().ec:parse().priv_key:totext())
    assert.is_true(on_p256({}):is_private())
  end)

  it("is checked", function()
    support.fails("not on the curve", on_p256 { x = X, y = X })
    support.fails("not on the curve", on_p256 { x = X .. "00", y = Y })
    support.fails("do not fit 'd'", on_p256 { x = X, y = Y, d = Y })
    support.fails("out of range", on_p256 { d = 0 })
    support.fails("out of range", on_p256 { d = ("F"):rep(64) })
    support.raises("field 'y' is missing", on_p256, { x = X })
    support.raises("only affine", on_p256, { x = X, y = Y, z = 2 })
  end)
end)
