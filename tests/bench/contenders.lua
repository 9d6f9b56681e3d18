-- What can be timed, and where each is loaded from. STAGE, VENDORED and PEERS name the folders.
local selection = require "selection"

---@class Contender
---@field id string
---@field name string
---@field role "ours"|"shim"|"vendored"|"peer"
---@field binding string its file in bindings/
---@field module string what a program requires
---@field library string the native module behind that
---@field original? string the peer whose calls a shim stands beside
---@field path? string where its Lua modules are, apart from lua/
---@field folder? string the variable that names the folder of `library`; without one it is the system's

---@param id string
---@param role string
---@param binding string
---@param module string
---@return Contender
local function ours(id, role, binding, module)
  local folder = role == "vendored" and "VENDORED" or "STAGE"
  return { id = id, name = id, role = role, binding = binding, module = module, library = "openssl.native",
    folder = folder }
end

---@param id string
---@param binding string
---@param module string
---@param original string
---@param path? string
---@return Contender
local function shim(id, binding, module, original, path)
  local contender = ours(id, "shim", binding, module)
  contender.original, contender.path = original, path
  return contender
end

---@type Contender[]
local ALL = {
  ours("ours", "ours", "openssl", "openssl"),
  ours("vendored", "vendored", "openssl", "openssl"),
  shim("crypto", "luacrypto", "crypto", "lua-openssl"),
  shim("ssl", "luasec", "ssl", "luasec"),
  shim("drop-in", "luaossl", "openssl", "luaossl", "lua/luaossl/?.lua;"),
  ours("filters", "ours", "datafilter", "datafilter"),
  { id = "luaossl", name = "luaossl", role = "peer", binding = "luaossl", module = "openssl", library = "_openssl" },
  { id = "luasec", name = "LuaSec", role = "peer", binding = "luasec", module = "ssl", library = "ssl.core" },
  { id = "lua-openssl", name = "lua-openssl", role = "peer", binding = "lua_openssl", module = "openssl",
    library = "openssl", folder = "PEERS" },
  { id = "datafilter", name = "DataFilter", role = "peer", binding = "datafilter", module = "datafilter",
    library = "datafilter", folder = "PEERS" },
}

local contenders = {}

---@param id string
---@return Contender
function contenders.get(id)
  return selection.find(ALL, id)
end

---@param contender Contender one with a `folder`
---@param lua string
---@return string? cpath nil if its library is not there
local function find(contender, lua)
  local folder = os.getenv(contender.folder) or ""
  local cpath = ("%s/%s/?.so"):format(folder, lua)
  local file = folder ~= "" and io.open((cpath:gsub("%?", (contender.library:gsub("%.", "/")))))
  return file and file:close() and cpath or nil
end

---Those of `ids` that are built for `lua`. It says which are not.
---@param lua string
---@param ids string[]
---@return Contender[]
function contenders.present(lua, ids)
  local list = {}
  for _, id in ipairs(ids) do
    local contender = contenders.get(id)
    if not contender.folder or find(contender, lua) then
      list[#list + 1] = contender
    else
      assert(contender.role ~= "ours", "STAGE has no build for " .. lua .. ": run `make bench`")
      io.stderr:write(("Without %s: %s has no build of it for %s.\n"):format(contender.name, contender.folder, lua))
    end
  end
  return list
end

---Several modules share a name, so this checks which one answered.
---@param contender Contender
function contenders.check(contender)
  local loaded = package.loaded
  assert(loaded[contender.library], contender.library .. " was not loaded")
  assert((contender.role == "peer") == not loaded["openssl.native"], "this module was loaded in a peer's place")
  assert(contender.id == "luaossl" or not loaded._openssl, "luaossl was loaded in another's place")
end

---Requires the contender's module.
---@param contender Contender
---@return number seconds how long `require` took
function contenders.load(contender)
  local is_peer = contender.role == "peer"
  if contender.folder then
    local lua = rawget(_G, "jit") and "luajit" or "lua" .. _VERSION:match "%d.%d"
    package.cpath = assert(find(contender, lua), contender.folder .. " has no such build") .. ";" .. package.cpath
    -- Without the system's Lua path, where luaossl's openssl.lua would answer first.
    package.path = is_peer and "tests/bench/?.lua" or "lua/?.lua;" .. (contender.path or "") .. package.path
  end
  local start = os.clock()
  require(contender.module)
  local seconds = os.clock() - start
  contenders.check(contender)
  return seconds
end

return contenders
