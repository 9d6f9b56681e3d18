local pki = require "support.pki"
local server = require "support.server"
local shell = require "support.shell"
local socket = require "socket"
local streams = require "support.streams"
local support = require "support"

local function deferred(port, options, host)
  options = options or {}
  options.defer_handshake = true
  local stream = assert(streams.connect(port, options, host))
  stream:settimeout(0)
  return stream
end

--- Calls a method as an event loop does, until it gives something other than "timeout".
local function drive(stream, method, ...)
  while true do
    local result, message, progress = stream[method](stream, ...)
    if message ~= "timeout" then return result, message, progress end
    local reads = stream:want() == "read"
    local _, _, late = socket.select(reads and { stream } or nil, not reads and { stream } or nil, support.patience(10))
    assert(not late, "the descriptor never became ready")
  end
end

local DRIVERS = { { "dohandshake" }, { "send", "secret\n" }, { "receive", "*a" }, { "receive", 1 } }

local function always_fails(stream, first, cause)
  local result, message = drive(stream, first[1], first[2])
  assert.is_falsy(result)
  support.contains(message, cause)
  for _, driver in ipairs(DRIVERS) do
    local again, reason, progress = stream[driver[1]](stream, driver[2])
    assert.is_falsy(again)
    assert.equal(message, reason)
    assert.equal(({ send = 0, receive = "" })[driver[1]], progress)
  end
  assert.equal("nothing", stream:want())
  assert.is_false((stream:getpeerverification()))
end

describe("tls.connect with defer_handshake", function()
  after_each(function()
    streams.close_all()
    server.stop_all()
  end)

  it("looks up, connects and shakes hands step by step", function()
    local port = server.s_server(streams.server, "-rev").port
    for _, host in ipairs { "127.0.0.1", "localhost" } do
      local stream = deferred(port, nil, host)
      assert.equal(host == "localhost" and "read" or "write", stream:want())
      assert.is_true(stream:getfd() >= 0)
      assert.equal(6, (drive(stream, "send", "olleh\n")))
      assert.equal("hello", (drive(stream, "receive")))
      assert.is_true((stream:getpeerverification()))
      assert.same({ "127.0.0.1", port, "inet" }, { stream:getpeername() })
      stream:close()
    end
  end)

  it("waits in the first call, unless the program has set a timeout of 0", function()
    local port = server.s_server(streams.server, "-rev").port
    assert.is_true(streams.connect(port, { defer_handshake = true }, "localhost"):dohandshake())
  end)

  it("returns while the server does not even answer the TCP connection #posix", function()
    local full = streams.keep(assert(socket.bind("127.0.0.1", 0, 0)))
    local port = select(2, full:getsockname())
    streams.tcp(port)
    local stream = deferred(port, { timeout = -1 })
    assert.same({ false, "timeout" }, { stream:dohandshake() })
    assert.equal("write", stream:want())
    assert.is_nil((stream:getpeername()))
    assert.is_true(stream:close())
    assert.equal(-1, stream:getfd())
  end)

  it("passes no byte and stays failed after a failed check, whichever method runs it", function()
    local child = server.s_server(streams.server)
    local cases = {
      ["hostname mismatch"] = { servername = "b.test" },
      ["unable to get local issuer"] = { trust = pki.issue("Other root", pki.CA).cert },
      ["no pin matches"] = { pins = { ("A"):rep(43) .. "=" } },
      ["unable to get certificate CRL"] = { crls = {} },
    }
    for cause, options in pairs(cases) do
      for _, driver in ipairs(DRIVERS) do
        local stream = deferred(child.port, options)
        always_fails(stream, driver, "certificate verify failed: " .. cause)
        stream:close()
      end
    end
    assert(drive(deferred(child.port), "send", "welcome\n"))
    child:expect "welcome"
    assert.is_nil((child:output():find "secret"))
  end)

  it("stays failed after a refusal, and keeps its descriptor until it is closed", function()
    for _, driver in ipairs(DRIVERS) do
      local stream = deferred(server.free_port())
      local descriptor = stream:getfd()
      always_fails(stream, driver, "refused")
      assert.equal(descriptor, stream:getfd())
    end
  end)

  it("takes neither a close_notify nor a reset during the handshake for the end of the data #reset", function()
    local listener = streams.keep(assert(socket.bind("127.0.0.1", 0)))
    for _, cause in ipairs { "closed", "reset" } do
      local stream = deferred((select(2, listener:getsockname())))
      local peer = streams.keep(assert(listener:accept()))
      assert.same({ false, "timeout" }, { stream:dohandshake() })
      assert(peer:receive(1))
      if cause == "closed" then
        assert(peer:send "\21\3\3\0\2\1\0")
      else
        peer:setoption("linger", { on = true, timeout = 0 })
        peer:close()
      end
      local data, message = drive(stream, "receive", "*a", "prefix")
      assert.is_nil(data)
      always_fails(stream, DRIVERS[1], message)
    end
  end)

  it("takes no close_notify before the handshake for the end of a client's data either", function()
    local listener, port = streams.listen { defer_handshake = true }
    assert(streams.tcp(port):send "\21\3\3\0\2\1\0")
    assert.is_nil((streams.keep(assert(listener:accept())):receive("*a", "prefix")))
  end)

  it("goes on in the child of a fork, beside lookups of the child's own", function()
    if not jit then return pending "only LuaJIT can call fork" end
    local child = server.spawn(("%s %s"):format(shell.interpreter, shell.file(([[
      local ffi, socket = require "ffi", require "socket"
      ffi.cdef "int fork(void); int wait(int *); void _exit(int);"
      local function connect()
        local stream = require("openssl").tls.connect("localhost", %d, { cafile = %q, defer_handshake = true })
        socket.select { stream }
        return stream
      end
      local inherited = connect()
      socket.sleep(0.05) -- for the thread to end, so that its memory is used again
      if ffi.C.fork() > 0 then ffi.C.wait(nil) ffi.C._exit(0) end
      for _, stream in ipairs { connect(), inherited } do print(stream:dohandshake()) stream:close() end
      ]]):format(server.s_server(streams.server).port, streams.root.path))))
    assert.equal("true\ntrue\n", (child:finish()))
  end)

  it("does not show an offered session's certificate as the peer's", function()
    local port = server.s_server(streams.server, "-rev -tls1_2").port
    local first = assert(streams.connect(port))
    local session = first:session()
    first:close()
    local stream = deferred(port, { session = session })
    assert.is_nil(stream:peer())
    assert.is_false((stream:getpeerverification()))
    assert.is_true((drive(stream, "dohandshake")))
    assert.is_true(stream:session_reused())
    assert.equal(streams.server.cert:export(), stream:peer():export())
  end)
end)
