-- LuaRocks with a new tree and no servers, and programs that see only what it installed.
local shell = require "support.shell"

local Tree = {}
Tree.__index = Tree

--- `interpreter` is one of Debian's, with its headers: LuaRocks insists on them.
local function new_tree(interpreter)
  local version = interpreter == "luajit" and "5.1" or interpreter:match "%d%.%d"
  local self = { interpreter = interpreter, version = version, root = shell.folder() }
  local configuration = shell.file(([[
    rocks_servers, rocks_trees, lua_interpreter = {}, { %q }, %q
    variables = { LUA_INCDIR = "/usr/include/%s", LUA_BINDIR = "/usr/bin", LUA = "/usr/bin/%s" }
  ]]):format(self.root, interpreter, interpreter == "luajit" and "luajit-2.1" or interpreter, interpreter))
  -- Builds in other folders share the checkout's compiled dependencies.
  local target = shell.run 'realpath -m "${CARGO_TARGET_DIR:-target}"':match "[^\n]+"
  self.command = ("env -u LUA_PATH -u LUA_CPATH CARGO_TARGET_DIR=%s LUAROCKS_CONFIG=%s luarocks --lua-version %s")
    :format(target, configuration, version)
  return setmetatable(self, Tree)
end

--- Gives what `shell.try` does.
function Tree:try_install(arguments)
  return shell.try(("cd %s && %s install %s"):format(shell.folder(), self.command, arguments))
end

function Tree:install(arguments)
  local ok, output, errors = self:try_install(arguments)
  assert(ok, output .. errors)
end

--- Runs the interpreter outside the checkout, with the tree ahead of the system's modules.
function Tree:lua(arguments)
  local command = "cd / && LUA_PATH='%s/share/lua/%s/?.lua;;' LUA_CPATH='%s/lib/lua/%s/?.so;;' %s %s"
  return (shell.run(command:format(self.root, self.version, self.root, self.version, self.interpreter, arguments)))
end

--- The path of a file that the rock brought along, such as an example.
function Tree:file(name) return shell.run(self.command .. " show --rock-dir lua-openssl-rs"):match "[^\n]+" .. name end

function Tree:rock_version() return shell.run(self.command .. " show --mversion lua-openssl-rs"):match "[^\n]+" end

return new_tree
