-- luaossl's `openssl.des`: the key handling that old protocols such as LAN Manager need.
local check = require "openssl.shim.check"
local native = require "openssl.native"

---@class luaossl.mod.des
local des = {}

---The bits of a byte, the highest first. Lua 5.1 has no operators for them.
---@param byte integer
---@return table<integer, integer>
local function bits_of(byte)
  local bits = {}
  for place = 8, 1, -1 do bits[place], byte = byte % 2, math.floor(byte / 2) end
  return bits
end

---The key whose bytes have the seven high bits of `rows`, and an odd number of ones.
---@param rows table<integer, table<integer, integer>>
---@return string
local function key_of(rows)
  local key = ""
  for _, bits in ipairs(rows) do
    local byte, ones = 0, 0
    for place = 1, 7 do byte, ones = byte * 2 + bits[place], ones + bits[place] end
    key = key .. string.char(byte * 2 + (ones + 1) % 2)
  end
  return key
end

---@param key string
---@return table<integer, table<integer, integer>> rows the bits of its first eight bytes, filled up with zeros
local function rows_of(key)
  local rows = {}
  for index = 1, 8 do rows[index] = bits_of(key:byte(index) or 0) end
  return rows
end

---The first eight bytes of `key`, filled up with zeros, with the lowest bit of each set for odd parity.
---@param key string
---@return string
function des.set_odd_parity(key)
  return key_of(rows_of(check.string("set_odd_parity", 1, key)))
end

---Folds a password into a key like a fan: every other run of eight bytes is laid down backwards, bit for bit.
---@param password string
---@return string
local function fan_fold(password)
  local rows = rows_of ""
  for offset = 0, #password - 1 do
    local bits, is_forwards = bits_of(password:byte(offset + 1)), offset % 16 < 8
    local row = rows[is_forwards and offset % 8 + 1 or 8 - offset % 8]
    for place = 1, 7 do row[place] = (row[place] + bits[is_forwards and place + 1 or 9 - place]) % 2 end
  end
  return key_of(rows)
end

---The key that OpenSSL's `DES_string_to_key` makes of a password.
---@param password string
---@return string
function des.string_to_key(password)
  password = check.string("string_to_key", 1, password)
  check.that("string_to_key", 1, not password:find("\0", 1, true), "password contains a zero byte")
  local key = fan_fold(password)
  -- The CBC checksum. Triple DES under one key is DES, and needs no legacy provider.
  local blocks = password .. ("\0"):rep(-#password % 8)
  local chain = check.result("des.string_to_key", native.cipher.encrypt("des-ede3-cbc", blocks, key:rep(3), key, false))
  return key_of(rows_of((key .. chain):sub(-8)))
end

return des
