-- luaossl's `openssl.digest`.
local absorbing = require "openssl.shim.absorbing"
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local native = require "openssl.native"

---@class luaossl.Digest
---@field update fun(self: luaossl.Digest, ...: string): luaossl.Digest adds the strings
---@field final fun(self: luaossl.Digest, ...: string): string adds the strings, and gives the hash in binary
local methods = {}

local Digest = classes.define("Digest", "EVP_MD_CTX*", methods)
absorbing(Digest, methods, "luaossl.digest")

---@class luaossl.mod.digest
---@field interpose fun(name: string, replacement: any): any replaces a method or metamethod, and gives the old one
local digest = { interpose = Digest.interpose }

local start = native.digest.new

---Starts a digest.
---@param name? string default "sha1"
---@return luaossl.Digest
function digest.new(name)
  name = check.string("new", 1, name, "sha1", true)
  local is_known, context, message = pcall(start, name)
  check.that("new", 1, is_known, name .. ": invalid digest type", true)
  return Digest.adopt(check.result("digest.new", context, message))
end
rawset(digest, "new", Digest.constructor("luaossl.digest.new", digest.new))

return digest
