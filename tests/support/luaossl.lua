-- Runs Lua source on the drop-in for luaossl, and on Debian's luaossl, each in a process of its own.
local shell = require "support.shell"

local luaossl = {}

--- What the source can use: `show(...)` writes values in a form that is the same on every Lua.
local PRELUDE = [=[
local function shown(value, depth)
  local kind = type(value)
  if kind == "string" then
    return '"' .. value:gsub('[^ -~]', function(byte) return ("\\%03d"):format(byte:byte()) end) .. '"'
  elseif kind == "number" then
    return ("%.17g"):format(value)
  elseif kind == "userdata" then
    return "<" .. tostring((getmetatable(value) or {}).__name) .. ">"
  elseif kind == "table" and depth < 4 then
    local fields = {}
    for key, field in next, value do fields[#fields + 1] = shown(key, 4) .. "=" .. shown(field, depth + 1) end
    table.sort(fields)
    return "{" .. table.concat(fields, ",") .. "}"
  end
  return (kind == "boolean" or kind == "nil") and tostring(value) or kind
end
function show(...)
  local words = {}
  for index = 1, select("#", ...) do words[index] = shown(select(index, ...), 0) end
  return table.concat(words, ", ")
end
]=]

local IS_OURS = [[assert(debug.getinfo(require("openssl.shim.class").new, "S").source:find "lua/luaossl/") ]]
local NOT_LOADED = [[ for name in pairs(package.loaded) do assert(not name:find "^_openssl", name) end]]

--- Runs source on the drop-in, and gives its output.
function luaossl.ours(source, prefix)
  local path = 'package.path = "lua/luaossl/?.lua;" .. package.path '
  return shell.lua(PRELUDE .. path .. IS_OURS .. "do " .. source .. "\nend" .. NOT_LOADED, prefix)
end

local CLEAN = "env -u LUA_PATH -u LUA_CPATH -u LD_LIBRARY_PATH -u OPENSSL_MODULES -u OPENSSL_CONF "
local original

--- The command for an interpreter that has Debian's luaossl, if there is one: this Lua if it can.
function luaossl.original()
  for _, lua in ipairs { shell.interpreter, "lua5.4" } do
    original = original or shell.try(CLEAN .. lua .. " -l _openssl -e ''") and CLEAN .. lua
  end
  return original or nil
end

--- Runs source on Debian's luaossl, and gives its output.
function luaossl.theirs(source)
  return (shell.run(luaossl.original() .. " " .. shell.file(PRELUDE .. source)))
end

--- An error is compared without its place, its function's name, and OpenSSL's own text.
local RUNNER = [=[
local function cause(message)
  if type(message) ~= "string" then return "NOT A STRING" end
  local position, why = message:match "bad argument (#%d+) to '.-' (%(.*%))$"
  if position then return position .. " " .. why:gsub("got no value", "got nil") end
  message = message:gsub("^%S+%.lua:%d+: ", ""):gsub("^case:%d+: ", "")
  return message:match "^([%w_.]+[.:][%w_]+): " or message
end
local function report(returned, ...)
  print(returned and show(...) or "raises " .. show(cause((...))))
end
for _, source in ipairs(CASES) do
  local compile = loadstring or load
  -- No tail call: after one, LuaJIT's errors count a method's `self` as an argument.
  local case = compile("return select(1, " .. source .. "\n)", "=case") or assert(compile(source, "=case"))
  report(pcall(case))
end
]=]

--- Defines one spec for each case. A case is an expression or a chunk, which sees the globals that `setup` makes;
--- its results, or the error that it raises, must be the same on both. `{ case, ours = "..." }` is a deliberate
--- difference: ours must give that, and the original something else. `setup` can be a function that gives the source.
function luaossl.compare(it, pending, setup, cases)
  local ours, theirs
  local function lines(output)
    local list = {}
    for line in output:gmatch "([^\n]*)\n" do list[#list + 1] = line end
    assert(#list == #cases, output)
    return list
  end

  local function run()
    local sources = {}
    for index, case in ipairs(cases) do sources[index] = ("%q"):format(case[1] or case) end
    local program = ("%s\nlocal CASES = { %s }\n%s"):format(
      type(setup) == "function" and setup() or setup, table.concat(sources, ",\n"), RUNNER)
    ours, theirs = lines(luaossl.ours(program)), luaossl.original() and lines(luaossl.theirs(program))
  end

  for index, case in ipairs(cases) do
    it((case[1] or case):gsub("%s+", " "):gsub("#", "length of "):sub(1, 100), function()
      if not ours then run() end
      if type(case) == "table" then
        assert(ours[index] == case.ours, ("\nwanted: %s\nours:   %s"):format(case.ours, ours[index]))
        assert(not theirs or theirs[index] ~= case.ours, "the original gives the same")
      elseif not theirs then
        pending "Debian's luaossl is not installed"
      else
        assert(ours[index] == theirs[index], ("\noriginal: %s\nours:     %s"):format(theirs[index], ours[index]))
      end
    end)
  end
end

return luaossl
