-- LuaCrypto's errors. A check takes the name of the LuaCrypto function and the argument's position in it. That
-- function must call the check itself, and not as a tail call, so that the error points at the program's line.
local openssl = require "openssl.native"

-- Mixing cases gives a name endless spellings.
local MOST_KNOWN_NAMES = 512

local check = {}

---Raises on behalf of a check.
---@param func string
---@param position integer 0 for a method's `self`
---@param cause string
---@param is_fallback? boolean whether a native shortcut lies between the function and the program
function check.refuse(func, position, cause, is_fallback)
  local where = position == 0 and "calling '%s' on bad self" or "bad argument #" .. position .. " to '%s'"
  error(where:format(func) .. " (" .. cause .. ")", is_fallback and 5 or 4)
end

local refuse = check.refuse

---A string, or a number as Lua writes it. Nothing for any other value.
---@param value any
---@return string?
local function as_string(value)
  local kind = type(value)
  return kind == "string" and value or kind == "number" and tostring(value) or nil
end
check.as_string = as_string

---@param func string
---@param position integer
---@param holds any
---@param cause string
function check.that(func, position, holds, cause)
  if not holds then refuse(func, position, cause) end
end

---@param func string
---@param position integer
---@param value any
---@return string
function check.string(func, position, value)
  if type(value) == "string" then return value end
  if type(value) ~= "number" then refuse(func, position, "string expected, got " .. type(value)) end
  return tostring(value)
end

---@param func string
---@param position integer
---@param value any
---@return number
function check.number(func, position, value)
  local number = tonumber(as_string(value) or "")
  if not number then refuse(func, position, "number expected, got " .. type(value)) end
  return number --[[@as number]]
end

---@param func string
---@param position integer
---@param value any
---@param first string
---@param second string
function check.option(func, position, value, first, second)
  if not as_string(value) then refuse(func, position, "string expected, got " .. type(value)) end
  if value ~= first and value ~= second then refuse(func, position, "invalid option '" .. value .. "'") end
end

---Makes the check of a first argument that names an algorithm. The check gives the algorithm's `info`, or nothing
---after a failure. It notes what it found, so that fast paths can skip it; they still pass the name on, and so follow
---any change of providers.
---@param get fun(name: string): any
---@return fun(func: string, name: any, cause: string): table? check
---@return table<any, table?> known
local function algorithm_check(get)
  ---@type table<any, table?>
  local known = {}
  local room = MOST_KNOWN_NAMES

  local function check_name(func, name, cause)
    local info = known[name]
    if info then return info end
    if not as_string(name) then refuse(func, 1, "string expected, got " .. type(name)) end
    local exists, algorithm = pcall(get, tostring(name))
    if not exists then refuse(func, 1, cause) end
    info = algorithm and algorithm:info()
    if info and room > 0 then known[name], room = info, room - 1 end
    return info
  end

  return check_name, known
end

check.digest, check.known_digests = algorithm_check(openssl.digest.get)
check.cipher, check.known_ciphers = algorithm_check(openssl.cipher.get)

---The last native failure, as LuaCrypto words it.
---@return nil
---@return string message
function check.failure()
  local _, text = openssl.error()
  return nil, text --[[@as string]]
end

---Passes the first result of a native call on, or its failure.
---@param value any
---@return any value
---@return string? message
function check.result(value)
  if value == nil then return check.failure() end
  return value
end

---Like `result`, for a call that raises where LuaCrypto fails: on a key of the wrong kind or size.
---@param native function
---@param ... any
---@return any value
---@return string? message
function check.attempt(native, ...)
  local returned, value = pcall(native, ...)
  if returned then return check.result(value) end
  return nil, value:match "^bad argument #%d+ to '.-' %((.*)%)$" or value
end

return check
