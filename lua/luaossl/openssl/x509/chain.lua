-- luaossl's `openssl.x509.chain`: a list of certificates. An object is a native stack, so a native function that takes
-- certificates takes it as it is.
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local openssl = require "openssl.native"

---@class luaossl.Chain
local methods = {}

---@type any with `to_array` and `from_array`, for the other modules
local Chain = classes.define("Chain", "STACK_OF(X509)*", methods)
local native = Chain.native

---A chain of copies.
---@param certificates any[] native certificates, or luaossl's
---@return luaossl.Chain
function Chain.from_array(certificates)
  return Chain.adopt(openssl.x509.sk_x509_new(certificates))
end

---Native copies of a chain's certificates.
---@param chain luaossl.Chain
---@return openssl.x509[]
function Chain.to_array(chain)
  return native.totable(chain)
end

---@class luaossl.mod.x509.chain
---@field interpose fun(name: string, replacement: any): any replaces a method or metamethod, and gives the old one
local chain = { interpose = Chain.interpose }

---An empty chain.
---@return luaossl.Chain
function chain.new()
  return Chain.from_array {}
end

---Appends a copy of a signed certificate.
---@param certificate luaossl.Certificate
---@return luaossl.Chain self
function methods:add(certificate)
  Chain.check("add", 0, self)
  classes.Certificate.check("add", 1, certificate)
  check.result("x509.chain:add", classes.Certificate.native.export(certificate, "der"))
  native.push(self, certificate)
  return self
end

---@param self luaossl.Chain
---@return fun(): integer?, luaossl.Certificate?
function Chain.metatable.__pairs(self)
  Chain.check("__pairs", 0, self)
  local index = 0
  return function()
    if index >= native.__len(self) then return end
    index = index + 1
    return index, classes.Certificate.adopt(native.get(self, index))
  end
end

Chain.metatable.__ipairs = Chain.metatable.__pairs

return chain
