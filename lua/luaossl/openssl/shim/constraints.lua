-- The value of the extension basicConstraints.
local check = require "openssl.shim.check"
local der = require "openssl.shim.der"
local openssl = require "openssl.native"

local constraints = {}

---@param is_authority? boolean
---@param path_length? integer
---@return string
function constraints.encode(is_authority, path_length)
  local length = path_length and openssl.asn1.new_integer(path_length):i2d() or ""
  return der.element(der.SEQUENCE, (is_authority and der.element(der.BOOLEAN, "\255") or "") .. length)
end

---A damaged value raises under `label`.
---@param label string
---@param data string
---@return boolean is_authority
---@return integer? path_length
function constraints.decode(label, data)
  local DAMAGED = "the extension basicConstraints is damaged"
  local content = der.sequence(data)
  local fields = check.result(label, content and der.split(content), DAMAGED) --[[@as table]]
  local function take(identifier)
    return fields[1] and fields[1].identifier == identifier and table.remove(fields, 1).content or nil
  end
  local flag, digits = take(der.BOOLEAN) or "\0", take(der.INTEGER)
  if #fields > 0 or #flag ~= 1 or digits and (#digits == 0 or #digits > 4 or digits:byte() >= 0x80) then
    check.result(label, nil, DAMAGED)
  end
  return flag ~= "\0", digits and tonumber(openssl.hex(digits), 16)
end

return constraints
