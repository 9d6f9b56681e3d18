---Calls a native function, and gives what it raises as a failure. The native call's own argument numbers would mean
---nothing to a program written for luaossl, so only the cause is kept.
---@param native function
---@return any result
---@return string? cause
return function(native, ...)
  local ran, result, message = pcall(native, ...)
  if ran then return result, message end
  return nil, tostring(result):match "bad argument #%d+ to '.-' %((.*)%)$" or tostring(result)
end
