local server = require "support.server"
local shell = require "support.shell"
local socket = require "socket"
local streams = require "support.streams"
local support = require "support"
local tls = require("openssl").tls

local fails, raises = support.fails, support.raises

local MAIL_SERVER = [[
import os, socket, ssl, sys
context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
context.load_cert_chain(sys.argv[1], sys.argv[2])
context.sni_callback = lambda connection, name, _: setattr(connection, "name", name)
listener = socket.create_server(("127.0.0.1", int(os.environ["PORT"])))
while True:
    with listener.accept()[0] as plain:
        plain.sendall(b"220 hello\r\n")
        assert plain.recv(100) == b"STARTTLS\r\n"
        plain.sendall(b"220 go ahead\r\n")
        try:
            with context.wrap_socket(plain, server_side=True) as secure:
                secure.sendall(b"250 %s for %s\r\n" % (secure.recv(100).strip(), secure.name.encode()))
        except OSError:
            pass
]]

local function options(given)
  given = given or {}
  given.trust, given.timeout = streams.root.cert, given.timeout or support.patience(10)
  return given
end

local function plain_pair()
  local listener = streams.keep(assert(socket.bind("127.0.0.1", 0)))
  local near = streams.tcp((select(2, listener:getsockname())))
  local far = streams.keep(assert(listener:accept()))
  far:settimeout(support.patience(10))
  return near, far
end

describe("tls.starttls", function()
  after_each(function()
    streams.close_all()
    server.stop_all()
  end)

  it("upgrades an exchange with Python's ssl, with the checks of connect", function()
    if not shell.try "/usr/bin/python3 -c 'import ssl'" then return pending "Python is not installed" end
    local own = streams.server
    local command = ("/usr/bin/python3 %s %s %s"):format(shell.file(MAIL_SERVER), own.path, own.key_path)
    local port = server.start(command).port
    local function ready()
      local tcp = streams.tcp(port)
      assert.equal("220 hello", tcp:receive())
      assert(tcp:send "STARTTLS\r\n")
      assert.equal("220 go ahead", tcp:receive())
      return tcp
    end
    local function talks(stream, message)
      assert(streams.keep(stream, message))
      assert(stream:send "NOOP\r\n")
      assert.equal("250 NOOP for a.test", stream:receive())
    end

    local tcp = ready()
    talks(tls.starttls(tcp, "a.test", options()))
    assert.equal(-1, tcp:getfd())
    talks(tls.starttls(ready(), "a.test", options { defer_handshake = true }))
    tcp = ready()
    local descriptor = tcp:getfd()
    tcp:setfd(-1)
    talks(tls.starttls(descriptor, "b.test", options { servername = "a.test" }))

    fails("unable to get local issuer", tls.starttls(ready(), "a.test"))
    fails("hostname mismatch", tls.starttls(ready(), "b.test", options()))
    fails("no pin matches", tls.starttls(ready(), "a.test", options { pins = { ("A"):rep(43) .. "=" } }))
    fails("unable to get certificate CRL", tls.starttls(ready(), "a.test", options { crls = {} }))
    local late = streams.keep(assert(tls.starttls(ready(), "b.test", options { defer_handshake = true })))
    assert.same({ nil, "certificate verify failed: hostname mismatch", 0 }, { late:send "secret" })
  end)

  it("refuses plaintext that came after the go-ahead and is buffered", function()
    if _VERSION == "Lua 5.5" or package.config:find "^\\" then
      return pending "the stand-in for LuaSocket has no buffer"
    end
    local near, far = plain_pair()
    assert(far:send "220 go ahead\r\n250 early\r\n")
    assert(near:receive())
    fails("unread plaintext", tls.starttls(near, "a.test", options()))
    assert.same({ nil, "closed", "" }, { far:receive(1) })
  end)

  it("refuses plaintext that came after the go-ahead and is still in the socket", function()
    local near, far = plain_pair()
    assert(far:send "250 early\r\n")
    local stream, message = tls.starttls(near, "a.test", options())
    assert.is_nil(stream)
    assert.not_equal("timeout", message)
  end)

  it("closes the socket whenever it returns a failure", function()
    for cause, given in pairs { timeout = { timeout = 0.01 }, missing = { cafile = shell.file() .. "missing" } } do
      local near, far = plain_pair()
      fails(cause, tls.starttls(near, "a.test", given))
      assert.equal(-1, near:getfd())
      assert.not_equal("timeout", (select(2, far:receive "*a")))
    end
  end)

  it("leaves the socket alone when it raises", function()
    local near, far = plain_pair()
    raises("unknown option", tls.starttls, near, "a.test", { pin = {} })
    raises("one or more pins", tls.starttls, near:getfd(), "a.test", { pins = {} })
    raises("#2", tls.starttls, near)
    raises("host name", tls.starttls, near, "")
    local stubborn = { getfd = function() return near:getfd() end, setfd = function() end }
    raises("getfd, setfd and dirty", tls.starttls, stubborn, "a.test", options())
    stubborn.dirty = stubborn.setfd
    raises("did not give up", tls.starttls, stubborn, "a.test", options())
    assert(near:send "still here\n")
    assert.equal("still here", far:receive())

    local udp = streams.keep(assert(socket.udp4()))
    raises("not a stream socket", tls.starttls, udp, "a.test", options())
    assert.not_equal(-1, udp:getfd())
    raises("plain socket", tls.starttls, streams.pair(), "a.test", options())
    raises("#1", tls.starttls, -1, "a.test", options())
    raises("#1", tls.starttls, nil, "a.test", options())
  end)

  it("does not wait for the server when it is deferred", function()
    local near = plain_pair()
    local descriptor = near:getfd()
    local stream = streams.keep(assert(tls.starttls(near, "a.test", { defer_handshake = true, timeout = -1 })))
    stream:settimeout(0)
    assert.same({ false, "timeout" }, { stream:dohandshake() })
    assert.same({ "read", descriptor }, { stream:want(), stream:getfd() })
  end)
end)
