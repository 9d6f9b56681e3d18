local openssl = require "openssl"
local pki = require "support.pki"
local server = require "support.server"
local shell = require "support.shell"
local socket = require "socket"
local streams = require "support.streams"
local support = require "support"

local function s_client(port, options)
  local command = "openssl s_client -connect 127.0.0.1:%d -ign_eof -verify_return_error -CAfile %s %s"
  return server.spawn(command:format(port, streams.root.path, options or ""))
end

local function as(identity) return ("-cert %s -key %s"):format(identity.path, identity.key_path) end

local function greets(listener, client)
  local stream = streams.keep(assert(listener:accept()))
  client:write "ping\n"
  assert.equal("ping", stream:receive())
  assert(stream:send "pong\n")
  client:expect "pong"
  return stream
end

--- Runs the listener until `condition` holds; nobody may get through meanwhile.
local function admits_nobody(listener, condition)
  listener:settimeout(0.02)
  for _ = 1, 500 do
    support.fails("timeout", listener:accept())
    if condition() then return listener:settimeout(10) end
  end
  error "the client was not dropped"
end

describe("tls.listen", function()
  after_each(function()
    streams.close_all()
    server.stop_all()
  end)

  it("serves s_client with its intermediates and its own choice of protocol", function()
    local middle = pki.issue("Middle", pki.CA, streams.root)
    local leaf = pki.issue("leaf", "subjectAltName = IP:127.0.0.1", middle)
    local chain = shell.read(leaf.path) .. shell.read(middle.path)
    local listener, port = streams.listen { cert = chain, key = leaf.key, alpn = { "h2", "http/1.1" } }
    assert.same({ "127.0.0.1", port, "inet" }, { listener:getsockname() })
    local stream = greets(listener, s_client(port, "-alpn http/1.1,h2"))
    assert.equal("h2", stream:get_alpn_selected())
    assert.equal("127.0.0.1", (stream:getpeername()))
  end)

  it("serves curl a large body", function()
    local listener, port = streams.listen()
    local body, path = openssl.random(3000000), shell.file()
    local command = "curl -q -sS --noproxy '*' --cacert %s -o %s https://127.0.0.1:%d/"
    local curl = server.spawn(command:format(streams.root.path, path, port))
    local stream = assert(listener:accept())
    assert.equal("GET / HTTP/1.1", stream:receive())
    assert(stream:send("HTTP/1.0 200 OK\r\n\r\n" .. body))
    assert.is_true(stream:close())
    assert.same({ "", 0 }, { curl:finish() })
    assert.is_true(shell.read(path) == body)
  end)

  it("is not held up by clients that stall, hang up or send plain text", function()
    local listener, port = streams.listen { timeout = -1 }
    streams.tcp(port)
    streams.tcp(port):send "\22\3\1\2\0\1"
    streams.tcp(port):close()
    streams.tcp(port):send "GET / HTTP/1.0\r\n\r\n"
    greets(listener, s_client(port))
  end)

  it("makes room when stalled clients hold every place", function()
    local listener, port = streams.listen { timeout = -1 }
    local oldest = streams.tcp(port)
    for _ = 1, 260 do
      streams.tcp(port)
    end
    greets(listener, s_client(port))
    assert.equal("closed", (select(2, oldest:receive())))
  end)

  it("drops a stalled client at the timeout", function()
    local listener, port = streams.listen { timeout = 0.05 }
    local stalled = streams.tcp(port)
    stalled:settimeout(0)
    admits_nobody(listener, function() return select(2, stalled:receive()) == "closed" end)
  end)

  it("admits only clients from client_trust, also when they resume", function()
    local listener, port = streams.listen { client_trust = streams.root.cert }
    for _, options in ipairs { "", as(pki.issue("mallory", pki.CA)) } do
      local client = s_client(port, options)
      admits_nobody(listener, function() return client:output():find "alert" end)
    end
    local session = shell.file()
    for _, options in ipairs { as(streams.client) .. " -sess_out ", "-sess_in " } do
      local stream = greets(listener, s_client(port, options .. session))
      assert.equal("/CN=alice", stream:peer():subject():oneline())
      assert.equal(options == "-sess_in ", stream:session_reused())
    end
  end)

  it("leaves the handshake, and its failure, to the program on request", function()
    local listener, port = streams.listen { defer_handshake = true }
    greets(listener, s_client(port, "-tls1_2"))
    streams.tcp(port):send "GET / HTTP/1.0\r\n\r\n"
    assert.equal(listener, socket.select({ listener }, nil, 10)[1])
    assert.same({ false, "http request" }, { listener:accept():dohandshake() })
    s_client(port, "-tls1_1 -cipher ALL:@SECLEVEL=0")
    assert.same({ false, "unsupported protocol" }, { listener:accept():dohandshake() })
    listener:settimeout(0)
    support.fails("timeout", listener:accept())
  end)

  it("keeps its descriptors from child processes", function()
    local listener = streams.listen()
    local client, accepted = streams.pair()
    local dialled = assert(streams.connect(server.s_server(streams.server).port))
    for _, object in ipairs { listener, client, accepted, dialled } do
      local probe = ("[ -S /dev/fd/%d ]"):format(object:getfd())
      assert.is_false((shell.try(probe)))
    end
  end)

  it("reports a port in use, frees its own on close, and needs an identity", function()
    local identity = { cert = streams.server.cert, key = streams.server.key }
    local first = assert(openssl.tls.listen("127.0.0.1", 0, identity))
    local _, port = first:getsockname()
    support.fails(" in use", openssl.tls.listen("127.0.0.1", port, identity))
    first:close()
    assert.equal(-1, first:getfd())
    support.raises("closed", first.accept, first)
    assert(openssl.tls.listen("127.0.0.1", port, identity)):close()
    support.raises("field 'cert'", openssl.tls.listen, "127.0.0.1", 0, {})
  end)
end)
