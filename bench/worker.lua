-- Times one row of one binding: worker.lua BINDING ROW
-- Prints the nanoseconds of processor time per operation, and a fingerprint of the output.

---A row's function sets the work up, and gives the operation to repeat.
---@alias BenchRows table<string, fun(): fun(): any>

local SECONDS = 0.15

---@param operation function
---@param count integer
---@return number seconds
local function time(operation, count)
  collectgarbage()
  local start = os.clock()
  for _ = 1, count do
    operation()
  end
  -- Freeing what the operation left behind is part of its cost.
  collectgarbage()
  return os.clock() - start
end

---@param output string
---@return string
local function fingerprint(output)
  local sum = 0
  for index = 1, #output do
    sum = (sum * 257 + output:byte(index)) % 4294967291
  end
  return ("%d:%d"):format(#output, sum)
end

local set_up = require("bindings." .. arg[1])[arg[2]]
if set_up then
  local operation, count = set_up(), 1
  local output = tostring(operation())
  while time(operation, count) < SECONDS / 10 do
    count = count * 2
  end
  count = count * 8
  print(time(operation, count) / count * 1e9, fingerprint(output))
end
