-- crypto.seal and crypto.open: a message under a random key, and that key under RSA with PKCS#1 v1.5 padding.
local check = require "crypto.check"
local cipher = require "crypto.cipher"
local class = require "crypto.class"
local keys = require "crypto.key"
local openssl = require "openssl.native"

---@class crypto.Envelope
---@field context openssl.evp_cipher_ctx
---@field name string of the cipher
---@field wrapped_key string
---@field iv string

---@param name string
---@param info table? the cipher's; nothing after a failure
---@param key openssl.evp_pkey
---@return crypto.Envelope? envelope
---@return string? message
local function start_sealing(name, info, key)
  if not info then return check.failure() end
  local secret, iv = openssl.random(info.key_length), openssl.random(info.iv_length)
  if not (secret and iv) then return check.failure() end
  local context, fault = check.attempt(openssl.cipher.encrypt_new, name, secret, iv)
  if not context then return nil, fault end
  local wrapped_key, message = check.attempt(key.encrypt, key, secret, "pkcs1")
  if not wrapped_key then return nil, message end
  return { context = context, name = info.name, wrapped_key = wrapped_key, iv = iv }
end

---@param name string
---@param info table
---@param key openssl.evp_pkey
---@param wrapped_key string
---@param iv string
---@return openssl.evp_cipher_ctx? context
---@return string? message
local function start_opening(name, info, key, wrapped_key, iv)
  if not key:is_private() then return nil, keys.NOT_PRIVATE end
  local secret = check.attempt(key.decrypt, key, wrapped_key, "pkcs1")
  -- One answer for both faults: telling bad padding from a bad length helps Bleichenbacher's attack.
  if not secret or #secret ~= info.key_length then return nil, "cannot decrypt the envelope's key" end
  return check.attempt(openssl.cipher.decrypt_new, name, secret, iv)
end

---@class crypto.Sealer: crypto.Stream
local Sealer = {}

local sealers = class.stream("crypto.seal", Sealer, function(envelope)
  return class.address(envelope) .. " " .. envelope.name
end)

---@param input string
---@return string? output empty while a block is incomplete
---@return string? message
function Sealer:update(input)
  return check.result(sealers.unwrap("update", 0, self).context:update(check.string("update", 1, input)))
end

---@return string? output the rest
---@return string wrapped_key or a message
---@return string? iv
function Sealer:final()
  local envelope = sealers.unwrap("final", 0, self)
  local output = envelope.context:final()
  if not output then return check.failure() end
  return output, envelope.wrapped_key, envelope.iv
end

---Calling it gives the sealed message, the wrapped key and the IV.
---@class crypto.mod.seal
---@overload fun(name: string, message: string, key: crypto.Key): string?, string, string?
local seal = {}

---@param name string
---@param key crypto.Key
---@return crypto.Sealer? stream
---@return string? message
function seal.new(name, key)
  local info = check.cipher("new", name, "invalid encrypt cipher")
  local envelope, message = start_sealing(name, info, keys.unwrap("new", 2, key))
  if not envelope then return nil, message end
  return sealers.wrap(envelope)
end

local function call_seal(_, name, input, key)
  local info = check.cipher("seal", name, "invalid encrypt cipher")
  input = check.string("seal", 2, input)
  local envelope, message = start_sealing(name, info, keys.unwrap("seal", 3, key))
  if not envelope then return nil, message end
  local output, fault = cipher.run(envelope.context, input)
  if not output then return nil, fault end
  return output, envelope.wrapped_key, envelope.iv
end

local openers = cipher.stream_class "crypto.open"

---@class crypto.mod.open
---@overload fun(name: string, sealed: string, key: crypto.Key, wrapped_key: string, iv: string): string?, string?
local open = {}

---@param name string
---@param key crypto.Key
---@param wrapped_key string
---@param iv string
---@return crypto.Cipher? stream
---@return string? message
function open.new(name, key, wrapped_key, iv)
  local info = check.cipher("new", name, "invalid decrypt cipher")
  if not info then return check.failure() end
  local private = keys.unwrap("new", 2, key)
  wrapped_key, iv = check.string("new", 3, wrapped_key), check.string("new", 4, iv)
  check.that("new", 4, #iv == info.iv_length, "invalid iv length")
  local context, message = start_opening(name, info, private, wrapped_key, iv)
  if not context then return nil, message end
  return openers.wrap(context)
end

local function call_open(_, name, sealed, key, wrapped_key, iv)
  local info = check.cipher("open", name, "invalid decrypt cipher")
  if not info then return check.failure() end
  sealed, key = check.string("open", 2, sealed), keys.unwrap("open", 3, key)
  wrapped_key, iv = check.string("open", 4, wrapped_key), check.string("open", 5, iv)
  check.that("open", 5, #iv == info.iv_length, "invalid iv length")
  local context, message = start_opening(name, info, key, wrapped_key, iv)
  if not context then return nil, message end
  return cipher.run(context, sealed)
end

setmetatable(seal, { __call = call_seal })
setmetatable(open, { __call = call_open })

return { open = open, seal = seal }
