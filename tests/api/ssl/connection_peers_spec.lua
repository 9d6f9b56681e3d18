local link = require "support.link"
local openssl = require "openssl"
local server = require "support.server"
local shell = require "support.shell"
local socket = require "socket"
local support = require "support"

local bio = openssl.bio

local function dial(child, version)
  return link.client_context(version):ssl(assert(bio.connect("127.0.0.1:" .. child.port)))
end

local function s_client(port, options)
  local command = "openssl s_client -connect 127.0.0.1:%d -CAfile %s -verify_return_error %s"
  return server.spawn(command:format(port, link.ca.path, options))
end

local function listen()
  local port = server.free_port()
  local listener = assert(link.server_context():bio("127.0.0.1:" .. port, true))
  assert(listener:accept())
  return listener, port
end

describe("ssl connections and the openssl command", function()
  after_each(server.stop_all)

  for version in pairs(link.VERSIONS) do
    it("agree on keying material in " .. version, function()
      local child = server.s_server(link.leaf, "-keymatexport EXPERIMENTAL-x -keymatexportlen 24")
      local stream, client = link.client_context(version):bio("127.0.0.1:" .. child.port)
      assert(stream:handshake())
      local expected = child:expect "Keying material: (%x+)\n"
      assert.equal(expected:lower(), support.hex(client:export_keying_material("EXPERIMENTAL-x", 24)))
      assert.equal(version, client:get "version")
      stream:close()
      child:expect "DONE"
    end)

    it("resume each other's sessions in " .. version, function()
      local child, path = server.s_server(link.leaf, "-rev"), shell.file()
      local first = dial(child, version)
      assert.same({ 4, "cba\n" }, { first:write "abc\n", first:read() })
      local saved = first:session():export()
      first:shutdown()
      support.contains(shell.openssl "sess_id -noout -text"(saved), version)
      local second = dial(child, version)
      assert(second:session(saved) and second:connect())
      assert.is_true(second:session_reused())

      local listener, port = listen()
      for _, option in ipairs { "-sess_out", "-sess_in" } do
        local client = s_client(port, ("%s %s -%s"):format(option, path, version:lower():gsub("v", ""):gsub("%.", "_")))
        local stream = assert(listener:accept())
        assert(stream:write "greetings\n")
        client:expect "greetings"
        assert.equal(option == "-sess_in", stream:ssl():session_reused())
        client:finish()
        assert.same({ nil, 0 }, { stream:read() })
        stream:close()
      end
    end)
  end

  it("survive a peer that vanishes, on every transport #posix", function()
    for _, transport in ipairs { function(fd) return fd end, bio.socket } do
      local child = server.s_server(link.leaf, "-rev")
      local tcp = assert(socket.connect("127.0.0.1", child.port))
      local client = link.client_context():ssl(transport(tcp:getfd()))
      child:wait_until("take a line", function() return client:write "ab\n" end)
      assert.equal("ba\n", child:wait_until("answer", function() return client:read() end))
      child:stop()
      support.fails("ssl", client:read())
      support.contains(select(2, openssl.error()), "unexpected eof")
      tcp:close()
    end
    -- LuaSocket ignores SIGPIPE, so this needs a process without it.
    local source = [[
      local openssl = require "openssl"
      local ctx, listener = openssl.ssl.ctx_new "TLS", openssl.bio.accept "127.0.0.1:%d"
      assert(listener:accept())
      local tcp = assert(openssl.bio.connect "127.0.0.1:%d")
      tcp:shutdown()
      print(ctx:ssl(tcp):read())
      print(openssl.bio.filter("ssl", ctx:ssl(tcp)):read())
    ]]
    local port = server.free_port()
    assert.matches("^nil\tsyscall.*nil\tBroken pipe", shell.lua(source:format(port, port)))
  end)

  it("speak DTLS in both directions", function()
    local port, udp = server.free_port(), socket.udp()
    local command = "openssl s_server -dtls -accept 127.0.0.1:%d -cert %s -key %s"
    local child = server.spawn(command:format(port, link.leaf.path, link.leaf.key_path))
    child:expect "ACCEPT"
    assert(udp:setpeername("127.0.0.1", port))
    local client = link.client_context("DTLS"):ssl(udp:getfd())
    child:wait_until("shake hands", function() return client:handshake() end)
    client:write "from the client\n"
    child:expect "from the client"

    local bound = socket.udp()
    assert(bound:setsockname("127.0.0.1", 0))
    local ours = link.server_context("DTLS"):ssl(bio.dgram(bound:getfd()), true)
    child = s_client(tonumber((select(2, bound:getsockname()))), "-dtls")
    child:write "to the server\n"
    assert.equal("to the server\n", child:wait_until("send", function() return ours:read() end))
    udp:close()
    bound:close()
  end)

  describe("with a stapled response", function()
    local function response(state, revoked, signer)
      local entry = "%s\t491231000000Z\t%s\t%s\tunknown\t/CN=localhost\n"
      local serial = shell.openssl("x509 -noout -serial -in %s", link.leaf.path)():match "=(%x+)"
      local index, path = shell.file(entry:format(state, revoked, serial)), shell.file()
      local command = "ocsp -index %s -CA %s -rsigner %s -rkey %s -issuer %s -cert %s -no_nonce -noverify -respout %s"
      shell.openssl(command, index, link.ca.path, signer.path, signer.key_path, link.ca.path, link.leaf.path, path)()
      return path
    end

    local function judge(path, version)
      local client = dial(server.s_server(link.leaf, path and "-status_file " .. path), version)
      assert(client:request_ocsp() and client:connect())
      assert.equal(path and shell.read(path), client:ocsp_response())
      return client:verify_ocsp()
    end

    it("accept only a good one from the issuer", function()
      for version in pairs(link.VERSIONS) do
        assert.is_true(judge(response("V", "", link.ca), version))
      end
      support.rejects("revoked", judge(response("R", "200101000000Z", link.ca)))
      support.rejects("may not answer", judge(response("V", "", link.leaf)))
      support.rejects("stapled no", judge(nil))
    end)

    it("take no issuer from a chain that only a callback accepted", function()
      local ctx, server_ctx = openssl.ssl.ctx_new "TLS", link.server_context()
      ctx:set_cert_verify(function() return true end)
      assert(server_ctx:add(link.ca.cert, { link.ca.cert }))
      server_ctx:set_ocsp_response(shell.read(response("V", "", link.ca)))
      local client, peer = link.new(ctx, server_ctx)
      assert(client:request_ocsp() and link.shake(client, peer))
      assert.is_true((client:getpeerverification()))
      support.rejects("no verified issuer", client:verify_ocsp())
    end)
  end)

  it("run the manual's echo server and client as two processes", function()
    local echo = server.lua [[
      local srv = assert(require("openssl").bio.accept("127.0.0.1:" .. PORT))
      local cli = assert(srv:accept())
      cli = assert(srv:accept())
      while cli do
        local s = assert(cli:read())
        print(s)
        assert(cli:write(s))
      end
    ]]
    local client = server.spawn(shell.interpreter .. " " .. shell.file(([[
      io.read()
      local cli = assert(require("openssl").bio.connect("127.0.0.1:%d", true))
      for s in io.lines() do
        print(cli:write(s))
        assert(s == cli:read())
      end
    ]]):format(echo.port)))
    client:write "\nhello\nagain!\n"
    assert.same({ "5\n6\n", 0 }, { client:finish() })
    echo:expect "hello\nagain!"
  end)
end)
