-- Times contenders beside each other, each in a process of its own, in interleaved rounds.
local ROUNDS = 5

---@class Contender
---@field name string
---@field binding string its file in bindings/
---@field path string what comes before the system's Lua path
---@field cpath string likewise for C libraries

---@param lua string
---@param contender Contender
---@param row string
---@return number? nanoseconds nil if the contender lacks the row
---@return string? fingerprint
local function measure(lua, contender, row)
  local command = ("LUA_PATH='bench/?.lua;%s' LUA_CPATH='%s' %s bench/worker.lua %s %s")
    :format(contender.path, contender.cpath, lua, contender.binding, row)
  local pipe = assert(io.popen(command))
  local nanoseconds, fingerprint = pipe:read "a":match "(%S+)\t(%S+)"
  assert(pipe:close(), command)
  return tonumber(nanoseconds), fingerprint
end

---The best round of each contender, since other work on the machine only ever adds time.
---@param lua string
---@param list Contender[]
---@param row string
---@return table<integer, number>
local function best_times(lua, list, row)
  local best, agreed = {}, nil
  for _ = 1, ROUNDS do
    for index, contender in ipairs(list) do
      local nanoseconds, fingerprint = measure(lua, contender, row)
      if nanoseconds then
        agreed = agreed or fingerprint
        assert(fingerprint == agreed, ("%s: the output of %s differs"):format(row, contender.name))
        best[index] = math.min(nanoseconds, best[index] or math.huge)
      end
    end
  end
  return best
end

---Prints a Markdown table.
---@param lua string
---@param list Contender[] ours first
---@param rows { id: string, title: string }[]
---@param unit "ns"|"us"
return function(lua, list, rows, unit)
  local names, scale = {}, unit == "us" and 1000 or 1
  for index, contender in ipairs(list) do
    names[index] = contender.name
  end
  print(("\n| %s | %s | Against the fastest peer |"):format(lua, table.concat(names, " | ")))
  print("|---" .. ("|--:"):rep(#list + 1) .. "|")
  for _, row in ipairs(rows) do
    local best, cells, fastest_peer = best_times(lua, list, row.id), {}, math.huge
    for index = 1, #list do
      cells[index] = best[index] and ("%.0f %s"):format(best[index] / scale, unit) or ""
      fastest_peer = index > 1 and math.min(fastest_peer, best[index] or math.huge) or fastest_peer
    end
    local ratio = fastest_peer < math.huge and ("%.2fx"):format(fastest_peer / best[1]) or ""
    print(("| %s | %s | %s |"):format(row.title, table.concat(cells, " | "), ratio))
  end
end
