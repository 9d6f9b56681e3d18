-- Modern keys in certificates, requests, CRLs, CMS and TLS.
local keys = require "support.keys"
local openssl = require "support.openssl"
local pki = require "support.pki"
local schemes = require "support.signature_schemes"
local server = require "support.server"
local shell = require "support.shell"
local streams = require "support.streams"
local support = require "support"
local versions = require "support.versions"
local cms, x509 = openssl.cms, openssl.x509
local fails, rejects = support.fails, support.rejects

local function self_signed(alg, skip)
  local key = keys.new(alg, skip)
  local cert = assert(x509.issue { subject = "/CN=own", key = key, ca = true })
  return { cert = cert, key = key, path = shell.file(cert:export()), key_path = keys.file(key) }
end

local function certified(key, issuer)
  return assert(x509.issue { dns = "localhost", key = key, issuer = issuer.cert, issuer_key = issuer.key })
end

describe("a key of", function()
  after_each(function()
    streams.close_all()
    server.stop_all()
  end)

  for _, alg in ipairs { "ed25519", "ed448", "rsa-pss", "ml-dsa-44", "ml-dsa-65", "ml-dsa-87" } do
    it(alg .. " signs certificates, requests and CRLs", function()
      local root = self_signed(alg, pending)
      local request = assert(x509.req.new(x509.name.new { { CN = "a" } }, root.key)):export "der"
      assert.is_true(x509.req.read(request):verify())
      assert.is_false((x509.req.read(support.tamper(request, #request - 20)):verify()))
      local list = assert(x509.crl.new({ { sn = 1 } }, root.cert, root.key)):export "der"
      assert.is_true(x509.crl.read(list):verify(root.cert))
      rejects("does not match", x509.crl.read(support.tamper(list, #list - 20)):verify(root.cert))
      local cert = certified(keys.ec, root):export "der"
      assert.equal(2, #assert(x509.verify { cert = cert, trust = root.cert }))
      assert.falsy((x509.verify { cert = support.tamper(cert, #cert - 20), trust = root.cert }))
    end)

    it(alg .. " serves a TLS server and a TLS client", function()
      local root, own = self_signed(alg, pending), keys.new(alg)
      schemes.need(alg, pending, "module")
      local cert = certified(own, root)
      local listener, port = streams.listen { cert = cert, key = own, client_trust = root.cert, defer_handshake = true }
      local context = openssl.ssl.ctx_new "TLS"
      assert(context:use(own, cert))
      context:cert_store(x509.store.new { root.cert })
      context:verify_mode(openssl.ssl.peer)
      local client = streams.wrap(streams.tcp(port), context)
      local accepted = streams.keep(assert(listener:accept()))
      client:settimeout(0)
      accepted:settimeout(0)
      streams.shake(client, accepted)
      client:send "hello\n"
      assert.equal("hello", accepted:receive())
    end)

    it(alg .. " signs CMS", function()
      local key = keys.new(alg, pending)
      local cert = x509.req.new(x509.name.new { { CN = "writer" } }, key):to_x509(key, 1)
      local message, reason = cms.sign(cert, key, "pay 10", "binary")
      local lacks = versions.library_before "3.5" or alg == "ed448" and not versions.library_before "4.0"
      if lacks and not message and reason:find "cannot sign CMS.*vendored" then return pending(reason) end
      local der = assert(message, reason):export(nil, 0, "der")
      assert.equal("pay 10", (assert(cms.verify(cms.read(der), { cert }))))
      fails("does not match", cms.verify(cms.read((der:gsub("pay 10", "pay 99"))), { cert }))
      fails("signature is wrong", cms.verify(cms.read(support.tamper(der, #der - 20)), { cert }))
      if alg == "rsa-pss" then return end
      support.contains(shell.openssl "asn1parse -inform der"(der), ":sha512")
      fails("needs signed attributes", cms.sign(cert, key, "pay 10", "noattr"))
      local cosigned = assert(cms.read(der):add_signers(cert, key))
      assert.equal("pay 10", (assert(cms.verify(cosigned, { cert }))))

      local other = cms.new()
      local added, refusal = other:add_signers(cert, key, "sha384")
      if not added then return support.contains(refusal, "ED25519 and SHA384; use SHA512") end
      assert(other:final "pay 10")
      support.contains(shell.openssl "asn1parse -inform der"(other:export(nil, 0, "der")), ":sha384")
    end)
  end

  for _, alg in ipairs { "ed25519", "ed448", "rsa-pss", "ml-dsa-65" } do
    local function need_both(skip)
      if not alg:find "^ml" then return end
      keys.new(alg, skip)
      if versions.command_before "3.5" then skip "the openssl command has ML-KEM and ML-DSA from 3.5" end
    end

    it(alg .. " makes certificates, requests and CRLs for the openssl command", function()
      need_both(pending)
      local root = self_signed(alg)
      local cert = certified(keys.ec, root)
      local function verdict(serial)
        local list = shell.file(x509.crl.new({ { sn = serial } }, root.cert, root.key):export())
        local verify = "openssl verify -check_ss_sig -crl_check -CAfile %s -CRLfile %s"
        return table.concat({ select(2, shell.try(verify:format(root.path, list), cert:export())) })
      end
      support.contains(verdict(1), ": OK")
      support.contains(verdict(cert:serial(false)), "certificate revoked")
      local request = x509.req.new(x509.name.new { { CN = "a" } }, root.key)
      support.contains(shell.run("openssl req -verify -noout 2>&1", request:export()), "verify OK")
    end)

    it(alg .. " is read in certificates, requests and CRLs of the openssl command", function()
      need_both(pending)
      local root = pki.issue("root", pki.CA, nil, alg)
      local host = pki.issue("host", "subjectAltName = IP:127.0.0.1", root, alg)
      assert.equal(2, #assert(x509.verify { cert = host.cert, trust = root.cert }))
      assert.is_true(x509.req.read(shell.openssl("req -new -subj /CN=a -key %s", host.key_path)()):verify())
      local config = shell.file(("[ca]\ndefault_ca=a\n[a]\ndefault_md=default\ndatabase=%s\n"):format(shell.file ""))
      local gencrl = "ca -gencrl -crldays 1 -config %s -cert %s -keyfile %s"
      local list = shell.openssl(gencrl, config, root.path, root.key_path)
      assert.is_true(x509.crl.read(list()):verify(root.cert))
    end)

    it(alg .. " is accepted from s_server", function()
      need_both(pending)
      schemes.need(alg, pending, "module", "command")
      local host = pki.issue("host", "subjectAltName = IP:127.0.0.1", streams.root, alg)
      local stream = assert(streams.connect(server.s_server(host, "-rev").port))
      stream:send "hello\n"
      assert.equal("olleh", stream:receive())
    end)

    it(alg .. " serves s_client", function()
      need_both(pending)
      schemes.need(alg, pending, "module", "command")
      local root, own = self_signed(alg), keys.new(alg)
      local listener, port = streams.listen { cert = certified(own, root), key = own }
      local command = "openssl s_client -connect 127.0.0.1:%d -verify_return_error -CAfile %s"
      server.spawn(command:format(port, root.path)):write "hello\n"
      assert.equal("hello", streams.keep(assert(listener:accept())):receive())
    end)
  end

  it("rsa-pss trades CMS with the openssl command", function()
    local own = pki.issue("writer", pki.CA, nil, "rsa-pss")
    local verify = shell.openssl("cms -verify -CAfile %s", own.path)
    assert.equal("hi", verify(cms.sign(own.cert, own.key, "hi"):export()))
    assert.equal("hi", verify(cms.sign(own.cert, own.key, "hi", "noattr"):export()))
    local sign = "cms -sign -nodetach -signer %s -inkey %s -keyopt rsa_padding_mode:pss"
    local theirs = cms.read(shell.openssl(sign, own.path, own.key_path) "hi")
    assert.equal("hi", (cms.verify(theirs, { own.cert })))
    fails("cannot sign a finished message", theirs:add_signers(own.cert, own.key))
  end)

  for _, alg in ipairs { "x25519", "x448", "ml-kem-768" } do
    it(alg .. " can be certified, but signs nothing", function()
      local key = keys.new(alg, pending)
      local cert = certified(key:get_public(), streams.root)
      assert.equal(key:get_public():export(), cert:pubkey():export())
      assert.equal(2, #assert(x509.verify { cert = cert, trust = streams.root.cert }))
      fails("not supported", key:sign "message")
      fails("cannot", cms.sign(cert, key, "message"))
    end)
  end

  it("ml-kem-768 receives CMS", function()
    local key = keys.new("ml-kem-768", pending)
    if versions.library_before "3.6" then return pending "CMS has ML-KEM from OpenSSL 3.6" end
    local cert = certified(key:get_public(), streams.root)
    local der = assert(cms.encrypt("secret", { cert }, "aes-256-gcm")):export(nil, 0, "der")
    assert.equal("secret", cms.decrypt(cms.read(der), key, cert))
    fails("damaged", cms.decrypt(cms.read(support.tamper(der)), key, cert))
  end)

  it("ml-kem-768 trades CMS with the openssl command", function()
    local key = keys.new("ml-kem-768", pending)
    if versions.library_before "3.6" or versions.command_before "3.6" then
      return pending "CMS has ML-KEM from OpenSSL 3.6, in the library and in the command"
    end
    local cert = certified(key:get_public(), streams.root)
    local path, ours = shell.file(cert:export()), assert(cms.encrypt("secret", { cert }, "aes-256-gcm")):export()
    assert.equal("secret", shell.openssl("cms -decrypt -recip %s -inkey %s", path, keys.file(key))(ours))
    assert.equal("secret", cms.decrypt(cms.read(shell.openssl("cms -encrypt -aes256 %s", path) "secret"), key, cert))
  end)
end)
