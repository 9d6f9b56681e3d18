local contexts = require "support.contexts"
local openssl = require "openssl"
local server = require "support.server"
local shell = require "support.shell"
local socket = require "socket"
local support = require "support"

local ssl = openssl.ssl
local meet, presenting, verifying, refused = contexts.meet, contexts.presenting, contexts.verifying, contexts.refused
local root, leaf, stranger = contexts.root, contexts.leaf, contexts.stranger

local function returning(value)
  return function() return value end
end

describe("a verify callback", function()
  it("refuses with 0, false and nil, and accepts with 1", function()
    local ctx = verifying()
    for _, callback in ipairs { returning(0), returning(false), returning(nil) } do
      ctx:verify_mode(ssl.peer, callback)
      refused("certificate verify failed", meet(ctx, presenting()))
    end
    ctx:verify_mode(ssl.peer, returning(1))
    local verified, failures = assert(meet(ctx, presenting(stranger))):getpeerverification()
    assert.same({ false, 18 }, { verified, failures[1].error })
  end)

  it("leaves its refusal in the verdict when the handshake goes on", function()
    local ctx = verifying()
    ctx:verify_mode(ssl.none, returning(false))
    assert.is_false((assert(meet(ctx, presenting())):getpeerverification()))
  end)

  it("takes the manual's arguments after set_verify", function()
    local ctx, seen = verifying(), {}
    assert(ctx:set_verify("peer", function(ok, finding)
      seen[#seen + 1] = { ok, finding.error_depth, finding.current_cert }
      return ok
    end))
    assert(meet(ctx, presenting()))
    assert.same({ { 1, 1, root.cert }, { 1, 0, leaf.cert } }, seen)
  end)

  it("for the whole chain sees OpenSSL's verdict", function()
    local ctx = verifying()
    ctx:set_cert_verify(function(finding) return finding.error == 18 and finding.current_cert == stranger.cert end)
    assert(meet(ctx, presenting(stranger)))
    refused("certificate verify failed", meet(ctx, presenting()))
    ctx:set_cert_verify { always_continue = true }
    assert(meet(ctx, presenting(stranger)))
    ctx:set_cert_verify { verify_depth = 4 }
    assert(meet(ctx, presenting()))
    refused("certificate verify failed", meet(ctx, presenting(stranger)))
  end)
end)

describe("SNI", function()
  it("chooses by table or function, and refuses other names", function()
    local other = presenting(stranger)
    for _, chooser in ipairs { { ["b.test"] = other }, function(name) return name:lower() == "b.test" and other end } do
      local front = presenting()
      local client, accepted = contexts.pair(ssl.ctx_new(), front)
      front:set_servername_callback(chooser)
      client:set("hostname", "B.test")
      assert.equal(stranger.cert, (assert(contexts.finish(client, accepted)):peer()))
      assert.equal(leaf.cert, (meet(ssl.ctx_new(), front):peer()))
      refused("callback failed", meet(ssl.ctx_new(), front, { name = "c.test" }))
    end
  end)

  it("keeps a name's demand for client certificates", function()
    local front, anonymous = presenting(), ssl.ctx_new()
    front:set_servername_callback { open = presenting(), closed = verifying(presenting()) }
    refused("did not return a certificate", meet(anonymous, front, { name = "closed" }))
    local known = assert(meet(presenting(), front, { name = "closed" }))
    assert.is_true(meet(anonymous, front, { name = "closed", session = known:session() }):session_reused())
    local visitor = assert(meet(anonymous, front, { name = "open" }))
    refused("did not return a certificate", meet(anonymous, front, { name = "closed", session = visitor:session() }))
  end)
end)

describe("ALPN", function()
  local function negotiate(choice)
    local client, ctx = ssl.ctx_new(), presenting()
    client:set_alpn_protos { "http/1.1", "h2" }
    ctx:set_alpn_select_cb(choice)
    return meet(client, ctx)
  end

  it("follows the server", function()
    assert.equal("h2", negotiate { "h3", "h2", "http/1.1" }:get_alpn_selected())
    assert.equal("http/1.1", negotiate(function(offered) return offered[1] end):get_alpn_selected())
    assert.is_nil((assert(negotiate(returning(false))):get_alpn_selected()))
  end)

  it("refuses what was not offered", function()
    refused("no application protocol", negotiate { "h3" })
    refused("no application protocol", negotiate(returning "http"))
    support.raises("1 to 255 bytes", negotiate, { "" })
  end)
end)

describe("sessions", function()
  it("resume with a server that verifies clients", function()
    local ctx = verifying(presenting())
    local first = assert(meet(verifying(presenting()), ctx))
    assert.is_true(assert(meet(verifying(), ctx, { session = first:session() })):session_reused())
  end)

  it("pass through an outside cache", function()
    local kept, removed = {}, {}
    local function caching()
      local ctx = presenting():version(0x303, 0x303)
      ctx:options "no_ticket"
      return ctx:set_session_callback(
        function(_, session) kept[session:id()] = session:export(false) end,
        function(_, id) return kept[id] end,
        function(id) removed[#removed + 1] = id end
      )
    end
    local first, accepted = assert(meet(ssl.ctx_new(), caching()))
    local second = caching()
    local again, resumed = assert(meet(ssl.ctx_new(), second, { session = first:session() }))
    assert.is_true(again:session_reused() and resumed:session_reused())
    second:flush_sessions(os.time() + 86400)
    assert.same({ accepted:session():id() }, removed)
    support.fails("not in the cache", second:session(first:session(), false))
    assert(second:session(first:session()) and second:session(first:session(), false))
    -- An outside cache also hears of the session that was not in the inner one.
    assert.equal(3, #removed)
  end)
end)

describe("with the openssl command", function()
  after_each(server.stop_all)

  local function complete(tcp, connection)
    for _ = 1, 400 do
      local done, message = connection:handshake()
      if done ~= false then return done, message end
      socket.select({ tcp }, nil, 0.05)
    end
    error "the handshake stalled"
  end

  local function dial(ctx, options)
    local child = server.s_server(leaf, options)
    local tcp = assert(socket.connect("127.0.0.1", child.port))
    local done, message = complete(tcp, ctx:ssl(tcp:getfd()))
    if done then child:expect "CIPHER is" end
    tcp:close()
    return done, message
  end

  local function serve(ctx, options)
    local listener = assert(socket.bind("127.0.0.1", 0))
    local _, port = listener:getsockname()
    local child = server.spawn("openssl s_client -connect 127.0.0.1:$PORT " .. options, port)
    listener:settimeout(20)
    local tcp = assert(listener:accept())
    local done = complete(tcp, ctx:ssl(tcp:getfd(), true))
    local output = child:finish()
    tcp:close()
    listener:close()
    return done, output
  end

  it("logs the same keys", function()
    local ctx, path, lines = ssl.ctx_new(), shell.file(), {}
    assert(ctx:set_keylog_callback(function(line) lines[#lines + 1] = line end))
    assert(dial(ctx, "-keylogfile " .. path))
    assert.equal(5, #lines)
    for _, line in ipairs(lines) do
      support.contains(shell.read(path), line .. "\n")
    end
  end)

  it("logs no keys unasked, whatever the environment says", function()
    local path = shell.file()
    shell.lua([[require("support.link").connected()]], "SSLKEYLOGFILE=" .. path)
    assert.is_nil((io.open(path)))
  end)

  it("shares keys in both directions", function()
    local key = ("k"):rep(32)
    local options = "-psk_identity me -tls1_2 -cipher PSK-AES128-GCM-SHA256 -psk "
    local client, ctx, hint = ssl.ctx_new("TLS", "PSK"), ssl.ctx_new("TLS", "PSK"), nil
    assert(client:set_psk_client_callback(function(given)
      hint = given
      return "me", key
    end))
    assert(dial(client, "-psk_hint clue " .. options .. support.hex(key)))
    assert.equal("clue", hint)
    assert(ctx:set_psk_server_callback(function(identity) return identity == "me" and key end))
    assert.is_truthy((serve(ctx, options .. support.hex(key))))
    assert.is_nil((serve(ctx, options .. support.hex(support.tamper(key)))))
    client:set_psk_client_callback(function() return "me", ("k"):rep(9999) end)
    support.raises("pre-shared key is longer than", meet, client, ctx)
  end)

  it("staples in both directions", function()
    local path = shell.file()
    local respond = "ocsp -index %s -CA %s -rsigner %s -rkey %s -issuer %s -cert %s -respout %s -noverify"
    shell.openssl(respond, shell.file "", root.path, root.path, root.key_path, root.path, leaf.path, path)()
    local response, client, seen = shell.read(path), ssl.ctx_new(), nil
    assert(client:request_ocsp(function(der)
      seen = der
      return der
    end))
    assert(dial(client, "-status_file " .. path))
    assert.equal(response, seen)
    refused("invalid status response", meet(client, presenting()))
    for _, source in ipairs { response, returning(response) } do
      local ctx = presenting()
      assert(ctx:set_ocsp_response(source))
      support.contains(select(2, serve(ctx, "-status")), "OCSP Response Status: successful")
    end
  end)
end)

describe("a callback does no harm when", function()
  local setters = {
    function(client, _, f) client:verify_mode(ssl.peer, f) end,
    function(client, _, f) client:set_cert_verify(f) end,
    function(client, _, f) client:request_ocsp(f) end,
    function(client, _, f) client:set_keylog_callback(f) end,
    function(client, _, f) client:set_psk_client_callback(f) end,
    function(_, ctx, f) ctx:set_servername_callback(f) end,
    function(_, ctx, f) ctx:set_session_callback(f) end,
    function(client, ctx, f) client:set_alpn_protos { "h2" } ctx:set_alpn_select_cb(f) end,
    function(client, ctx, f) client:request_ocsp() ctx:set_ocsp_response(f) end,
  }

  it("it raises", function()
    for _, set in ipairs(setters) do
      local client, ctx, thrown = verifying(), presenting(), {}
      set(client, ctx, function() error(thrown) end)
      assert.equal(thrown, select(2, pcall(meet, client, ctx, { name = "a.test" })))
    end
  end)

  it("it yields", function()
    local ctx = verifying()
    ctx:verify_mode(ssl.peer, function() return coroutine.yield() end)
    support.raises("yield", coroutine.wrap(meet), ctx, presenting())
  end)

  it("its coroutine and its context have been collected", function()
    local calls = 0
    local client, accepted = coroutine.wrap(function()
      local ctx = verifying()
      ctx:verify_mode(ssl.peer, function(finding)
        calls = calls + 1
        return finding.preverify_ok
      end)
      return contexts.pair(ctx, presenting())
    end)()
    collectgarbage()
    collectgarbage()
    assert(contexts.finish(client, accepted))
    assert.equal(2, calls)
  end)

  it("it replaces the store, removes itself and finalises its context", function()
    local ctx = verifying()
    assert(ctx:verify_flags "crl_check")
    ctx:verify_mode(ssl.peer, function()
      ctx:cert_store(openssl.x509.store.new())
      ctx:verify_mode(ssl.peer)
      getmetatable(ctx).__gc(ctx)
      collectgarbage()
      return true
    end)
    assert(meet(ctx, presenting()))
    support.raises("openssl.ssl_ctx is closed", ctx.timeout, ctx)
  end)

  it("it drives or finalises its connection", function()
    local ctx, refusals = verifying(), 0
    local client, accepted = contexts.pair(ctx, presenting())
    ctx:set_cert_verify(function()
      for _, method in ipairs { "handshake", "read", "shutdown", "clear", "set_accept_state" } do
        refusals = refusals + (pcall(client[method], client) and 0 or 1)
      end
      getmetatable(client).__gc(client)
      return true
    end)
    support.raises("openssl.ssl is closed", contexts.finish, client, accepted)
    assert.equal(5, refusals)
  end)

  it("it refers to its own context, which is still collected", function()
    local alive = setmetatable({}, { __mode = "k" })
    coroutine.wrap(function()
      local ctx = ssl.ctx_new()
      ctx:set_servername_callback(function() return ctx end)
      alive[ctx] = true
    end)()
    for _ = 1, 3 do
      collectgarbage()
    end
    assert.is_nil(next(alive))
  end)
end)
