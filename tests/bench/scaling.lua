-- `make bench`: the time and peak memory of each job at two sizes, each size in a process of its own.
-- Linear cost shows as a ratio close to that of the sizes.
package.path = "tests/bench/?.lua;" .. package.path

local contenders = require "contenders"
local cost = require "cost"
local markdown = require "markdown"
local selection = require "selection"
local shell = require "shell"

contenders.load(contenders.get "ours")
local jobs = require "jobs"

local ROUNDS, MEBIBYTES = selection.rounds or 3, { 10, 100 }
-- Left to itself, glibc would give the smaller job the pages that its set-up freed, which hides time and memory.
local FRESH_PAGES = "MALLOC_MMAP_THRESHOLD_=131072"

---The best round, since other work on the machine only ever adds time.
---@param lua string
---@param job ScalingJob
---@param size integer
---@return number seconds
---@return number mebibytes not a number where it cannot be measured
local function measure(lua, job, size)
  local best, memory = math.huge, nil
  for _ = 1, ROUNDS do
    local report = shell("%s %s tests/bench/scaling.lua %s %d", FRESH_PAGES, lua, job.id, size)
    local seconds, mebibytes = report:match "(%S+)\t(%S+)"
    best, memory = math.min(best, tonumber(seconds)), tonumber(mebibytes)
  end
  return best, memory or 0 / 0
end

---@param lua string
---@param job ScalingJob
local function print_job(lua, job)
  local small, large = table.unpack(job.sizes or MEBIBYTES)
  local small_time, small_memory = measure(lua, job, small)
  local large_time, large_memory = measure(lua, job, large)
  markdown.row {
    job.title,
    (job.sizes and "%d, %d" or "%d, %d MiB"):format(small, large),
    ("%.0f, %.0f ms"):format(small_time * 1000, large_time * 1000),
    ("%.1fx"):format(large_time / small_time),
    ("%.1f, %.1f MiB"):format(small_memory, large_memory),
    ("%.1fx"):format(large_memory / small_memory),
    job.sizes and "" or ("%.1fx, %.1fx"):format(small_memory / small, large_memory / large),
  }
end

if arg[1] then
  local job = selection.find(jobs, arg[1])
  return print(cost(job.prepare(tonumber(arg[2]))))
end

for _, lua in ipairs(selection.luas) do
  markdown.header { lua, "Sizes", "Time", "Ratio", "Peak memory", "Ratio", "Peak over output" }
  for _, job in ipairs(selection.rows(jobs)) do
    print_job(lua, job)
  end
end
