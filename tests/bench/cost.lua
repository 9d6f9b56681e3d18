-- The time that some work takes and, with Linux's /proc, how far it raises the memory of this process.

---@param field string
---@return number? mebibytes
local function status(field)
  local file = io.open "/proc/self/status"
  if not file then return nil end
  local kibibytes = file:read("*a"):match(field .. ":%s*(%d+)")
  file:close()
  return tonumber(kibibytes) / 1024
end

---Otherwise the peak of making the input would count.
local function forget_peak()
  local file = io.open("/proc/self/clear_refs", "w")
  if not file then return end
  file:write "5"
  file:close()
end

---@param work function
---@return number seconds of processor time
---@return number? mebibytes the peak, less what was held before
return function(work)
  collectgarbage()
  collectgarbage()
  forget_peak()
  local before, start = status "VmRSS", os.clock()
  work()
  return os.clock() - start, before and status "VmHWM" - before
end
