-- The front of `receive` on LuaJIT. All state stays in the native stream, so its other methods need not know.
local receive, is_stream, address, longest = ...
if not require("jit").status() then return receive end

local ffi = require "ffi"
local rawequal, to_string = rawequal, ffi.string
local take_line = ffi.cast("int (*)(void *, void *)", address)

-- The FFI would pass any userdata, so only the one that was last seen to be a stream goes that way.
local checked = setmetatable({ false }, { __mode = "v" })
-- Taken while it holds a line, since a finaliser or a hook may receive too.
local spare = ffi.new("char[?]", longest)

return function(...)
  local stream, pattern, prefix = ...
  if (pattern == "*l" or pattern == nil) and prefix == nil and stream then
    local buffer = spare
    if buffer and rawequal(checked[1], stream) then
      spare = false
      local length = take_line(stream, buffer)
      local line = length >= 0 and to_string(buffer, length)
      spare = buffer
      if line then return line, nil, nil end
    elseif is_stream(stream) then
      checked[1] = stream
    end
  end
  -- A tail call, so that errors name the program's call.
  return receive(...)
end
