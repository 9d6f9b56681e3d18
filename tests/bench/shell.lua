---Runs a command, and raises if it fails.
---@param template string
---@param ... string|integer what `template` formats
---@return string output
return function(template, ...)
  local command = template:format(...)
  -- Lua 5.1 and LuaJIT do not give a pipe's exit status.
  local pipe = assert(io.popen(command .. " && printf +"))
  local output = pipe:read "*a"
  local closed = pipe:close()
  assert(closed and output:sub(-1) == "+", "failed: " .. command)
  return output:sub(1, -2)
end
