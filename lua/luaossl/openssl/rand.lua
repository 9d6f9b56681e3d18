-- luaossl's `openssl.rand`.
local check = require "openssl.shim.check"
local native = require "openssl.native"

local random = native.random

---@class luaossl.mod.rand
local rand = {}

local MOST_BYTES = 2 ^ 30
local HAS_INTEGERS = math.type ~= nil
---Beyond this, floats skip integers.
local WIDEST_FLOAT_RANGE = 2 ^ 53

---Random bytes that are fit for keys.
---@param count integer
---@return string
function rand.bytes(count)
  if type(count) ~= "number" or count % 1 ~= 0 then count = check.integer("bytes", 1, count) end
  if count < 0 or count > MOST_BYTES then check.that("bytes", 1, false, "count must be from 0 to 2^30") end
  local bytes, message = random(count)
  return bytes or check.result("rand.bytes", nil, message)
end

---Whether the generator is seeded.
---@return boolean
function rand.ready()
  ---@diagnostic disable-next-line: deprecated
  return native.rand_status()
end

---Mixes `seed` into the generator.
---@param seed string
---@param entropy? number how many bytes of it are random (default: the length of `seed`)
---@return true
function rand.add(seed, entropy)
  seed = check.string("add", 1, seed)
  local amount = entropy == nil and #seed or tonumber(entropy)
  check.that("add", 2, amount, check.expected("number", entropy))
  check.that("add", 2, amount >= 0, "entropy must be 0 or more")
  ---@diagnostic disable-next-line: deprecated
  native.rand_add(seed, amount)
  return true
end

---Makes the generator take a new seed from the system: OpenSSL does so whenever something is mixed in.
---@param count? integer changes nothing, as OpenSSL decides how much it takes
---@return boolean seeded
function rand.stir(count)
  check.that("stir", 1, check.integer("stir", 1, count, 16) >= 0, "count must be 0 or more")
  return rand.add("stir", 0) and rand.ready()
end

---A random number of `length` bytes, the first of them below `top`. Eight whole bytes wrap around to any integer.
---@param length integer
---@param top integer a power of two
---@return integer
local function draw(length, top)
  local bytes = check.result("rand.uniform", random(length))
  local number = bytes:byte(1) % top
  for index = 2, length do number = number * 256 + bytes:byte(index) end
  return number --[[@as integer]]
end

---A uniformly random integer from 0 to `limit - 1`.
---@param limit? integer without it: any 64 bits, or 53 bits where Lua has only floats
---@return integer
function rand.uniform(limit)
  if limit == nil then return HAS_INTEGERS and draw(8, 256) or draw(7, 32) end
  limit = check.integer("uniform", 1, limit)
  if limit < 2 then check.that("uniform", 1, false, ("[0, %d): interval is empty"):format(limit)) end
  check.that("uniform", 1, HAS_INTEGERS or limit <= WIDEST_FLOAT_RANGE, "this Lua cannot count beyond 2^53")

  -- Draws as many bits as the largest result has, until they fall in the range. A remainder would favour some results.
  -- Just below 2^63 the division rounds up to one bit more, which is the sign.
  local length, top, leading = 1, 2, limit - 1
  while leading >= 256 do length, leading = length + 1, math.floor((leading - leading % 256) / 256) end
  while top <= leading do top = top * 2 end
  local number
  repeat number = draw(length, top) until number >= 0 and number < limit
  return number
end

return rand
