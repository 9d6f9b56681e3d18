local link = require "support.link"
local openssl = require "openssl"
local support = require "support"

local bio, ssl = openssl.bio, openssl.ssl

describe("an ssl connection", function()
  it("tells waiting, closing and failing apart", function()
    local client, server = link.new()
    assert.same({ false, "want_read" }, { client:handshake() })
    assert.same({ "reading", 3 }, { client:want() })
    assert.same({ true, 1 }, { link.shake(client, server) })
    assert.same({ false, "want_read" }, { client:read() })
    assert.same({ 0, 5 }, { client:write "", client:write "hello" })
    assert.same({ "hello", "he", 3, "llo" }, { server:peek(), server:read(2), server:pending(), server:read() })
    assert.same({ nil, "syscall" }, { client:shutdown() })
    assert.equal("write", client:shutdown(false))
    assert.same({ false, 0 }, { server:read() })
    assert.equal("read", server:shutdown(false))
    assert.same({ true, 1 }, { server:shutdown() })
    assert.equal("both", server:shutdown(false))
  end)

  it("refuses plain text and a changed record, and keeps the cause", function()
    local _, listener, _, wire = link.new()
    wire:write "GET / HTTP/1.1\r\n\r\n"
    support.fails("ssl", listener:handshake())
    support.contains(select(2, openssl.error()), "http request")
    local client, server, _, up = link.connected()
    client:write "secret"
    up:write(support.tamper(up:read()))
    support.fails("ssl", server:read())
  end)

  it("carries a large message after its context and bios are collected", function()
    local client, server = link.connected()
    collectgarbage()
    local message, pieces = openssl.random(200000), {}
    assert.equal(#message, client:write(message))
    for piece in function() return server:read() or nil end do
      pieces[#pieces + 1] = piece
    end
    assert.is_true(message == table.concat(pieces))
  end)

  it("checks a host name or address", function()
    local hosts = { localhost = true, ["127.0.0.1"] = true, ["other.test"] = false, ["::1"] = false }
    for host, good in pairs(hosts) do
      local client, server = link.new()
      assert(client:set_verify_host(host))
      assert.equal(good, link.shake(client, server) or false)
      assert.equal(good, (client:getpeerverification()))
    end
    local client = link.new()
    support.raises("must not be empty", client.set_verify_host, client, "")
  end)

  it("lists failures without a callback, and does not count no certificate as verified", function()
    local ctx = ssl.ctx_new "TLS"
    ctx:verify_mode(ssl.none)
    local client, server = link.connected(ctx)
    local ok, failures = client:getpeerverification()
    assert.same({ false, false, 20 }, { ok, failures[1].preverify_ok, failures[1].error })
    assert.equal(link.leaf.cert, failures[1].current_cert)
    assert.same({ false, {} }, { server:getpeerverification() })
    assert.is_nil(server:peer())
  end)

  it("keeps DANE sound when its context is switched and collected", function()
    local der = link.leaf.cert:export "der"
    local client, server = link.new(ssl.ctx_new "TLS")
    assert(client:ctx(ssl.ctx_new "TLS"):dane() and client:dane "localhost" and client:ctx(ssl.ctx_new "TLS"))
    collectgarbage()
    collectgarbage()
    assert(client:add_tlsa(3, 0, 1, openssl.digest.digest("sha256", der, true)))
    assert(link.shake(client, server))
    assert.is_true((client:getpeerverification()))

    local original = ssl.ctx_new("TLS"):ssl()
    assert(original:ctx():dane() and original:dane "localhost")
    assert(original:add_tlsa(3, 0, 0, der) and original:add_tlsa(3, 0, 0, der))
    for _, connection in ipairs { assert(original:dup()), original } do
      assert(connection:ctx(ssl.ctx_new "TLS"))
      support.fails("the context has changed since DANE was enabled", connection:dup())
    end
  end)

  it("trusts by DANE", function()
    local hash = openssl.digest.digest("sha256", link.leaf.cert:export "der", true)
    for record, good in pairs { [hash] = true, [support.tamper(hash)] = false } do
      local ctx = ssl.ctx_new "TLS"
      assert(ctx:dane())
      local client, server = link.new(ctx)
      assert(client:dane "localhost")
      assert(client:add_tlsa(3, 0, 1, record))
      assert(link.shake(client, server))
      assert.equal(good, (client:getpeerverification()))
    end
  end)

  it("gets and sets properties", function()
    local client, server = link.new(link.client_context "TLSv1.2")
    client:set("hostname", "localhost", "verify_depth", 3)
    support.fails("not finished", client:export_keying_material("label", 8))
    assert(link.shake(client, server))
    assert.same({ "localhost", "server", "TLSv1.2", 0x303 }, { server:get("hostname", "side", "version", "iversion") })
    assert.same({ 3, -1, 0 }, { client:get("verify_depth", "fd", "verify_result") })
    assert.equal(link.leaf.cert, client:get("certificates")[1])
    assert.equal(link.leaf.cert, server:local_chain()[1])
    assert.equal(12, #client:finished())
    assert.equal(client:finished(), server:peer_finished())
    support.contains(server:get "shared_ciphers", client:cipher().name)
    assert.is_false(client:cache_hit())
    client:set("rfd", 70, "wfd", 71)
    assert.same({ 70, 71 }, { client:get("rfd", "wfd") })
    support.raises("invalid option 'state'", client.set, client, "state", 1)
  end)

  -- Only `make memcheck` would see the stray write of many releases of OpenSSL.
  it("lists no shared suite where there is none", function()
    local near = ssl.ctx_new("TLS", "ECDHE-ECDSA-AES128-GCM-SHA256"):version(0x303, 0x303)
    local far = ssl.ctx_new("TLS", "ECDHE-ECDSA-AES256-GCM-SHA384")
    assert(far:use(link.leaf.key, link.leaf.cert))
    local client, server = link.new(near, far)
    assert.is_nil((link.shake(client, server)))
    assert.equal("", server:get "shared_ciphers" or "")
  end)

  it("changes its identity, but not during a handshake", function()
    local client, server = link.new(nil, ssl.ctx_new "TLS")
    support.fails("does not belong", server:use(link.leaf.cert, link.ca.key))
    assert(server:use(link.leaf.cert, link.leaf.key))
    client:handshake()
    support.fails("under way", client:ctx(link.client_context()))
    assert(link.shake(client, server))
    assert.equal(link.leaf.cert, (client:peer()))
  end)

  it("renegotiates in TLS 1.2 only", function()
    local client, server = link.connected(link.client_context "TLSv1.2")
    local before = client:finished()
    assert(server:renegotiate())
    assert.is_true(server:renegotiate_pending())
    for _ = 1, 4 do
      assert.same({ false, false }, { (server:read()), (client:read()) })
    end
    assert.is_false(server:renegotiate_pending())
    assert.not_equal(before, client:finished())
    support.fails("ssl", link.connected():renegotiate())
  end)

  it("speaks DTLS within its MTU", function()
    local client, server = link.new(link.client_context "DTLS", link.server_context "DTLS")
    support.fails("ssl", client:renegotiate())
    assert(client:set("mtu", 1200))
    support.fails("too small", server:set("mtu", 10))
    client:handshake()
    assert.is_number(client:get "dtls_timeout")
    assert(link.shake(client, server))
    support.fails("before the handshake", client:set_connect_state())
    client:write "datagram"
    assert.same({ "datagram", "DTLSv1.2" }, { server:read(), server:get "version" })
  end)

  it("lets a callback ask about it, but not drive it", function()
    local ctx = link.client_context()
    local client, server, side
    ctx:verify_mode(ssl.peer, function()
      side = client:get "side"
      return client:read()
    end)
    client, server = link.new(ctx)
    support.raises("in use by its callback", link.shake, client, server)
    assert.equal("client", side)
  end)

  it("gets no client certificate from an engine that has none", function()
    local engine = openssl.engine "openssl"
    if not engine then return pending "this OpenSSL has no engines" end
    support.fails("cannot load a client certificate", engine:load_ssl_client_cert((link.new())))
  end)

  it("fails each time without a transport", function()
    local bare = link.server_context():ssl()
    for _, method in ipairs { "accept", "accept", "read", "shutdown" } do
      support.fails("ssl", bare[method](bare))
      support.contains(select(2, openssl.error()), "no transport")
    end
  end)

  it("fails over a filter that has lost its sink", function()
    local filter, sink = bio.filter "buffer", bio.mem()
    local client = link.client_context():ssl(filter:push(sink))
    sink:pop()
    assert.is_nil((client:handshake()))
  end)
end)

describe("an ssl session", function()
  for version in pairs(link.VERSIONS) do
    it("resumes " .. version .. " after export and import", function()
      local client_ctx, server_ctx = link.client_context(version), link.server_context()
      local first = link.connected(client_ctx, server_ctx)
      first:read()
      for _, pem in ipairs { true, false } do
        local session = assert(ssl.session_read(first:session():export(pem)))
        assert.equal(link.leaf.cert, session:peer())
        local client, server = link.new(client_ctx, server_ctx)
        assert.is_true(client:session(session))
        assert(link.shake(client, server))
        assert.same({ true, true }, { client:session_reused(), server:cache_hit() })
        support.rejects("before the handshake", client:session(session))
      end
    end)
  end

  it("that is a copy has no tie to the cache of its original", function()
    local far = link.server_context()
    assert(far:conf("Options", "-SessionTicket"))
    local client, server = link.connected(link.client_context "TLSv1.2", far)
    local copy, original = server:session(), server:session()
    assert(copy:id "another" and copy:time(1) and copy:timeout(1))
    -- Were the copy in the cache's list, this would take it for expired, and free it.
    far:flush_sessions(os.time())
    assert.same({ "another", true }, { copy:id(), copy:is_resumable() })
    assert.is_true(far:session(original, false))
    client:shutdown()
  end)

  it("has an id and times, and refuses what does not fit", function()
    local session = ssl.session_new()
    assert(session:id "name" and session:time(50) and session:timeout(500))
    assert.same({ "name", 50, 500 }, { session:id(), session:time(), session:timeout() })
    support.rejects("too long", session:id(("x"):rep(33)))
    support.fails("empty", session:export())
    assert.is_nil(session:peer())
    support.fails("TLS session", ssl.session_read(link.leaf.cert:export()))
  end)
end)

describe("the ssl filter", function()
  --- A buffer, the filter and half a pair; and a server on the other half.
  local function chain(ctx)
    local near, far = bio.pair()
    return bio.filter("buffer"):push(bio.filter("ssl", ctx:ssl())):push(near), link.server_context():ssl(far, true)
  end

  local function shake(head, server)
    head:handshake()
    server:handshake()
    return head:handshake()
  end

  it("runs callbacks from within a chain, which keeps its connection", function()
    local ctx, calls = link.client_context(), 0
    ctx:verify_mode(ssl.peer, function()
      calls = calls + 1
      return true
    end)
    local head, server = chain(ctx)
    collectgarbage()
    assert(shake(head, server))
    assert.equal(2, calls)
    assert(server:write "one\ntwo\n")
    assert.equal("one\n", head:gets())
    assert.equal(head:ssl(), head:next():ssl())
    head:shutdown()
    assert.same({ false, 0 }, { server:read() })
    support.fails("not an ssl bio", bio.mem():ssl())
  end)

  it("fails if the verify callback cannot be reached", function()
    local ctx, near, far = link.client_context(), bio.pair()
    ctx:verify_mode(ssl.peer, function() return true end)
    local head, inner = bio.filter "buffer", bio.filter "buffer"
    head:push(inner)
    inner:push(bio.filter("ssl", ctx:ssl(near)))
    support.fails("certificate verify failed", shake(head, link.server_context():ssl(far, true)))
  end)

  it("cannot be taken apart by its callback", function()
    local ctx = link.client_context()
    local head, server
    ctx:verify_mode(ssl.peer, function() return head:next():pop() end)
    head, server = chain(ctx)
    support.raises("in use by its callback", shake, head, server)
  end)
end)
