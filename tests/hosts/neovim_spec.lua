local shell = require "support.shell"

-- The module is laid out as a plug-in, and Neovim has a home of its own.
local function neovim(source)
  local home = shell.folder()
  local layout = 'mkdir -p lua/openssl && cp "$STAGE/luajit/openssl/native.so" lua/openssl'
    .. ' && cp "$OLDPWD/lua/openssl.lua" lua'
  local command = 'env -i HOME="$PWD" LUA_PATH="$OLDPWD/tests/?.lua" PATH="$PATH" timeout -k 2 120 '
    .. "nvim --headless --clean -n --cmd 'set runtimepath^=.' -c 'luafile %s' -c 'qall!'"
  local output, errors = shell.run(("cd %s && %s && %s"):format(home, layout, command:format(shell.file(source))))
  return output .. errors
end

describe("Neovim #hosts", function()
  it("finds the module on its runtime path, and uses it", function()
    local source = [[
      require("support.hosted").everything()
      io.write(require("openssl").implementation.name)]]
    assert.equal("lua-openssl-rs", neovim(source))
  end)

  it("agrees with Vim's own SHA-256", function()
    local source = [[
      local text = ("a line of text\n"):rep(1000)
      io.write(vim.fn.sha256(text), " ", require("openssl").digest.digest("sha256", text))]]
    local theirs, ours = neovim(source):match "^(%x+) (%x+)$"
    assert.equal(assert(theirs), ours)
  end)

  it("goes on after the coroutine of the first `require` is collected", function()
    local source = [[
      local alive = setmetatable({}, { __mode = "k" })
      local function load_in_coroutine()
        local loader = coroutine.create(function() coroutine.yield(require "support.hosted") end)
        alive[loader] = true
        assert(coroutine.resume(loader))
      end
      assert(not package.loaded.openssl)
      load_in_coroutine()
      collectgarbage()
      collectgarbage()
      assert(not next(alive), "the coroutine is still held")

      require("support.hosted").everything()
      coroutine.wrap(require("support.hosted").everything)()
      io.write "done"]]
    assert.equal("done", neovim(source))
  end)

  it("uses it in callbacks of the event loop, and on libuv's threads", function()
    local source = [[
      local uv, done = vim.uv or vim.loop, 0
      local function count() done = done + 1 end
      local function work()
        require("support.hosted").everything()
        return true
      end
      local job = uv.new_work(work, function(ok) return ok and count() end)
      for _ = 1, 8 do job:queue() end
      local timer = uv.new_timer()
      timer:start(0, 0, function()
        timer:close()
        work()
        count()
      end)
      vim.wait(100000, function() return done == 9 end)
      io.write(done)]]
    assert.equal("9", neovim(source))
  end)
end)
