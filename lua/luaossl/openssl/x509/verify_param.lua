-- luaossl's `openssl.x509.verify_param`: what a chain must meet, besides ending in a trusted root.
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local x509 = require("openssl.native").x509

---What a chain must meet, besides ending in a trusted root.
---@class luaossl.VerifyParam
---@field setHost fun(self: luaossl.VerifyParam, name: string?): true the only DNS name that will do; `nil` for any
---@field addHost fun(self: luaossl.VerifyParam, name: string): true another DNS name that will do
---@field setEmail fun(self: luaossl.VerifyParam, address: string): true one that the certificate must have
---@field setIP fun(self: luaossl.VerifyParam, address: string): true one that the certificate must have
---@field getDepth fun(self: luaossl.VerifyParam): integer -1 if it is not set
---@field setDepth fun(self: luaossl.VerifyParam, depth: integer): true the most intermediates that a chain may have
---@field getAuthLevel fun(self: luaossl.VerifyParam): integer -1 if it is not set
---@field setAuthLevel fun(self: luaossl.VerifyParam, level: integer): true OpenSSL's security level for keys and hashes
local methods = {}
local VerifyParam = classes.define("VerifyParam", "X509_VERIFY_PARAM*", methods)
local native = VerifyParam.native

local INT_MAX = 2147483647

---@class luaossl.mod.x509.verify_param
---@field interpose fun(name: string, replacement: any): any replaces a method or metamethod, and gives the old one
---@field DEFAULT integer an `X509_VP_FLAG_*`, which no function takes
---@field OVERWRITE integer an `X509_VP_FLAG_*`, which no function takes
---@field RESET_FLAGS integer an `X509_VP_FLAG_*`, which no function takes
---@field LOCKED integer an `X509_VP_FLAG_*`, which no function takes
---@field ONCE integer an `X509_VP_FLAG_*`, which no function takes
local verify_param = {
  DEFAULT = 1,
  OVERWRITE = 2,
  RESET_FLAGS = 4,
  LOCKED = 8,
  ONCE = 16,
  interpose = VerifyParam.interpose,
}

---Settings of which none is set.
---@return luaossl.VerifyParam
function verify_param.new()
  return VerifyParam.adopt(x509.verify_param.new())
end

---Takes what is not set here from other settings, or from a preset such as "ssl_server".
---@param source luaossl.VerifyParam|string
---@return true
function methods:inherit(source)
  VerifyParam.check("inherit", 0, self)
  if not VerifyParam.is(source) then
    check.that("inherit", 1, type(source) == "string" or type(source) == "number",
      "expected X509_VERIFY_PARAM* or string")
    source = tostring(source)
  end
  check.that("inherit", 1, pcall(native.inherit, self, source), "unknown param preset")
  return true
end

---Sets what the certificate must be fit for.
---@param purpose string|integer OpenSSL's short name, such as "sslserver", or its number
---@return true
function methods:setPurpose(purpose)
  VerifyParam.check("setPurpose", 0, self)
  purpose = tonumber(purpose) and check.integer("setPurpose", 1, purpose) or check.string("setPurpose", 1, purpose)
  check.that("setPurpose", 1, pcall(native.set_purpose, self, purpose), purpose .. ": invalid purpose")
  return true
end

---Sets when the chain must be valid.
---@param time integer seconds since 1970
---@return true
function methods:setTime(time)
  return native.set_time(VerifyParam.check("setTime", 0, self), check.integer("setTime", 1, time))
end

---Defines the getter and the setter of a number, of which -1 means "not set".
---@param property string
---@param method string the native one
local function define_number(property, method)
  local getter, setter = "get" .. property, "set" .. property
  methods[getter] = function(self)
    return native[method](VerifyParam.check(getter, 0, self))
  end
  methods[setter] = function(self, number)
    VerifyParam.check(setter, 0, self)
    number = check.integer(setter, 1, number)
    check.that(setter, 1, number >= -1 and number <= INT_MAX, "out of range")
    return native[method](self, number)
  end
end

define_number("Depth", "depth")
define_number("AuthLevel", "auth_level")

---Defines a method that names whom the certificate must be for.
---@param func string
---@param method string the native one
local function define_name(func, method)
  local label = "x509.verify_param:" .. func
  methods[func] = function(self, name)
    VerifyParam.check(func, 0, self)
    if name ~= nil or func ~= "setHost" then
      name = check.string(func, 1, name)
      -- OpenSSL would skip the check for the first, and cut the second short.
      if name == "" then check.result(label, nil, "the name is empty") end
      if name:find("\0", 1, true) then check.result(label, nil, "the name contains a NUL byte") end
    end
    return check.result(label, native[method](self, name))
  end
end

define_name("setHost", "set_host")
define_name("addHost", "add_host")
define_name("setEmail", "set_email")
define_name("setIP", "set_ip")

return verify_param
