local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local bio, raises, fails, hex = openssl.bio, support.raises, support.fails, support.hex

local KEY, IV, MESSAGE = ("k"):rep(16), ("i"):rep(16), ("0123456789\0"):rep(1000)

local function cipher(encrypt) return bio.filter("cipher", "aes-128-cbc", KEY, IV, encrypt) end
local function file_of(content) return assert(bio.file(shell.file(content))) end
local function encrypted(options)
  return shell.openssl("enc -aes-128-cbc -K %s -iv %s " .. options, hex(KEY), hex(IV))(MESSAGE)
end

describe("filters", function()
  it("write what the openssl command writes", function()
    local chain = cipher():push(bio.filter "base64"):push(bio.filter "buffer"):push(bio.mem())
    collectgarbage()
    assert.equal(#MESSAGE, chain:write(MESSAGE))
    assert(chain:flush())
    assert.equal(encrypted "-a", chain:get_mem())
  end)

  it("read what it writes", function()
    local chain = cipher(false):push(bio.filter "base64"):push(file_of(encrypted "-a"))
    assert.equal(MESSAGE, chain:read(2 * #MESSAGE))
    assert.same({ nil, 0 }, { chain:read() })
    assert.is_true(chain:cipher_status())
  end)

  it("do not pass off a damaged message as ended", function()
    local ciphertext = encrypted ""
    for _, damaged in ipairs { support.tamper(ciphertext, #ciphertext - 16), ciphertext:sub(1, -2) } do
      local chain = cipher(false):push(file_of(damaged))
      chain:read(2 * #MESSAGE)
      fails("bad decrypt", chain:read())
      assert.is_false(chain:cipher_status())
    end
  end)

  it("hash what passes", function()
    for _, name in ipairs { "md", "digest" } do
      local chain = bio.filter("buffer"):push(bio.filter(name, "sha1")):push(bio.null())
      local filter, digest = chain:get_md()
      filter:write "ab"
      filter:gets()
      filter:write "c"
      assert.equal("a9993e364706816aba3e25717850c26c9cd0d89d", hex(filter:gets(20))) -- FIPS 180
      assert.equal("SHA1", digest:info().name)
    end
  end)

  it("refuse ciphers, keys and IVs that do not suit", function()
    raises("cannot filter", bio.filter, "cipher", "aes-128-gcm", KEY, IV)
    raises("needs a 16-byte key", bio.filter, "cipher", "aes-128-cbc", "short", IV)
    raises("needs a 16-byte IV", bio.filter, "cipher", "aes-128-ctr", KEY, "short")
    raises("invalid option 'zip'", bio.filter, "zip")
  end)

  it("fail without a sink", function()
    for _, filter in ipairs { bio.filter "buffer", bio.filter("md", "sha1"), cipher():push(bio.filter "base64") } do
      for _, method in ipairs { "read", "flush", "reset", "tell", "connect", "accept", "fd" } do
        fails("no source or sink", filter[method](filter))
      end
      fails("no source or sink", filter:write "x")
    end
    fails("no source or sink", bio.filter("buffer"):gets())
  end)

  it("give up on a file that takes no output #posix", function()
    local chain = bio.filter("base64"):push(file_of "")
    chain:write "x"
    fails(support.MUSL and "the stream has failed" or "Bad file descriptor", chain:flush())
  end)
end)

describe("a chain", function()
  local head, middle, sink
  before_each(function()
    head, middle, sink = bio.filter "buffer", bio.filter "base64", bio.mem()
    head:push(middle):push(sink)
  end)

  it("closes up when a member leaves", function()
    assert.is_true(middle:pop() == sink and head:next() == sink)
    assert.is_nil(middle:next())
    assert.is_true(head:pop(sink) == head)
    assert.is_nil(head:next())
    raises("not a member", head.pop, head, middle)
  end)

  it("works after its members are closed, and they after it", function()
    middle:close()
    sink:close()
    head:write "foo"
    head:flush()
    sink = head:next():next()
    head:free_all()
    collectgarbage()
    assert.is_nil(sink:pop())
    assert.equal("Zm9v\n", sink:read())
  end)

  it("refuses loops, a second sink and great length", function()
    raises("would loop", head.push, head, head)
    raises("would loop", middle.push, middle, head)
    raises("already ends", head.push, head, bio.mem())
    for _ = 4, 32 do head = bio.filter("buffer"):push(head) end
    raises("at most 32", head.push, bio.filter "buffer", head)
    head = bio.filter "buffer"
    local tail = head
    for _ = 1, 40 do tail = tail:push(bio.filter "buffer"):next() end
    tail:push(sink)
    fails("at most 32", head:write "x")
  end)

  it("outlasts any order of operations", function()
    local makers = {
      bio.mem, bio.null, bio.pair, cipher,
      function() return cipher(false) end,
      function() return bio.filter "base64" end,
      function() return bio.filter "buffer" end,
      function() return bio.filter("md", "sha256") end,
    }
    local methods = { "push", "push", "push", "pop", "next", "read", "gets", "flush", "reset", "close", "get_md" }
    local pool, links, state = {}, 0, 1
    local function pick(count)
      state = state * 16807 % 2147483647
      return state % count + 1
    end
    for step = 1, 20000 do
      if step % 3 == 1 then pool[pick(8)] = makers[pick(#makers)]() end
      local stream, method = pool[pick(8)], methods[pick(#methods)]
      if stream then
        pcall(stream.write, stream, ("QUJD\n"):rep(pick(20) - 1))
        local ok, result = pcall(stream[method], stream, method == "push" and pool[pick(8)] or nil)
        if ok and type(result) == "userdata" then pool[pick(8)], links = result, links + 1 end
      end
    end
    assert.is_true(links > 500)
  end)
end)

describe("a pair", function()
  it("carries bytes both ways, within its buffers", function()
    local left, right = bio.pair(4)
    assert.same({ 4, 2 }, { left:write "abcdef", right:write "xy" })
    assert.same({ "abcd", "xy", "" }, { right:read(), left:read(), (left:read()) })
    left:shutdown()
    assert.same({ nil, 0 }, { right:read() })
    assert.is_true(left:destroy_pair())
    fails("uninitialized", right:write "x")
    fails("not half of a pair", bio.mem():destroy_pair())
  end)
end)
