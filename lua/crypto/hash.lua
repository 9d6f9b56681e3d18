-- crypto.digest and crypto.hmac.
local check = require "crypto.check"
local class = require "crypto.class"
local openssl = require "openssl.native"

local shortcut = require("debug").getregistry()["lua-openssl-rs.shortcut"]
local known, type = check.known_digests, type
---@type function, function
local native_digest, native_hmac = openssl.digest.digest, openssl.hmac.hmac

---A check for the fallback of `update`.
---@param data any
---@return string
local function piece(data)
  local text = check.as_string(data)
  if not text then check.refuse("update", 1, "string expected, got " .. type(data), true) end
  return text --[[@as string]]
end

---@param name string
---@return crypto.NativeClass
local function hash_class(name)
  ---A digest or an HMAC in progress.
  ---@class crypto.Hash: crypto.Stream
  local Hash = {}
  local this = class.native_stream(name, Hash)

  ---@param data string
  ---@return crypto.Hash? self
  ---@return string? message
  function Hash:update(data)
    this.check("update", self, true)
    if this.native.update(self, piece(data)) then return self end
    return check.failure()
  end
  rawset(Hash, "update", shortcut(name .. ":update", this.metatable, Hash.update))

  ---The hash of the input so far. More input can follow.
  ---@param last? any input to add first; ignored unless it is a string or a number
  ---@param raw? boolean binary instead of hex
  ---@return string hash
  ---@return string? message
  function Hash:final(last, raw)
    this.check("final", self)
    return check.result(this.native.final(self, check.as_string(last), raw and true or false))
  end

  ---Forgets the input. An HMAC keeps its key.
  function Hash:reset()
    this.check("reset", self)
    if not this.native.reset(self) then return check.failure() end
  end

  ---@return crypto.Hash copy independent of the original
  ---@return string? message
  function Hash:clone()
    this.check("clone", self)
    local copy = this.native.clone(self)
    return check.result(copy and this.adopt(copy))
  end

  return this
end

local Digest, Hmac = hash_class "crypto.digest", hash_class "crypto.hmac"

---@class crypto.mod.digest
---@overload fun(name: string, message: string, raw?: boolean): string
local digest = {}

---@param name string
---@return crypto.Hash stream
---@return string? message
function digest.new(name)
  local context = check.digest("new", name, "invalid digest/cipher type") and openssl.digest.new(name)
  return check.result(context and Digest.adopt(context))
end

local function call_digest(_, name, message, raw)
  if not (known[name] and type(message) == "string") then
    if not check.digest("digest", name, "invalid digest type") then return check.failure() end
    message = check.string("digest", 2, message)
  end
  local hash = native_digest(name, message, raw)
  if not hash then return check.failure() end
  return hash
end

---@class crypto.mod.hmac
---@overload fun(name: string, message: string, key: string, raw?: boolean): string
local hmac = {}

---@param name string
---@param key string
---@return crypto.Hash stream
---@return string? message
function hmac.new(name, key)
  local found = check.digest("new", name, "invalid digest type")
  key = check.string("new", 2, key)
  local context = found and openssl.hmac.new(name, key)
  return check.result(context and Hmac.adopt(context))
end

---@param name string
---@param message string
---@param key string
---@param raw? boolean binary instead of hex
---@return string? tag
---@return string? message
function hmac.digest(name, message, key, raw)
  if not (known[name] and type(message) == "string" and type(key) == "string") then
    if not check.digest("digest", name, "invalid digest type") then return check.failure() end
    message, key = check.string("digest", 2, message), check.string("digest", 3, key)
  end
  local tag = native_hmac(name, message, key, raw and true)
  if not tag then return check.failure() end
  return tag
end

setmetatable(digest, { __call = call_digest })
setmetatable(hmac, { __call = function(_, ...) return hmac.digest(...) end })

return { digest = digest, hmac = hmac }
