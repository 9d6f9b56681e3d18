local authority = require "support.authority"
local pair = require "support.ssl_pair"
local pki = require "support.pki"
local shell = require "support.shell"
local support = require "support"

local context = require "ssl.context"
local ssl = require "ssl"

local UNKNOWN_ISSUER = "unable to get local issuer certificate"

local function serving(identity)
  return { certificate = identity.path, key = identity.key_path }
end

local function names(chain)
  for index, certificate in ipairs(chain) do
    chain[index] = pair.common_name(certificate)
  end
  return chain
end

describe("verification in ssl", function()
  local middle = pki.issue("middle", pki.CA, pair.root)
  local function behind_middle(leaf)
    return { certificate = shell.file(shell.read(leaf.path) .. shell.read(middle.path)), key = leaf.key_path }
  end

  it("is off by default, but its result is there", function()
    local client, server = pair.connect()
    assert.is_false((client:getpeerverification()))
    assert.is_string(select(2, client:getpeerverification()))
    assert.same({ true }, { server:getpeerverification() })
    assert.is_nil(server:getpeercertificate())
    assert.same({}, server:getpeerchain())
  end)

  it("refuses an unknown issuer, a missing certificate and a chain that is too deep", function()
    local outcomes = { pair.handshake(pair.wrap { verify = "peer" }) }
    assert.same({ "certificate verify failed", "tlsv1 alert unknown ca" }, outcomes)
    local _, outcome = pair.handshake(pair.wrap(nil, { verify = { "peer", "fail_if_no_peer_cert" } }))
    assert.equal("peer did not return a certificate", outcome)
    local server = behind_middle(authority.issue("leaf", middle))
    pair.connect({ verify = "peer", cafile = pair.root.path, depth = 1 }, server)
    outcome = pair.handshake(pair.wrap({ verify = "peer", cafile = pair.root.path, depth = 0 }, server))
    assert.equal("certificate verify failed", outcome)
  end)

  it("lists every fault by depth under lsec_continue", function()
    local ctx = assert(ssl.newcontext(pair.client { verifyext = "lsec_continue" }))
    assert(context.setverify(ctx, "peer"))
    local client = pair.connect(ctx, behind_middle(authority.issue("old", middle, -1)))
    assert.same({ false, { { "certificate has expired" }, { UNKNOWN_ISSUER } } }, { client:getpeerverification() })
    client = pair.connect(ctx, behind_middle(authority.issue("new", middle)))
    assert.same({ false, { [2] = { UNKNOWN_ISSUER } } }, { client:getpeerverification() })
    assert(ctx:setverifyext())
    assert.equal("certificate verify failed", (pair.handshake(pair.wrap(ctx))))
  end)

  it("takes a server's certificate from a client under lsec_ignore_purpose", function()
    local ctx = assert(ssl.newcontext(pair.server { verify = "peer", cafile = pair.root.path }))
    local function outcome(identity) return (select(2, pair.handshake(pair.wrap(serving(identity), ctx)))) end
    assert.equal("certificate verify failed", outcome(pair.host))
    assert(ctx:setverifyext "lsec_ignore_purpose")
    assert.is_true(outcome(pair.host))
    assert(ctx:setverifyext())
    assert.equal("certificate verify failed", outcome(pair.host))
    assert.is_true(outcome(pair.user))
  end)

  it("wants a CRL under crl_check", function()
    local client = pair.connect { cafile = pair.root.path, verifyext = "crl_check" }
    assert.same({ false, "unable to get certificate CRL" }, { client:getpeerverification() })
  end)

  it("numbers certificates from the leaf on both sides", function()
    local client, server = behind_middle(authority.issue("a", middle)), behind_middle(authority.issue("b", middle))
    server.verify, server.cafile = "peer", pair.root.path
    client, server = pair.connect(client, server)
    assert.same({ "a", "middle" }, names(client:getlocalchain()))
    assert.same({ "a", "middle" }, names(server:getpeerchain()))
    assert.same({ "b", "middle" }, names(server:getlocalchain()))
    assert.same({ "b", "middle" }, names(client:getpeerchain()))
    for _, side in ipairs { client, server } do
      for _, get in ipairs { side.getpeercertificate, side.getlocalcertificate } do
        assert.equal("middle", pair.common_name(get(side, 2)))
        assert.is_nil(get(side, 3))
        assert.same({ nil, "invalid certificate index" }, { get(side, 0) })
      end
    end
  end)

  it("matches DANE records", function()
    local digest = shell.openssl "dgst -sha256 -binary"(shell.openssl("x509 -outform DER -in %s", pair.host.path)())
    local function outcome(dane, host, data)
      local client, server = pair.wrap { verify = "peer", dane = dane }
      assert.is_true(client:setdane(host))
      assert.is_false(client:settlsa(3, 0, 1, "short"))
      assert.is_true(client:settlsa(3, 0, 1, data))
      return (pair.handshake(client, server))
    end
    assert.is_true(outcome(true, "host.test", digest))
    assert.is_true(outcome({ "no_ee_namechecks" }, "other.test", digest))
    assert.equal("certificate verify failed", outcome(true, "other.test", digest))
    assert.equal("certificate verify failed", outcome(true, "host.test", support.tamper(digest)))
    assert.is_false(pair.wrap():setdane "host.test")
  end)
end)

describe("negotiation in ssl", function()
  local other = assert(ssl.newcontext(pair.server(serving(pki.issue("other.test", "keyUsage = digitalSignature")))))

  it("picks a context by name from a map that can still change", function()
    local map = {}
    local client, server = pair.wrap(nil, { certificate = false, key = false })
    assert.equal(0, select("#", client:sni "other.test"))
    server:sni(map, true)
    map["other.test"] = other
    assert.same({ true, true }, { pair.handshake(client, server) })
    assert.equal("other.test", pair.common_name(client:getpeercertificate()))
    assert.equal("other.test", server:getsniname())
    support.raises("SSL:Context expected", server.sni, server, { name = 1 })
  end)

  it("refuses an unknown name only when strict", function()
    local function outcome(name, strict)
      local client, server = pair.wrap()
      if name then client:sni(name) end
      server:sni({ ["other.test"] = other }, strict)
      local first, second = pair.handshake(client, server)
      return first == true and pair.common_name(client:getpeercertificate()) or { first, second }
    end
    assert.same({ "tlsv1 unrecognized name", "callback failed" }, outcome("unknown.test", true))
    assert.equal("other.test", outcome("OTHER.test", true))
    assert.equal("host.test", outcome("unknown.test", false))
    assert.equal("host.test", outcome(nil, true))
  end)

  it("follows the server's order in ALPN, and does without an overlap", function()
    assert.equal("b", pair.connect({ alpn = { "a", "b" } }, { alpn = { "c", "b", "a" } }):getalpn())
    assert.is_nil(pair.connect({ alpn = "a" }, { alpn = { "b" } }):getalpn())
    assert.is_nil(pair.connect({ alpn = "a" }, { alpn = function() end }):getalpn())
    assert.is_nil(pair.connect({ alpn = "a" }, { alpn = function() return "b" end }):getalpn())
    assert.equal("b", pair.connect({ alpn = { "a", "b" } }, { alpn = function(offer) return offer[2] end }):getalpn())
  end)

  it("runs callbacks on the caller's coroutine, and passes their errors on", function()
    local seen
    local settings = pair.server { alpn = function() seen = coroutine.running() error "no luck" end }
    local ctx = coroutine.wrap(function() return ssl.newcontext(settings) end)()
    collectgarbage()
    local caller = coroutine.create(function() pair.connect({ alpn = "a" }, ctx) end)
    support.contains(select(2, coroutine.resume(caller)), "no luck")
    assert.equal(caller, seen)
  end)

  it("agrees on a pre-shared key, and on no other", function()
    local seen = {}
    local function lookup(identity, longest)
      seen.server = { identity, longest }
      return identity == "me" and "sixteen byte key" or nil
    end
    local function outcome(identity, key)
      local function offer(...)
        seen.client = { ... }
        return identity, key
      end
      local server = { certificate = false, key = false, ciphers = "PSK", psk = { hint = "who", callback = lookup } }
      return (select(2, pair.handshake(pair.wrap({ protocol = "tlsv1_2", ciphers = "PSK", psk = offer }, server))))
    end
    assert.is_true(outcome("me", "sixteen byte key"))
    assert.same({ client = { "who", 255, 512 }, server = { "me", 512 } }, seen)
    assert.equal("psk identity not found", outcome("you", "sixteen byte key"))
    assert.is_string(outcome("me", "some other value"))
  end)
end)
