-- What the variables LUAS and ROWS choose.

---@param variable string
---@return string[]? words nil if there are none
local function words(variable)
  local list = {}
  for word in (os.getenv(variable) or ""):gmatch "[^%s,]+" do
    list[#list + 1] = word
  end
  return list[1] and list
end

---@generic T: { id: string }
---@param all T[]
---@return T[]
local function rows(all)
  local by_id, ids, chosen = {}, {}, {}
  for index, row in ipairs(all) do
    by_id[row.id], ids[index] = row, row.id
  end
  for index, id in ipairs(words "ROWS" or ids) do
    chosen[index] = by_id[id] or error(("no row %s among: %s"):format(id, table.concat(ids, " ")), 0)
  end
  return chosen
end

return { luas = words "LUAS" or { "lua5.4", "luajit" }, rows = rows }
