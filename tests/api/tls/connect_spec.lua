local authority = require "support.authority"
local openssl = require "openssl"
local pki = require "support.pki"
local server = require "support.server"
local shell = require "support.shell"
local socket = require "socket"
local streams = require "support.streams"
local support = require "support"
local versions = require "support.versions"

local tls, connect, fails = openssl.tls, streams.connect, support.fails

--- `s_server` sends each line back reversed.
local function reverser(options, identity)
  return server.s_server(identity or streams.server, "-rev " .. (options or "")).port
end

local function talks(stream, message)
  assert(stream, message)
  assert(stream:send "olleh\n")
  assert.equal("hello", stream:receive())
  return stream
end

--- A server that runs `source` with `stream` for each client.
local function scripted(source)
  return server.lua(([[
    local socket, openssl = require "socket", require "openssl"
    local listener = assert(openssl.tls.listen("127.0.0.1", PORT, { cert = %q, key = %q }))
    while true do local stream = assert(listener:accept()) %s end
  ]]):format(shell.read(streams.server.path), shell.read(streams.server.key_path), source))
end

describe("tls.connect", function()
  after_each(function()
    streams.close_all()
    server.stop_all()
  end)

  it("checks the name or address that it dials, or the one that it is given", function()
    local port = reverser()
    talks(connect(port)):close()
    talks(connect(port, nil, "localhost")):close()
    talks(connect(port, { servername = "A.test." })):close()
    fails("certificate verify failed: hostname mismatch", connect(port, { servername = "b.test" }))
    fails("certificate verify failed: IP address mismatch", connect(port, { servername = "127.0.0.2" }))
  end)

  it("sends a name as SNI, but no address", function()
    local port = scripted [[ stream:send(tostring(stream:get "hostname")) stream:close() ]].port
    assert.equal("a.test", connect(port, { servername = "a.test" }):receive "*a")
    assert.equal("nil", connect(port):receive "*a")
  end)

  it("works over IPv6", function()
    local probe = socket.bind("::1", 0)
    if not probe then return pending "this host has no IPv6 loopback" end
    probe:close()
    local command = "openssl s_server -rev -accept [::1]:$PORT -cert %s -key %s"
    local port = server.spawn(command:format(streams.server.path, streams.server.key_path), server.free_port())
    port:expect "ACCEPT"
    assert.same({ "::1", port.port, "inet6" }, { talks(connect(port.port, nil, "::1")):getpeername() })
  end)

  it("trusts the system's roots unless it is given others", function()
    local port, stranger = reverser(), pki.issue("Other root", pki.CA)
    fails("unable to get local issuer certificate", tls.connect("127.0.0.1", port))
    talks(tls.connect("127.0.0.1", port, { cafile = streams.root.path })):close()
    fails("unable to get local issuer certificate", tls.connect("127.0.0.1", port))
    local source = [[
      local tls = require("openssl").tls
      for _, options in ipairs { {}, { cafile = %q }, {} } do
        local stream = tls.connect("127.0.0.1", %d, options)
        io.write(tostring(stream and stream:close()), " ")
      end]]
    local output = shell.lua(source:format(stranger.path, port), "SSL_CERT_FILE=" .. streams.root.path)
    assert.equal("true nil true ", output)
  end)

  it("refuses an expired, self-signed or misused certificate, unless told to check nothing", function()
    for reason, identity in pairs {
      ["certificate has expired"] = authority.issue("localhost", streams.root, -1),
      ["self-signed certificate"] = pki.issue("localhost", "subjectAltName = DNS:localhost"),
      ["certificate purpose"] = pki.issue("localhost", "extendedKeyUsage = clientAuth", streams.root),
    } do
      local port = reverser(nil, identity)
      fails(reason, connect(port, { servername = "localhost" }))
      talks(tls.connect("127.0.0.1", port, { insecure_skip_verify = true }))
    end
  end)

  it("takes TLS 1.2 and nothing older, even where the host's configuration would", function()
    talks(connect(reverser "-tls1_2"))
    local lax = shell.file "openssl_conf=a\n[a]\nssl_conf=b\n[b]\nsystem_default=c\n[c]\nCipherString=ALL:@SECLEVEL=0\n"
    local source = "print(require('openssl').tls.connect('127.0.0.1', %d, { insecure_skip_verify = true }))"
    local port = reverser "-tls1_1 -cipher ALL:@SECLEVEL=0"
    assert.matches("^nil.*protocol", (shell.lua(source:format(port), "OPENSSL_CONF=" .. lax)))
  end)

  it("offers ALPN and a client certificate", function()
    local port = reverser("-alpn h2 -Verify 1 -verify_return_error -CAfile " .. streams.root.path)
    local stream = talks(connect(port, { alpn = { "x", "h2" }, cert = streams.client.cert, key = streams.client.key }))
    assert.equal("h2", stream:get_alpn_selected())
    stream:close()
  end)

  it("reports a server's demand for a client certificate", function()
    if not versions.command_before "4.0" then return pending "s_server of OpenSSL 4.0 lets in a client without one" end
    local port = reverser("-Verify 1 -verify_return_error -CAfile " .. streams.root.path)
    support.contains(select(2, connect(port):receive()), "certificate required")
  end)

  for _, version in ipairs { "-tls1_2", "-tls1_3" } do
    it("resumes only a session that was checked for the same name, with " .. version, function()
      local port = reverser(version)
      local function visit(stream, message)
        local session, reused = talks(stream, message):session(), stream:session_reused()
        stream:close()
        return session, reused
      end
      assert.is_true((select(2, visit(connect(port, { session = visit(connect(port)) })))))
      fails("hostname mismatch", connect(port, { session = visit(connect(port)), servername = "b.test" }))
      local unchecked = visit(tls.connect("127.0.0.1", port, { insecure_skip_verify = true }))
      fails("unable to get local issuer certificate", tls.connect("127.0.0.1", port, { session = unchecked }))
      local stranger, unknown = pki.issue("Other root", pki.CA), "unable to get local issuer certificate"
      for _, options in ipairs { { trust = stranger.cert }, { cafile = stranger.path }, {} } do
        options.session = visit(connect(port))
        fails(unknown, tls.connect("127.0.0.1", port, options))
      end
    end)
  end

  it("reports a closed port, a silent peer and plain text", function()
    fails("Connection refused", connect(server.free_port()))
    local silent = streams.keep(assert(socket.bind("127.0.0.1", 0)))
    assert.equal("timeout", (select(2, connect(select(2, silent:getsockname()), { timeout = 0.05 }))))
    local plain = server.lua [[
      local client = require("socket").bind("127.0.0.1", PORT):accept()
      client:send "220 ready for mail\r\n"
      client:receive "*a"]]
    assert.matches("wrong version number", (select(2, connect(plain.port))))
  end)

  it("keeps its timeout for later calls, however slowly the peer drips", function()
    local port = scripted [[ while stream:send "." do socket.sleep(0.01) end ]].port
    local stream = assert(connect(port, { timeout = support.patience(0.5) }))
    local _, message, partial = stream:receive()
    assert.equal("timeout", message)
    assert.matches("^%.+$", partial)
  end)

  it("reports a reset, after the bytes that came before it #reset", function()
    local port = scripted [[
      stream:receive()
      local tcp = socket.tcp4()
      tcp:setfd(stream:getfd())
      tcp:setoption("linger", { on = true, timeout = 0 })
      tcp:setoption("tcp-nodelay", true)
      stream:send "last words"
      tcp:close()
      stream:close()]].port
    for dialect, message in pairs { native = "Connection reset by peer", luasec = "closed" } do
      local stream = assert(connect(port))
      stream:setdialect(dialect)
      stream:send "go\n"
      assert.same({ nil, message, "last words" }, { stream:receive "*a" })
    end
  end)

  -- In a process without LuaSocket, which would ignore SIGPIPE for us.
  it("survives writing to a peer that has gone, and still reads what it sent", function()
    local port = scripted [[ stream:send "goodbye\n" stream:close() ]].port
    local source = [[
      local stream = assert(require("openssl").tls.connect("127.0.0.1", %d, { cafile = %q }))
      while stream:send "anyone?" do end
      local refusal, line, reason = select(2, stream:send "x"), stream:receive()
      print(refusal, line or reason, stream:close())]]
    local output = shell.lua(source:format(port, streams.root.path), "perl -e '$SIG{PIPE} = q(DEFAULT); exec @ARGV'")
    -- OpenSSL 4 reads nothing after a failed write.
    local read = versions.library_before "4.0" and "goodbye" or "the connection has failed"
    assert.equal("Broken pipe\t" .. read .. "\ttrue\n", output)
  end)

  it("refuses options that would weaken or confuse the check", function()
    local port = server.free_port()
    for cause, options in pairs {
      ["unknown option 'verify'"] = { verify = false },
      ["boolean expected"] = { insecure_skip_verify = "false" },
      ["a host name or an IP address expected"] = { servername = "" },
      ["field 'servername'"] = { servername = ".test" },
      ["NUL"] = { servername = "a.test\0.b.test" },
      ["field 'key'"] = { cert = streams.client.cert },
      ["not both"] = { cafile = streams.root.path, trust = streams.root.cert },
      ["field 'timeout'"] = { timeout = 0 / 0 },
      ["field 'alpn'"] = { alpn = { "" } },
    } do
      support.raises(cause, tls.connect, "127.0.0.1", port, options)
    end
    support.raises("must be from 1 to 65535", tls.connect, "127.0.0.1", 65536)
    fails("No such file", tls.connect("127.0.0.1", port, { cafile = shell.file() }))
    local public = streams.client.key:get_public():export()
    fails("this is a public key", connect(port, { cert = streams.client.cert, key = public }))
    fails("key values mismatch", connect(port, { cert = streams.client.cert, key = streams.server.key }))
  end)
end)
