-- cqueues' `starttls` reads the C structures of LuaSec and luaossl. It takes any other userdata for no context, and
-- then verifies nothing. So it is made to refuse what it cannot use, through its own `interpose`.
local MODULE = "cqueues.socket"

local cqueues = {}

---Given cqueues' module, makes the function that says why a userdata is refused, if it is.
---@alias ssl.CqueuesRule fun(socket: any): (fun(value: userdata): string?)

---@type table<string, ssl.CqueuesRule>
local rules = {}

---The rules that each copy of the module has.
---@type table<any, table<string, true?>?>
local guarded = setmetatable({}, { __mode = "k" })

---@param socket any
---@param objection fun(value: userdata): string?
local function enforce(socket, objection)
  ---@type any
  local starttls
  starttls = socket.interpose("starttls", function(self, ...)
    for position = 1, 2 do
      local value = select(position, ...)
      local cause = type(value) == "userdata" and objection(value)
      if cause then error(("bad argument #%d to 'starttls' (%s)"):format(position, cause), 2) end
    end
    return starttls(self, ...)
  end)
end

---@param socket any cqueues' module
local function interpose(socket)
  if type(socket) ~= "table" or not socket.interpose then return end
  local present = guarded[socket] or {}
  guarded[socket] = present
  for name, rule in pairs(rules) do
    if not present[name] then enforce(socket, rule(socket)) end
    present[name] = true
  end
end

---@type function?
local earlier_loader

---Stands in `package.preload`, and loads the module as `require` would have without it.
---@return any
local function load_guarded()
  -- Lua 5.1 has marked the module as being loaded.
  package.preload[MODULE], package.loaded[MODULE] = earlier_loader, nil
  local loaded, socket = pcall(require, MODULE)
  package.preload[MODULE] = load_guarded
  if not loaded then error(socket, 0) end
  interpose(socket)
  return socket
end

---Guards cqueues if it is loaded, or else when it is.
---@param name string
---@param rule ssl.CqueuesRule
function cqueues.guard(name, rule)
  local is_new = not rules[name]
  rules[name] = rule
  -- LuaRocks' loader goes before `package.preload`.
  if is_new and package.loaded["luarocks.loader"] then pcall(require, MODULE) end
  if package.loaded[MODULE] then return interpose(package.loaded[MODULE]) end
  if package.preload[MODULE] ~= load_guarded then
    earlier_loader, package.preload[MODULE] = package.preload[MODULE], load_guarded
  end
end

return cqueues
