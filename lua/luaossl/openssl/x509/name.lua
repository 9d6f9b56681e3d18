-- luaossl's `openssl.x509.name`: a distinguished name.
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local oid = require "openssl.shim.oid"
local openssl = require "openssl.native"

---@class luaossl.Name
local methods = {}
local Name = classes.define("Name", "X509_NAME*", methods)
local native = Name.native

---@class luaossl.mod.x509.name
---@field interpose fun(name: string, replacement: any): any replaces a method or metamethod, and gives the old one
local name = { interpose = Name.interpose }

---An empty name.
---@return luaossl.Name
function name.new()
  return Name.adopt(check.result("x509.name.new", openssl.x509.name.d2i "\48\0"))
end

---Appends a component.
---@param field string a short name, a long name or a dotted OID
---@param text string read as Latin-1
---@return luaossl.Name self
function methods:add(field, text)
  Name.check("add", 0, self)
  field, text = check.string("add", 1, field), check.string("add", 2, text)
  local object = check.result("x509.name:add", oid.find(field), field .. ": invalid NID")
  check.result("x509.name:add", native.add_entry(self, object, text, false))
  return self
end

---The components in order.
---@return { sn: string, ln: string, id: string, blob: string }[]
function methods:all()
  local components = {}
  for index, entry in ipairs(native.info(Name.check("all", 0, self), true)) do
    for object, text in pairs(entry) do
      components[index] = { sn = oid.label(object), ln = object:txt(), id = object:txt(true), blob = text:get() }
    end
  end
  return components
end

---An iterator over each component's short name and stored bytes. `pairs` gives the same.
---@return fun(): string?, string?
function methods:each()
  Name.check("each", 0, self)
  local index = 0
  return function()
    local entry = native.get_entry(self, index)
    if not entry then return end
    index = index + 1
    return next(entry)
  end
end

local each = methods.each
Name.metatable.__pairs = each

---@param self luaossl.Name
---@return string
function Name.metatable.__tostring(self)
  local parts = {}
  for field, text in each(self) do
    parts[#parts + 1] = field .. "=" .. text
  end
  return table.concat(parts, ", ")
end

return name
