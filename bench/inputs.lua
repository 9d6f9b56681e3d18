-- The same inputs for every binding, so that their outputs can be compared.

---@param length integer
---@return string
local function bytes(length)
  local block, state = {}, 1
  for index = 1, math.min(length, 65521) do
    state = state * 16807 % 2147483647
    block[index] = string.char(state % 256)
  end
  return table.concat(block):rep(math.ceil(length / #block)):sub(1, length)
end

return { bytes = bytes, key = bytes(96):sub(65) }
