-- The specs of `make test-fips`. The file's name keeps them out of `make test`, which has no FIPS provider.
local server = require "support.server"
local shell = require "support.shell"
local support = require "support"

local command, contains, file = shell.openssl, support.contains, shell.file

local FOLDER = assert(os.getenv "FIPS", "run these specs with `make test-fips`")
local INSTALLED = shell.read(FOLDER .. "/fipsmodule.cnf")

-- The legacy provider is there too, so that only FIPS can keep it out.
local MODULES = shell.folder()
shell.run(("ln -s %s %s/legacy.so %s"):format(
  shell.quote(FOLDER .. "/fips.so"), shell.run "openssl version -m":match '"[^"]*"', MODULES))

local function environment(installed, providers, properties)
  local config = "openssl_conf = main\n%s\n[main]\nproviders = providers\nalg_section = algorithms\n"
    .. "[providers]\nfips = fips_sect\n%s\n[active]\nactivate = 1\n[algorithms]\n%s\n"
  return ("OPENSSL_MODULES=%s OPENSSL_CONF=%s"):format(MODULES, file(config:format(installed, providers, properties)))
end

local DORMANT = INSTALLED:gsub("activate = 1\n", "")
local SWITCHABLE = environment(DORMANT, "default = active", "")

local SETUPS = {
  ["set in openssl.cnf"] = { environment = environment(INSTALLED, "base = active", "default_properties = fips=yes") },
  ["turned on by the program"] = { environment = SWITCHABLE, first = "assert(openssl.FIPS_mode(true))" },
}

local PRELUDE = [[
  local openssl, support, read = require "openssl", require "support", require "support.shell".read
  local function put(...) io.write((assert(...))) end
  local function refused(what, ...)
    local ran, result, message = pcall(...)
    assert(not (ran and result), what .. " was not refused")
    return ran and message or result
  end
  local function has_legacy() return table.concat(openssl.provider.list(), " "):find "legacy" ~= nil end
  local KEY, IV = ("k"):rep(32), ("i"):rep(16)
  local SCRYPT = { password = KEY, salt = IV, n = 2, r = 1, p = 1, length = 16 }
]]

local function run_in(setup, source, ...)
  return (shell.lua(PRELUDE .. (setup.first or "") .. "\n" .. source:format(...), setup.environment))
end

--- Made by the `openssl` command, outside FIPS.
local function identity(algorithm)
  local made = { path = file(), key_path = file(), public_path = file() }
  local request = "req -x509 -noenc -subj /CN=localhost -addext subjectAltName=DNS:localhost -keyout %s -out %s"
  command(request .. " -newkey " .. algorithm, made.key_path, made.path)()
  command("pkey -in %s -pubout -out %s", made.key_path, made.public_path)()
  local load = "local key, cert = assert(openssl.pkey.read(read %q, true)), assert(openssl.x509.read(read %q))\n"
  made.load = load:format(made.key_path, made.path)
  return made
end

local IDENTITIES = { rsa = identity "rsa:2048", ec = identity "ec -pkeyopt group:P-256" }
local rsa, ec = IDENTITIES.rsa, IDENTITIES.ec

local function locked_with(scheme)
  return file(command("pkcs8 -topk8 -provider legacy -provider default -passout pass:passphrase -in %s -v1 " .. scheme,
    ec.key_path)())
end

local OLD_KEYS = { locked_with "PBE-MD5-DES", locked_with "PBE-SHA1-RC2-40", locked_with "PBE-SHA1-RC4-128" }

describe("FIPS_mode", function()
  local function run(...) return run_in({ environment = SWITCHABLE }, ...) end

  it("loads the provider, and goes back", function()
    assert.equal("false default, true fips, false 900150983cd24fb0d6963f7d28e17f72", run [[
      local function state() return tostring(openssl.FIPS_mode()) .. " " end
      io.write(state(), openssl.digest.get "sha256":get_provider_name(), ", ")
      assert(not table.concat(openssl.provider.list()):find "fips" and openssl.FIPS_mode(true))
      io.write(state(), openssl.digest.get "sha256":get_provider_name(), ", ")
      assert(openssl.provider.get "fips":self_test() and openssl.FIPS_mode(false))
      io.write(state(), openssl.digest("md5", "abc"))]])
  end)

  it("takes effect at once on names that were used before", function()
    run [[
      local calls = {
        digest = function() return openssl.digest("md5", "") end,
        legacy = function() return openssl.digest("md4", "") end,
        hmac = function() return openssl.hmac("md5", "", KEY) end,
        cipher = function() return openssl.cipher.encrypt("chacha20", "text", KEY, IV) end,
        aead = function() return openssl.aead.seal("chacha20-poly1305", KEY, IV:sub(5), "text") end,
        hkdf = function() return openssl.kdf.hkdf { key = KEY, digest = "md5", length = 16 } end,
        scrypt = function() return openssl.kdf.scrypt(SCRYPT) end,
      }
      for _, call in pairs(calls) do assert(call()) end
      assert(openssl.FIPS_mode(true))
      for name, call in pairs(calls) do refused(name, call) end]]
  end)

  it("confines HMAC and the KDFs, which `fetch` does not", function()
    run [[
      assert(openssl.provider.load "fips")
      local md5, sha256 = openssl.digest.get "md5", assert(openssl.digest.fetch("SHA256", { provider = "fips" }))
      assert(not openssl.FIPS_mode() and sha256:get_provider_name() == "fips")
      assert(not openssl.digest.fetch("MD5", { properties = "fips=yes" }))
      -- The FIPS provider refuses so short a salt, so this ran in the default one.
      local weak = { password = KEY, salt = "s", iterations = 1, digest = sha256, length = 16 }
      assert(openssl.kdf.pbkdf2(weak) and openssl.hmac(md5, "", KEY))
      assert(openssl.FIPS_mode(true))
      refused("a short salt", openssl.kdf.pbkdf2, weak)
      refused("HMAC with a digest from before", openssl.hmac, md5, "", KEY)
      refused("HMAC in pieces", openssl.hmac.new, md5, KEY)]]
  end)

  it("keeps the legacy provider out for as long as the FIPS provider is loaded", function()
    run [[
      assert(openssl.FIPS_mode(true) and openssl.FIPS_mode(false))
      support.contains(refused("MD4", openssl.digest, "md4", ""), "FIPS rules out the legacy provider")]]
  end)

  it("does not reach objects made before it, nor plain arithmetic", function()
    assert.equal("900150983cd24fb0d6963f7d28e17f72", run(rsa.load .. [[
      local context, md5, chacha = openssl.digest.new "md5", openssl.digest.get "md5", openssl.cipher.get "chacha20"
      assert(openssl.FIPS_mode(true))
      local group, generator = assert(openssl.ec.group.new "secp256k1")
      assert(group:is_on_curve(generator) and openssl.rsa.padding_add("text", "x931", 64))
      assert(key:parse().rsa:encrypt("text", "x931", true))
      assert(openssl.srp.get_default_gN "1024":create_verifier("user", "password"))
      assert(md5:digest "abc" and chacha:encrypt("text", KEY, IV))
      put(context:final "abc")]]))
  end)

  it("stays off if the module fails its integrity check", function()
    local damaged = DORMANT:gsub("module%-mac = %x%x:%x%x:%x%x:%x%x", "module-mac = 00:00:00:00")
    run_in({ environment = environment(damaged, "default = active", "") }, [[
      support.fails("cannot load provider 'fips'", openssl.FIPS_mode(true))
      assert(not openssl.FIPS_mode() and openssl.digest("md5", ""))]])
  end)

  it("is what keeps the old algorithms out of these specs", function()
    for _, path in ipairs(OLD_KEYS) do
      run('assert(openssl.pkey.read(read %q, true, "auto", "passphrase") and has_legacy())', path)
    end
    run 'assert(openssl.digest("whirlpool", "") and openssl.cipher.encrypt("rc4", "text", IV) and has_legacy())'
  end)
end)

for title, setup in pairs(SETUPS) do
  describe("FIPS, " .. title .. ",", function()
    after_each(server.stop_all)

    local function run(...) return run_in(setup, ...) end

    it("serves digests and ciphers from the FIPS provider", function()
      assert.equal("true fips fips", run [[io.write(tostring(openssl.FIPS_mode()), " ",
        openssl.digest.get "sha256":get_provider_name(), " ", openssl.cipher.get "aes-256-gcm":get_provider_name())]])
    end)

    it("never loads the legacy provider", function()
      run([[
        local CAUSE = "FIPS rules out the legacy provider"
        support.fails(CAUSE, openssl.provider.load "legacy")
        for _, name in ipairs { "md4", "whirlpool" } do
          support.contains(refused(name, openssl.digest, name, ""), CAUSE)
        end
        support.contains(refused("RC4", openssl.cipher.encrypt, "rc4", "text", IV), CAUSE)
        for _, path in ipairs { %q, %q, %q } do
          refused(path, openssl.pkey.read, read(path), true, "auto", "passphrase")
        end
        assert(not has_legacy())]], support.unpack(OLD_KEYS))
    end)

    it("refuses what is not approved, by every route", function()
      run(rsa.load .. [[
        local CAUSE = "FIPS mode does not allow it"
        support.contains(refused("MD5", openssl.digest, "md5", ""), CAUSE)
        refused("MD5 in pieces", openssl.digest.new, "md5")
        refused("HMAC", openssl.hmac, "md5", "", KEY)
        refused("a filter", require "datafilter".md5, "")
        refused("a MAC context", openssl.mac.ctx, "md5", KEY)
        refused("LuaCrypto", require "crypto".digest, "md5", "")
        support.contains(refused("ChaCha20", openssl.aead.seal, "chacha20-poly1305", KEY, IV:sub(5), "text"), CAUSE)
        refused("a signature", key.sign, key, "text", "md5")
        refused("a fingerprint", cert.digest, cert, "md5")
        refused("scrypt", openssl.kdf.scrypt, SCRYPT)
        refused("RSA of 1024 bits", openssl.pkey.new, "rsa", 1024)
        refused("secp256k1", openssl.pkey.new, "ec", "secp256k1")]])
    end)

    it("hashes, authenticates, encrypts and derives as the command does", function()
      local key, iv = support.hex(("k"):rep(32)), support.hex(("i"):rep(16))
      for source, expected in pairs {
        ['openssl.digest("sha256", "text", true)'] = "dgst -sha256 -binary",
        ['openssl.digest("sha3-256", "text", true)'] = "dgst -sha3-256 -binary",
        ['openssl.hmac("sha256", "text", KEY, true)'] = "dgst -sha256 -binary -hmac " .. ("k"):rep(32),
        ['openssl.mac.ctx("aes-256-cbc", KEY):final("text", true)'] =
          "mac -binary -cipher aes-256-cbc -macopt hexkey:" .. key .. " CMAC",
        ['openssl.cipher.encrypt("aes-256-cbc", "text", KEY, IV)'] = "enc -aes-256-cbc -K " .. key .. " -iv " .. iv,
        ["openssl.kdf.hkdf { key = KEY, salt = IV, length = 32 }"] =
          ("kdf -binary -keylen 32 -kdfopt digest:sha256 -kdfopt hexkey:%s -kdfopt hexsalt:%s HKDF"):format(key, iv),
        ["openssl.kdf.pbkdf2 { password = KEY, salt = IV, iterations = 2048, length = 32 }"] =
          ("kdf -binary -keylen 32 -kdfopt digest:sha256 -kdfopt hexpass:%s -kdfopt hexsalt:%s PBKDF2"):format(key, iv),
      } do
        assert.equal(command(expected) "text", run("put(" .. source .. ")"), source)
      end
      run 'require "support.hosted".with_kept_objects(); assert(openssl.random(16) ~= openssl.random(16))'
    end)

    it("hashes passwords with PBKDF2 alone", function()
      run [[
        local password = openssl.password
        local hash = assert(password.hash "correct horse")
        support.contains(hash, "$pbkdf2-sha256$i=600000,")
        assert(password.verify(hash, "correct horse") and not password.needs_rehash(hash))
        support.rejects("wrong password", password.verify(hash, "another horse"))
        for _, options in ipairs { { iterations = 3 }, { algorithm = "bcrypt" }, { algorithm = "scrypt" } } do
          support.fails("FIPS mode allows only PBKDF2", password.hash("correct horse", options))
        end]]
    end)

    it("makes keys, and reads and writes them with a passphrase", function()
      for _, arguments in ipairs { '"rsa", 2048', '"ec", "P-256"' } do
        local locked = run("local key = assert(openssl.pkey.new(" .. arguments .. [[))
          put(key:export("pem", { passphrase = KEY, iterations = 2048 }))]])
        contains(command("pkey -check -noout -passin %s", "pass:" .. ("k"):rep(32))(locked), "Key is valid")
        run('assert(openssl.pkey.read(read %q, true, "auto", KEY))', file(locked))
      end
    end)

    it("writes PKCS#12 only without a MAC, and no encrypted traditional PEM", function()
      local bundle = run(rsa.load .. [[
        support.fails("PKCS12KDF", openssl.pkcs12.export(cert, key, KEY))
        support.fails("MD5", key:export("pem", true, KEY))
        put(openssl.pkcs12.export(cert, key, KEY, { mac = false }))]])
      local unpack = command("pkcs12 -nomacver -noenc -passin %s", "pass:" .. ("k"):rep(32))
      contains(unpack(bundle), shell.read(rsa.key_path))
    end)

    it("encrypts with OAEP, and agrees on secrets", function()
      local oaep = "pkeyutl -inkey %s -pkeyopt rsa_padding_mode:oaep "
      local sealed = file(command(oaep .. "-encrypt", rsa.key_path) "secret")
      assert.equal("secret", run(rsa.load .. 'put(key:decrypt(read %q, "oaep"))', sealed))
      sealed = run(rsa.load .. 'put(key:encrypt("secret", "oaep"))')
      assert.equal("secret", command(oaep .. "-decrypt", rsa.key_path)(sealed))
      local peer = identity "ec -pkeyopt group:P-256"
      assert.equal(command("pkeyutl -derive -inkey %s -peerkey %s", peer.key_path, ec.public_path)(),
        run(ec.load .. "put(key:derive(openssl.pkey.read(read %q)))", peer.public_path))
    end)

    it("encrypts CMS", function()
      local sealed = run(rsa.load .. [[
        put(assert(openssl.cms.encrypt("secret", { cert, padding = "oaep" }, "aes-256-gcm")):export "der")]])
      assert.equal("secret", command("cms -decrypt -inform DER -inkey %s", rsa.key_path)(sealed))
      local theirs = command("cms -encrypt -aes-256-gcm -recip %s -keyopt rsa_padding_mode:oaep", rsa.path) "secret"
      local open = "put(openssl.cms.decrypt(openssl.cms.read(read %q), key, cert))"
      assert.equal("secret", run(rsa.load .. open, file(theirs)))
    end)

    for kind, own in pairs(IDENTITIES) do
      it("signs and verifies with " .. kind, function()
        local ours = file(run(own.load .. 'put(key:sign "text")'))
        contains(command("dgst -sha256 -verify %s -signature %s", own.public_path, ours) "text", "Verified OK")
        local theirs = file(command("dgst -sha256 -sign %s", own.key_path) "text")
        run(own.load .. 'local it = read %q; assert(key:verify("text", it) and not key:verify("other", it))', theirs)
        local message = run(own.load .. 'put(assert(openssl.cms.sign(cert, key, "text", "binary")):export "der")')
        assert.equal("text", command("cms -verify -inform DER -CAfile %s", own.path)(message))
      end)

      it("issues, verifies and revokes with " .. kind, function()
        local both = file(run(own.load .. [[
          local leaf = assert(openssl.x509.issue {
            subject = "/CN=a", dns = { "a.test" }, key = openssl.pkey.new("ec", "P-256"),
            issuer = cert, issuer_key = key })
          assert(openssl.x509.verify { cert = leaf, trust = cert, host = "a.test" })
          local list = assert(openssl.x509.crl.new({ { sn = leaf:serial(false), time = os.time() } }, cert, key))
          local _, why = openssl.x509.verify { cert = leaf, trust = cert, crls = list:export() }
          support.contains(why, "revoked")
          io.write(leaf:export(), list:export())]]))
        contains(command("verify -CAfile %s %s", own.path, both)(), "OK")
        support.raises("revoked", command("verify -crl_check -CRLfile %s -CAfile %s %s", both, own.path, both))
      end)

      for _, version in ipairs { "-tls1_2", "-tls1_3" } do
        it("speaks TLS with " .. kind .. " and " .. version, function()
          local child = server.lua(PRELUDE .. (setup.first or "") .. "\n" .. own.load .. [[
            local stream = assert(assert(openssl.tls.listen("127.0.0.1", PORT, { cert = cert, key = key })):accept())
            assert(stream:send "hello\n")
            stream:close()]], setup.environment)
          local client = "s_client -quiet -verify_return_error -CAfile %s -connect %s " .. version
          assert.equal("hello\n", command(client, own.path, "127.0.0.1:" .. child.port)())
          assert.equal("olleh", run([[
            local stream = assert(openssl.tls.connect("127.0.0.1", %d, { cafile = %q, servername = "localhost" }))
            assert(stream:send "hello\n")
            put(stream:receive "*l")]], server.s_server(own, "-rev " .. version).port, own.path))
        end)
      end
    end

    it("refuses a TLS server that has only ChaCha20", function()
      local child = server.s_server(ec, "-rev -tls1_3 -ciphersuites TLS_CHACHA20_POLY1305_SHA256")
      local connect = [[
        local stream, why = openssl.tls.connect("127.0.0.1", %d, { cafile = %q, servername = "localhost" })]]
      contains(run(connect .. "; io.write(why)", child.port, ec.path), "handshake failure")
      run_in({ environment = SWITCHABLE }, connect .. "; assert(stream, why)", child.port, ec.path)
    end)
  end)
end
