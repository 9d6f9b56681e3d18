local contexts = require "support.contexts"
local openssl = require "openssl"
local pki = require "support.pki"
local shell = require "support.shell"
local support = require "support"

local ssl = openssl.ssl
local meet, presenting, verifying, refused = contexts.meet, contexts.presenting, contexts.verifying, contexts.refused
local root, leaf, stranger = contexts.root, contexts.leaf, contexts.stranger

local function has(list, name)
  return (" " .. table.concat(list, " ") .. " "):find(" " .. name .. " ", 1, true) ~= nil
end

describe("a context's settings", function()
  it("start at version 1.2 under every old name", function()
    for _, name in ipairs { "TLS", "SSLv23_client", "SSLv2", "SSLv3-server", "TLSv1", "TLSv1_2_server" } do
      assert.same({ 0x303, 0 }, { ssl.ctx_new(name):version() })
    end
    assert.equal(0xfefd, (ssl.ctx_new "DTLSv1-client":version()))
    support.raises("unknown protocol 'QUIC'", ssl.ctx_new, "QUIC")
  end)

  it("bound the version on both sides", function()
    local ctx = ssl.ctx_new()
    assert.same({ 0x303, 0x304 }, { ctx:version(0x303, 0x304):version() })
    support.raises("below the minimum", ctx.version, ctx, 0x304, 0x303)
    support.raises("unknown protocol version", ctx.version, ctx, 0xfefd)
    assert.equal("TLSv1.2", meet(ctx:version(nil, 0x303), presenting()):get "version")
    refused("protocol", meet(ctx, presenting():version(0x304)))
  end)

  it("apply both halves of a cipher list", function()
    local ciphers = "TLS_AES_128_GCM_SHA256:ECDHE-ECDSA-AES128-GCM-SHA256:!RC4"
    assert.equal("TLS_AES_128_GCM_SHA256", meet(ssl.ctx_new("TLS", ciphers), presenting()):current_cipher().name)
    local older = ssl.ctx_new("TLS", ciphers):version(0x303, 0x303)
    assert.equal("ECDHE-ECDSA-AES128-GCM-SHA256", meet(older, presenting()):current_cipher().name)
    support.raises("no cipher match", ssl.ctx_new, "TLS", "NO-SUCH-CIPHER")
  end)

  it("take options by name and by number, also as LuaJIT's negative ones", function()
    local ctx = ssl.ctx_new()
    local set = ctx:options(ssl.no_ticket, "NO_TLSv1_3", "no_sslv2", -0x80000000)
    assert.is_true(has(set, "no_ticket") and has(set, "cryptopro_tlsext_bug") and not has(set, "all"))
    assert.equal("TLSv1.2", meet(ctx, presenting()):get "version")
    assert.is_false(has(ctx:options(true, "no_ticket"), "no_ticket"))
    support.raises("invalid option 'no_tiket'", ctx.options, ctx, "no_tiket")
  end)

  it("set modes as the manual and luvit do", function()
    local ctx = ssl.ctx_new()
    assert.is_true(has({ ctx:mode(true, "release_buffers") }, "release_buffers"))
    assert.is_true(has({ ctx:mode "no_auto_chain" }, "no_auto_chain"))
    assert.same({ "release_buffers" }, { ctx:mode(false, "no_auto_chain", "auto_retry") })
  end)

  it("read back", function()
    local ctx = ssl.ctx_new()
    assert.same({ 7200, 60, 9, 5 }, { ctx:timeout(60), ctx:timeout(), ctx:verify_depth(9), ctx:num_tickets(5) })
    ctx:quiet_shutdown(true)
    assert.equal(1, ctx:quiet_shutdown())
    assert.same({ 0, "none" }, { ctx:verify_mode() })
    ctx:verify_mode(ssl.peer + ssl.once)
    assert.same({ 5, "peer", "once" }, { ctx:verify_mode() })
    support.raises("must be none, or peer", ctx.verify_mode, ctx, 64)
    assert.same({ "server" }, ctx:session_cache_mode("both", "no_internal"))
    assert.same({ "both", "no_internal" }, ctx:session_cache_mode(0))
    assert.same({ "off" }, ctx:session_cache_mode())
  end)

  it("take SSL_CONF commands", function()
    local client, server = ssl.ctx_new(), ssl.ctx_new()
    assert(server:conf("Certificate", leaf.path) and server:conf("PrivateKey", leaf.key_path))
    assert(client:conf "-no_tls1_3")
    assert.equal("TLSv1.2", meet(client, server):get "version")
    support.raises("unknown configuration command 'Typo'", client.conf, client, "Typo", "1")
    support.raises("needs a value", client.conf, client, "Groups")
    support.fails("MinProtocol: bad value", client:conf("MinProtocol", "TLSv9"))
  end)

  it("never prompt for a passphrase", function()
    local locked = shell.file(shell.openssl("pkey -aes128 -passout pass:secret -in %s", leaf.key_path)())
    local script = shell.file(("print((require 'openssl'.ssl.ctx_new():conf('PrivateKey', %q)))"):format(locked))
    assert.same({ "nil\n", "" }, { shell.run(shell.interpreter .. " " .. script, "secret\n") })
    local headers = "\nProc-Type: 4,ENCRYPTED\nDEK-Info: AES-128-CBC," .. ("0"):rep(32) .. "\n\n"
    local folder = shell.folder()
    shell.write(folder .. "/ca.pem", (shell.read(root.path):gsub("\n", headers, 1)))
    support.fails("is encrypted", ssl.ctx_new():conf("ClientCAFile", folder .. "/ca.pem"))
    support.fails("is encrypted", ssl.ctx_new():conf("RequestCAPath", folder))
    assert(ssl.ctx_new():conf("ClientCAFile", shell.file(shell.read(locked) .. shell.read(root.path))))
  end)

  it("choose the curve", function()
    local client, server = ssl.ctx_new(), presenting()
    assert(client:set_tmp("ecdh", "secp384r1") and server:set_tmp("ecdh", shell.read(leaf.key_path)))
    assert.is_nil((meet(client, server)))
    assert(client:set_tmp("ecdh", function() return "prime256v1" end))
    assert(meet(client, server))
    support.raises("unknown curve", client.set_tmp, client, "ecdh", "nope")
  end)

  it("supply DH parameters", function()
    if not pcall(ssl.ctx_new, "TLS", "kDHE") then return pending "this host's OpenSSL offers no DHE suites" end
    local pem = shell.openssl "genpkey -genparam -algorithm DH -pkeyopt group:ffdhe2048"()
    local rsa, suite, asked = pki.issue("rsa", "", nil, "rsa:2048"), "DHE-RSA-AES128-GCM-SHA256", 0
    local client = ssl.ctx_new("TLS", suite):version(0x303, 0x303)
    -- If a client names DH groups, OpenSSL 4 takes one of those (RFC 7919).
    assert(client:conf("Groups", "P-256"))
    refused("no shared cipher", meet(client, presenting(rsa, suite)))
    for _, source in ipairs { pem, function() asked = asked + 1 return pem end, false } do
      local server = presenting(rsa, suite)
      assert(server:set_tmp("dh", source or nil))
      assert.equal(suite, assert(meet(client, server)):current_cipher().name)
    end
    assert.equal(1, asked)
  end)

  it("name alerts", function()
    assert.same({ "W", "fatal" }, { ssl.alert_type(1), ssl.alert_type(2, true) })
    assert.equal("unknown CA", ssl.alert_desc(48, true))
    assert.same({ "F", "HF" }, { ssl.alert_string(0x228) })
  end)
end)

describe("a context's certificates", function()
  it("stay as they were after a key that does not match", function()
    local ctx = presenting()
    support.fails("key values mismatch", ctx:use(leaf.key, stranger.cert))
    support.fails("No such file", ctx:use(leaf.key, "/no/such/file"))
    assert(meet(verifying(), ctx))
  end)

  it("come with their chain, in each form", function()
    local middle = pki.issue("middle", pki.CA, root)
    local far = pki.issue("far", "", middle)
    refused("certificate verify failed", meet(verifying(), presenting(far)))
    local listed, added, filed = ssl.ctx_new(), presenting(far), ssl.ctx_new()
    assert(listed:use(far.key, far.cert, { middle.cert }))
    assert(added:add(root.cert, { middle.cert }))
    assert(filed:use(far.key, shell.file(shell.read(far.path) .. shell.read(middle.path))))
    assert(meet(verifying(), listed) and meet(verifying(), added) and meet(verifying(), filed))
    local shallow = verifying()
    shallow:verify_depth(0)
    refused("certificate verify failed", meet(shallow, listed))
  end)

  it("are demanded of clients", function()
    local server = verifying(presenting())
    refused("did not return a certificate", meet(ssl.ctx_new(), server))
    refused("certificate verify failed", meet(presenting(stranger), server))
    assert.equal(leaf.cert, (select(2, meet(presenting(), server)):peer()))
  end)
end)

describe("a context's trust", function()
  it("shares a store that is filled later", function()
    local ctx, store = verifying(), openssl.x509.store:new()
    ctx:cert_store(store)
    refused("certificate verify failed", meet(ctx, presenting()))
    store:add(root.cert)
    assert(meet(ctx, presenting()))
  end)

  it("lets a store, its certificate, the context and a connection go in any order, or stay until the exit", function()
    local source = [[
      local openssl, link = require "openssl", require "support.link"
      local server_ctx, orders = link.server_context(), 0
      local function make()
        local cert, ctx = openssl.x509.read(link.ca.cert:export()), openssl.ssl.ctx_new()
        local store = openssl.x509.store.new { cert }
        ctx:cert_store(store)
        ctx:verify_mode(openssl.ssl.peer)
        local client, server = link.new(ctx, server_ctx)
        return { cert, store, ctx, client }, server
      end
      for order in ("1234 1243 1324 1342 1423 1432 2134 2143 2314 2341 2413 2431 3124 3142 3214 3241 3412 3421"
        .. " 4123 4132 4213 4231 4312 4321"):gmatch "%d+" do
        local objects, server = make()
        for index in order:gmatch "." do
          if index == "4" then assert(link.shake(objects[4], server)) end
          objects[tonumber(index)] = false
          collectgarbage()
          collectgarbage()
        end
        orders = orders + 1
      end
      kept = make()
      io.write(orders)
    ]]
    assert.equal("24", (shell.lua(source)))
  end)

  it("follows a CA file that changes, and stays apart from other contexts'", function()
    local path, before, after = shell.file(shell.read(root.path)), ssl.ctx_new(), ssl.ctx_new()
    assert(before:verify_locations(path))
    before:cert_store():add(stranger.cert)
    refused("certificate verify failed", meet(verifying(), presenting(stranger)))
    shell.write(path, shell.read(stranger.path))
    assert(after:verify_locations(path))
    after:verify_mode(ssl.peer)
    refused("certificate verify failed", meet(after, presenting()))
    assert(meet(after, presenting(stranger)))
    support.fails("/no/such/file", after:verify_locations "/no/such/file")
  end)

  it("never changes the system's roots for others", function()
    local first, second = ssl.ctx_new(), ssl.ctx_new()
    assert(first:verify_locations() and second:verify_locations())
    assert(meet(verifying(first), presenting()))
    second:verify_mode(ssl.peer)
    refused("certificate verify failed", meet(second, presenting()))
  end)

  it("checks CRLs from a CA file, also when it was parsed before", function()
    local crl = openssl.x509.crl.new({ { sn = leaf.cert:serial(false), time = os.time() - 9 } }, root.cert, root.key)
    local path = shell.file(shell.read(root.path) .. crl:export())
    for _ = 1, 2 do
      local ctx = ssl.ctx_new()
      assert(ctx:verify_locations(path) and ctx:verify_flags { "crl_check" })
      assert.equal("certificate revoked", select(2, meet(ctx, presenting()):getpeerverification())[1].error_string)
    end
  end)

  it("checks the purpose", function()
    local server, ctx = presenting(pki.issue("c", "extendedKeyUsage = clientAuth", root)), verifying()
    refused("certificate verify failed", meet(ctx, server))
    assert(ctx:set_purpose "sslclient")
    assert(meet(ctx, server))
  end)

  it("can rest on DANE", function()
    local ctx = ssl.ctx_new()
    ctx:verify_mode(ssl.peer)
    assert(ctx:dane "no_ee_namechecks")
    local function pinned(identity)
      local client, server = contexts.pair(ctx, presenting(stranger))
      assert(client:dane "other.test" and client:add_tlsa(3, 0, 0, identity.cert:export "der"))
      return contexts.finish(client, server)
    end
    assert(pinned(stranger))
    refused("certificate verify failed", pinned(leaf))
  end)
end)
