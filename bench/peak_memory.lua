---@return number? mebibytes the most that this process has held; nil without Linux's /proc
return function()
  local status = io.open "/proc/self/status"
  if not status then return nil end
  local kibibytes = status:read("*a"):match "VmHWM:%s*(%d+)"
  status:close()
  return tonumber(kibibytes) / 1024
end
