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

local start = native.hmac.new

---Starts an HMAC.
---@param key string
---@param name? string the digest (default "sha1")
---@return luaossl.Hmac
function hmac.new(key, name)
  key, name = check.string("new", 1, key, nil, true), check.string("new", 2, name, "sha1", true)
  local ran, context, message = pcall(start, name, key)
  if not (ran and context) then
    check.that("new", 2, pcall(native.digest.get, name), name .. ": invalid digest type", true)
    check.result("hmac.new", nil, context or message)
  end
  return Hmac.adopt(context)
end
rawset(hmac, "new", Hmac.constructor("luaossl.hmac.new", hmac.new))

return hmac
