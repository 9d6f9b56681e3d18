-- LuaSec's certificates: native ones under a metatable of their own.
local alt_names = require "ssl.alt_names"
local class = require("ssl.native").class
local openssl = require "openssl.native"

local native_metatable = assert(debug.getmetatable(openssl.x509.new()))
---@type table<string, fun(...): any, any>
local native = native_metatable.__index

---@type table<string, true?>
local DIGESTS = { sha1 = true, sha256 = true, sha512 = true }
local KEY_TYPES = { RSA = true, DSA = true, DH = true, EC = true }

---@type table<ssl.Certificate, true?>
local wants_utf8 = setmetatable({}, { __mode = "k" })

---@class ssl.NameEntry
---@field oid string
---@field name string the long name, such as `commonName`
---@field value? string

---@class ssl.Certificate
local Certificate = {}

local metatable = class(native_metatable, "SSL:Certificate", "X509 certificate", Certificate)

local BAD_ARGUMENT = "bad argument #1 to '%s' (%s expected, got %s)"

---@param func string
---@param value any
---@return string
local function string_argument(func, value)
  if type(value) == "string" or type(value) == "number" then return tostring(value) end
  error(BAD_ARGUMENT:format(func, "string", type(value)), 3)
end

---@param certificate ssl.Certificate
---@return fun(text: openssl.asn1_string): string?
local function decoder(certificate)
  local method = wants_utf8[certificate] and "toutf8" or "data"
  return function(text) return (text[method](text)) end
end

---@param name openssl.x509_name
---@param decode fun(text: openssl.asn1_string): string?
---@return ssl.NameEntry[]
local function entries(name, decode)
  local list = {}
  for index, entry in ipairs(name:info(true)) do
    for field, text in pairs(entry) do
      list[index] = { oid = field:txt(true), name = field:txt(), value = decode(text) }
    end
  end
  return list
end

---@return ssl.NameEntry[]
function Certificate:subject()
  return entries(native.subject(self), decoder(self))
end

---@return ssl.NameEntry[]
function Certificate:issuer()
  return entries(native.issuer(self), decoder(self))
end

---Only subjectAltName, under its OID.
---@return table<string, ssl.AltNames?>
function Certificate:extensions()
  return { [alt_names.OID] = alt_names.collect(native.extensions(self) or {}, decoder(self)) }
end

---Whether names come as they are stored (the default) or in UTF-8.
---@param encoding "ai5"|"utf8"
---@return boolean known
function Certificate:setencode(encoding)
  local name = string_argument("setencode", encoding)
  local utf8 = name:find "^utf8" ~= nil
  if not (utf8 or name:find "^ai5") then return false end
  wants_utf8[self] = utf8 or nil
  return true
end

---The fingerprint in lower-case hex.
---@param algorithm? "sha1"|"sha256"|"sha512" default "sha1"
---@return string? fingerprint
---@return string? message
function Certificate:digest(algorithm)
  algorithm = algorithm or "sha1"
  if not DIGESTS[algorithm] then return nil, ("digest algorithm not supported (%s)"):format(tostring(algorithm)) end
  local hash, reason = native.digest(self, algorithm)
  if not hash then return nil, ("error processing the certificate (%s)"):format(reason) end
  return (openssl.hex(hash))
end

---@return string serial upper-case hex
function Certificate:serial()
  return (native.serial(self))
end

---@return string?
function Certificate:pem()
  return (native.export(self))
end

---@return string? name such as `RSA-SHA256`
function Certificate:getsignaturename()
  local algorithm = native.parse(self).sig_alg
  return algorithm and algorithm:get():sn() or "UNDEF"
end

---@return string time such as `Jan 23 22:00:18 2022 GMT`
function Certificate:notbefore()
  return native.notbefore(self):toprint()
end

---@return string time
function Certificate:notafter()
  return native.notafter(self):toprint()
end

---@param time integer Unix seconds
---@return boolean valid both ends count
function Certificate:validat(time)
  local seconds = tonumber(time)
  if not seconds then error(BAD_ARGUMENT:format("validat", "number", type(time)), 2) end
  return (native.validat(self, math.floor(seconds))) or false
end

---@return string? pem
---@return "RSA"|"DSA"|"DH"|"EC"|"Unknown"|nil type
---@return integer? bits
function Certificate:pubkey()
  local key = native.pubkey(self)
  if not key then return nil end
  local details = key:parse()
  return key:export(), KEY_TYPES[details.type] and details.type or "Unknown", details.bits
end

---Verifies `subject` with this certificate as the only root.
---@param subject ssl.Certificate
---@param ... ssl.Certificate intermediates
---@return true? verified
---@return string? reason
function Certificate:issued(subject, ...)
  local trust = openssl.x509.store.new { self --[[@as openssl.x509]] }
  local verified, code = native.check(subject, trust, { ... })
  if verified then return true end
  if type(code) == "string" then return nil, code end
  return nil, openssl.x509.verify_cert_error_string(code)
end

---@class ssl.mod.x509
local x509 = {}

---Turns a native certificate, which nothing else may hold, into LuaSec's. For the other parts of `ssl`.
---@param certificate? openssl.x509
---@return ssl.Certificate?
function x509.wrap(certificate)
  if not certificate then return nil end
  -- On a string or a number, a new metatable would apply to every value of that type.
  if debug.getmetatable(certificate) ~= native_metatable then
    error("bad argument #1 to 'wrap' (openssl.x509 expected, got " .. type(certificate) .. ")", 2)
  end
  debug.setmetatable(certificate, metatable)
  return certificate --[[@as ssl.Certificate]]
end

---The first certificate in a string, however it was saved.
---@param pem string
---@return ssl.Certificate?
function x509.load(pem)
  return x509.wrap((openssl.x509.read(string_argument("load", pem))))
end

return x509
