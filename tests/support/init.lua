-- Assertions and conversions that the specs share. Nothing here uses the module under test.
local assert = require "luassert"

local support = {}

support.unpack = table.unpack or unpack

--- musl gives no reason when a file is used against its mode.
support.MUSL = os.getenv "TEST_LIBC" == "musl"

--- A time limit that the work should stay under, stretched where the specs run slowly, as under valgrind.
function support.patience(seconds)
  return seconds * (tonumber(os.getenv "TEST_SLOWDOWN" or "") or 1)
end

function support.hex(bytes)
  return (bytes:gsub(".", function(byte) return ("%02x"):format(byte:byte()) end))
end

--- White space is ignored, so that vectors can keep their published layout.
function support.unhex(text)
  return (text:gsub("%s", ""):gsub("..", function(pair) return string.char(tonumber(pair, 16)) end))
end

--- `bytes` with one bit changed, in the last byte unless `index` says otherwise.
function support.tamper(bytes, index)
  index = index or #bytes
  local byte = bytes:byte(index)
  return bytes:sub(1, index - 1) .. string.char(byte + (byte % 2 == 0 and 1 or -1)) .. bytes:sub(index + 1)
end

function support.contains(text, part)
  assert.is_string(text)
  assert(text:find(part, 1, true), ("%q does not contain %q"):format(text, part))
end

--- Misuse: the call raises a string that contains `cause`.
function support.raises(cause, func, ...)
  local ok, message = pcall(func, ...)
  assert(not ok, "the call did not raise")
  support.contains(message, cause)
end

local function triple(expected)
  return function(cause, result, message, code)
    assert.equal(expected, result)
    support.contains(message, cause)
    assert.is_number(code)
  end
end

--- `fails(cause, f())`: the results are nil, a message that contains `cause`, and a code.
support.fails = triple(nil)
--- `rejects(cause, f())`: the same with false.
support.rejects = triple(false)

return support
