-- `make bench`: this module beside other bindings.
package.path = "bench/?.lua;" .. package.path

local compare = require "comparison"
local stage, peers = assert(os.getenv "STAGE", "run `make bench`"), os.getenv "PEERS" or ""

---@param lua string
---@return Contender[] contenders ours first
local function contenders(lua)
  local list = {
    { name = "ours", binding = "openssl", path = "lua/?.lua;;", cpath = stage .. "/" .. lua .. "/?.so;;" },
    { name = "luaossl", binding = "luaossl", path = ";", cpath = ";;" },
  }
  if peers ~= "" then
    -- Without the system's Lua path, where luaossl's openssl.lua would answer first.
    list[#list + 1] = { name = "lua-openssl", binding = "openssl", path = "", cpath = peers .. "/" .. lua .. "/?.so" }
  end
  return list
end

for _, lua in ipairs { "lua5.4", "luajit" } do
  compare(lua, contenders(lua), require "rows", "ns")
end
