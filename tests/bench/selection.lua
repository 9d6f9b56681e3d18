-- What the variables LUAS, ROUNDS and ROWS choose.

---@param variable string
---@return string[]? words nil if there are none
local function words(variable)
  local list = {}
  for word in (os.getenv(variable) or ""):gmatch "[^%s,]+" do
    list[#list + 1] = word
  end
  return list[1] and list
end

local selection = { luas = words "LUAS" or { "lua5.4", "luajit" }, rounds = tonumber(os.getenv "ROUNDS" or "") }

---@generic T: { id: string }
---@param all T[]
---@param id string
---@return T
function selection.find(all, id)
  local ids = {}
  for index, item in ipairs(all) do
    if item.id == id then return item end
    ids[index] = item.id
  end
  error(("%s is none of: %s"):format(tostring(id), table.concat(ids, " ")), 0)
end

---@generic T: { id: string }
---@param all T[]
---@return T[]
function selection.rows(all)
  local ids, chosen = words "ROWS", {}
  if not ids then return all end
  for index, id in ipairs(ids) do
    chosen[index] = selection.find(all, id)
  end
  return chosen
end

return selection
