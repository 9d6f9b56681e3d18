-- luaossl's `openssl.ocsp.response`: what a server staples. Only a TLS connection hands one out.
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"

---What a server has stapled.
---@class luaossl.OcspResponse
local methods = {}
local Response = classes.define("OcspResponse", "OCSP_RESPONSE*", methods)
local native = Response.native

---The signed part.
---@return luaossl.OcspBasic
function methods:getBasic()
  local parts = check.result("OCSP_RESPONSE:getBasic", native.parse(Response.check("getBasic", 0, self)))
  local basic = check.result("OCSP_RESPONSE:getBasic", parts.basic, "no response data: " .. parts.status_str)
  return classes.OcspBasic.adopt(basic)
end

---A description for people.
---@return string
function methods:tostring()
  return check.result("OCSP_RESPONSE:tostring", native.text(Response.check("tostring", 0, self)))
end

---The response as PEM.
---@return string
function methods:toPEM()
  return check.result("OCSP_RESPONSE:toPEM", native.export(Response.check("toPEM", 0, self), true))
end

Response.metatable.__tostring = methods.tostring

---@class luaossl.mod.ocsp.response
---@field interpose fun(name: string, replacement: any): any replaces a method or metamethod, and gives the old one
local response = { interpose = Response.interpose }

return response
