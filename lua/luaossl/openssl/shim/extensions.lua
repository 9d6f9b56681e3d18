-- Arrays of native extensions, as certificates, requests and CRLs give and take them.
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local oid = require "openssl.shim.oid"
local openssl = require "openssl.native"

local extensions = {}

---A native extension that has `data` as its value.
---@param id string|openssl.asn1_object
---@param data string
---@param critical? boolean
---@return openssl.x509_extension
function extensions.make(id, data, critical)
  return openssl.x509.extension.new_extension({ object = id, value = data, critical = critical or false }, false)
end

---The first extension of a kind.
---@param list openssl.x509_extension[]
---@param id string|openssl.asn1_object
---@return openssl.x509_extension? extension
---@return integer? index
function extensions.find(list, id)
  local object = type(id) == "string" and oid.find(id) or id
  for index, extension in ipairs(list) do
    if extension:object() == object then return extension, index end
  end
  return nil
end

---The value of the one extension of a kind. A repeated one raises under `label`: it must not pass for an absent one.
---@param label string
---@param list openssl.x509_extension[]
---@param id string
---@return string?
function extensions.data(label, list, id)
  local object = oid.find(id)
  ---@type string?
  local data
  for _, extension in ipairs(list) do
    if extension:object() == object then
      if data then check.result(label, nil, "the extension " .. id .. " appears twice") end
      data = extension:data() --[[@as openssl.asn1_string]]:get()
    end
  end
  return data
end

---Answers `getExtension(key)`, where a key is an index or a name. It is a check, in the sense of `check`.
---@param func string
---@param list openssl.x509_extension[] nobody else's, since the result is adopted
---@param key any
---@return luaossl.Extension?
function extensions.get(func, list, key)
  local found
  if type(key) == "number" then
    if key % 1 ~= 0 then check.refuse(func, 1, "number has no integer representation") end
    if key < 1 or key >= 2 ^ 31 then check.refuse(func, 1, "integer value out of range") end
    found = list[key]
  else
    if type(key) ~= "string" then check.refuse(func, 1, check.expected("string", key)) end
    found = extensions.find(list, key)
  end
  return found and classes.Extension.adopt(found)
end

---A new array, with `new` in the place of all extensions of its kind, or else at the end.
---@param list openssl.x509_extension[]
---@param new any an extension, native or luaossl's
---@return openssl.x509_extension[]
function extensions.with(list, new)
  if classes.Extension.is(new) then new = classes.Extension.native.dup(new) end
  local object, changed, is_placed = new:object(), {}, false
  for _, old in ipairs(list) do
    if old:object() ~= object then
      changed[#changed + 1] = old
    elseif not is_placed then
      changed[#changed + 1], is_placed = new, true
    end
  end
  if not is_placed then changed[#changed + 1] = new end
  return changed
end

return extensions
