-- luaossl's `openssl.auxlib`.

---@class luaossl.mod.auxlib
local auxlib = {}

---`pairs` that obeys `__pairs` on every Lua, for names, chains and the like.
---@param container any
---@return function next
---@return any state
---@return any first
function auxlib.pairs(container)
  local metatable = getmetatable(container)
  local iterate = type(metatable) == "table" and rawget(metatable, "__pairs") or pairs
  local step, state, first = iterate(container)
  return step, state, first
end

return auxlib
