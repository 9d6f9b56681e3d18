-- luaossl's `openssl.cipher`.
local attempt = require "openssl.shim.attempt"
local check = require "openssl.shim.check"
local class = require "openssl.shim.class"
local ciphers = require("openssl.native").cipher
local shortcut = class.shortcut

---@class luaossl.Cipher
---@field encrypt fun(self: luaossl.Cipher, key: string, iv?: string, padding?: boolean): luaossl.Cipher starts anew
---@field decrypt fun(self: luaossl.Cipher, key: string, iv?: string, padding?: boolean): luaossl.Cipher starts anew
local methods = {}

local Cipher = class.new("EVP_CIPHER_CTX*", methods)
local metatable, native = Cipher.metatable, Cipher.native

---OpenSSL's numbers for modes, and its flag for authenticated ciphers.
local CBC, CCM, XTS, WRAP, AEAD_FLAG = 2, 7, 0x10001, 0x10002, 0x200000

---The mode, flags, key length and IV length of an object's algorithm. A finalised object gives nothing.
---@type fun(self: luaossl.Cipher): integer, integer, integer, integer
local algorithm = shortcut("luaossl.cipher:algorithm", metatable, function() end)

---@param value any
---@return boolean
local function is_text(value)
  return type(value) == "string" or type(value) == "number"
end

---The lengths are checked here, since the native module pads and cuts the keys and IVs of old ciphers.
---@param self luaossl.Cipher
---@param length integer
---@return boolean
local function takes_iv(self, length)
  local mode, flags, _, iv_length = algorithm(self)
  if length == iv_length then return true end
  if length == 0 then return mode == CBC or mode == WRAP end
  return flags % (2 * AEAD_FLAG) >= AEAD_FLAG
end

---A check for the arguments of `encrypt` and `decrypt`, which also sets the key's length. It is for a fallback.
---@param func string
---@return string key
---@return string iv
local function key_and_iv(func, self, key, iv, padding)
  if not Cipher.is(self) then check.refuse(func, 0, check.expected("EVP_CIPHER_CTX*", self), true) end
  local _, _, key_length, iv_length = algorithm(self)
  if not key_length then check.refuse(func, 0, "EVP_CIPHER_CTX* is closed", true) end
  if iv == nil then iv = "" end
  if not is_text(key) then check.refuse(func, 1, check.expected("string", key), true) end
  if not is_text(iv) then check.refuse(func, 2, check.expected("string", iv), true) end
  key, iv = tostring(key), tostring(iv)
  if not takes_iv(self, #iv) then
    check.refuse(func, 2, ("%d: invalid IV length (should be %d)"):format(#iv, iv_length), true)
  end
  if padding ~= nil and type(padding) ~= "boolean" then
    check.refuse(func, 3, check.expected("boolean", padding), true)
  end
  if not attempt(native.ctrl, self, ciphers.EVP_CTRL_SET_KEY_LENGTH, #key) then
    check.refuse(func, 1, ("%d: invalid key length (should be %d)"):format(#key, key_length), true)
  end
  return key, iv
end

for name, encrypts in pairs { encrypt = true, decrypt = false } do
  methods[name] = function(self, key, iv, padding)
    key, iv = key_and_iv(name, self, key, iv, padding)
    local began, cause = attempt(native.init, self, key, iv, encrypts)
    if not began then check.result("cipher:" .. name, nil, cause) end
    if padding ~= nil then native.padding(self, padding) end
    return self
  end
end

---A check for `self` and any number of strings, which it joins. It is for the fallback of a shortcut.
---@param func string
---@return string
local function joined(func, self, ...)
  if not Cipher.is(self) then check.refuse(func, 0, check.expected("EVP_CIPHER_CTX*", self), true) end
  ---@type any[]
  local pieces = { ... }
  local mode = #pieces > 1 and algorithm(self)
  -- To luaossl each string is then a message of its own, so joining them would give other bytes.
  if mode == XTS or mode == WRAP then check.refuse(func, 2, "this mode takes one string", true) end
  for position = 1, select("#", ...) do
    if not is_text(pieces[position]) then
      check.refuse(func, position, check.expected("string", pieces[position]), true)
    end
  end
  return table.concat(pieces)
end

---Adds the strings. Decrypted output is not authentic until `final` succeeds.
---@param ... string
---@return string? output
---@return string? message
function methods:update(...)
  local input = joined("update", self, ...)
  local output, cause = attempt(native.update, self, input)
  if output then return output end
  return nil, cause
end

---Adds the strings, ends the message, and checks its padding or tag.
---@param ... string
---@return string? output
---@return string? message
function methods:final(...)
  local input = joined("final", self, ...)
  local output, rest, cause
  output, cause = attempt(native.update, self, input)
  if output then rest, cause = attempt(native.final, self) end
  if rest then return output .. rest end
  return nil, cause
end

---The tag, after encryption's `final`.
---@param length integer
---@return string? tag
---@return string? message
function methods:getTag(length)
  Cipher.check("getTag", 0, self, true)
  local tag, cause = attempt(native.get_tag, self, check.integer("getTag", 1, length, nil, true))
  if tag then return tag end
  return nil, cause
end

---Gives decryption the tag to check: before `final`, and in CCM before the message.
---@param tag string 12 to 16 bytes
---@return string? tag
---@return string? message
function methods:setTag(tag)
  Cipher.check("setTag", 0, self, true)
  tag = check.string("setTag", 1, tag, nil, true)
  local taken, cause = attempt(native.set_tag, self, tag)
  -- A tag that comes before the key is luaossl's only way to choose the length of the tags that CCM makes.
  if taken and algorithm(self) == CCM then taken, cause = attempt(native.set_tag_length, self, #tag) end
  if taken then return tag end
  return nil, cause
end

for _, name in ipairs { "encrypt", "decrypt", "update", "final", "getTag", "setTag" } do
  methods[name] = shortcut("luaossl.cipher:" .. name, metatable, methods[name])
end

---@class luaossl.mod.cipher
---@field interpose fun(name: string, replacement: any): any replaces a method or metamethod, and gives the old one
local cipher = { interpose = Cipher.interpose }

---Makes a cipher without a key. Call `encrypt` or `decrypt` next.
---@param name string such as "aes-256-cbc"
---@return luaossl.Cipher
function cipher.new(name)
  name = check.string("new", 1, name, nil, true)
  local is_known, context, message = pcall(ciphers.new, name, false)
  check.that("new", 1, is_known, name .. ": invalid cipher type", true)
  return Cipher.adopt(check.result("cipher.new", context, message))
end
rawset(cipher, "new", Cipher.constructor("luaossl.cipher.new", cipher.new))

return cipher
