-- crypto.pkey.
local check = require "crypto.check"
local class = require "crypto.class"
local openssl = require "openssl.native"

local NOT_PRIVATE = "this is a public key, not a private key"

---A public key or a key pair.
---@class crypto.Key
local Key = {}

local this = class.new("crypto.pkey", Key, function(key)
  local details = key:parse()
  return ("%s %d %s"):format(details.type == "DSA" and "DSA" or "RSA", details.bits, class.address(key))
end)

---@param key openssl.evp_pkey
---@param private boolean
---@param traditional? boolean for RSA and DSA, the form from before PKCS#8
---@return string? pem
---@return string? message
local function export(key, private, traditional)
  if private and not key:is_private() then return nil, NOT_PRIVATE end
  local kind = private and traditional and key:parse().type
  return check.attempt(key.export, key, not private, kind == "RSA" or kind == "DSA", true)
end

---@param private? boolean only `true` itself gives the private key
---@return string? pem
---@return string? message
function Key:to_pem(private)
  return export(this.unwrap("to_pem", 0, self), private == true, true)
end

---Writes the public key, the private key (as PKCS#8) or both. Gives nothing, or `nil` and a message.
---@param public_path? string
---@param private_path? string
function Key:write(public_path, private_path)
  local key = this.unwrap("write", 0, self)
  for index = 1, 2 do
    local path = check.as_string((select(index, public_path, private_path)))
    if path then
      local pem, message = export(key, index == 2)
      if not pem then return nil, message end
      local file = io.open(path, "wb")
      local written = file and file:write(pem)
      if not (file and file:close() and written) then error("Unable to write to file: " .. path, 2) end
    end
  end
end

---The native reader takes any key. LuaCrypto takes only the half that was asked for, and programs try one, then the
---other.
---@param pem string
---@param private boolean
---@return crypto.Key? key
---@return string? message
local function decode(pem, private)
  local public_block = not private and pem:find("-----BEGIN PUBLIC KEY-----", 1, true)
  if public_block then
    local _, stop = pem:find("-----END PUBLIC KEY-----", public_block, true)
    pem = pem:sub(public_block, stop)
  end
  local key = openssl.pkey.read(pem)
  if not key then return check.failure() end
  if not (key:is_private() or public_block or (key:export() or ""):find("PUBLIC KEY", 1, true)) then
    return nil, "these are parameters, not a key"
  end
  if key:is_private() == private then return this.wrap(key) end
  return nil, private and NOT_PRIVATE or "this is a private key, not a public key"
end

---@class crypto.mod.pkey
local pkey = {}

---@param kind "rsa"|"dsa"
---@param bits integer
---@return crypto.Key? key
---@return string? message
function pkey.generate(kind, bits)
  check.option("generate", 1, kind, "rsa", "dsa")
  local key, message = check.attempt(openssl.pkey.new, kind, math.floor(check.number("generate", 2, bits)))
  if not key then return nil, message end
  return this.wrap(key)
end

---@param pem string
---@param private? boolean only `true` itself reads a private key
---@return crypto.Key? key
---@return string? message
function pkey.from_pem(pem, private)
  return decode(check.string("from_pem", 1, pem), private == true)
end

---@param path string
---@param private? boolean only `true` itself reads a private key
---@return crypto.Key? key
---@return string? message
function pkey.read(path, private)
  local file = io.open(check.string("read", 1, path), "rb")
  if not file then error("File not found: " .. path, 2) end
  local pem, message = file:read "*a"
  file:close()
  if not pem then return nil, message end
  return decode(pem, private == true)
end

return { NOT_PRIVATE = NOT_PRIVATE, pkey = pkey, unwrap = this.unwrap, wrap = this.wrap }
