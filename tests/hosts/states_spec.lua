local shell = require "support.shell"

local EVERYTHING = 'return require("support.hosted").everything'

-- Long enough for the threads to overlap, even on one core.
local KEPT_OBJECTS = [[
  local hosted = require "support.hosted"
  return function()
    for _ = 1, 5000 do hosted.with_kept_objects() end
    hosted.everything()
  end]]

for _, lua in ipairs { "lua5.4", "luajit" } do
  describe("a host with many states of " .. lua .. " #hosts", function()
    local host = shell.file()

    setup(function()
      local compile = "cc -Wall -pthread -o %s tests/hosts/states.c $(pkg-config --cflags --libs %s) -ldl"
      shell.run(compile:format(host, lua))
    end)

    -- glibc overwrites what is freed, so that a later use of it crashes.
    local function run(mode, source)
      local command = 'MALLOC_PERTURB_=165 LUA_CPATH="$STAGE/%s/?.so" timeout -k 2 300 %s %s %s'
      local output, errors = shell.run(command:format(lua, host, mode, shell.quote(source)))
      return output .. errors
    end

    it("opens, uses and closes them on several threads, unloads and loads again", function()
      assert.equal("65 uses\n", run("own", EVERYTHING))
    end)

    it("keeps the library mapped once its only state is closed", function()
      local source = [[
        local maps = assert(io.open "/proc/self/maps"):read "*a"
        io.write(maps:find("/openssl/native.so", 1, true) and "mapped " or "absent ")
        return function() require "openssl" end]]
      assert.equal("absent mapped mapped mapped mapped 5 uses\n", run("serial", source))
    end)

    it("moves them between threads", function()
      assert.equal("12 uses\n", run("pooled", KEPT_OBJECTS))
    end)

    it("exits cleanly after it has shut OpenSSL down", function()
      assert.equal("5 uses\n", run("shutdown", EVERYTHING))
    end)
  end)
end
