-- luaossl's `openssl.x509.extension`: an extension of a certificate, a request or a CRL.
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local extensions = require "openssl.shim.extensions"
local oid = require "openssl.shim.oid"
local openssl = require "openssl.native"

---@class luaossl.Extension
local methods = {}
local Extension = classes.define("Extension", "X509_EXTENSION*", methods)
local native = Extension.native

---@class luaossl.mod.x509.extension
---@field interpose fun(name: string, replacement: any): any replaces a method or metamethod, and gives the old one
---@field DEFAULT integer `text` raises for an extension that is unknown or damaged
---@field ERROR_UNKNOWN integer `text` says that it is so
---@field PARSE_UNKNOWN integer `text` shows its ASN.1
---@field DUMP_UNKNOWN integer `text` shows its bytes
---@field UNKNOWN_MASK integer the bits of those four
local extension = {
  interpose = Extension.interpose,
  DEFAULT = 0,
  ERROR_UNKNOWN = 0x10000,
  PARSE_UNKNOWN = 0x20000,
  DUMP_UNKNOWN = 0x30000,
  UNKNOWN_MASK = 0xF0000,
}

local NEW = "x509.extension.new"
local REFERENTS = { issuer = "Certificate", subject = "Certificate", request = "Request", crl = "Crl" }
-- X509V3_CTX_TEST makes placeholders for the values that it is asked to work out.
local TEST_FLAG = 1

---@class luaossl.ExtensionContext
---@field db? string a configuration with the sections that the value names
---@field issuer? luaossl.Certificate
---@field subject? luaossl.Certificate
---@field request? any
---@field crl? any
---@field flags? integer

---Makes an extension from a value in OpenSSL's configuration syntax.
---@param name string a short name, a long name or a dotted OID
---@param value string or "DER" or "critical,DER", which make `data` the encoded value
---@param data? string|luaossl.ExtensionContext a string is a configuration
---@return luaossl.Extension
function extension.new(name, value, data)
  name, value = check.string("new", 1, name), check.string("new", 2, value)
  local object = check.result(NEW, oid.find(name), "unknown extension '" .. name .. "'") --[[@as openssl.asn1_object]]
  if value == "DER" or value == "critical,DER" then
    return Extension.adopt(extensions.make(object, check.string("new", 3, data, ""), value ~= "DER"))
  end
  local context = {}
  if type(data) == "table" then
    if data.db ~= nil then context.config = check.string("new", 3, data.db) end
    for key, class in pairs(REFERENTS) do
      if data[key] ~= nil then context[key] = classes[class].check("new", 3, data[key]) end
    end
    check.that("new", 3, check.integer("new", 3, data.flags, 0) % 2 ~= TEST_FLAG, "the test flag is not supported")
  else
    check.that("new", 3, data == nil or type(data) == "string",
      "invalid extra parameter (expected string, table or nil)")
    context.config = data
  end
  return Extension.adopt(check.result(NEW, openssl.x509.extension.from_setting(object, value, context)))
end

---The dotted OID.
---@return string
function methods:getID()
  return native.object(Extension.check("getID", 0, self)):txt(true)
end

---The short name, or else the dotted OID.
---@return string
function methods:getName()
  return oid.label(native.object(Extension.check("getName", 0, self)))
end

---The short name, if there is one.
---@return string? name
function methods:getShortName()
  local object = native.object(Extension.check("getShortName", 0, self))
  if object:nid() ~= 0 then return object:sn() end
end

---The long name, if there is one.
---@return string? name
function methods:getLongName()
  local object = native.object(Extension.check("getLongName", 0, self))
  if object:nid() ~= 0 then return object:ln() end
end

---The encoded value.
---@return string
function methods:getData()
  return native.data(Extension.check("getData", 0, self)):get()
end

---Whether it is critical.
---@return boolean
function methods:getCritical()
  return native.critical(Extension.check("getCritical", 0, self))
end

---The value as OpenSSL prints it.
---@param flags? integer what to do with an unknown extension, such as `DUMP_UNKNOWN`; by default it raises
---@param indent? integer
---@return string
function methods:text(flags, indent)
  Extension.check("text", 0, self)
  flags, indent = check.integer("text", 1, flags, 0), check.integer("text", 2, indent, 0)
  check.that("text", 1, flags >= 0 and flags < 2 ^ 32, "integer value out of range")
  check.that("text", 2, indent >= 0 and indent < 2 ^ 16, "integer value out of range")
  return check.result("x509.extension:text", native.toprint(self, indent, flags))
end

return extension
