---@meta

---An extension, a description, a table from names to values, a configuration text, or an array of those.
---@alias openssl.Extensions openssl.x509_extension|table|string

---@class (partial) openssl.mod.x509
---@field extension openssl.mod.x509.extension

---Extensions of certificates, requests and CRLs.
---@class openssl.mod.x509.extension
local extension = {}

---Makes an extension from a description, or from a configuration text that has one. A bad value raises.
---@param source { object: any, value: string|openssl.asn1_string, critical: boolean? }|string
---@param interpret? boolean false takes a string `value` as the data itself
---@return openssl.x509_extension
function extension.new_extension(source, interpret) end

---What a setting may refer to. Nothing in it is changed, so `email:move` fails.
---@class openssl.ExtensionContext
---@field config? string a configuration text with the sections that the value names
---@field issuer? openssl.x509
---@field subject? openssl.x509
---@field request? openssl.x509_req
---@field crl? openssl.x509_crl

---Makes the extension that the configuration line `name = value` stands for.
---@param name string|integer|openssl.asn1_object
---@param value string
---@param context openssl.ExtensionContext
---@return openssl.x509_extension?
---@return string? message
function extension.from_setting(name, value, context) end

---Reads an extension from DER.
---@param der string
---@return openssl.x509_extension?
---@return string? message
---@return integer? code
function extension.read_extension(der) end

---Whether verification understands an extension when it is critical. Without one, lists those it does.
---@param which? string|integer|openssl.asn1_object|openssl.x509_extension
---@return boolean|{ nid: integer, sname: string, lname: string }[]
function extension.support(which) end

---An extension. It is a copy: changing it changes no certificate.
---@class openssl.x509_extension: openssl.Object
local x509_extension = {}

---Gets the critical flag, or sets it and gives true.
---@param critical? boolean
---@return boolean
function x509_extension:critical(critical) end

---Gets the encoded value, or sets it and gives true.
---@param data? string|openssl.asn1_string
---@return openssl.asn1_string|true
function x509_extension:data(data) end

---A copy.
---@return openssl.x509_extension
function x509_extension:dup() end

---The DER.
---@return string
function x509_extension:export() end

---`object`, `critical` and `value`. For subjectAltName, an `asn1_object` key also holds the names.
---@return table
function x509_extension:info() end

---Gets the OID, or sets it and gives true.
---@param object? string|integer|openssl.asn1_object
---@return openssl.asn1_object|true
function x509_extension:object(object) end

---The value as OpenSSL prints it. Without flags, one that is unknown or damaged fails.
---@param indent? integer up to 65535
---@param flags? integer OpenSSL's `X509V3_EXT_*` bits
---@return string? text
---@return string? message
function x509_extension:toprint(indent, flags) end
