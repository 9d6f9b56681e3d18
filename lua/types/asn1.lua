---@meta

---@class (partial) openssl
---@field asn1 openssl.mod.asn1
local openssl = {}

---Looks an object identifier up. With an OID and a name, registers the name for the life of the process instead.
---@param id string|integer a short name, a long name, a dotted OID or a NID
---@return openssl.asn1_object? object
---@return string? message
---@overload fun(oid: string, name: string, long_name?: string): true?, string?
function openssl.object(id) end

---@class openssl.mod.asn1
local asn1 = {}

---Looks an object identifier up, or registers the one that a table describes. Without an argument, an empty object.
---@param id? string|integer|{ oid: string, sn: string, ln: string }
---@param numeric? boolean accept only a dotted OID as text
---@return openssl.asn1_object? object
---@return string? message
function asn1.new_object(id, numeric) end

---An object identifier. `==` compares two.
---@class openssl.asn1_object
local asn1_object = {}

---OpenSSL's number for it.
---@return integer nid 0 if it is not registered
function asn1_object:nid() end

---The short name.
---@return string name "UNDEF" if it is not registered
function asn1_object:sn() end

---The long name.
---@return string name "undefined" if it is not registered
function asn1_object:ln() end

---Both names.
---@return string short
---@return string long
function asn1_object:name() end

---The long name, or the dotted OID if it has none.
---@param numeric? boolean always the dotted OID
---@return string
function asn1_object:txt(numeric) end

---Another name for `txt`.
---@return string
function asn1_object:data() end

---An independent copy.
---@return openssl.asn1_object
function asn1_object:dup() end

---Whether both are the same identifier.
---@param other openssl.asn1_object
---@return boolean
function asn1_object:equals(other) end

---The DER encoding.
---@return string? der
---@return string? message
function asn1_object:i2d() end

---Replaces the identifier with the one that `der` encodes.
---@param der string
---@return boolean ok
---@return string? message
function asn1_object:d2i(der) end
