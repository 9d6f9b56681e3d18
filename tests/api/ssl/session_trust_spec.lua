local link = require "support.link"
local openssl = require "openssl"
local pki = require "support.pki"
local server = require "support.server"
local streams = require "support.streams"
local support = require "support"

local ssl = openssl.ssl
local other = pki.issue("Other CA", pki.CA)
local middle = pki.issue("Middle CA", pki.CA, link.ca)
local deep = pki.issue("deep", "subjectAltName = DNS:localhost", middle)

--- The session, exported, and whether it was a resumed one. Nothing if either side refuses.
local function visit(near, far, session, name)
  local client, accepted = link.new(near, far)
  if session then assert(client:session(session)) end
  if name then assert(client:set("hostname", name)) end
  if not (link.shake(client, accepted) and accepted:write "x" and client:read()) then return end
  client:shutdown()
  accepted:shutdown()
  return client:session():export(), client:session_reused()
end

local function resumes(...) return (select(2, visit(...))) end

local function demanding(authority)
  local ctx = link.server_context()
  assert(ctx:verify_locations(authority.path))
  ctx:verify_mode(ssl.peer + ssl.fail)
  return ctx
end

for version, number in pairs(link.VERSIONS) do
  describe("a session of " .. version, function()
    local function presenting(identity, chain)
      local ctx = link.client_context(version)
      assert(ctx:use(identity.key, identity.cert, chain))
      return ctx
    end

    it("is offered only under roots that its chain passes, intermediates and all", function()
      local far = ssl.ctx_new "TLS"
      assert(far:use(deep.key, deep.cert, { middle.cert }))
      local session = assert(visit(link.client_context(version), far))
      assert.is_true(resumes(link.client_context(version), far, session))
      for _, change in ipairs {
        function(ctx) ctx:cert_store(openssl.x509.store.new { other.cert }) end,
        function(ctx) ctx:verify_flags "crl_check" end,
        function(ctx) ctx:verify_depth(0) end,
        function(ctx) ctx:verify_mode(ssl.peer, function() return false end) end,
        function(ctx) ctx:set_cert_verify(function() return false end) end,
      } do
        local near = link.client_context(version)
        change(near)
        assert.is_nil(resumes(near, far, session))
      end
    end)

    for command, place in pairs {
      VerifyCAFile = other.path,
      VerifyCAStore = other.path,
      ["-verifyCApath"] = other.path:match "(.*)/",
    } do
      it("is judged on either side by the roots of " .. command .. ", which replace the context's", function()
        for side = 1, 2 do
          local contexts = { presenting(link.leaf), demanding(link.ca) }
          local session = assert(visit(contexts[1], contexts[2]))
          assert(contexts[side]:conf(command, place))
          assert.is_nil(resumes(contexts[1], contexts[2], session))
          assert(contexts[side]:conf("VerifyCAFile", link.ca.path))
          assert.is_true(resumes(contexts[1], contexts[2], (assert(visit(contexts[1], contexts[2])))))
        end
      end)
    end

    it("that was never verified is not offered by a client that verifies", function()
      local lax, far = ssl.ctx_new("TLS"):version(number, number), link.server_context()
      local session = assert(visit(lax, far))
      assert.is_true(resumes(lax, far, session))
      assert.is_false(resumes(link.client_context(version), far, session))
      lax:verify_mode(ssl.peer)
      assert.is_nil(resumes(lax, far, session))
    end)

    it("is not offered with another client certificate", function()
      local far = demanding(link.ca)
      local session = assert(visit(presenting(link.leaf), far))
      assert.is_true(resumes(presenting(link.leaf), far, session))
      assert.is_false(resumes(presenting(deep, { middle.cert }), far, session))
    end)

    for _, kind in ipairs { "all", "no_ticket" } do
      it("does not outlive a server's trust, with the option " .. kind, function()
        local near, far = presenting(deep, { middle.cert }), demanding(link.ca)
        far:options(kind)
        local session, again = visit(near, far, (assert(visit(near, far))))
        assert.is_true(again)
        far:cert_store(openssl.x509.store.new { other.cert })
        assert.is_nil(resumes(near, far, session))
      end)
    end

    it("without a certificate does not open a server that has come to demand one", function()
      local near, far = link.client_context(version), demanding(link.ca)
      far:verify_mode(ssl.peer)
      local session = assert(visit(near, far))
      assert.is_true(resumes(near, far, session))
      far:verify_mode(ssl.peer + ssl.fail)
      assert.is_nil(resumes(near, far, session))
    end)

    it("of one virtual host does not open the default host", function()
      local near, far = presenting(link.leaf), demanding(other)
      far:set_servername_callback { ["tenant.test"] = demanding(link.ca), ["admin.test"] = demanding(other) }
      local session = assert(visit(near, far, nil, "tenant.test"))
      assert.is_true(resumes(near, far, session, "tenant.test"))
      assert.is_nil(resumes(near, far, session))
      assert.is_nil(resumes(near, far, session, "admin.test"))
      far:options "no_ticket"
      assert.is_nil(resumes(near, far, assert(visit(near, far, nil, "tenant.test"))))
    end)

    it("ends with a CRL that either side's store gains", function()
      local revoked = { { sn = link.leaf.cert:serial(false), time = os.time() - 9 } }
      local crl = openssl.x509.crl.new(revoked, link.ca.cert, link.ca.key)
      for side = 1, 2 do
        local near, far = presenting(link.leaf), demanding(link.ca)
        local session, ctx = assert(visit(near, far)), select(side, near, far)
        assert(ctx:cert_store():add(crl) and ctx:verify_flags "crl_check")
        assert.is_nil(resumes(near, far, session))
      end
    end)
  end)
end

describe("tls.connect", function()
  after_each(function()
    streams.close_all()
    server.stop_all()
  end)

  it("offers openssl s_server a session only with the certificate that made it", function()
    local port = server.s_server(streams.server, "-rev -verify 1").port
    local function call(identity, session)
      local stream = assert(streams.connect(port, { cert = identity.cert, key = identity.key, session = session }))
      assert(stream:send "ab\n" and stream:receive())
      local made, reused = stream:session():export(), stream:session_reused()
      stream:close()
      return reused, made
    end
    local _, session = call(streams.client)
    assert.same({ true, false, false }, { call(streams.client, session), call(deep, session), (call({}, session)) })
  end)
end)

describe("a set of flags", function()
  it("is refused, since it would turn none on", function()
    local ctx = ssl.ctx_new "TLS"
    support.raises("not a set", ctx.verify_mode, ctx, { peer = true })
    support.raises("not a set", ctx.verify_flags, ctx, { crl_check = true })
    support.raises("not a set", ctx.verify_mode, ctx, { "peer", fail = true })
  end)

  it("is taken if nothing in it would be lost", function()
    local ctx = ssl.ctx_new "TLS"
    ctx:verify_mode { "peer", peer = true, fail = false }
    assert.equal(ssl.peer, (ctx:verify_mode()))
    ctx:verify_mode { none = true }
    assert.equal(ssl.none, (ctx:verify_mode()))
  end)
end)
