-- luaossl's `openssl.pkey`: public and private keys.
local arguments = require "openssl.shim.key.arguments"
local attempt = require "openssl.shim.attempt"
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local native = require "openssl.native"
local parameters = require "openssl.shim.key.parameters"
local source = require "openssl.shim.key.source"

local drafts, keys = parameters.drafts, native.pkey
local unpack = rawget(table, "unpack") or rawget(_G, "unpack")

---A key. Its parameters are also its fields, to read and to assign: `key.n`, `key.pub_key` and so on.
---@class luaossl.Key
local methods = {}
local Key = classes.define("Key", "EVP_PKEY*", methods)

---Public and private keys. `openssl.pubkey` is the same module.
---@class luaossl.mod.pkey
---@field RSA_PKCS1_PADDING integer
---@field RSA_NO_PADDING integer
---@field RSA_PKCS1_OAEP_PADDING integer
---@field RSA_X931_PADDING integer no method takes it
---@field RSA_PKCS1_PSS_PADDING integer no method takes it
---@field interpose fun(name: string, replacement: any): any replaces a method, and gives the old one
local pkey = {
  RSA_PKCS1_PADDING = 1,
  RSA_NO_PADDING = 3,
  RSA_PKCS1_OAEP_PADDING = 4,
  RSA_X931_PADDING = 5,
  RSA_PKCS1_PSS_PADDING = 6,
  interpose = Key.interpose,
}

local PADDINGS = {
  [pkey.RSA_PKCS1_PADDING] = "pkcs1", [pkey.RSA_NO_PADDING] = "no", [pkey.RSA_PKCS1_OAEP_PADDING] = "oaep",
}
local HALVES = { public = "public", publickey = "public", private = "private", privatekey = "private" }
local HALVES_BY_START = { pu = "public", pr = "private" }
local IS_PEM = { pem = true, der = false }

---OpenSSL's short names, where they differ from the algorithm's.
local TYPES = {
  RSA = "rsaEncryption", ["RSA-PSS"] = "RSASSA-PSS", EC = "id-ecPublicKey",
  DH = "dhKeyAgreement", DHX = "dhpublicnumber",
}

---Generates a key, or reads one.
---@param from? string|table PEM, DER, or the options `type`, `bits`, `exp`, `generator`, `dhparam` and `curve`
---@param format? "*"|"PEM"|"DER" default "*"
---@param half? "public"|"private" takes no other kind of key
---@return luaossl.Key
function pkey.new(from, format, half)
  if from == nil or type(from) == "table" then
    return Key.adopt(check.result("pkey.new", source.generate(from or {})))
  end
  if type(from) ~= "string" and type(from) ~= "number" then error(type(from) .. ": unknown key initializer", 2) end
  local encoding, wanted = arguments.word("new", 2, format, source.FORMATS, "*"), nil
  if half ~= nil then
    wanted = HALVES_BY_START[check.string("new", 3, half):sub(1, 2):lower()]
    check.that("new", 3, wanted, "invalid option " .. half)
  end
  return Key.adopt(check.result("pkey.new", source.read(tostring(from), encoding, wanted)))
end

---Calls a native function on a key, and raises whatever goes wrong.
---@param label string
---@param operation function
---@param key luaossl.Key
---@return any
local function perform(label, operation, key, ...)
  local draft = drafts[key]
  if draft and draft.fault then error(label .. ": the parameters that were set make no key: " .. draft.fault, 0) end
  return check.result(label, attempt(operation, key, ...))
end

---OpenSSL's short name for the algorithm, such as "rsaEncryption".
---@return string
function methods:type()
  local algorithm = parameters.algorithm(Key.check("type", 0, self))
  return TYPES[algorithm] or algorithm
end

---The digest that OpenSSL pairs with the key. Raises if the algorithm takes no digest.
---@return string
function methods:getDefaultDigestName()
  Key.check("getDefaultDigestName", 0, self)
  return perform("pkey:getDefaultDigestName", function(key)
    local name, message = Key.native.default_digest(key)
    return name, message or "this kind of key takes no digest"
  end, self)
end

---@param func string
---@param half "public"|"private"
---@return true
local function replace(func, half, key, data, format)
  Key.check(func, 0, key)
  data = check.string(func, 1, data)
  local other = check.result("pkey.new", source.read(data, arguments.word(func, 2, format, source.FORMATS, "*"), half))
  drafts[key] = nil
  return Key.native.replace(key, other)
end

---Replaces the whole key with a public one.
---@param data string
---@param format? "*"|"PEM"|"DER" default "*"
---@return true
function methods:setPublicKey(data, format)
  return replace("setPublicKey", "public", self, data, format)
end

---Replaces the whole key with a private one.
---@param data string
---@param format? "*"|"PEM"|"DER" default "*"
---@return true
function methods:setPrivateKey(data, format)
  return replace("setPrivateKey", "private", self, data, format)
end

---Signs what the digest has been fed, and leaves the digest as it is.
---@param digest luaossl.Digest
---@return string signature
function methods:sign(digest)
  Key.check("sign", 0, self)
  return perform("pkey:sign", keys.sign, self, classes.Digest.check("sign", 1, digest))
end

---Checks a signature on what the digest has been fed.
---@param signature string
---@param digest luaossl.Digest
---@return boolean
function methods:verify(signature, digest)
  Key.check("verify", 0, self)
  signature = check.string("verify", 1, signature)
  return perform("pkey:verify", keys.verify, self, classes.Digest.check("verify", 2, digest), signature)
end

---@param func "encrypt"|"decrypt"
---@return string
local function transform(func, key, data, options)
  Key.check(func, 0, key)
  data = check.string(func, 1, data)
  local label, operation = "pkey:" .. func, keys[func]
  -- A bare padding must not pass unnoticed, unless it is the default.
  if not options or options == pkey.RSA_PKCS1_PADDING then return perform(label, operation, key, data) end
  check.that(func, 2, type(options) == "table", check.expected("table", options))
  if options.rsaPadding == nil then return perform(label, operation, key, data) end
  local padding = PADDINGS[check.integer(func, 2, options.rsaPadding)]
  return perform(label, operation, key, data, check.result(label, padding, "this padding is not for encryption"))
end

---Encrypts a short message.
---@param data string
---@param options? { rsaPadding?: integer } default `RSA_PKCS1_PADDING`
---@return string
function methods:encrypt(data, options)
  return transform("encrypt", self, data, options)
end

---Decrypts what `encrypt` made.
---@param data string
---@param options? { rsaPadding?: integer } default `RSA_PKCS1_PADDING`
---@return string
function methods:decrypt(data, options)
  return transform("decrypt", self, data, options)
end

---@param key any
---@return string? pem
---@return string? message
---@return integer? code
local function private_pem(key)
  if not keys.is_private(key) then return nil, "this is not a private key" end
  return keys.export(key, "pem")
end

---Writes each half that is named, unencrypted.
---@param ... "public"|"PublicKey"|"private"|"PrivateKey" default "public"
---@return string ... one for each argument
function methods:toPEM(...)
  Key.check("toPEM", 0, self)
  local count, texts = math.max(select("#", ...), 1), {}
  for index = 1, count do
    local half = select("#", ...) == 0 and "public" or arguments.word("toPEM", index, (select(index, ...)), HALVES)
    texts[index] = perform("pkey:__tostring", half == "public" and keys.export or private_pem, self, true)
  end
  return unpack(texts, 1, count)
end

---The public key.
---@param format? "PEM"|"DER" default "PEM"
---@return string
function methods:tostring(format)
  Key.check("tostring", 0, self)
  local is_pem = arguments.word("tostring", 1, format, IS_PEM, "pem")
  return perform("pkey:__tostring", keys.export, self, true, false, is_pem)
end

---@param key luaossl.Key
---@return string[]
local function names_of(key)
  return parameters.names(key) or error(parameters.algorithm(key) .. ": unsupported EVP_PKEY base type", 3)
end

---@param names? string[]
---@param name any
---@return boolean
local function has(names, name)
  for _, known in ipairs(names or {}) do
    if known == name then return true end
  end
  return false
end

---A table of all parameters, or the named ones in turn. "{" starts a table, which takes the names after it.
---@param ... string
---@return any ...
function methods:getParameters(...)
  local names = names_of(Key.check("getParameters", 0, self))
  if ... == nil and select("#", ...) <= 1 then return parameters.get(self, names) end
  local results, count = {}, 0
  local record ---@type table?
  for index = 1, select("#", ...) do
    local name = check.string("getParameters", index, (select(index, ...)))
    if name:find "^{" then
      record, count = {}, count + 1
      results[count] = record
    else
      check.that("getParameters", index, has(names, name), "invalid option '" .. name .. "'")
      local value = parameters.get(self, { name })[name]
      if record then
        record[name] = value
      else
        count = count + 1
        results[count] = value
      end
    end
  end
  return unpack(results, 1, count)
end

---Sets parameters. Those of the old key that do not fit them are dropped.
---@param values table<string, any>
function methods:setParameters(values)
  Key.check("setParameters", 0, self)
  check.that("setParameters", 1, type(values) == "table", check.expected("table", values))
  names_of(self)
  parameters.set("setParameters", 1, self, values)
end

Key.metatable.__tostring = methods.tostring

function Key.metatable.__index(key, name)
  local method = methods[name]
  if method ~= nil then return method end
  if has(parameters.names(Key.check("__index", 1, key)), name) then return parameters.get(key, { name })[name] end
end

function Key.metatable.__newindex(key, name, value)
  if not has(parameters.names(Key.check("__newindex", 1, key)), name) then return end
  check.that("__newindex", 3, value ~= nil, name .. " cannot be removed")
  parameters.set("__newindex", 3, key, { [name] = value })
end

return pkey
