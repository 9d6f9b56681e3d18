-- Object identifiers, as luaossl names them.
local asn1 = require("openssl.native").asn1

local oid = {}

---@param text string a short name, a long name or a dotted OID
---@return openssl.asn1_object?
function oid.find(text)
  local is_read, object = pcall(asn1.new_object, text)
  return is_read and object and object:txt(true) ~= "" and object or nil
end

---The short name, or the dotted OID where there is none.
---@param object openssl.asn1_object
---@return string
function oid.label(object)
  return object:nid() == 0 and object:txt(true) or object:sn()
end

return oid
