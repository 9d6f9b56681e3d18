-- What digests and HMACs share: both take any number of strings, and finish in binary.
local check = require "openssl.shim.check"

local getmetatable, select, type = getmetatable, select, type

---Gives a class `update` and `final`.
---@param class luaossl.Class
---@param methods table
return function(class, methods)
  local metatable, native = class.metatable, class.native

  ---Adds all the strings, or none if one of them is refused.
  ---@param func string
  local function absorb(func, self, ...)
    if not class.is(self) then check.refuse(func, 0, check.expected(metatable.__name, self)) end
    local pieces, count = { ... }, select("#", ...)
    for position = 1, count do
      local piece = pieces[position]
      if type(piece) == "number" then pieces[position] = tostring(piece) end
      if type(pieces[position]) ~= "string" then check.refuse(func, position, check.expected("string", piece)) end
    end
    for position = 1, count do check.result(func, native.update(self, pieces[position])) end
  end

  function methods.update(self, ...)
    if getmetatable(self) == metatable and select("#", ...) == 1 and type((...)) == "string" then
      local ok, message = native.update(self, ...)
      if not ok then check.result("update", nil, message) end
    else
      absorb("update", self, ...)
    end
    return self
  end

  function methods.final(self, ...)
    local count, last = select("#", ...), ...
    if getmetatable(self) ~= metatable or count > 1 or count == 1 and type(last) ~= "string" then
      absorb("final", self, ...)
      last = nil
    end
    local hash, message = native.final(self, last, true)
    return hash or check.result("final", nil, message)
  end
end
