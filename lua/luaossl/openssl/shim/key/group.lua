-- The curve of an EC key, as `key.group` gives it.
local arguments = require "openssl.shim.key.arguments"
local check = require "openssl.shim.check"
local class = require "openssl.shim.class"
local native = require "openssl.native"

---The curve of an EC key, from `key.group`.
---@class (partial) luaossl.EcGroup
local methods = {}
local Group = class.new("EVP_GROUP*", methods)

---The DER of each group.
---@type table<any, string>
local encodings = setmetatable({}, { __mode = "k" })

local NIST_NAMES = {
  prime192v1 = "P-192", secp224r1 = "P-224", prime256v1 = "P-256", secp384r1 = "P-384", secp521r1 = "P-521",
  sect163k1 = "K-163", sect233k1 = "K-233", sect283k1 = "K-283", sect409k1 = "K-409", sect571k1 = "K-571",
  sect163r2 = "B-163", sect233r1 = "B-233", sect283r1 = "B-283", sect409r1 = "B-409", sect571r1 = "B-571",
}

---@type table<string, fun(group: any, indent: integer): string>
local WRITERS = {}

function WRITERS.der(group)
  return encodings[group]
end

function WRITERS.pem(group)
  local lines = assert(native.base64(encodings[group], true, true)):gsub(("."):rep(64), "%0\n"):gsub("\n$", "")
  return "-----BEGIN EC PARAMETERS-----\n" .. lines .. "\n-----END EC PARAMETERS-----\n"
end

function WRITERS.pretty(group, indent)
  local is_named = Group.native.asn1_flag(group) == "named_curve"
  check.result("group:__tostring", is_named or nil, "only a named curve has a pretty form")
  local name = assert(native.asn1.new_object(Group.native.curve_name(group))):sn()
  local nist, margin = NIST_NAMES[name], (" "):rep(math.min(indent, 128))
  return margin .. "ASN1 OID: " .. name .. "\n" .. (nist and margin .. "NIST CURVE: " .. nist .. "\n" or "")
end

---The curve as "EC PARAMETERS".
---@return string
function methods:toPEM()
  return WRITERS.pem(Group.check("toPEM", 0, self), 0)
end

---Writes the curve. Only a named one has the form "pretty".
---@param format? "PEM"|"DER"|"pretty" default "PEM"
---@param indent? integer for "pretty"
---@return string
function methods:tostring(format, indent)
  Group.check("tostring", 0, self)
  local write = arguments.word("tostring", 1, format, WRITERS, "pem")
  indent = check.integer("tostring", 2, indent, 0)
  check.that("tostring", 2, indent >= 0, "value out of range")
  return write(self, indent)
end

Group.metatable.__tostring = methods.tostring

local group = { Class = Group }

---@param key openssl.evp_pkey
---@return luaossl.EcGroup
function group.of(key)
  -- In a SubjectPublicKeyInfo, the curve follows the algorithm's OID.
  local der = check.result("pkey:getParameters", native.pkey.export(key, true, false, false))
  local element = native.asn1.get_object
  local _, _, algorithm = element(der)
  local _, _, oid, last = element(der, algorithm)
  local _, _, _, end_of_oid = element(der, oid)
  local details = native.pkey.parse(key)
  local object = Group.adopt(assert(details.ec or details.sm2):group())
  encodings[object] = der:sub(assert(end_of_oid) + 1, last)
  return object
end

return group
