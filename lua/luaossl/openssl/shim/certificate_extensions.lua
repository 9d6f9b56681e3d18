-- The methods of `openssl.x509` that read and change extensions.
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local constraints = require "openssl.shim.constraints"
local der = require "openssl.shim.der"
local extensions = require "openssl.shim.extensions"

---@type fun(list: table, first?: integer, last?: integer): any...
local unpack = table.unpack or rawget(_G, "unpack")

---@class (partial) luaossl.Certificate
---@field getBasicConstraint fun(self: luaossl.Certificate, ...: "CA"|"pathLen"): any the same as `getBasicConstraints`
---@field setBasicConstraint fun(self: luaossl.Certificate, which: any, value: any): true the same as the plural
local methods = {}

-- The certificate class is defined here, where the first of its methods are; `openssl.x509` adds the rest.
local Certificate = classes.define("Certificate", "X509*", methods)
local native = Certificate.native

local OCSP, URI = "\43\6\1\5\5\7\48\1", 0x86

---@type table<string, string?>
local CONSTRAINTS = { ca = "CA", pathlen = "pathLen", pathlenconstraint = "pathLen" }

---@param self luaossl.Certificate
---@return openssl.x509_extension[]
local function list_of(self)
  return native.extensions(self) --[[@as any]] or {}
end

---@param func string
---@param self luaossl.Certificate
---@param list any[]
---@return true
local function store(func, self, list)
  return check.result("x509.cert:" .. func, native.extensions(self, list))
end

---@param func string
---@param self luaossl.Certificate
---@param id string
---@return luaossl.Altname? names
local function get_names(func, self, id)
  local label = "x509.cert:" .. func
  local data = extensions.data(label, list_of(self), id)
  if data then return classes.Altname.from_der(label, data) end
end

---@param func string
---@param self luaossl.Certificate
---@param id string
---@param names luaossl.Altname
---@return true
local function set_names(func, self, id, names)
  return store(func, self, extensions.with(list_of(self), extensions.make(id, classes.Altname.to_der(names))))
end

---@param self luaossl.Certificate
---@param id string
---@return boolean
local function is_critical(self, id)
  local extension = extensions.find(list_of(self), id)
  return extension ~= nil and extension:critical()
end

---@param func string
---@param self luaossl.Certificate
---@param id string
---@param ... any the flag, which may be `nil` but not absent
---@return true
local function set_critical(func, self, id, ...)
  if select("#", ...) == 0 then check.refuse(func, 1, "value expected") end
  local list = list_of(self)
  local extension = extensions.find(list, id)
  if not extension then return true end
  extension:critical((...))
  return store(func, self, list)
end

---The subject's alternative names, if it has any.
---@return luaossl.Altname? names a copy
function methods:getSubjectAlt()
  return get_names("getSubjectAlt", Certificate.check("getSubjectAlt", 0, self), "subjectAltName")
end

---The issuer's alternative names, if it has any.
---@return luaossl.Altname? names a copy
function methods:getIssuerAlt()
  return get_names("getIssuerAlt", Certificate.check("getIssuerAlt", 0, self), "issuerAltName")
end

---Replaces the subject's alternative names with ones that are not critical.
---@param names luaossl.Altname
---@return true
function methods:setSubjectAlt(names)
  Certificate.check("setSubjectAlt", 0, self)
  return set_names("setSubjectAlt", self, "subjectAltName", classes.Altname.check("setSubjectAlt", 1, names))
end

---Replaces the issuer's alternative names with ones that are not critical.
---@param names luaossl.Altname
---@return true
function methods:setIssuerAlt(names)
  Certificate.check("setIssuerAlt", 0, self)
  return set_names("setIssuerAlt", self, "issuerAltName", classes.Altname.check("setIssuerAlt", 1, names))
end

---Whether there is a critical subjectAltName.
---@return boolean
function methods:getSubjectAltCritical()
  return is_critical(Certificate.check("getSubjectAltCritical", 0, self), "subjectAltName")
end

---Sets the critical flag of subjectAltName, if the certificate has it.
---@param ... boolean
---@return true
function methods:setSubjectAltCritical(...)
  Certificate.check("setSubjectAltCritical", 0, self)
  return (set_critical("setSubjectAltCritical", self, "subjectAltName", ...))
end

---Whether there is a critical issuerAltName.
---@return boolean
function methods:getIssuerAltCritical()
  return is_critical(Certificate.check("getIssuerAltCritical", 0, self), "issuerAltName")
end

---Sets the critical flag of issuerAltName, if the certificate has it.
---@param ... boolean
---@return true
function methods:setIssuerAltCritical(...)
  Certificate.check("setIssuerAltCritical", 0, self)
  return (set_critical("setIssuerAltCritical", self, "issuerAltName", ...))
end

---Whether there is a critical basicConstraints.
---@return boolean
function methods:getBasicConstraintsCritical()
  return is_critical(Certificate.check("getBasicConstraintsCritical", 0, self), "basicConstraints")
end

---Sets the critical flag of basicConstraints, if the certificate has it.
---@param ... boolean
---@return true
function methods:setBasicConstraintsCritical(...)
  Certificate.check("setBasicConstraintsCritical", 0, self)
  return (set_critical("setBasicConstraintsCritical", self, "basicConstraints", ...))
end

---A table of `CA` and `pathLen`, or the named ones of those. `pathLen` is 0 also where there is no limit.
---@param ... "CA"|"pathLen"
---@return any ...
function methods:getBasicConstraints(...)
  Certificate.check("getBasicConstraints", 0, self)
  local label, count = "x509.cert:getBasicConstraints", select("#", ...)
  local data, all = extensions.data(label, list_of(self), "basicConstraints"), {}
  if data then
    local is_authority, path_length = constraints.decode(label, data)
    all = { CA = is_authority, pathLen = path_length or 0 }
  end
  if count == 0 then return all end
  if not data then return end
  local asked = { ... }
  for position = 1, count do
    local word = check.string("getBasicConstraints", position, asked[position])
    check.that("getBasicConstraints", position, CONSTRAINTS[word:lower()], "invalid option '" .. word .. "'")
    asked[position] = all[CONSTRAINTS[word:lower()]]
  end
  return unpack(asked, 1, count)
end

---With a table, replaces the extension with one that is not critical. With a name and a value, changes that alone.
---@param which { CA: boolean?, pathLen: integer?, pathLenConstraint: integer? }|"CA"|"pathLen"
---@param value? boolean|integer a negative length is left unset
---@return true
function methods:setBasicConstraints(which, value)
  local func = "setBasicConstraints"
  local list = list_of(Certificate.check(func, 0, self))
  local is_authority, path_length, new_length, critical
  if type(which) == "table" then
    is_authority = which.CA
    new_length = check.integer(func, 1, which.pathLenConstraint, check.integer(func, 1, which.pathLen, -1))
  else
    local word = check.string(func, 1, which)
    check.that(func, 1, CONSTRAINTS[word:lower()], "invalid option '" .. word .. "'")
    local data = extensions.data("x509.cert:" .. func, list, "basicConstraints")
    if data then is_authority, path_length = constraints.decode("x509.cert:" .. func, data) end
    critical = is_critical(self, "basicConstraints")
    if word:lower() == "ca" then
      check.that(func, 2, type(value) == "boolean", check.expected("boolean", value))
      is_authority, new_length = value, -1
    else
      new_length = check.integer(func, 2, value)
    end
  end
  check.that(func, type(which) == "table" and 1 or 2, new_length < 2 ^ 31, "integer value out of range")
  local data = constraints.encode(is_authority --[[@as boolean]], new_length >= 0 and new_length or path_length)
  return store(func, self, extensions.with(list, extensions.make("basicConstraints", data, critical)))
end

methods.getBasicConstraint, methods.setBasicConstraint = methods.getBasicConstraints, methods.setBasicConstraints

---Appends a copy of an extension, even if there is one of its kind.
---@param extension luaossl.Extension
---@return true
function methods:addExtension(extension)
  local list = list_of(Certificate.check("addExtension", 0, self))
  list[#list + 1] = classes.Extension.check("addExtension", 1, extension)
  return store("addExtension", self, list)
end

---Puts a copy of an extension in the place of those of its kind, or appends it.
---@param extension luaossl.Extension
---@return true
function methods:setExtension(extension)
  local list = list_of(Certificate.check("setExtension", 0, self))
  return store("setExtension", self, extensions.with(list, classes.Extension.check("setExtension", 1, extension)))
end

---A copy of an extension, if there is one.
---@param key string|integer a name, a dotted OID, or an index from 1
---@return luaossl.Extension? extension
function methods:getExtension(key)
  local found = extensions.get("getExtension", list_of(Certificate.check("getExtension", 0, self)), key)
  if found then return found end
end

---The number of extensions.
---@return integer
function methods:getExtensionCount()
  return #list_of(Certificate.check("getExtensionCount", 0, self))
end

---The URLs of the OCSP responders, each once.
---@return string ...
function methods:getOCSP()
  local label, damaged = "x509.cert:getOCSP", "the extension authorityInfoAccess is damaged"
  local data = extensions.data(label, list_of(Certificate.check("getOCSP", 0, self)), "authorityInfoAccess")
  local content = data and check.result(label, der.sequence(data), damaged) or ""
  ---@type string[], table<string, true?>
  local urls, seen = {}, { [""] = true }
  for _, way in ipairs(check.result(label, der.split(content), damaged) --[[@as table[] ]]) do
    local method, place, extra = unpack(way.identifier == der.SEQUENCE and der.split(way.content) or {}, 1, 3)
    if not place or extra or method.identifier ~= der.OID then check.result(label, nil, damaged) end
    local url = method.content == OCSP and place.identifier == URI and place.content or ""
    if not seen[url] and not url:find("\0", 1, true) then urls[#urls + 1], seen[url] = url, true end
  end
  return unpack(urls)
end

return methods
