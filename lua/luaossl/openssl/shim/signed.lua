-- The arguments that certificates, requests and CRLs share. Each function is a check, in the sense of `check`.
local check = require "openssl.shim.check"
local openssl = require "openssl.native"

local signed = {}

---@param value any
---@param default string
---@param allows_any boolean
---@return string? format
---@return string? cause
local function format_in(value, default, allows_any)
  if value == nil then return default end
  if type(value) ~= "string" and type(value) ~= "number" then return nil, check.expected("string", value) end
  local format = tostring(value):lower()
  if format == "pem" or format == "der" or format == "*" and allows_any then return format end
  return nil, ((format == "*" or format == "pretty") and "invalid option %s" or "invalid option '%s'"):format(value)
end

---Reads what `new(data, format)` was given. A named format is the only one accepted.
---@generic T
---@param label string such as "x509.cert.new"
---@param read fun(data: string): T?, any the native reader
---@param data string
---@param format any
---@return T native
function signed.read(label, read, data, format)
  local wanted, cause = format_in(format, "*", true)
  if not wanted then check.refuse("new", 2, cause --[[@as string]]) end
  local first, second = data:byte(1, 2)
  local is_der = first == 0x30 and second and (second >= 0x80 and second <= 0x84 or second + 2 == #data)
  local is_pem = not is_der and data:find("-----BEGIN ", 1, true)
  if wanted == "der" and not is_der or wanted == "pem" and not is_pem then
    check.result(label, nil, "the data is not " .. format)
  end
  return check.result(label, read(data))
end

---The format that `tostring(format)` asks for.
---@param func string
---@param position integer
---@param value any
---@return "pem"|"der"
function signed.format(func, position, value)
  local format, cause = format_in(value, "pem", false)
  if not format then check.refuse(func, position, cause --[[@as string]]) end
  return format --[[@as "pem"|"der"]]
end

---@param name string
---@return boolean
function signed.is_digest(name)
  local is_read, digest = pcall(openssl.digest.get, name)
  return is_read and digest ~= nil
end

---The name of a digest, or `nil` for the key's usual one.
---@param func string
---@param position integer
---@param value any
---@param key? any the key that will sign with it
---@return string?
function signed.digest(func, position, value, key)
  if value == nil then return nil end
  if type(value) ~= "string" and type(value) ~= "number" then
    check.refuse(func, position, check.expected("string", value))
  end
  local name = tostring(value)
  if not signed.is_digest(name) then check.refuse(func, position, "invalid digest type (" .. name .. ")") end
  local kind = key and tostring(openssl.pkey.parse(openssl.pkey.get_public(key)).type):upper()
  if kind and (kind:find "^ED%d" or kind:find "^ML%-DSA" or kind:find "^SLH%-DSA") then
    check.refuse(func, position, "this type of key takes no digest")
  end
  return name
end

---Raises under `label` if the key cannot sign.
---@param label string such as "x509.crl:sign"
---@param key any
function signed.private(label, key)
  if not openssl.pkey.is_private(key) then check.result(label, nil, "this is not a private key") end
end

---A time in whole seconds.
---@param label string such as "x509.crl:add"
---@param position integer
---@param value any
---@return integer
function signed.time(label, position, value)
  local seconds = (type(value) == "number" or type(value) == "string") and tonumber(value)
  if not seconds then check.refuse(label:match "%w+$" or label, position, check.expected("number", value)) end
  ---@cast seconds number
  local whole = seconds < 0 and math.ceil(seconds) or math.floor(seconds)
  local is_read, time = pcall(openssl.asn1.new_utctime, whole)
  if not is_read or not time then check.result(label, nil, "the time is out of range") end
  return whole
end

return signed
