-- What the key modules ask of arguments, beyond `shim.check`, whose conventions hold here too.
local check = require "openssl.shim.check"

local arguments = {}

---One of a set of words, in any case.
---@generic T
---@param func string
---@param position integer
---@param value any
---@param choices table<string, T> by lower-case word
---@param default? string makes the argument optional
---@return T
function arguments.word(func, position, value, choices, default)
  if value == nil then value = default end
  if type(value) ~= "string" and type(value) ~= "number" then
    check.refuse(func, position, check.expected("string", value))
  end
  local choice = choices[tostring(value):lower()]
  if choice == nil then check.refuse(func, position, "invalid option '" .. value .. "'") end
  return choice
end

---An optional field of the table that is the first argument of `new`.
---@param options table
---@param name string
---@param wanted "string"|"number"
---@return any
function arguments.field(options, name, wanted)
  local value = options[name]
  if value == nil then return nil end
  local converted = wanted == "number" and tonumber(value) or type(value) == "number" and tostring(value) or value
  if type(converted) ~= wanted then check.refuse("new", 1, name .. ": " .. check.expected(wanted, value)) end
  return converted
end

return arguments
