local openssl = require "support.openssl"
local shell = require "support.shell"
local socket = require "socket"
local support = require "support"
local bio, raises, fails = openssl.bio, support.raises, support.fails

local function free_port()
  local probe = assert(socket.bind("127.0.0.1", 0))
  local _, port = probe:getsockname()
  probe:close()
  return tostring(port)
end

describe("TCP", function()
  local server, port, address
  before_each(function()
    port = free_port()
    address = "127.0.0.1:" .. port
    server = assert(bio.accept(address))
    assert.is_true(server:accept())
  end)
  after_each(function() server:close() end)

  it("echoes as in the manual's Example 5", function()
    local client = assert(bio.connect(address, true))
    local peer = assert(server:accept())
    assert.equal(5, client:write "hello")
    assert(peer:write(assert(peer:read())))
    assert.equal("hello", client:read())
    client:shutdown()
    assert.same({ nil, 0 }, { peer:read() })
  end)

  it("serves LuaSocket through a filter, and hangs up on free_all", function()
    local client = assert(socket.connect("127.0.0.1", port))
    client:settimeout(10)
    local peer = server:accept()
    local lines = bio.filter("buffer"):push(peer)
    client:send "one\ntwo\n"
    assert.same({ "one\n", "two\n" }, { lines:gets(), (lines:gets()) })
    lines:write "bye"
    lines:flush()
    lines:free_all()
    assert.equal("bye", client:receive "*a")
    peer:close()
  end)

  it("connects later, and does not block when told so", function()
    local client = bio.connect({ hostname = "127.0.0.1", port = tonumber(port) }, false)
    assert.equal(-1, client:fd())
    assert.is_true(server:accept(true))
    assert.is_true(client:connect())
    assert.is_true(client:nbio(true))
    assert.equal("", client:read())
    assert.same({ true, true, false, false }, { client:retry() })
  end)

  it("names the cause of a failure", function()
    local second = bio.accept(address)
    fails(" in use", second:accept())
    assert.equal(-1, second:fd())
    server:close()
    fails("Connection refused", bio.connect(address))
    assert.is_true(second:accept())
    second:close()
    fails("not an accept bio", bio.mem():accept())
  end)

  -- In a new interpreter, since LuaSocket makes this one ignore the signal.
  it("survives writing to a closed peer #posix", function()
    local output = shell.lua(([[
      local bio = require "openssl".bio
      local server = bio.accept(%q)
      assert(server:accept())
      local client = assert(bio.connect(%q))
      server:accept():close()
      client:shutdown()
      local buffered = bio.filter("buffer"):push(client)
      buffered:write "x"
      for _, stream in ipairs { client, bio.socket(client:fd()), bio.fd(client:fd()) } do
        print((select(2, stream:write "x")))
      end
      print((select(2, buffered:flush())))
    ]]):gsub("%%q", ("%q"):format("127.0.0.1:" .. free_port())), "env --default-signal=PIPE")
    assert.equal(("Broken pipe\n"):rep(4), output)
  end)
end)

describe("a descriptor", function()
  local near, far
  before_each(function()
    near, far = socket.udp(), socket.udp()
    far:settimeout(10)
    assert(far:setsockname("127.0.0.1", 0))
    assert(near:setpeername(far:getsockname()))
  end)

  it("carries datagrams", function()
    local stream = bio.dgram(near:getfd())
    assert.equal(4, stream:write "ping")
    local data, host, port = far:receivefrom()
    assert.equal("ping", data)
    far:sendto("pong", host, port)
    assert(stream:nbio(false))
    assert.equal("pong", stream:read())
    far:sendto(("x"):rep(8000), host, port)
    assert.equal(8000, #stream:read())
  end)

  it("is closed only on request #posix", function()
    local descriptor = near:getfd()
    bio.socket(descriptor):close()
    bio.fd(descriptor, "noclose"):close()
    bio.dgram(descriptor, bio.NCLOSE):close()
    assert.equal(1, near:send "x")
    bio.fd(descriptor, "close"):close()
    near:setfd(-1)
    fails("Bad file descriptor", bio.fd(descriptor):write "x")
    raises("invalid option", bio.fd, descriptor, "shut")
  end)

  it("can be exchanged #posix", function()
    assert.equal(far:getfd(), bio.fd(near:getfd()):fd(far:getfd()))
    fails("not a socket", bio.mem():fd())
  end)
end)
