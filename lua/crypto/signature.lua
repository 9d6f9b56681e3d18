-- crypto.sign and crypto.verify.
local check = require "crypto.check"
local class = require "crypto.class"
local keys = require "crypto.key"
local openssl = require "openssl.native"

---@param context openssl.evp_digest_ctx
---@param key openssl.evp_pkey
---@return string? signature
---@return string? message
local function sign_hash(context, key)
  if not key:is_private() then return nil, keys.NOT_PRIVATE end
  return check.attempt(key.sign, key, context)
end

---@param context openssl.evp_digest_ctx
---@param signature string
---@param key openssl.evp_pkey
---@return boolean? valid
---@return string? message
local function verify_hash(context, signature, key)
  return check.attempt(key.verify, key, context, signature)
end

---Gives `methods` an `update`, and makes their class and its constructor.
---@param name string
---@param methods table
---@return crypto.Class
---@return fun(digest: string): any, string?
local function stream_class(name, methods)
  local this = class.stream(name, methods)

  function methods:update(data)
    if not this.unwrap("update", 0, self):update(check.string("update", 1, data)) then return check.failure() end
  end

  return this, function(digest)
    local context = check.digest("new", digest, "invalid digest type") and openssl.digest.new(digest)
    return check.result(context and this.wrap(context))
  end
end

---@class crypto.Signer: crypto.Stream
---@field update fun(self: crypto.Signer, data: string)
local Signer = {}
local signers, new_signer = stream_class("crypto.sign", Signer)

---@param key crypto.Key
---@return string? signature in binary
---@return string? message
function Signer:final(key)
  return sign_hash(signers.unwrap("final", 0, self), keys.unwrap("final", 1, key))
end

---@class crypto.Verifier: crypto.Stream
---@field update fun(self: crypto.Verifier, data: string)
local Verifier = {}
local verifiers, new_verifier = stream_class("crypto.verify", Verifier)

---@param signature string
---@param key crypto.Key
---@return boolean? valid
---@return string? message
function Verifier:final(signature, key)
  local context = verifiers.unwrap("final", 0, self)
  return verify_hash(context, check.string("final", 1, signature), keys.unwrap("final", 2, key))
end

---@class crypto.mod.sign
---@field new fun(digest: string): crypto.Signer
---@overload fun(digest: string, message: string, key: crypto.Key): string?, string?
local sign = { new = new_signer }

local function call_sign(_, digest, message, key)
  local context = check.digest("sign", digest, "invalid digest type") and openssl.digest.new(digest)
  message, key = check.string("sign", 2, message), keys.unwrap("sign", 3, key)
  if not (context and context:update(message)) then return check.failure() end
  return sign_hash(context, key)
end

---@class crypto.mod.verify
---@field new fun(digest: string): crypto.Verifier
---@overload fun(digest: string, message: string, signature: string, key: crypto.Key): boolean?, string?
local verify = { new = new_verifier }

local function call_verify(_, digest, message, signature, key)
  local context = check.digest("verify", digest, "invalid digest type") and openssl.digest.new(digest)
  message, signature = check.string("verify", 2, message), check.string("verify", 3, signature)
  key = keys.unwrap("verify", 4, key)
  if not (context and context:update(message)) then return check.failure() end
  return verify_hash(context, signature, key)
end

setmetatable(sign, { __call = call_sign })
setmetatable(verify, { __call = call_verify })

return { sign = sign, verify = verify }
