-- `make bench`: the time and peak memory of each job at two sizes, each size in a process of its own.
-- Linear cost shows as a ratio close to that of the sizes.
local peak_memory = dofile "bench/peak_memory.lua"

local ROUNDS = 3

---@class ScalingJob
---@field title string
---@field sizes [integer, integer]
---@field prepare fun(openssl: table): fun(size: integer) only the returned function is measured

---@type ScalingJob[]
local JOBS = {
  {
    title = "Build, sign, export, read and parse a CRL (entries)",
    sizes = { 10000, 100000 },
    prepare = function(openssl)
      local key = assert(openssl.pkey.new("ec", "P-256"))
      local issuer = assert(openssl.x509.req.new({ CN = "Bench" }, key):to_x509(key))
      return function(size)
        local list = openssl.x509.crl.new()
        for index = 1, size do
          assert(list:add(index * 7919 % 1000003, 1700000000 + index, "keyCompromise"))
        end
        assert(list:sign(key, issuer))
        local copy = assert(openssl.x509.crl.read(list:export()))
        assert(copy:verify(issuer))
        assert(#copy:parse().revoked == size)
      end
    end,
  },
}

---Prints the job's processor seconds, and how far it raised the peak.
---@param job ScalingJob
---@param size integer
local function work(job, size)
  local run = job.prepare(require "openssl")
  local memory, start = peak_memory(), os.clock()
  run(size)
  print(os.clock() - start, memory and peak_memory() - memory)
end

---The best round, since other work on the machine only ever adds time.
---@param job integer
---@param size integer
---@return number seconds
---@return number mebibytes not a number where it cannot be measured
local function measure(job, size)
  local best, memory = math.huge, nil
  for _ = 1, ROUNDS do
    local command = ("%s %s %d %d"):format(arg[-1], arg[0], job, size)
    local pipe = assert(io.popen(command))
    local seconds, mebibytes = pipe:read("*a"):match "(%S+)\t(%S+)"
    assert(pipe:close() and seconds, command)
    best, memory = math.min(best, tonumber(seconds)), tonumber(mebibytes)
  end
  return best, memory or 0 / 0
end

if arg[1] then return work(JOBS[tonumber(arg[1])], tonumber(arg[2])) end

print "\n| Job | Sizes | Time | Ratio | Peak memory | Ratio |\n|---|--:|--:|--:|--:|--:|"
for index, job in ipairs(JOBS) do
  local small, large = job.sizes[1], job.sizes[2]
  local small_time, small_memory = measure(index, small)
  local large_time, large_memory = measure(index, large)
  local time = ("%.0f, %.0f ms | %.1fx"):format(small_time * 1000, large_time * 1000, large_time / small_time)
  local memory = ("%.1f, %.1f MiB | %.1fx"):format(small_memory, large_memory, large_memory / small_memory)
  print(("| %s | %d, %d | %s | %s |"):format(job.title, small, large, time, memory))
end
