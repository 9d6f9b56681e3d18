-- A TLS filter leads to the bios of its connection too, and no way through them may come back.
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local bio, raises = openssl.bio, support.raises

describe("TLS filters", function()
  local context = openssl.ssl.ctx_new "TLS"
  local function filter(...) return bio.filter("ssl", context:ssl(...)) end

  it("cannot lead back through a connection's output", function()
    local output = bio.filter "buffer"
    local inner = filter(bio.mem(), output, false)
    raises("would loop", output.push, output, inner)
    raises("would loop", output.push, output, bio.filter("base64"):push(inner))
    raises("would loop", output.push, output, filter(bio.pair(), inner, false))
    raises("would loop", output.push, output, filter(inner, bio.mem(), false))
    assert.is_nil(output:next())
  end)

  it("cannot lead back through two connections", function()
    local first, second = bio.filter "buffer", bio.filter "buffer"
    first:push(filter(bio.mem(), second, false))
    raises("would loop", second.push, second, filter(bio.mem(), first, false))
  end)

  it("cannot give a connection a transport that leads to itself", function()
    local connection = context:ssl(false)
    local head, twin = bio.filter("ssl", connection), bio.filter("ssl", connection)
    raises("its own transport", head.push, head, twin)
    raises("its own transport", head.push, head, filter(bio.mem(), twin, false))
    assert.is_nil(head:next())
  end)

  it("fail, and are freed, when they are nested deeper than the stack allows", function()
    local output = shell.lua([[
      local openssl = require "openssl"
      local bio, context = openssl.bio, openssl.ssl.ctx_new "TLS"
      local head = bio.filter "buffer"
      local tail = head
      for _ = 1, 5000 do
        local output = bio.filter "buffer"
        tail:push(bio.filter("ssl", context:ssl(bio.null(), output, false)))
        tail = output
      end
      tail:push(bio.mem())
      assert(not context:ssl(bio.mem(), head, false):handshake())
      for _ = 1, 4 do collectgarbage() end
      head:close()
      for _ = 1, 4 do collectgarbage() end
      io.write "done"
    ]], "ulimit -s 1024;")
    assert.equal("done", output)
  end)

  it("outlast any order of operations", function()
    local pool, connections, state, refusals = {}, {}, 1, 0
    local function pick(count)
      state = state * 16807 % 2147483647
      return state % count + 1
    end
    local function any() return pool[pick(6)] end
    local makers = {
      bio.mem, bio.pair,
      function() return bio.filter "buffer" end,
      function() return bio.filter "base64" end,
      function() return bio.filter("ssl", connections[pick(3)]) end,
      function() return bio.filter("ssl", connections[pick(3)]) end,
    }
    local steps = {
      function() pool[pick(6)] = makers[pick(#makers)]() end,
      function() connections[pick(3)] = pick(2) == 1 and context:ssl(false) or context:ssl(any(), any(), false) end,
      function() any():push(any()) end,
      function() any():push(any()) end,
      function() pool[pick(6)] = any():pop() or any() end,
      function() connections[pick(3)]:handshake() end,
      function()
        local stream = any()
        return stream:write "x", stream:flush(), stream:read(), stream:pending()
      end,
    }
    for _ = 1, 10000 do
      local ok, message = pcall(steps[pick(#steps)])
      assert(ok or not message:find "internal error", message)
      if not ok and (message:find "would loop" or message:find "own transport") then refusals = refusals + 1 end
    end
    assert.is_true(refusals > 100)
  end)
end)
