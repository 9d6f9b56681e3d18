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

local pool, keys = bytes(1024), {}
for index = 0, 15 do
  keys[index] = pool:sub(257 + 32 * index, 288 + 32 * index)
end

return {
  MEBIBYTE = 1024 * 1024,
  bytes = bytes,
  -- Call number `n` takes `keys[n % 16]`, so that no key schedule serves twice in a row.
  keys = keys,
  iv = pool:sub(-16),
  nonce = pool:sub(-12),
}
