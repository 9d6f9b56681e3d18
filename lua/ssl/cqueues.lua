-- cqueues takes LuaSec's contexts in `starttls`, by reading LuaSec's C structure. It takes any other userdata for no
-- context, and then verifies nothing. So it is made to refuse ours, through its own `interpose`.
local settings = require("ssl.native").settings

local MODULE = "cqueues.socket"
local REFUSAL = "cqueues cannot use a context of lua-openssl-rs; give it one of luaossl"

local cqueues = {}

---@type table<any, true?>
local guarded = setmetatable({}, { __mode = "k" })

---@param socket any cqueues' module
local function interpose(socket)
  if guarded[socket] or type(socket) ~= "table" or not socket.interpose then return end
  guarded[socket] = true
  ---@type any
  local starttls
  starttls = socket.interpose("starttls", function(self, ...)
    local first, second = ...
    if settings[first] or settings[second] then
      error(("bad argument #%d to 'starttls' (%s)"):format(settings[first] and 1 or 2, REFUSAL), 2)
    end
    return starttls(self, ...)
  end)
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
function cqueues.guard()
  if package.loaded[MODULE] then return interpose(package.loaded[MODULE]) end
  if package.preload[MODULE] ~= load_guarded then
    earlier_loader, package.preload[MODULE] = package.preload[MODULE], load_guarded
  end
end

return cqueues
