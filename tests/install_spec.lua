local shell = require "support.shell"
local support = require "support"

describe("luarocks make #install", function()
  it("installs the module and the shims, ahead of luaossl", function()
    local version = _VERSION:match "%d%.%d"
    local headers = "/usr/include/" .. (jit and "luajit-2.1" or "lua" .. version)
    if not shell.try("test -f " .. headers .. "/lua.h") then
      return pending("LuaRocks insists on Lua's headers, which are not in " .. headers)
    end
    local tree = shell.folder()
    local configuration = shell.file(([[
      lua_interpreter = %q
      variables = { LUA_INCDIR = %q, LUA_BINDIR = "/usr/bin", LUA = "/usr/bin/%s" }
    ]]):format(shell.interpreter, headers, shell.interpreter))
    local luarocks = ("env -u LUA_PATH -u LUA_CPATH LUAROCKS_CONFIG=%s luarocks --lua-version %s --tree %s")
      :format(configuration, version, tree)
    shell.run(luarocks .. " make")

    local paths = ("cd / && LUA_PATH='%s/share/lua/%s/?.lua;;' LUA_CPATH='%s/lib/lua/%s/?.so;;'")
      :format(tree, version, tree, version)
    local output = shell.lua([[
      assert(require "_openssl", "luaossl is installed too")
      assert(require "openssl" == require "openssl.native")
      io.write(require "crypto".digest("md5", "abc"))
    ]], paths)
    assert.equal("900150983cd24fb0d6963f7d28e17f72", output)
    local staged = os.getenv "LUA_CPATH":match "^[^?]*" .. "openssl/native.so"
    shell.run(("cmp %s/lib/lua/%s/openssl/native.so %s"):format(tree, version, staged))
    support.contains(shell.run(luarocks .. " list --porcelain"), "lua-openssl-rs")
  end)
end)
