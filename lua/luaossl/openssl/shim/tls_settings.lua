-- The methods that contexts and connections both have.
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local handles = require "openssl.shim.handles"
local native = require("openssl.native").ssl.handle

---Gives a class the methods, and returns them with the accessors that its own methods use.
---@param Class luaossl.Class
---@param prefix string of the labels in errors
---@return table methods
---@return fun(func: string, self: any, property: string): any... get
---@return fun(func: string, self: any, property: string, ...: any): any set
return function(Class, prefix)
  ---What `openssl.ssl.context` and `openssl.ssl` objects share.
  ---@class (partial) luaossl.TlsSettings
  ---@field setCipherList fun(self: luaossl.TlsSettings, list: string|string[], ...: string): true up to TLS 1.2
  ---@field setCipherSuites fun(self: luaossl.TlsSettings, list: string|string[], ...: string): true for TLS 1.3
  ---@field setGroups fun(self: luaossl.TlsSettings, list: string|string[], ...: string): true for key exchange
  ---@field setCurvesList fun(self: luaossl.TlsSettings, list: string|string[], ...: string): true as `setGroups`
  local methods = Class.metatable.__index

  local function get(func, self, property)
    return handles.call(prefix .. func, native.get, self, property)
  end

  local function set(func, self, property, ...)
    return handles.call(prefix .. func, native.set, self, property, ...)
  end

  ---Adds `OP_*` flags, and gives all that are set.
  ---@param flags integer
  ---@return integer
  function methods:setOptions(flags)
    return set("setOptions", Class.check("setOptions", 0, self), "options", check.integer("setOptions", 1, flags))
  end

  ---@return integer
  function methods:getOptions()
    return get("getOptions", Class.check("getOptions", 0, self), "options")
  end

  ---Removes `OP_*` flags, and gives those that stay.
  ---@param flags integer
  ---@return integer
  function methods:clearOptions(flags)
    Class.check("clearOptions", 0, self)
    return set("clearOptions", self, "no_options", check.integer("clearOptions", 1, flags))
  end

  ---@param on boolean
  ---@return true
  function methods:setReadAhead(on)
    Class.check("setReadAhead", 0, self)
    check.that("setReadAhead", 1, type(on) == "boolean", check.expected("boolean", on))
    return set("setReadAhead", self, "read_ahead", on)
  end

  ---@return boolean
  function methods:getReadAhead()
    return get("getReadAhead", Class.check("getReadAhead", 0, self), "read_ahead")
  end

  ---Takes over what is set in `param`.
  ---@param param luaossl.VerifyParam
  ---@return true
  function methods:setParam(param)
    Class.check("setParam", 0, self)
    return set("setParam", self, "parameters", classes.VerifyParam.check("setParam", 1, param))
  end

  ---A copy.
  ---@return luaossl.VerifyParam
  function methods:getParam()
    return classes.VerifyParam.adopt(get("getParam", Class.check("getParam", 0, self), "parameters"))
  end

  ---What is left out stays as it is.
  ---@param mode? integer `VERIFY_*` flags
  ---@param depth? integer
  ---@return true
  function methods:setVerify(mode, depth)
    Class.check("setVerify", 0, self)
    mode, depth = check.integer("setVerify", 1, mode, -1), check.integer("setVerify", 2, depth, -1)
    check.that("setVerify", 1, mode >= -1 and mode <= 15, "unknown flags")
    if depth ~= -1 then set("setVerify", self, "verify_depth", depth) end
    return mode == -1 or set("setVerify", self, "verify_mode", mode)
  end

  ---@return integer mode
  ---@return integer depth
  function methods:getVerify()
    return get("getVerify", Class.check("getVerify", 0, self), "verify")
  end

  ---@param certificate luaossl.Certificate
  ---@return true
  function methods:setCertificate(certificate)
    Class.check("setCertificate", 0, self)
    return set("setCertificate", self, "certificate", classes.Certificate.check("setCertificate", 1, certificate))
  end

  ---@return luaossl.Certificate?
  function methods:getCertificate()
    local certificate = get("getCertificate", Class.check("getCertificate", 0, self), "certificate")
    if certificate then return classes.Certificate.adopt(certificate) end
  end

  ---Sets the issuers to send after the certificate.
  ---@param chain luaossl.Chain
  ---@return true
  function methods:setCertificateChain(chain)
    Class.check("setCertificateChain", 0, self)
    local Chain = classes.Chain --[[@as any]]
    return set("setCertificateChain", self, "chain", Chain.to_array(Chain.check("setCertificateChain", 1, chain)))
  end

  ---@return luaossl.Chain
  function methods:getCertificateChain()
    local Chain = classes.Chain --[[@as any]]
    return Chain.from_array(get("getCertificateChain", Class.check("getCertificateChain", 0, self), "chain"))
  end

  ---@param key luaossl.Key
  ---@return true
  function methods:setPrivateKey(key)
    Class.check("setPrivateKey", 0, self)
    return set("setPrivateKey", self, "key", classes.Key.check("setPrivateKey", 1, key))
  end

  ---Defines a method that takes a list with colons, its items, or an array of them.
  ---@param func string
  ---@param property string
  local function define_list(func, property)
    methods[func] = function(self, first, ...)
      Class.check(func, 0, self)
      local is_array = type(first) == "table" and not ...
      local items, names = is_array and first or { first, ... }, {}
      for index = 1, is_array and #first or ... and 1 + select("#", ...) or 1 do
        names[index] = check.string(func, is_array and 1 or index, items[index])
      end
      return set(func, self, property, table.concat(names, ":"))
    end
  end

  define_list("setCipherList", "cipher_list")
  define_list("setCipherSuites", "cipher_suites")
  define_list("setGroups", "groups")
  define_list("setCurvesList", "groups")

  ---Sets what a client offers.
  ---@param names string[]
  ---@return true
  function methods:setAlpnProtos(names)
    Class.check("setAlpnProtos", 0, self)
    check.that("setAlpnProtos", 1, type(names) == "table", check.expected("table", names))
    ---@type string[]
    local list = {}
    while rawget(names, #list + 1) ~= nil do
      local name = rawget(names, #list + 1)
      check.that("setAlpnProtos", 1, type(name) == "string", "array of strings expected")
      check.that("setAlpnProtos", 1, #name > 0 and #name < 256, "proto string length invalid")
      list[#list + 1] = name
    end
    return set("setAlpnProtos", self, "alpn", list)
  end

  ---Makes a client ask for a stapled OCSP response.
  ---@param kind "ocsp"
  ---@return true
  function methods:setTLSextStatusType(kind)
    Class.check("setTLSextStatusType", 0, self)
    local name = check.string("setTLSextStatusType", 1, kind)
    check.that("setTLSextStatusType", 1, name == "ocsp", "invalid option '" .. name .. "'")
    return set("setTLSextStatusType", self, "requests_staple")
  end

  ---@return "ocsp"?
  function methods:getTLSextStatusType()
    Class.check("getTLSextStatusType", 0, self)
    return get("getTLSextStatusType", self, "requests_staple") and "ocsp" or nil
  end

  return methods, get, set
end
