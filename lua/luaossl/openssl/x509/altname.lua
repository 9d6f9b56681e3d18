-- luaossl's `openssl.x509.altname`: alternative names. An object is a native string that holds their DER, so names of
-- kinds that luaossl cannot show are kept.
local address_text = require("ssl.alt_names").address_text
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local der = require "openssl.shim.der"
local extensions = require "openssl.shim.extensions"
local openssl = require "openssl.native"

---@class luaossl.Altname
local methods = {}

---@type any with `to_der` and `from_der`, for the other modules
local Altname = classes.define("Altname", "GENERAL_NAMES*", methods)
local native = Altname.native

local EMAIL, DNS, DIRECTORY, URI, IP = 0x81, 0x82, 0xA4, 0x86, 0x87

---@type table<string, integer?>
local IDENTIFIERS = {
  rfc822name = EMAIL, rfc822 = EMAIL, email = EMAIL,
  uniformresourceidentifier = URI, uri = URI,
  dnsname = DNS, dns = DNS,
  ipaddress = IP, ip = IP,
  dirname = DIRECTORY,
}

---@type table<string, string?>
local TEXTUAL = { rfc822Name = "email", uniformResourceIdentifier = "URI", dNSName = "DNS" }

---The names as OpenSSL reads them, or `nil` if it cannot.
---@param data string
---@return table[]?
local function decode(data)
  for key, names in pairs(extensions.make("subjectAltName", data):info()) do
    if type(key) == "userdata" then return names end
  end
  return nil
end

---The value of an extension that holds these names.
---@param names luaossl.Altname
---@return string
function Altname.to_der(names)
  return der.element(der.SEQUENCE, native.get(names))
end

---The names in the value of an extension. A damaged one raises under `label`.
---@param label string
---@param data string
---@return luaossl.Altname
function Altname.from_der(label, data)
  local content = check.result(label, decode(data) and der.sequence(data), "the alternative names are damaged")
  return Altname.adopt(openssl.asn1.new_string(content))
end

---Takes what `inet_pton` does. OpenSSL alone would also take leading zeros, spaces and a list.
---@param text string
---@return string?
local function address_octets(text)
  if not text:find "^[%x:.]+$" then return nil end
  local dotted = text:find(".", 1, true) and text:match "[^:]*$"
  if dotted and (not dotted:find "^%d+%.%d+%.%d+%.%d+$" or dotted:find "%f[%d]0%d" or dotted:find "%d%d%d%d") then
    return nil
  end
  local made = openssl.x509.extension.from_setting("subjectAltName", "IP:" .. text, {})
  return made and made:data() --[[@as openssl.asn1_string]]:get():sub(5) or nil
end

---@class luaossl.mod.x509.altname
---@field interpose fun(name: string, replacement: any): any replaces a method or metamethod, and gives the old one
local altname = { interpose = Altname.interpose }

---An empty list of names.
---@return luaossl.Altname
function altname.new()
  return Altname.adopt(openssl.asn1.new_string "")
end

---Appends a name.
---@param kind string "DNS", "IP", "email", "URI" or "DirName", or RFC 5280's word for one, in any case
---@param value string|luaossl.Name
---@return luaossl.Altname self
function methods:add(kind, value)
  Altname.check("add", 0, self)
  kind = check.string("add", 1, kind)
  local identifier = IDENTIFIERS[kind:lower()] or error(kind .. ": invalid type", 2)
  local content
  if identifier == DIRECTORY then
    classes.Name.check("add", 2, value)
    content = classes.Name.native.i2d(value)
  else
    content = check.string("add", 2, value)
    if identifier == IP then content = address_octets(content) or error(content .. ": invalid address", 2) end
  end
  native.set(self, native.get(self) .. der.element(identifier, content --[[@as string]]))
  return self
end

---@param name table
---@return string? kind
---@return any value `nil` for a name that luaossl cannot show
local function shown(name)
  local value = name[name.type]
  if TEXTUAL[name.type] then return TEXTUAL[name.type], value:get() end
  if name.type == "iPAddress" then return "IP", address_text(value:get()) end
  if name.type == "directoryName" then return "DirName", classes.Name.adopt(value) end
  return nil
end

---@param self luaossl.Altname
---@return fun(): string?, any
local function each(self)
  Altname.check("__pairs", 0, self)
  local names = check.result("x509.altname:__pairs", decode(Altname.to_der(self)), "the names are damaged")
  local index = 0
  return function()
    while index < #names do
      index = index + 1
      local kind, value = shown(names[index])
      if value then return kind, value end
    end
  end
end

Altname.metatable.__pairs = each

---@param self luaossl.Altname
---@return string
function Altname.metatable.__tostring(self)
  local parts = {}
  for kind, value in each(self) do
    parts[#parts + 1] = kind .. ":" .. tostring(value)
  end
  return table.concat(parts, ", ")
end

return altname
