---@meta

---@class (partial) openssl.mod.x509
---@field algor openssl.mod.x509.algor

---Algorithm identifiers.
---@class openssl.mod.x509.algor
local algor = {}

---An empty identifier.
---@return openssl.x509_algor
function algor.new() end

---An OID with an optional parameter.
---@class openssl.x509_algor: openssl.Object
local x509_algor = {}

---A copy. An empty identifier has none.
---@return openssl.x509_algor?
---@return string? message
---@return integer? code
function x509_algor:dup() end

---Compares OID and parameter. `==` does the same.
---@param other openssl.x509_algor
---@return boolean
function x509_algor:equals(other) end

---The OID and the parameter.
---@return openssl.asn1_object
---@return openssl.asn1_string|openssl.asn1_object|boolean|nil parameter
function x509_algor:get() end

---Makes it the identifier of a digest.
---@param alg openssl.Digest
---@return true?
---@return string? message
---@return integer? code
function x509_algor:md(alg) end

---Replaces the OID and the parameter.
---@param object string|integer|openssl.asn1_object
---@param parameter? openssl.asn1_string
---@return true
function x509_algor:set(object, parameter) end

---The long name, or the dotted OID.
---@return string
function x509_algor:tostring() end
