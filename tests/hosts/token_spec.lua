local server = require "support.server"
local shell = require "support.shell"
local support = require "support"

local command, contains, file = shell.openssl, support.contains, shell.file

describe("a key in a PKCS#11 token #hosts", function()
  local token

  lazy_setup(function() token = require "support.token" end)
  after_each(server.stop_all)

  local function check_signature(identity, options, signature)
    local verify = command("dgst -verify %s -signature %s " .. options, identity.public_path, file(signature))
    contains(verify "text", "Verified OK")
    assert.is_false((pcall(verify, "other text")))
  end

  for _, kind in ipairs { "rsa", "ec" } do
    describe("of type " .. kind, function()
      local identity

      lazy_setup(function() identity = token[kind] end)

      local function run(...) return token.run(identity, ...) end

      it("signs in every calling form", function()
        local hash = 'openssl.digest.digest("sha256", "text", true)'
        for _, source in ipairs {
          'key:sign "other text"; put(key:sign "text")',
          'local d = openssl.digest.new "sha256"; d:update "text"; put(key:sign(d))',
          'local s = openssl.digest.signInit("sha256", key); s:signUpdate "text"; put(s:signFinal())',
          'local c = key:ctx():sign_init(); assert(c:ctrl("digest", "sha256")); put(c:sign(' .. hash .. "))",
          "put(key:parse()." .. kind .. ":sign(" .. hash .. ', "sha256"))',
          'assert(engine:set_default "complete"); put(key:sign "text")',
          'assert(engine:finish()); engine = nil; collectgarbage(); put(key:sign "text")',
        } do
          check_signature(identity, "-sha256", run(source))
        end
        check_signature(identity, "-sha512", run 'put(key:sign("text", "sha512"))')
        check_signature(identity, "-sha3-256", run 'put(key:sign("text", "sha3-256"))')
      end)

      it("verifies, and gives its public half", function()
        run [[
          local signature = assert(key:sign "text")
          for _, it in ipairs { key, key:get_public(), (assert(engine:load_public_key(URI))) } do
            assert(it:verify("text", signature) and it:verify("other text", signature) == false)
          end
          assert(key:is_private() and not key:get_public():is_private())
          assert(key:get_public():export "jwk" == cert:pubkey():export "jwk")]]
        for _, form in ipairs { "key:get_public()", "engine:load_public_key(URI)" } do
          assert.equal(shell.read(identity.public_path), run("put(" .. form .. ":export())"))
        end
        assert.equal(shell.read(identity.public_path), run [[
          assert(engine:set_default "complete")
          put(engine:load_private_key(URI):export(true))]])
      end)

      it("refuses every export of the private half", function()
        run([[
          local CAUSE, low = "stays in its engine", key:parse()[%q]
          for _, format in ipairs { "pem", "der", "jwk", "raw" } do
            support.fails(CAUSE, key:export(format))
          end
          support.fails(CAUSE, key:export("pem", true))
          support.fails(CAUSE, key:export("pem", false, "passphrase"))
          support.fails(CAUSE, key:export("pem", { passphrase = "passphrase" }))
          support.fails(CAUSE, openssl.pkcs12.export(cert, key, "password"))
          support.fails(CAUSE, low:export())
          assert(low.d == nil and (low.n or low.x))]], kind)
      end)

      it("issues certificates, for itself and for others", function()
        local root = file(run 'put(assert(openssl.x509.issue { subject = "/CN=Root", key = key, ca = true }):export())')
        assert.equal(shell.read(identity.public_path), command("x509 -in %s -noout -pubkey", root)())
        contains(command("verify -check_ss_sig -CAfile %s %s", root, root)(), "OK")
        local request = command("req -new -noenc -subj /CN=a -newkey ed25519 -keyout %s", file())()
        for _, leaf in ipairs {
          run [[put(assert(openssl.x509.issue {
            subject = "/CN=a", key = openssl.pkey.new "ed25519", issuer = cert, issuer_key = key }):export())]],
          run("put(assert(openssl.x509.req.read(read %q):sign(cert, key, { num_days = 1 })):export())", file(request)),
        } do
          contains(command("verify -CAfile %s", identity.path)(leaf), "OK")
        end
      end)

      it("signs a request", function()
        local request = run [[
          local request = openssl.x509.req.new { CN = "a" }
          assert(request:sign(key) and request:verify() and request:public():export() == cert:pubkey():export())
          put(request:export())]]
        local public, report = shell.run("openssl req -verify -noout -pubkey", request)
        assert.equal(shell.read(identity.public_path), public)
        contains(report, "verify OK")
      end)

      it("signs a CRL", function()
        local list = run "local l = openssl.x509.crl.new(); assert(l:sign(key, cert)); put(l:export())"
        contains(select(2, shell.run("openssl crl -noout -CAfile " .. identity.path, list)), "verify OK")
      end)

      it("signs CMS and PKCS#7", function()
        local verify = command("cms -verify -inform DER -CAfile %s", identity.path)
        assert.equal("text", verify(run 'put(assert(openssl.cms.sign(cert, key, "text", "binary")):export "der")'))
        assert.equal("text", verify(run 'put(assert(openssl.pkcs7.sign("text", cert, key)):export "der")'))
      end)

      it("opens CMS", function()
        local sealed = file(command("cms -encrypt -binary -aes-256-cbc -outform DER %s", identity.path) "secret")
        assert.equal("secret", run("put(openssl.cms.decrypt(openssl.cms.read(read %q), key, cert))", sealed))
      end)

      it("signs a timestamp", function()
        local query = file(command("ts -query -cert -sha256 -data %s", file "text")())
        local answer = run([[
          local authority = assert(openssl.x509.issue {
            subject = "/CN=Time", key = key, issuer = cert, issuer_key = key,
            extensions = { keyUsage = "digitalSignature", extendedKeyUsage = "critical, timeStamping" } })
          put(assert(assert(openssl.ts.resp_ctx_new(authority, key, "1.2.3.4.1")):sign(read %q)):export())]], query)
        contains(command("ts -verify -queryfile %s -in %s -CAfile %s", query, file(answer), identity.path)(), "OK")
      end)

      it("signs an OCSP response", function()
        local query = file()
        command("ocsp -issuer %s -serial 7 -reqout %s", identity.path, query)()
        local answer = run([[
          local request, basic = assert(openssl.ocsp.request_read(read %q)), openssl.ocsp.basicresp_new()
          basic:add(request:parse().requestList[1], openssl.ocsp.GOOD)
          basic:copy_nonce(request)
          assert(basic:sign(cert, key))
          put(basic:response():export())]], query)
        local check = ("openssl ocsp -reqin %s -respin %s -CAfile %s"):format(query, file(answer), identity.path)
        contains(select(2, shell.run(check)), "Response verify OK")
      end)

      local SERVERS = {
        ["tls.listen"] = [[
          local stream = assert(assert(openssl.tls.listen("127.0.0.1", PORT, { cert = cert, key = key })):accept())
          assert(stream:send "hello\n")
          stream:close()]],
        ["openssl.ssl"] = [[
          local context = openssl.ssl.ctx_new "TLS"
          assert(context:use(key, cert))
          local socket = assert(assert(require "socket".bind("127.0.0.1", PORT)):accept())
          local connection = assert(context:ssl(socket:getfd(), true))
          assert(patiently(connection.handshake, connection))
          assert(connection:write "hello\n")
          connection:shutdown()]],
      }
      local CLIENTS = {
        ["tls.connect"] = [[
          local options = { cert = cert, key = key, trust = %q, servername = "peer" }
          local stream = assert(openssl.tls.connect("127.0.0.1", %d, options))
          assert(stream:send "hello\n")
          put(stream:receive "*l")]],
        ["openssl.ssl"] = [[
          local context = openssl.ssl.ctx_new "TLS"
          assert(context:use(key, cert))
          context:cert_store(openssl.x509.store.new { openssl.x509.read(%q) })
          context:verify_mode(openssl.ssl.peer)
          local socket = assert(require "socket".connect("127.0.0.1", %d))
          local connection = assert(context:ssl(socket:getfd()))
          assert(patiently(connection.handshake, connection))
          assert(connection:write "hello\n")
          put(patiently(connection.read, connection))]],
      }

      for _, version in ipairs { "-tls1_2", "-tls1_3" } do
        for name, source in pairs(SERVERS) do
          it("serves with " .. name .. " to s_client " .. version, function()
            local child = server.lua(identity.prelude .. source, token.ENVIRONMENT)
            local client = "s_client -quiet -verify_return_error -CAfile %s -connect %s " .. version
            assert.equal("hello\n", command(client, identity.path, "127.0.0.1:" .. child.port)())
          end)
        end

        for name, source in pairs(CLIENTS) do
          it("identifies " .. name .. " to s_server " .. version, function()
            local peer = require "support.pki".issue("peer", "subjectAltName = DNS:peer")
            local options = " -rev -Verify 1 -verify_return_error -CAfile " .. identity.path
            local child = server.s_server(peer, version .. options)
            contains(run(source, shell.read(peer.path), child.port), "olleh")
            child:expect "Peer certificate: CN ?= ?localhost"
          end)
        end
      end
    end)
  end

  it("loads as the docs say, and not with a wrong PIN", function()
    local example = require "support.markdown".blocks(shell.read "docs/guides/providers.md", "lua")[3]
    local function sign(pin)
      local source = [[local openssl = require "openssl" %s
        io.write((assert(token_key(%q, %q, "pkcs11:token=test;object=ec"):sign "text")))]]
      return (shell.lua(source:format(example, token.MODULE, pin), token.ENVIRONMENT))
    end
    check_signature(token.ec, "-sha256", sign "1234")
    support.raises("cannot load the key", sign, "4321")
  end)

  describe("of type rsa", function()
    local function run(...) return token.run(token.rsa, ...) end

    local function encrypted(options)
      local settings = options:gsub("%S+", "-pkeyopt %0")
      return file(command("pkeyutl -encrypt -pubin -inkey %s " .. settings, token.rsa.public_path) "secret")
    end

    it("signs with PSS, with the salt and the mask that were asked for", function()
      for options, expected in pairs {
        [""] = "rsa_pss_saltlen:32",
        ["salt_length = 5"] = "rsa_pss_saltlen:5",
        ["salt_length = 'max'"] = "rsa_pss_saltlen:222",
        ["mgf1_digest = 'sha512'"] = "rsa_pss_saltlen:32 -sigopt rsa_mgf1_md:sha512",
      } do
        local signature = run('put(key:sign("text", { padding = "pss", ' .. options .. " }))")
        check_signature(token.rsa, "-sha256 -sigopt rsa_padding_mode:pss -sigopt " .. expected, signature)
      end
      check_signature(token.rsa, "-sha256 -sigopt rsa_padding_mode:pss", run [[
        local context = key:ctx():sign_init()
        assert(context:ctrl("digest", "sha256") and context:ctrl("rsa_padding_mode", "pss"))
        put(context:sign(openssl.digest.digest("sha256", "text", true)))]])
    end)

    it("decrypts, and refuses damaged data", function()
      local OAEP = "rsa_padding_mode:oaep "
      for options, settings in pairs {
        ["'pkcs1'"] = "",
        ["'oaep'"] = OAEP,
        ["{ padding = 'oaep', digest = 'sha256' }"] = OAEP .. "rsa_oaep_md:sha256",
        ["{ padding = 'oaep', digest = 'sha256', mgf1_digest = 'sha1' }"] =
          OAEP .. "rsa_oaep_md:sha256 rsa_mgf1_md:sha1",
        ["{ padding = 'oaep', label = 'ab' }"] = OAEP .. "rsa_oaep_label:6162",
        ["{ padding = 'oaep', digest = 'sha256', label = 'ab' }"] = OAEP .. "rsa_oaep_md:sha256 rsa_oaep_label:6162",
      } do
        assert.equal("secret", run("local sealed, options = read %q, " .. options .. [[;
          support.fails("decryption failed", key:decrypt(("\0"):rep(255) .. "\1", options))
          assert(key:decrypt(assert(key:encrypt("again", options)), options) == "again")
          put(key:decrypt(sealed, options))]], encrypted(settings)))
      end
      assert.equal("secret", run("put(key:parse().rsa:decrypt(read %q, 'oaep'))", encrypted(OAEP)))
      assert.equal("secret", run([[
        local context = key:ctx():decrypt_init()
        assert(context:ctrl("rsa_padding_mode", "oaep") and context:ctrl("rsa_oaep_md", "sha256"))
        put(context:decrypt(read %q))]], encrypted(OAEP .. "rsa_oaep_md:sha256")))
    end)

    it("never ignores an OAEP label", function()
      run([[
        local plain, labelled = read %q, read %q
        support.fails("decryption failed", key:decrypt(plain, { padding = "oaep", label = "ab" }))
        support.fails("decryption failed", key:decrypt(labelled, { padding = "oaep", label = "ba" }))
        support.fails("decryption failed", key:decrypt(labelled, "oaep"))
        local context = key:ctx():decrypt_init()
        assert(context:ctrl("rsa_padding_mode", "oaep"))
        support.rejects("give it to key:decrypt", context:ctrl("rsa_oaep_label", "6162"))]],
        encrypted "rsa_padding_mode:oaep", encrypted "rsa_padding_mode:oaep rsa_oaep_label:6162")
    end)

    it("opens PKCS#7, CMS with OAEP, and envelopes", function()
      local mail = file(command("smime -encrypt -binary -aes-256-cbc %s", token.rsa.path) "secret")
      assert.equal("secret", run("put(openssl.pkcs7.read(read %q):decrypt(cert, key))", mail))
      local oaep = "cms -encrypt -binary -aes-256-gcm -recip %s -keyopt rsa_padding_mode:oaep"
      mail = file(command(oaep .. " -keyopt rsa_oaep_md:sha256", token.rsa.path) "secret")
      assert.equal("secret", run("put(openssl.cms.decrypt(openssl.cms.read(read %q), key, cert))", mail))
      assert.equal("secret", run [[
        local sealed, wrapped, iv = assert(cert:pubkey():seal("secret", "aes-256-cbc"))
        put(key:open(sealed, wrapped, iv, "aes-256-cbc"))]])
    end)
  end)

  describe("of type ec", function()
    it("writes signatures as JOSE does", function()
      token.run(token.ec, [[
        local signature = assert(key:sign("text", { format = "raw" }))
        assert(#signature == 64 and cert:pubkey():verify("text", signature, { format = "raw" }))]])
    end)

    it("agrees on a secret", function()
      local peer = file(command "genpkey -algorithm EC -pkeyopt group:P-256" ())
      local expected = command("pkeyutl -derive -inkey %s -peerkey %s", peer, token.ec.public_path)()
      for _, source in ipairs { "put(key:derive(peer:get_public()))", "put(peer:derive(key))" } do
        assert.equal(expected, token.run(token.ec, "local peer = openssl.pkey.read(read %q, true); " .. source, peer))
      end
    end)
  end)
end)
