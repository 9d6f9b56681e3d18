-- The little DER that the values of extensions need.
local asn1 = require("openssl.native").asn1

local der = { BOOLEAN = 0x01, INTEGER = 0x02, BIT_STRING = 0x03, OID = 0x06, SEQUENCE = 0x30 }

---@param identifier integer the first byte: class, form and tag
---@param content string
---@return string
function der.element(identifier, content)
  return string.char(identifier) .. asn1.put_object(asn1.OCTET_STRING, asn1.UNIVERSAL, content):sub(2)
end

---The elements that fill `bytes`, or `nil` if they are not such a run.
---@param bytes string
---@return { identifier: integer, content: string }[]?
function der.split(bytes)
  local elements, start = {}, 1
  while start <= #bytes do
    local tag, _, first, last = asn1.get_object(bytes, start)
    if not tag or not last or last > #bytes or bytes:byte(start + 1) == 0x80 then return nil end
    elements[#elements + 1] = { identifier = bytes:byte(start), content = bytes:sub(first, last) }
    start = last + 1
  end
  return elements
end

---The content of the one SEQUENCE that `bytes` is, or `nil`.
---@param bytes string
---@return string?
function der.sequence(bytes)
  local elements = der.split(bytes) or {}
  local only = #elements == 1 and elements[1]
  return only and only.identifier == der.SEQUENCE and only.content or nil
end

return der
