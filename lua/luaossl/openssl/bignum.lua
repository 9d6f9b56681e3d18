-- luaossl's `openssl.bignum`.
local attempt = require "openssl.shim.attempt"
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local bn = require("openssl.native").bn

local unpack = table.unpack or rawget(_G, "unpack")

---A bignum, a number, whose fraction is dropped, or a string of decimal digits or of hex digits after "0x".
---@alias luaossl.Number luaossl.Bignum|number|string

---An immutable integer. It also has Lua's arithmetic operators, shifts and comparisons, and `tostring`.
---@class luaossl.Bignum
---@field add fun(x: luaossl.Number, y: luaossl.Number): luaossl.Bignum
---@field sub fun(x: luaossl.Number, y: luaossl.Number): luaossl.Bignum
---@field mul fun(x: luaossl.Number, y: luaossl.Number): luaossl.Bignum
---@field sqr fun(x: luaossl.Number): luaossl.Bignum
---@field idiv fun(x: luaossl.Number, y: luaossl.Number): luaossl.Bignum rounds towards zero
---@field mod fun(x: luaossl.Number, m: luaossl.Number): luaossl.Bignum has the sign of `m`
---@field nnmod fun(x: luaossl.Number, m: luaossl.Number): luaossl.Bignum is never negative
---@field exp fun(x: luaossl.Number, y: luaossl.Number): luaossl.Bignum
---@field gcd fun(x: luaossl.Number, y: luaossl.Number): luaossl.Bignum
---@field mod_add fun(x: luaossl.Number, y: luaossl.Number, m: luaossl.Number): luaossl.Bignum
---@field mod_sub fun(x: luaossl.Number, y: luaossl.Number, m: luaossl.Number): luaossl.Bignum
---@field mod_mul fun(x: luaossl.Number, y: luaossl.Number, m: luaossl.Number): luaossl.Bignum
---@field mod_sqr fun(x: luaossl.Number, m: luaossl.Number): luaossl.Bignum
---@field mod_exp fun(x: luaossl.Number, y: luaossl.Number, m: luaossl.Number): luaossl.Bignum
---@field lshift fun(x: luaossl.Number, bits: integer): luaossl.Bignum
---@field rshift fun(x: luaossl.Number, bits: integer): luaossl.Bignum shifts the magnitude, and keeps the sign
---@field toBinary fun(self: luaossl.Bignum): string the magnitude as big-endian bytes
---@field toDecimal fun(self: luaossl.Bignum): string
---@field toHex fun(self: luaossl.Bignum): string upper case, in whole bytes
---@field tobin fun(self: luaossl.Bignum): string the old name of `toBinary`
---@field todec fun(self: luaossl.Bignum): string the old name of `toDecimal`
---@field tohex fun(self: luaossl.Bignum): string the old name of `toHex`
local methods = {}

local Bignum = classes.define("Bignum", "BIGNUM*", methods)
local adopt, is, metatable = Bignum.adopt, Bignum.is, Bignum.metatable

---@param value any not a bignum
---@return any number native, or `nil`
---@return string? cause
local function convert(value)
  if type(value) == "number" then
    if value - value ~= 0 then return nil, "number is not finite" end
    local whole = value < 0 and math.ceil(value) or math.floor(value)
    return bn.number(whole > -2 ^ 63 and whole < 2 ^ 63 and whole or
      math.type and math.type(whole) == "integer" and whole or ("%.0f"):format(whole))
  elseif type(value) ~= "string" then
    return nil, check.expected("BIGNUM*", value)
  end
  local is_negative = value:find "^%-"
  local digits = value:sub(is_negative and 2 or 1)
  local is_hex = digits:find "^0[xX]"
  if not digits:find(is_hex and "^..%x+$" or "^%d+$") then
    return nil, is_hex and "invalid hex string" or "invalid decimal string"
  end
  local fits, number = pcall(bn.number, is_hex and "X" .. digits:sub(3) or digits)
  if not fits then return nil, "number is too large" end
  return is_negative and bn.neg(number) or number
end

---A check for a `luaossl.Number`, which gives it as a bignum.
---@param func string
---@param position integer
---@param value any
---@return any
function Bignum.from(func, position, value)
  if is(value) then return value end
  local number, cause = convert(value)
  if not number then check.refuse(func, position, cause --[[@as string]]) end
  return adopt(number)
end

local from = Bignum.from

local function floored_remainder(x, m)
  local remainder = bn.rmod(x, m)
  return bn.isneg(m) and not bn.iszero(remainder) and bn.add(remainder, m) or remainder
end

---Defines a method, and its operator if it has one. Errors count `self` as 0 in the first and as 1 in the second.
---@param name string
---@param operator? string
---@param make fun(first: integer, label: string): function
local function define(name, operator, make)
  local label = "bignum:" .. (operator or name)
  methods[name] = make(0, label)
  if operator then metatable[operator] = make(1, label) end
end

for name, operation in pairs {
  add = { bn.add, 2, "__add" },
  sub = { bn.sub, 2, "__sub" },
  mul = { bn.mul, 2, "__mul" },
  idiv = { bn.div, 2, "__idiv" },
  mod = { floored_remainder, 2, "__mod" },
  exp = { bn.pow, 2, "__pow" },
  sqr = { bn.sqr, 1 },
  nnmod = { bn.rmod, 2 },
  gcd = { bn.gcd, 2 },
  mod_add = { bn.addmod, 3 },
  mod_sub = { bn.submod, 3 },
  mod_mul = { bn.mulmod, 3 },
  mod_sqr = { bn.sqrmod, 2 },
  mod_exp = { bn.powmod, 3 },
} do
  local compute, arity = operation[1], operation[2]
  define(name, operation[3], function(first, label)
    return function(x, y, m)
      x = from(name, first, x)
      y, m = arity > 1 and from(name, first + 1, y) or nil, arity > 2 and from(name, first + 2, m) or nil
      return adopt(check.result(label, attempt(compute, x, y, m)))
    end
  end)
end
metatable.__div = metatable.__idiv

for name, shift in pairs {
  lshift = { "__shl", function(x, bits) return bn.mul(x, bn.pow(2, bits)) end },
  rshift = { "__shr", function(x, bits) return bn.div(x, bn.pow(2, math.min(bits, bn.bits(x)))) end },
} do
  define(name, shift[1], function(first, label)
    return function(x, bits)
      x, bits = from(name, first, x), check.integer(name, first + 1, bits)
      return adopt(check.result(label, attempt(shift[2], x, bits)))
    end
  end)
end

for name, write in pairs { toBinary = bn.totext, toDecimal = bn.tostring, toHex = bn.tohex } do
  methods[name] = function(self)
    return (write(Bignum.check(name, 0, self)))
  end
end
methods.tobin, methods.todec, methods.tohex = methods.toBinary, methods.toDecimal, methods.toHex
metatable.__tostring = methods.toDecimal

---Whether the number is prime, with an error below 2^-128.
---@param rounds? integer changes nothing, as OpenSSL 3 picks the number of rounds
---@return boolean
function methods:isPrime(rounds)
  Bignum.check("isPrime", 0, self)
  check.integer("isPrime", 1, rounds, 0)
  return check.result("bignum:isPrime", attempt(bn.isprime, self))
end

function metatable.__unm(x)
  return adopt(bn.neg(Bignum.check("unm", 1, x)))
end

function metatable.__eq(x, y)
  return is(x) and is(y) and bn.compare(x, y) == 0
end

function metatable.__lt(x, y)
  return bn.compare(Bignum.check("lt", 1, x), Bignum.check("lt", 2, y)) < 0
end

function metatable.__le(x, y)
  return bn.compare(Bignum.check("le", 1, x), Bignum.check("le", 2, y)) <= 0
end

---@class luaossl.mod.bignum
---@field interpose fun(name: string, replacement: any): any replaces a method or metamethod, and gives the old one
local bignum = { interpose = Bignum.interpose }

---Gives each argument as a bignum, and zero if there is none.
---@param ... luaossl.Number
---@return luaossl.Bignum ...
function bignum.new(...)
  ---@type any[], integer
  local numbers, count = { ... }, select("#", ...)
  if count == 0 then return adopt(bn.number(0)) end
  for position = 1, count do numbers[position] = from("new", position, numbers[position]) end
  return unpack(numbers, 1, count)
end

---Reads unsigned big-endian bytes.
---@param bytes string
---@return luaossl.Bignum
function bignum.fromBinary(bytes)
  return adopt(check.result("bignum.fromBinary", attempt(bn.text, check.string("fromBinary", 1, bytes))))
end

---A random prime.
---@param bits integer
---@param safe? boolean `(prime - 1) / 2` is prime too
---@param modulus? luaossl.Number
---@param remainder? luaossl.Number of the prime by `modulus` (default 1, or 3 if `safe`)
---@return luaossl.Bignum
function bignum.generatePrime(bits, safe, modulus, remainder)
  bits = check.integer("generatePrime", 1, bits)
  check.that("generatePrime", 2, safe == nil or type(safe) == "boolean", check.expected("boolean", safe))
  return adopt(check.result("bignum.generatePrime", attempt(bn.prime, bits, {
    safe = safe,
    modulus = modulus ~= nil and from("generatePrime", 3, modulus) or nil,
    remainder = remainder ~= nil and from("generatePrime", 4, remainder) or nil,
  })))
end

return bignum
