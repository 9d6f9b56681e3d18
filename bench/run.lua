-- `make bench`: this module beside other bindings, each in a process of its own, in interleaved rounds.
package.path = "bench/?.lua;" .. package.path

local ROUNDS = 5
local stage, peers = assert(os.getenv "STAGE", "run `make bench`"), os.getenv "PEERS" or ""

---@class Contender
---@field name string
---@field binding string its file in bindings/
---@field path string what comes before the system's Lua path
---@field cpath string likewise for C libraries

---@param lua string
---@return Contender[] contenders ours first
local function contenders(lua)
  local list = {
    { name = "ours", binding = "openssl", path = "lua/?.lua;;", cpath = stage .. "/" .. lua .. "/?.so;;" },
    { name = "luaossl", binding = "luaossl", path = ";", cpath = ";;" },
  }
  if peers ~= "" then
    -- Without the system's Lua path, where luaossl's openssl.lua would answer first.
    list[#list + 1] = { name = "lua-openssl", binding = "openssl", path = "", cpath = peers .. "/" .. lua .. "/?.so" }
  end
  return list
end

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

for _, lua in ipairs { "lua5.4", "luajit" } do
  local list, names = contenders(lua), {}
  for index, contender in ipairs(list) do
    names[index] = contender.name
  end
  print(("\n| %s | %s | Against the fastest peer |"):format(lua, table.concat(names, " | ")))
  print("|---" .. ("|--:"):rep(#list + 1) .. "|")
  for _, row in ipairs(require "rows") do
    local best, cells, fastest_peer = best_times(lua, list, row.id), {}, math.huge
    for index = 1, #list do
      cells[index] = best[index] and ("%.0f ns"):format(best[index]) or ""
      fastest_peer = index > 1 and math.min(fastest_peer, best[index] or math.huge) or fastest_peer
    end
    print(("| %s | %s | %.2fx |"):format(row.title, table.concat(cells, " | "), fastest_peer / best[1]))
  end
end
