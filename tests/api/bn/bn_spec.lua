local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local bn, raises, fails = openssl.bn, support.raises, support.fails

local X = "1606938044258990275541962092341162602522215339461694069869266"
local Y = "-2503155504993241601315571986085849"
local P = "170141183460469231731687303715884105727" -- 2^127 - 1

-- Computed with Python's integers.
local KNOWN = {
  add = { { X, Y }, "1606938044258990275541962089838007097528973738146122083783417" },
  sub = { { X, Y }, "1606938044258990275541962094844318107515456940777266055955115" },
  mul = { { X, Y }, "-4022415811669964826000051984469586469309748050759077685683365816526740255765380006186482616834" },
  div = { { X, Y }, "-641964928288915446533058609" },
  mod = { { X, Y }, "1182510957915033108395750047345225" },
  rmod = { { Y, P }, "170138680304964238490085988143898019878" },
  sqr = { { Y }, "6265787482177970379256224194341930332206694446810665274859598050801" },
  neg = { { Y }, "2503155504993241601315571986085849" },
  abs = { { Y }, "2503155504993241601315571986085849" },
  pow = { { -7, 51 }, "-12589255298531885026341962383987545444758743" },
  gcd = { { Y, "13367494538843734067838845976576" }, "12157665459056928801" },
  addmod = { { X, Y, P }, "170138680304964247947164632784423015160" },
  submod = { { Y, X, P }, "170138680304964229033007343503373024596" },
  mulmod = { { X, Y, P }, "34601077429153503134853974254989707518" },
  sqrmod = { { X, P }, "92134269073361222461800809082989910431" },
  powmod = { { Y, X, P }, "150061606069344099139441310575342100618" },
  invmod = { { X, P }, "18246993434977104148585241303369746150" },
}

local function is(expected, number)
  assert.equal("openssl.bn", getmetatable(number).__name)
  assert.equal(expected, tostring(number))
end

describe("bn arithmetic", function()
  for name, case in pairs(KNOWN) do
    it("computes " .. name .. " as a function and as a method", function()
      local arguments, expected = case[1], case[2]
      is(expected, bn[name](support.unpack(arguments)))
      local x = bn.number(arguments[1])
      is(expected, x[name](x, support.unpack(arguments, 2)))
      is(tostring(arguments[1]), x)
    end)
  end

  it("has operators that take numbers and strings on either side", function()
    local x = bn.number(X)
    is(KNOWN.add[2], Y + x)
    is(KNOWN.sub[2], x - Y)
    is(KNOWN.mul[2], x * bn.number(Y))
    is(KNOWN.div[2], x / Y)
    is(KNOWN.mod[2], x % Y)
    is(P, 2 ^ bn.number(127) - 1)
    is("-" .. X, -x)
    is("0", -bn.number(0))
  end)

  it("compares by value", function()
    local x, y = bn.number(X), bn.number(Y)
    assert.same({ true, false, false }, { x == bn.number(X), x == y, x == io.stdout })
    assert.same({ true, false, false }, { y < x, x < y, x < bn.number(X) })
    assert.same({ true, false, true }, { y <= x, x <= y, x <= bn.number(X) })
    assert.same({ 1, 0, -1 }, { x:compare(Y), x:compare(X), y:compare(0) })
  end)

  it("divides towards zero", function()
    local quotient, remainder = bn.divmod(-7, 2)
    is("-3", quotient)
    is("-1", remainder)
    is("-1", bn.mod(-7, 2))
    is("1", bn.rmod(-7, 2))
  end)

  it("answers questions", function()
    local function facts(x) return { bn.iszero(x), bn.isone(x), bn.isodd(x), bn.isneg(x), bn.bits(x) } end
    assert.same({ true, false, false, false, 0 }, facts(0))
    assert.same({ false, true, true, false, 1 }, facts(1))
    assert.same({ false, false, true, true, 1 }, facts(-1))
    assert.same({ false, false, false, false, 201 }, facts(X))
  end)

  it("finds the y of P-256's generator from the curve equation (FIPS 186-4)", function()
    local p = bn.number "XFFFFFFFF00000001000000000000000000000000FFFFFFFFFFFFFFFFFFFFFFFF"
    local b = bn.number "X5AC635D8AA3A93E7B3EBBD55769886BC651D06B0CC53B0F63BCE3C3E27D2604B"
    local x = bn.number "X6B17D1F2E12C4247F8BCE6E563A440F277037D812DEB33A0F4A13945D898C296"
    local y = bn.sqrtmod(x ^ 3 - 3 * x + b, p)
    y = y:isodd() and y or p - y
    assert.equal("4FE342E2FE1A7F9B8EE7EB4A7C0F9E162BCE33576B315ECECBB6406837BF51F5", y:tohex())
  end)

  it("fails where there is no answer", function()
    fails("no inverse", bn.invmod(6, 9))
    fails("not a square", bn.sqrtmod(3, 7))
    fails("not prime", bn.sqrtmod(4, 8))
  end)

  it("raises on a zero divisor and a negative exponent", function()
    for _, name in ipairs { "div", "mod", "rmod", "divmod", "sqrmod", "invmod", "sqrtmod" } do
      raises("#2 to '" .. name .. "' (division by zero)", bn[name], 5, 0)
    end
    for _, name in ipairs { "addmod", "submod", "mulmod", "powmod" } do
      raises("#3 to '" .. name .. "' (division by zero)", bn[name], 5, 5, 0)
    end
    raises("exponent is negative", bn.pow, 2, -2)
    raises("exponent is negative", bn.powmod, 3, -1, 7)
  end)
end)

describe("bn conversion", function()
  it("reads integers, decimal and hex", function()
    is("9007199254740992", bn.number(2 ^ 53))
    is("-9223372036854775808", bn.number(-2 ^ 63))
    is("255", bn.number "Xff")
    is("-255", bn.number "x-FF")
    is("12", bn.number "012\n")
    local x = bn.number(1)
    assert.is_true(rawequal(x, bn.number(x)))
    support.contains(bn.version, "OpenSSL")
    assert.equal(bn.version, x.version)
  end)

  it("raises on anything else", function()
    for _, text in ipairs { "", "X", "-", "B4F1", "0x10", "12 3", "1.5", "1e3", "1\0002", "--1", "Xg", "\255" } do
      raises("malformed number", bn.number, text)
    end
    for _, number in ipairs { 1.5, 0 / 0, math.huge, 2 ^ 64 } do
      raises("no integer representation", bn.number, number)
    end
    raises("openssl.bn expected, got table", bn.number, {})
    raises("openssl.bn expected, got no value", bn.add, 1)
  end)

  it("writes hex and floats", function()
    assert.same({ "0", "-0A", "010001" }, { bn.tohex(0), bn.tohex(-10), bn.tohex(65537) })
    assert.equal(Y, bn.tostring(Y))
    assert.equal(2 ^ 127, bn.tonumber(P))
    assert.equal(2 ^ 1023, bn.pow(2, 1023):tonumber())
    assert.equal(-math.huge, bn.pow(-2, 1025):tonumber())
  end)

  it("reads and writes unsigned big-endian bytes", function()
    is("65281", bn.text "\0\255\1")
    is("0", bn.text "")
    assert.equal("\255\1", bn.totext(-65281))
    assert.equal("\0\0\255\1", bn.totext(65281, 4))
    assert.same({ "", "", "\0" }, { bn.totext(0), bn.totext(0, 0), bn.totext(0, 1) })
    fails("needs 2 bytes", bn.totext(256, 1))
  end)
end)

describe("bn primes and random numbers", function()
  it("tells primes from pseudoprimes", function()
    for _, prime in ipairs { 2, 65537, P, bn.pow(2, 521) - 1 } do
      assert.is_true(bn.isprime(prime))
    end
    -- The last is a strong pseudoprime to every base up to 37.
    for _, other in ipairs { -7, 0, 1, 561, bn.pow(2, 67) - 1, "318665857834031151167461" } do
      assert.is_false(bn.isprime(other, 1))
    end
  end)

  it("makes primes that the openssl command accepts", function()
    local prime = bn.aprime(256)
    assert.same({ 256, 32, 2 }, { prime:bits(), bn.aprime():bits(), bn.aprime(2):bits() })
    support.contains(shell.openssl("prime %s", tostring(prime))(), ") is prime")
  end)

  it("draws from the whole range", function()
    local seen, widest = {}, 0
    for _ = 1, 300 do
      seen[bn.random(2):tostring()] = true
      widest = math.max(widest, bn.random():bits())
    end
    assert.same({ ["0"] = true, ["1"] = true, ["2"] = true, ["3"] = true }, seen)
    assert.equal(32, widest)
  end)
end)

describe("bn limits", function()
  local MAX_BITS = 1048576
  local top = bn.text("\128" .. ("\0"):rep(MAX_BITS / 8 - 1))

  it("reach the largest number", function()
    assert.is_true(top == bn.pow(2, MAX_BITS - 1))
    assert.is_true(top == bn.number("X" .. top:tohex()))
    is("1", bn.pow(-1, top))
    is("0", bn.pow(0, top))
    is("4", bn.powmod(2, top, 7))
  end)

  it("refuse larger operands and results", function()
    raises("too large", bn.text, ("\1"):rep(MAX_BITS / 8 + 1))
    raises("too large", bn.number, ("9"):rep(400000))
    raises("too large", bn.number, "X1" .. ("0"):rep(MAX_BITS / 4))
    raises("too large", bn.add, top, top)
    raises("too large", bn.mul, top, 2)
    raises("too large", bn.pow, 2, MAX_BITS)
    raises("too large", bn.pow, 3, 700000)
    raises("too large", bn.pow, 2, top)
  end)

  it("refuse slow work", function()
    raises("limit for this modulus is 8 bits", bn.powmod, 3, 65537, top + 1)
    raises("limit is 65536 bits", bn.gcd, 3, top)
    raises("limit is 65536 bits", bn.invmod, 3, top)
    raises("limit is 8192 bits", bn.isprime, top + 1)
    raises("limit is 8192 bits", bn.sqrtmod, 3, top + 3)
    raises("factors of two", bn.sqrtmod, 3, 3 * bn.pow(2, 3912) + 1)
    raises("must be from 2 to 4096", bn.aprime, 4097)
    raises("must be from 2 to 4096", bn.aprime, 1)
  end)

  it("makes primes of a given form", function()
    assert.equal(64, bn.prime(64):bits())
    local prime = bn.prime(64, { safe = true, modulus = 24, remainder = 23 })
    assert.same({ true, true, "23" }, { prime:isprime(), (prime / 2):isprime(), tostring(prime % 24) })
    assert.equal("1", tostring(bn.prime(32, { modulus = 65535 }) % 65535))
  end)

  it("refuses a form that no prime has, which OpenSSL would seek for ever", function()
    raises("no such prime", bn.prime, 64, { modulus = 4, remainder = 2 })
    raises("no such prime", bn.prime, 64, { modulus = 4, remainder = 1, safe = true })
    raises("no such prime", bn.prime, 64, { modulus = 6, remainder = 1, safe = true })
    raises("from 0 to the modulus", bn.prime, 64, { modulus = 4, remainder = 5 })
    raises("from 0 to the modulus", bn.prime, 64, { modulus = -4 })
    raises("needs a modulus", bn.prime, 64, { remainder = 1 })
    raises("at least 32 bits", bn.prime, 8, { modulus = 2 })
    raises("32 bits", bn.prime, 64, { modulus = "X1FFFFFFFF" })
    raises("must be from 0 to 1048576", bn.random, 2 ^ 31)
    raises("must be from 0 to 1048576", bn.random, -1)
    raises("must be from 0 to 131072", bn.totext, 1, 2 ^ 31)
  end)
end)
