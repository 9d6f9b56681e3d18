-- Prints the tables. A figure that is missing makes an empty cell.
local markdown = {}

---@param cells string[]
function markdown.row(cells)
  print("| " .. table.concat(cells, " | ") .. " |")
  io.stdout:flush()
end

---@param titles string[]
function markdown.header(titles)
  print()
  markdown.row(titles)
  print("|---" .. ("|--:"):rep(#titles - 1) .. "|")
end

---@param columns string[][] each with its title first
function markdown.columns(columns)
  for line = 1, #columns[1] do
    local cells = {}
    for index, column in ipairs(columns) do
      cells[index] = column[line]
    end
    if line == 1 then markdown.header(cells) else markdown.row(cells) end
  end
end

---@param nanoseconds? number
---@return string
function markdown.time(nanoseconds)
  if not nanoseconds then return "" end
  if nanoseconds < 1e4 then return ("%.0f ns"):format(nanoseconds) end
  return (nanoseconds < 1e5 and "%.1f us" or "%.0f us"):format(nanoseconds / 1000)
end

---How many times as fast we are.
---@param theirs? number
---@param ours number
---@return string
function markdown.ratio(theirs, ours)
  return theirs and ("%.2fx"):format(theirs / ours) or ""
end

return markdown
