-- What digests and HMACs share: both take any number of strings, and finish in binary.
local check = require "openssl.shim.check"
local shortcut = require("openssl.shim.class").shortcut

---Gives a class `update` and `final`.
---@param class luaossl.Class
---@param methods table
---@param name string for `shortcut`
return function(class, methods, name)
  local metatable, native = class.metatable, class.native

  ---Adds all the strings, or none if one of them is refused.
  ---@param func string
  local function absorb(func, self, ...)
    if not class.is(self) then check.refuse(func, 0, check.expected(metatable.__name, self), true) end
    local pieces, count = { ... }, select("#", ...)
    for position = 1, count do
      local piece = pieces[position]
      if type(piece) == "number" then pieces[position] = tostring(piece) end
      if type(pieces[position]) ~= "string" then check.refuse(func, position, check.expected("string", piece), true) end
    end
    for position = 1, count do check.result(func, native.update(self, pieces[position])) end
  end

  methods.update = shortcut(name .. ":update", metatable, function(self, ...)
    absorb("update", self, ...)
    return self
  end)

  methods.final = shortcut(name .. ":final", metatable, function(self, ...)
    absorb("final", self, ...)
    return check.result("final", native.final(self, nil, true))
  end)
end
