-- Times one row of one contender: worker.lua CONTENDER ROW
-- Prints the path of its libcrypto. Then, for each way, a line with the way's name, the nanoseconds of processor time
-- per operation and the length of the output, and then that output.
--
-- For a profiler, `worker.lua CONTENDER ROW COUNT [WAY]` does the operation COUNT times, and prints nothing.
package.path = "tests/bench/?.lua;" .. package.path

local contenders = require "contenders"

---@alias Operation fun(call: integer): any

---A row's function sets the work up. It gives the operation to repeat, or several ways to do it, by name. If the
---result is not a string, it also gives a function that turns it into one.
---@alias BenchRows table<string, fun(): Operation|table<string, Operation>, (fun(...): string)?>

local BATCHES, BATCH_SECONDS = 3, 0.025

-- Calls 1 and 2 make the output that is compared.
local FIRST_TIMED = 3

---@param operation Operation
---@param first integer the number of the first call
---@param count integer
---@return number seconds
local function time(operation, first, count)
  collectgarbage()
  local start = os.clock()
  for call = first, first + count - 1 do
    operation(call)
  end
  -- Freeing what the operation left behind is part of its cost.
  collectgarbage()
  return os.clock() - start
end

---No two calls get the same number, so a batch is shorter where the inputs would run out.
---@param operation Operation
---@param last number the highest number that a call may get
---@return number seconds for one operation, in the best batch
local function best_time(operation, last)
  local next_call = FIRST_TIMED
  local function batch(count)
    next_call = next_call + count
    return time(operation, next_call - count, count)
  end
  local count, seconds = 1, batch(1)
  -- A batch begins on a trimmed heap. Judged by a short one, the time of a fresh page would set the count too low.
  while seconds < BATCH_SECONDS / 2 and count < last / 32 do
    count = count * 2
    seconds = batch(count)
  end
  count = math.floor(math.min(math.ceil(count * BATCH_SECONDS / seconds), (last - next_call + 1) / BATCHES))
  local best = math.huge
  for _ = 1, BATCHES do
    best = math.min(best, batch(count))
  end
  return best / count
end

---@return string path empty if none is loaded, or without Linux's /proc
local function libcrypto()
  local maps = io.open "/proc/self/maps"
  if not maps then return "" end
  local path = maps:read("*a"):match " (/%S*/libcrypto%.so%S*)"
  maps:close()
  return path or ""
end

---@param way string
---@param seconds number
---@param output string
local function report(way, seconds, output)
  io.write(("%s\t%.2f\t%d\n"):format(way, seconds * 1e9, #output), output)
end

local contender, row, count = contenders.get(arg[1]), arg[2], tonumber(arg[3] or "")
local load_seconds = contenders.load(contender)
if not count then print(libcrypto()) end
if row == "require" then return count or report("plain", load_seconds, "") end

-- DataFilter's rows are not in the list.
local facts = {}
for _, listed in ipairs(require "rows") do
  if listed.id == row then facts = listed end
end

if facts.new_process then
  local seconds, output = require "https"(contender, row)
  return seconds and report("plain", seconds, output)
end

local set_up = require("bindings." .. contender.binding)[row]
if not set_up then return assert(not count, "this contender has no such row") end

---@return table<string, Operation>
---@return fun(...): string describe
local function prepare()
  local ways, describe = set_up()
  contenders.check(contender)
  return type(ways) == "function" and { plain = ways } or ways, describe or tostring
end

if count then
  local operation = assert(prepare()[arg[4] or "plain"], "no such way")
  local lap = facts.inputs and facts.inputs - FIRST_TIMED + 1 or math.max(count, 1)
  for done = 0, count, lap do
    time(operation, FIRST_TIMED, math.min(lap, count - done))
  end
  return
end

-- Describing a result may finish a context, so the work that is timed has a set-up of its own.
local checked, describe = prepare()
for way, operation in pairs((prepare())) do
  -- The second call shows whether a kept context really starts afresh.
  assert(checked[way](1))
  report(way, best_time(operation, facts.inputs or math.huge), describe(assert(checked[way](2))))
  assert(operation(1), "the operation stopped working")
end
