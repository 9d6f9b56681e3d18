-- Times contenders beside each other, each in a process of its own, in interleaved rounds.
local MEBIBYTE = require("inputs").MEBIBYTE
local shell = require "shell"

local ROUNDS = require("selection").rounds or 5
-- A process can time its `require` only once.
local REQUIRES_PER_ROUND = 8

---Nanoseconds in the best round, since other work on the machine only ever adds time.
---@class Times
---@field row Row
---@field of table<string, number> by contender, in its fastest way that keeps no context between calls
---@field ways table<string, table<string, number>> by contender and way
---@field peer? number the fastest peer's
---@field fresh_peer? number likewise, among the ways that keep no context between calls
---@field speed? number that of `openssl speed`

---@param best? number
---@param time number
---@return number
local function least(best, time)
  return math.min(best or time, time)
end

---@param lua string
---@param contender Contender
---@param row Row
---@return { name: string, nanoseconds: number, output: string }[] ways none if the contender lacks the row
---@return string libcrypto
local function measure(lua, contender, row)
  -- The caller's search paths could put one binding in another's place.
  local report = shell("env -u LUA_PATH -u LUA_CPATH TZ=UTC0 %s tests/bench/worker.lua %s %s",
    lua, contender.id, row.id)
  local ways, libcrypto, position = {}, report:match "^([^\n]*)\n()"
  while position <= #report do
    local name, nanoseconds, length, start = report:match("^(%S+)\t(%S+)\t(%d+)\n()", position)
    position = start + tonumber(length)
    ways[#ways + 1] = { name = name, nanoseconds = tonumber(nanoseconds), output = report:sub(start, position - 1) }
  end
  return ways, libcrypto
end

---@param algorithm string
---@return number nanoseconds for 1 MiB
local function openssl_speed(algorithm)
  local report = shell("openssl speed -mr -seconds 1 -bytes %d -evp %s 2>&1", MEBIBYTE, algorithm)
  return MEBIBYTE / tonumber(report:match "%+F:%d+:[^:]+:([%d.]+)") * 1e9
end

---Gives each contender a turn at a row. Raises if the outputs differ, or if a peer runs on another libcrypto.
---@param lua string
---@param list Contender[] ours first
---@param times Times
local function take_turns(lua, list, times)
  local row, is_first, agreed, our_libcrypto = times.row, not next(times.of), nil, nil
  for _, contender in ipairs(list) do
    local ways, libcrypto = {}, ""
    if is_first or times.of[contender.id] then ways, libcrypto = measure(lua, contender, row) end
    our_libcrypto = our_libcrypto or libcrypto
    local is_peer = contender.role == "peer"
    assert(not is_peer or libcrypto == "" or libcrypto == our_libcrypto, contender.name .. " has another libcrypto")
    for _, way in ipairs(ways) do
      local output = row.check and row.check(way.output) or way.output
      agreed = agreed or output
      assert(output == agreed, ("%s: the output of %s (%s) differs"):format(row.id, contender.name, way.name))
      local own = times.ways[contender.id] or {}
      times.ways[contender.id], own[way.name] = own, least(own[way.name], way.nanoseconds)
      if is_peer then times.peer = least(times.peer, way.nanoseconds) end
      if way.name ~= "kept" then
        times.of[contender.id] = least(times.of[contender.id], way.nanoseconds)
        if is_peer then times.fresh_peer = least(times.fresh_peer, way.nanoseconds) end
      end
    end
  end
  assert(times.of[list[1].id], "no binding of ours for " .. row.id)
end

---Each round covers all the rows, so that a few slow seconds of a shared machine cannot spoil one row's every round.
---@param lua string
---@param list Contender[] ours first
---@param rows Row[]
---@return Times[]
return function(lua, list, rows)
  local results = {}
  for round = 1, ROUNDS do
    for index, row in ipairs(rows) do
      local times = results[index] or { row = row, of = {}, ways = {} }
      results[index] = times
      for _ = 1, row.id == "require" and REQUIRES_PER_ROUND or 1 do
        take_turns(lua, list, times)
      end
      if row.speed and round % 2 == 1 then times.speed = least(times.speed, openssl_speed(row.speed)) end
    end
  end
  return results
end
