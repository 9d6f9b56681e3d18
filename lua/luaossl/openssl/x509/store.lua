-- luaossl's `openssl.x509.store`: the certificates that are trusted, and their CRLs.
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local verify = require "openssl.shim.verify"
local x509 = require("openssl.native").x509

---The certificates that are trusted, and their CRLs.
---@class luaossl.Store
local methods = {}
local Store = classes.define("Store", "X509_STORE*", methods)
local native = Store.native

---@type fun(path: string): boolean
local is_folder = require("debug").getregistry()["lua-openssl-rs.is_folder"]
local default_file, default_folder = x509.store.defaults()

---@class luaossl.mod.x509.store
---@field interpose fun(name: string, replacement: any): any replaces a method or metamethod, and gives the old one
---@field CERT_DIR string OpenSSL's default folder of roots
---@field CERT_FILE string OpenSSL's default file of roots
---@field CERT_DIR_EVP string the environment variable that names another folder
---@field CERT_FILE_EVP string the environment variable that names another file
local store = {
  CERT_DIR = default_folder,
  CERT_FILE = default_file,
  CERT_DIR_EVP = "SSL_CERT_DIR",
  CERT_FILE_EVP = "SSL_CERT_FILE",
  interpose = Store.interpose,
}

---A store that trusts nothing.
---@return luaossl.Store
function store.new()
  return Store.adopt(x509.store.new())
end

---Adds copies of certificates and CRLs, files of them, and hashed folders.
---@param ... luaossl.Certificate|luaossl.Crl|string
---@return luaossl.Store self
function methods:add(...)
  Store.check("add", 0, self)
  local items = { ... }
  for position = 1, select("#", ...) do
    local item = items[position]
    local class = type(item) == "userdata" and (classes.Certificate.is(item) and classes.Certificate or classes.Crl)
    if class and class.is(item) then
      -- One that has no valid encoding is half-built.
      check.result("x509.store:add", class.native.export(item, "der"))
    else
      items[position] = check.string("add", position, item)
      check.that("add", position, not items[position]:find("\0", 1, true), "the path contains a NUL byte")
    end
  end
  for _, item in ipairs(items) do
    if type(item) ~= "string" then
      check.result("x509.store:add", native.add(self, item))
    elseif is_folder(item) then
      check.result("x509.store:add", native.load(self, nil, item))
    else
      check.result("x509.store:add", native.load(self, item))
    end
  end
  return self
end

---Adds the system's roots.
---@return luaossl.Store self
function methods:addDefaults()
  check.result("x509.store:addDefaults", native.load(Store.check("addDefaults", 0, self)))
  return self
end

---Whether a chain leads from `certificate` to a root in the store.
---@param certificate luaossl.Certificate
---@param chain? luaossl.Chain intermediates, which are not trusted
---@return boolean ok
---@return luaossl.Chain|string proof the chain up to the root, or the reason
function methods:verify(certificate, chain)
  Store.check("verify", 0, self)
  classes.Certificate.check("verify", 1, certificate)
  if chain ~= nil then classes.Chain.check("verify", 2, chain) end
  return verify("x509.store:verify", certificate, self, chain)
end

return store
