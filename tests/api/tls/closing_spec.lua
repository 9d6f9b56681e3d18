local pki = require "support.pki"
local server = require "support.server"
local shell = require "support.shell"
local streams = require "support.streams"
local support = require "support"

describe("closing a TLS stream", function()
  after_each(function()
    streams.close_all()
    server.stop_all()
  end)

  if not io.open "/proc/self/status" then return pending "only Linux tells what a peer has yet to acknowledge" end

  -- More than the peer's window takes, and less than the sender's buffer.
  local SIZE = 500000

  it("delivers what was sent, though the peer writes afterwards", function()
    local client, accepted = streams.pair()
    assert.equal(SIZE, client:send(("x"):rep(SIZE)))
    assert.is_true(client:close())
    assert(accepted:send "late")
    assert.equal(SIZE, #assert(accepted:receive "*a"))
  end)

  it("delivers it when the process ends, too #posix", function()
    local listener, port = streams.listen()
    local child = server.spawn(("%s %s"):format(shell.interpreter, shell.file(([[
      local stream = assert(require("openssl").tls.connect("127.0.0.1", %d, { cafile = %q }))
      assert(stream:send(("x"):rep(%d)) and stream:close())
      print "closed" io.stdout:flush()
      os.exit(0)]]):format(port, streams.root.path, SIZE))))
    local accepted = streams.keep(assert(listener:accept()))
    child:expect "closed"
    assert(accepted:send "late")
    assert.equal(SIZE, #assert(accepted:receive "*a"))
  end)

  it("delivers the end of a client's handshake, though the client sent no data", function()
    local ssl, listener = require "openssl".ssl, streams.keep(assert(require "socket".bind("127.0.0.1", 0)))
    -- The certificate is larger than the window, so it is still under way when the client closes.
    assert(listener:setoption("recv-buffer-size", 2048))
    local identity = pki.issue("bob", "nsComment = " .. ("x"):rep(12000), streams.root)
    local context, serving = ssl.ctx_new "TLS", ssl.ctx_new "TLS"
    assert(context:use(identity.key, identity.cert))
    assert(serving:use(streams.server.key, streams.server.cert) and serving:verify_locations(streams.root.path))
    serving:verify_mode(ssl.peer)
    -- The client may be gone as soon as all has arrived, and a ticket would then fail to be sent.
    serving:num_tickets(0)
    local client = streams.wrap(streams.tcp(tonumber((select(2, listener:getsockname())))), context)
    local accepted = streams.wrap(assert(listener:accept()), serving, true)
    client:settimeout(0.01)
    accepted:settimeout(0)
    for _ = 1, 1000 do
      if client:dohandshake() then break end
      accepted:dohandshake()
    end
    assert.is_true(client:close())
    -- As from a server that sends its tickets early.
    streams.beneath(accepted, "send", "late")
    accepted:settimeout(support.patience(10))
    assert(accepted:dohandshake())
    assert.equal(identity.cert:export(), accepted:peer():export())
  end)

  it("gives the descriptor back at once if only session tickets are under way #posix", function()
    local client, accepted = streams.pair()
    local path = ("/proc/self/fdinfo/%d"):format(accepted:getfd())
    assert(io.open(path)):close()
    assert.is_true(accepted:close())
    assert.is_nil((io.open(path)))
    assert.same({ nil, "closed", "" }, { client:receive(1) })
  end)

  -- The peer never reads, and `timeout` ends a process that sits out the default of 30 seconds.
  local function exits_after(steps)
    local listener, port = streams.listen()
    local child = server.spawn(("sh -c 'timeout 25 %s %s; echo status $?'"):format(shell.interpreter, shell.file(([[
      stream = assert(require("openssl").tls.connect("127.0.0.1", %d, { cafile = %q }))
      assert(stream:send(("x"):rep(%d)))
      %s]]):format(port, streams.root.path, SIZE, steps))))
    streams.keep(assert(listener:accept()))
    assert.equal("status 0\n", (child:finish()))
  end

  it("holds up an exit no longer than the timeout of a stream that was left open", function()
    exits_after [[stream:settimeout(0.2) assert(stream:send "x")]]
  end)

  it("holds up no exit for a message that was cut anyway", function()
    exits_after [[stream:settimeout(0) repeat until not stream:send(("x"):rep(65536)) stream:close()]]
  end)

  it("holds up no exit of a fork that never used the stream", function()
    if not jit then return pending "only LuaJIT can call fork" end
    exits_after [[
      local ffi = require "ffi"
      ffi.cdef "int fork(void); int wait(int *); void _exit(int);"
      if ffi.C.fork() > 0 then ffi.C.wait(nil) ffi.C._exit(0) end]]
  end)

  it("tells of data that a reset has cost #reset", function()
    local client, accepted = streams.pair()
    assert.equal(SIZE, client:send(("x"):rep(SIZE)))
    streams.beneath(accepted, "setoption", "linger", { on = true, timeout = 0 })
    -- Otherwise `close`, which discards input, can make room for all the rest before it resets.
    streams.beneath(accepted, "shutdown", "both")
    accepted:close()
    assert.is_nil((client:receive(1)))
    support.fails("Connection reset by peer", client:close())
  end)
end)

describe("after a fork, closing a stream", function()
  after_each(function()
    streams.close_all()
    server.stop_all()
  end)

  it("leaves the input to the other process", function()
    if not jit then return pending "only LuaJIT can call fork" end
    local listener, port = streams.listen()
    local child = server.spawn(("%s %s"):format(shell.interpreter, shell.file(([[
      local ffi = require "ffi"
      ffi.cdef "int fork(void); int wait(int *); void _exit(int);"
      local stream = assert(require("openssl").tls.connect("127.0.0.1", %d, { cafile = %q }))
      io.read()
      if ffi.C.fork() == 0 then stream:close() ffi.C._exit(0) end
      ffi.C.wait(nil)
      print((stream:receive()))]]):format(port, streams.root.path))))
    assert(streams.keep(assert(listener:accept())):send "for the parent\n")
    child:write "sent\n"
    assert.equal("for the parent\n", (child:finish()))
  end)
end)

describe("a listener that runs out of descriptors #posix", function()
  after_each(server.stop_all)

  it("drops no handshake that is making progress", function()
    local CLIENTS = 30
    local program = shell.file(([[
      local function read(path) local file = io.open(path) return file:read "*a", file:close() end
      local listener = assert(require("openssl").tls.listen("127.0.0.1", 0, { cert = read %q, key = read %q }))
      print("port " .. select(2, listener:getsockname()) .. ".") io.stdout:flush()
      while true do
        local stream = listener:accept()
        if stream then stream:send "hello\n" stream:close() end
      end]]):format(streams.server.path, streams.server.key_path))
    local child = server.spawn(("sh -c 'ulimit -n 12; exec %s %s'"):format(shell.interpreter, program))
    child:expect "port "
    -- A client that is silent for a second counts as stalled, so these run apart, where valgrind does not slow them.
    assert.equal(("hello"):rep(CLIENTS), (shell.lua(([[
      local socket, ssl, waiting = require "socket", require "ssl", {}
      local context = assert(ssl.newcontext { mode = "client", protocol = "any" })
      for index = 1, %d do
        waiting[index] = assert(ssl.wrap(assert(socket.connect("127.0.0.1", %d)), context))
        waiting[index]:settimeout(0)
      end
      while #waiting > 0 do
        for index = #waiting, 1, -1 do
          local line, message = waiting[index]:dohandshake()
          if line then line, message = waiting[index]:receive() end
          assert(line or message == "wantread", message)
          if line then io.write(line) table.remove(waiting, index) end
        end
        assert(#waiting == 0 or socket.select(waiting, nil, %d)[1], "the server has stopped")
      end]]):format(CLIENTS, child:output():match "port (%d+)%.", support.patience(10)))))
  end)
end)
