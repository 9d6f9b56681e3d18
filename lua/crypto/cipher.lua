-- crypto.encrypt and crypto.decrypt.
local check = require "crypto.check"
local class = require "crypto.class"
local openssl = require "openssl.native"

local known, select, type = check.known_ciphers, select, type

local LONGEST_KEY = 64
local ZEROS = ("\0"):rep(LONGEST_KEY)
local AEAD_FLAG = 0x200000

---Cuts `bytes` to `length`, or pads it with zeros.
---@param bytes string
---@param length integer
---@return string
local function fit(bytes, length)
  return #bytes == length and bytes or (bytes .. ZEROS):sub(1, length)
end

---A check of the key at `position` and the IV after it, which gives both at the cipher's lengths.
---@param func string
---@param position integer
---@param info table
---@param key string
---@param iv any ignored unless it is a string or a number
---@return string key
---@return string iv
local function check_secrets(func, position, info, key, iv)
  iv = check.as_string(iv) or ""
  if #key > LONGEST_KEY then check.refuse(func, position, "invalid encrypt/decrypt key") end
  if #iv > info.iv_length then check.refuse(func, position + 1, "invalid iv length") end
  return fit(key, info.key_length), fit(iv, info.iv_length)
end

---Runs all of `input` through a new native context.
---@param context openssl.evp_cipher_ctx
---@param input string
---@return string? output
---@return string? message
local function run(context, input)
  local body = context:update(input)
  local tail = body and context:final()
  context:close()
  return check.result(tail and body .. tail)
end

---@param name string
---@return crypto.Class
local function stream_class(name)
  ---An encryption or a decryption in progress.
  ---@class crypto.Cipher: crypto.Stream
  local Cipher = {}
  local this = class.stream(name, Cipher)

  ---@param input string
  ---@return string? output empty while a block is incomplete
  ---@return string? message
  function Cipher:update(input)
    return check.result(this.unwrap("update", 0, self):update(check.string("update", 1, input)))
  end

  ---@return string? output the rest
  ---@return string? message
  function Cipher:final()
    return check.result(this.unwrap("final", 0, self):final())
  end

  return this
end

---@param func "encrypt"|"decrypt"
---@param at_once function
---@param start function
---@return crypto.mod.cipher
local function direction(func, at_once, start)
  local Cipher = stream_class("crypto." .. func)

  ---Padding is on unless `pad` is passed and is `false` or `nil`.
  ---@class crypto.mod.cipher
  ---@overload fun(name: string, input: string, key: string, iv?: string, pad?: boolean): string?, string?
  local module = {}

  ---@param name string
  ---@param key string
  ---@param ... string|boolean|nil the IV, then `pad`
  ---@return crypto.Cipher? stream
  ---@return string? message
  function module.new(name, key, ...)
    local iv, pad = ...
    local info = check.cipher("new", name, "invalid encrypt cipher")
    if not info then return check.failure() end
    key, iv = check_secrets("new", 2, info, check.string("new", 2, key), iv)
    local context, message = check.attempt(start, name, key, iv, select("#", ...) < 2 or not not pad)
    if not context then return nil, message end
    return Cipher.wrap(context)
  end

  local function call(_, name, input, key, ...)
    local iv, pad = ...
    pad = not not pad or select("#", ...) < 2
    local info = known[name] or check.cipher(func, name, "invalid encrypt cipher")
    if not info then return check.failure() end
    if type(input) ~= "string" then input = check.string(func, 2, input) end
    if not (type(key) == "string" and type(iv) == "string" and #key == info.key_length and #iv == info.iv_length) then
      key, iv = check_secrets(func, 3, info, check.string(func, 3, key), iv)
    end
    -- LuaCrypto drops an AEAD cipher's tag, which the native one-shot call refuses to do.
    if info.flags % (2 * AEAD_FLAG) >= AEAD_FLAG then
      local context, message = check.attempt(start, name, key, iv, pad)
      if not context then return nil, message end
      return run(context, input)
    end
    local output = at_once(name, input, key, iv, pad)
    if not output then return check.failure() end
    return output
  end

  setmetatable(module, { __call = call })
  return module
end

return {
  decrypt = direction("decrypt", openssl.cipher.decrypt, openssl.cipher.decrypt_new),
  encrypt = direction("encrypt", openssl.cipher.encrypt, openssl.cipher.encrypt_new),
  run = run,
  stream_class = stream_class,
}
