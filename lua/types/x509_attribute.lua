---@meta

---@class (partial) openssl.mod.x509
---@field attribute openssl.mod.x509.attribute

---Attributes of requests and signed messages.
---@class openssl.mod.x509.attribute
local attribute = {}

---Makes an attribute. Without `type`, a string gets the type that suits the OID.
---@param description { object: string|integer|openssl.asn1_object, value: string|openssl.asn1_string, type: integer? }
---@return openssl.x509_attribute?
---@return string? message
---@return integer? code
function attribute.new_attribute(description) end

---An OID with any number of values.
---@class openssl.x509_attribute: openssl.Object
local x509_attribute = {}

---Gets the value at an index, which must have the given type. With a type and a string, adds a value.
---@param index integer from 0
---@param type integer
---@return openssl.asn1_string|openssl.asn1_object|boolean|nil
---@return string? message
---@return integer? code
---@overload fun(self: openssl.x509_attribute, type: integer, value: string): true
function x509_attribute:data(index, type) end

---A copy.
---@return openssl.x509_attribute
function x509_attribute:dup() end

---`object`, and in `value` an array of what `type` gives.
---@return table
function x509_attribute:info() end

---Gets the OID, or sets it and gives true.
---@param object? string|integer|openssl.asn1_object
---@return openssl.asn1_object|true
function x509_attribute:object(object) end

---Describes one value.
---@param index? integer from 0 (default 0)
---@return { type: integer, value: any, der: string }?
function x509_attribute:type(index) end
