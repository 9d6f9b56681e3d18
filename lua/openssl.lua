local openssl = require "openssl.native"

-- luaossl has a module of this name too. Its drop-in cannot replace this file, so its top-level names are looked up
-- there when a program reads one. Without the drop-in they stay nil, and tell a program that luaossl is not here.
return setmetatable(openssl, {
  __index = function(_, name)
    if type(name) ~= "string" or not (name:find "^%u[%u%d]*_" or name == "extensionSupported") then return nil end
    local is_installed, top_level = pcall(require, "openssl.shim.top_level")
    if is_installed then return top_level[name] end
  end,
})
