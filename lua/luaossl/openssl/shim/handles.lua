-- The two classes that C code reads: cqueues knows them by their metatables in the registry.
local check = require "openssl.shim.check"
local class = require "openssl.shim.class"
local cqueues = require "ssl.cqueues"
local debug = require "debug"
local native = require("openssl.native").ssl.handle

local registry = debug.getregistry()
local CLASH = "luaossl and its drop-in from lua-openssl-rs cannot both be loaded in one Lua state"

local handles = {}

-- The key under which a metatable shows that it is ours, also when this module is loaded again.
local MARK = "lua-openssl-rs"

for _, name in ipairs { "SSL*", "SSL_CTX*" } do
  if registry[name] and not registry[name][MARK] then error(CLASH, 0) end
end
-- luaossl would put our metatables on objects of its own.
for _, name in ipairs { "_openssl", "_openssl.ssl", "_openssl.ssl.context" } do
  package.preload[name] = function() error(CLASH, 0) end
end

---@param name string
---@return luaossl.Class
local function define(name)
  registry[name] = registry[name] or { [MARK] = true, __gc = native.release }
  return class.new(name, registry[name].__index or {}, registry[name])
end

handles.Context, handles.Connection = define "SSL_CTX*", define "SSL*"

---@param label string
---@param returned boolean
---@param ... any
---@return any ...
local function settle(label, returned, ...)
  local first, message = ...
  if not returned then check.result(label, nil, tostring(first):match "bad argument .- %((.*)%)$" or first) end
  if first == nil and message then check.result(label, nil, message) end
  return ...
end

---Calls a native function, and raises its misuse or failure under `label`.
---@param label string
---@param func function
---@param ... any
---@return any ...
function handles.call(label, func, ...)
  return settle(label, pcall(func, ...))
end

---@type table<integer, any>
local by_address = setmetatable({}, { __mode = "v" })

---The object that the program already has for the same pointer, or else this one.
---@param handle any
---@return any
function handles.unique(handle)
  local address = native.get(handle, "address")
  local known = by_address[address]
  if known and pcall(native.get, known, "address") then return known end
  by_address[address] = handle
  return handle
end

---Makes a class's `pushffi`.
---@param name string
---@return fun(pointer: any): any
function handles.pushffi(name)
  return function(pointer)
    local is_known, fits = pcall(function() return package.loaded.ffi.istype(name, pointer) end)
    check.that("pushffi", 1, is_known and fits, name .. " ffi pointer expected")
    return handles.unique(handles.call("pushffi", native.from_ffi, pointer, name))
  end
end

-- cqueues takes any userdata that it does not know, and a closed one, for no context.
cqueues.guard("luaossl", function(socket)
  local is_shared = native.vouch(socket.interpose) or native.vouch(socket.type)
  return function(value)
    local metatable = debug.getmetatable(value)
    if metatable and metatable == registry["SSL:Context"] then return nil end
    local is_ours = handles.Context.is(value) or handles.Connection.is(value)
    if not is_ours then return check.expected("SSL* or SSL_CTX*", value) end
    if not is_shared then
      return "cqueues uses another OpenSSL than this build of lua-openssl-rs; build both on the system's"
    end
    if not pcall(native.get, value, "address") then return "the object is closed, or only wears the metatable" end
  end
end)

return handles
