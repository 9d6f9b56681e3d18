-- LuaSec's argument errors. A check takes the name of the function that calls it, and the argument's position there.
local settings = require("ssl.native").settings

local check = {}

---@param func string
---@param position integer
---@param cause string
local function refuse(func, position, cause)
  error(("bad argument #%d to '%s' (%s)"):format(position, func, cause), 4)
end

---@param func string
---@param position integer
---@param holds any
---@param cause string
function check.that(func, position, holds, cause)
  if not holds then refuse(func, position, cause) end
end

---A string, or a number as Lua writes it.
---@param func string
---@param position integer
---@param value any
---@return string
function check.string(func, position, value)
  local kind = type(value)
  if kind ~= "string" and kind ~= "number" then refuse(func, position, "string expected, got " .. kind) end
  return tostring(value)
end

---@param func string
---@param position integer
---@param value any
---@return ssl.Settings
function check.context(func, position, value)
  if not settings[value] then refuse(func, position, "SSL:Context expected, got " .. type(value)) end
  return settings[value] --[[@as ssl.Settings]]
end

return check
