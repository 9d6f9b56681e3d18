-- luaossl's errors. A check takes the name of the luaossl function and the argument's position in it, where a
-- method's `self` is 0. That function must call the check itself, and not as a tail call, so that the error points at
-- the program's line.
local check = {}

---Raises on behalf of a check.
---@param func string
---@param position integer
---@param cause string
---@param is_fallback? boolean whether a native shortcut lies between the function and the program
function check.refuse(func, position, cause, is_fallback)
  local where = position == 0 and "calling '%s' on bad self" or "bad argument #" .. position .. " to '%s'"
  error(where:format(func) .. " (" .. cause .. ")", is_fallback and 5 or 4)
end

local refuse = check.refuse

---The cause to give for a value of the wrong type.
---@param wanted string
---@param value any
---@return string
function check.expected(wanted, value)
  local metatable = getmetatable(value)
  local name = type(metatable) == "table" and rawget(metatable, "__name")
  return wanted .. " expected, got " .. (type(name) == "string" and name or type(value))
end

---@param func string
---@param position integer
---@param holds any
---@param cause string
---@param is_fallback? boolean as for `refuse`
function check.that(func, position, holds, cause, is_fallback)
  if not holds then refuse(func, position, cause, is_fallback) end
end

---A string, or a number as Lua writes it.
---@param func string
---@param position integer
---@param value any
---@param default? string makes the argument optional
---@param is_fallback? boolean as for `refuse`
---@return string
function check.string(func, position, value, default, is_fallback)
  if type(value) == "string" then return value end
  if value == nil and default then return default end
  if type(value) ~= "number" then refuse(func, position, check.expected("string", value), is_fallback) end
  return tostring(value)
end

---@param func string
---@param position integer
---@param value any
---@param default? integer makes the argument optional
---@param is_fallback? boolean as for `refuse`
---@return integer
function check.integer(func, position, value, default, is_fallback)
  if value == nil and default then return default end
  local number = (type(value) == "number" or type(value) == "string") and tonumber(value)
  if not number then refuse(func, position, check.expected("number", value), is_fallback) end
  ---@cast number number
  if number % 1 ~= 0 or number >= 2 ^ 63 or number < -2 ^ 63 then
    refuse(func, position, "number has no integer representation", is_fallback)
  end
  return math.floor(number)
end

---Passes on the first result of a native call, or raises its failure under `label`.
---@param label string such as "x509.cert.new"
---@param value any
---@param message? any
---@return any
function check.result(label, value, message)
  if value == nil then error(label .. ": " .. tostring(message), 0) end
  return value
end

return check
