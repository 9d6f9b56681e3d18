-- luaossl's `openssl.pkcs12`: a key and certificates in one file, under a password.
local arguments = require "openssl.shim.key.arguments"
local attempt = require "openssl.shim.attempt"
local check = require "openssl.shim.check"
local class = require "openssl.shim.class"
local classes = require "openssl.shim.classes"
local native = require "openssl.native"

---A PKCS#12 file.
---@class luaossl.Pkcs12
local methods = {}
local Pkcs12 = class.new("PKCS12*", methods)

---The DER of each file.
---@type table<any, string>
local encodings = setmetatable({}, { __mode = "k" })

---A key and certificates in one file, under a password.
---@class luaossl.mod.pkcs12
---@field interpose fun(name: string, replacement: any): any replaces a method, and gives the old one
local pkcs12 = { interpose = Pkcs12.interpose }

---Makes a file. With a key, one of the certificates must be that key's.
---@param options { password?: string, key?: luaossl.Key, certs?: luaossl.Chain }
---@return luaossl.Pkcs12
function pkcs12.new(options)
  check.that("new", 1, type(options) == "table", check.expected("table", options))
  local password, key = arguments.field(options, "password", "string") or "", options.key
  if key ~= nil then classes.Key.check("new", 1, key) end
  local certificates = {}
  if options.certs ~= nil then certificates = classes.Chain.to_array(classes.Chain.check("new", 1, options.certs)) end

  local entries, own = {}, nil
  if key then
    local public = check.result("pkcs12.new", attempt(native.pkey.get_public, key))
    for index, certificate in ipairs(certificates) do
      if certificate:pubkey() == public then own = index end
    end
    check.that("new", 1, own, "certificate matching the key not found")
    entries[1] = { key = key, cert = table.remove(certificates, own) }
  end
  for _, certificate in ipairs(certificates) do
    entries[#entries + 1] = { cert = certificate, trusted = false }
  end
  check.result("pkcs12.new", entries[1], "a key or a certificate is needed")
  local contents = { entries = entries, password = password }
  local der = check.result("pkcs12.new", attempt(native.pkcs12.export, contents))
  local file = Pkcs12.adopt(native.bn.number(0))
  encodings[file] = der
  return file
end

---Opens a file. What it lacks is nil.
---@param der string
---@param password? string
---@return luaossl.Key? key
---@return luaossl.Certificate? certificate the key's
---@return luaossl.Chain? chain all other certificates
function pkcs12.parse(der, password)
  der, password = check.string("parse", 1, der), check.string("parse", 2, password, "")
  local contents = check.result("pkcs12.parse", attempt(native.pkcs12.read, der, password))
  local key, own, others = contents.pkey, contents.cert, contents.extracerts
  return key and classes.Key.adopt(key), own and classes.Certificate.adopt(own),
    others and classes.Chain.from_array(others)
end

---The file, in DER.
---@return string
function methods:tostring()
  return encodings[Pkcs12.check("tostring", 0, self)]
end

Pkcs12.metatable.__tostring = methods.tostring

return pkcs12
