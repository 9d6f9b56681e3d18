local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

describe("a callback", function()
  local encrypted = shell.openssl "genpkey -algorithm ed25519 -aes128 -pass pass:secret"()
  local function read(callback) return openssl.pkey.read(encrypted, true, "pem", callback) end

  it("runs on the calling coroutine", function()
    local seen
    local caller = coroutine.create(read)
    local _, key = assert(coroutine.resume(caller, function()
      seen = coroutine.running()
      return "secret"
    end))
    assert.equal(caller, seen)
    assert.is_true(key:is_private())
  end)

  it("has its error raised, as the same value, by the call that triggered it", function()
    local thrown = {}
    assert.equal(thrown, select(2, pcall(read, function() error(thrown) end)))
  end)

  it("cannot yield through the module", function()
    local ok, message = coroutine.resume(coroutine.create(read), function() coroutine.yield() end)
    assert.is_false(ok)
    support.contains(message, "yield across")
  end)

  it("cannot recurse without end", function()
    local function again() return (read(again)) end
    support.raises("callbacks are nested too deeply", again)
  end)
end)
