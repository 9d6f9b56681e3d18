-- The Lua-DataFilter API: this module, and the original. A decoder reads the encoding of 1 MiB.
local Filter = require "datafilter"
local inputs = require "inputs"

local ENCODERS = {
  base64_decode = "base64_encode",
  hex_decode = "hex_lower",
  percent_decode = "percent_encode",
  qp_decode = "qp_encode",
}

---@type BenchRows
local rows = {}

for name, convert in pairs(Filter) do
  rows[name] = function()
    local input = inputs.bytes(inputs.MEBIBYTE)
    if ENCODERS[name] then input = Filter[ENCODERS[name]](input) end
    return function() return convert(input) end
  end
end

rows.hex = rows.hex_lower

return rows
