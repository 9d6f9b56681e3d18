-- luaossl's `openssl.hmac`.
local absorbing = require "openssl.shim.absorbing"
local check = require "openssl.shim.check"
local class = require "openssl.shim.class"
local native = require "openssl.native"

---@class luaossl.Hmac
---@field update fun(self: luaossl.Hmac, ...: string): luaossl.Hmac adds the strings
---@field final fun(self: luaossl.Hmac, ...: string): string adds the strings, and gives the tag in binary
local methods = {}

local Hmac = class.new("HMAC_CTX*", methods)
absorbing(Hmac, methods, "luaossl.hmac")

---@class luaossl.mod.hmac
---@field interpose fun(name: string, replacement: any): any replaces a method or metamethod, and gives the old one
local hmac = { interpose = Hmac.interpose }

local adopt, start = Hmac.adopt, native.hmac.new

---Starts an HMAC.
---@param key string
---@param name? string the digest (default "sha1")
---@return luaossl.Hmac
function hmac.new(key, name)
  if type(key) ~= "string" then key = check.string("new", 1, key) end
  if type(name) ~= "string" then name = check.string("new", 2, name, "sha1") end
  local ran, context, message = pcall(start, name, key)
  if not (ran and context) then
    check.that("new", 2, pcall(native.digest.get, name), name .. ": invalid digest type")
    check.result("hmac.new", nil, context or message)
  end
  return adopt(context)
end

return hmac
