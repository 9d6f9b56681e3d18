local pair = require "support.ssl_pair"
local pki = require "support.pki"
local shell = require "support.shell"
local support = require "support"

local context = require "ssl.context"
local ssl = require "ssl"

describe("ssl", function()
  it("is this project's in every part, and needs no global", function()
    local functions = { ssl.wrap, ssl.newcontext, context.create, require("ssl.core").create }
    for _, func in ipairs(functions) do
      assert.matches("/lua/ssl[./\\]", debug.getinfo(func, "S").source)
    end
    assert.equal("1.3.2", ssl._VERSION)
    assert.equal(require "ssl.config", ssl.config)
    assert.equal("nil", shell.lua 'require "ssl" io.write(tostring(ssl))')
  end)

  it("takes every option that it lists", function()
    for name in pairs(ssl.config.options) do
      assert(ssl.newcontext(pair.client { options = name }))
    end
  end)

  it("finds, remembers and forgets the system's bundle", function()
    local source = [[
      local ssl = require "ssl"
      print(ssl.find_system_ca(), (ssl.get_system_ca()))
      ssl.set_system_ca "mine.pem" print(ssl.find_system_ca(), (ssl.get_system_ca()))
      ssl.set_system_ca(false) print((ssl.get_system_ca()))
      ssl.set_system_ca(nil) print((ssl.get_system_ca()))
    ]]
    local expected = "@\t@\n@\tmine.pem\nnil\n@\n"
    assert.equal(expected:gsub("@", pair.root.path), (shell.lua(source, "SSL_CERT_FILE=" .. pair.root.path)))
    assert.equal(expected:gsub("@", "nil"), (shell.lua(source, "SSL_CERT_FILE=" .. shell.folder())))
    support.raises("string, false or nil expected", ssl.set_system_ca, true)
  end)
end)

describe("ssl.newcontext", function()
  local missing, junk = shell.file(), shell.file "junk\n"
  local locked = shell.file(shell.openssl("pkey -aes128 -passout pass:sesame -in %s", pair.host.key_path)())

  local function refuses(message, changes)
    assert.same({ nil, message }, { ssl.newcontext(pair.server(changes)) })
  end

  it("gives a userdata with LuaSec's name and one method", function()
    local ctx = assert(ssl.newcontext(pair.client { unknown = 1, cafile = false, verify = false, alpn = false }))
    assert.equal("userdata", type(ctx))
    assert.matches("^SSL context: 0x%x+$", tostring(ctx))
    assert.equal(debug.getregistry()["SSL:Context"], getmetatable(ctx))
    assert.same({ setverifyext = ctx.setverifyext }, getmetatable(ctx).__index)
  end)

  it("raises without a protocol or a mode, and on values of the wrong type", function()
    support.raises("string expected, got nil", ssl.newcontext, { mode = "client" })
    support.raises("string expected, got nil", ssl.newcontext, { protocol = "any" })
    support.raises("string expected, got table", ssl.newcontext, pair.client { verify = { {} } })
    support.raises("invalid option 'x'", ssl.newcontext, pair.client { dane = { "x" } })
    support.raises("SSL:Context expected", context.setcipher, io.stdout, "ALL")
  end)

  it("words each refusal as LuaSec does", function()
    refuses("invalid protocol (sslv3)", { protocol = "sslv3" })
    refuses("invalid mode (peer)", { mode = "peer" })
    refuses("error loading private key ((null))", { key = missing })
    refuses("invalid password type", { password = 1 })
    refuses("error loading certificate ((null))", { certificate = missing })
    refuses("error loading certificate (no start line)", { certificate = junk })
    refuses("private key does not match public key", { key = pair.user.key_path })
    refuses("error loading CA locations ((null))", { cafile = missing })
    refuses("error loading CA locations (no certificate or crl found)", { cafile = junk })
    refuses("error setting cipher list (no cipher match)", { ciphers = "NONESUCH" })
    refuses("error setting cipher list (no cipher match)", { ciphersuites = "NONESUCH" })
    refuses("invalid verify option (all)", { verify = { "peer", "all" } })
    refuses("invalid verify option (peer)", { verifyext = "peer" })
    refuses("invalid option (NO_TICKET)", { options = "NO_TICKET" })
    refuses("invalid DH parameter type", { dhparam = "dh.pem" })
    refuses("elliptic curve 'P-1' not supported", { curve = "P-1" })
    refuses('unknown elliptic curve in "P-256:P-1"', { curveslist = "P-256:P-1" })
    refuses("invalid ALPN parameter", { alpn = "h2" })
    refuses("invalid ALPN list (empty)", { alpn = {} })
    refuses("invalid ALPN name (empty string)", { alpn = { "" } })
    refuses("invalid ALPN name (length > 255)", { alpn = { ("x"):rep(256) } })
    refuses("invalid PSK configuration", { psk = { hint = "no callback" } })
    refuses("invalid PSK configuration", { mode = "client", psk = { hint = "h", callback = print } })
    assert(ssl.newcontext(pair.client { capath = missing }))
  end)

  it("opens a key with a password or a function, and never prompts", function()
    assert(ssl.newcontext(pair.server { key = locked, password = "sesame" }))
    assert(ssl.newcontext(pair.server { key = locked, password = function() return "sesame" end }))
    for _, password in ipairs { "wrong", function() end, false } do
      local ctx, message = ssl.newcontext(pair.server { key = locked, password = password })
      assert.is_nil(ctx)
      assert.matches("^error loading private key %(.+%)$", message)
    end
    support.raises("no luck", ssl.newcontext, pair.server { key = locked, password = function() error "no luck" end })
  end)

  it("serves the certificate, with its own chain, that suits the client", function()
    local rsa = pki.issue("rsa", "keyUsage = digitalSignature", pair.root, "rsa:2048")
    local chain = shell.file(shell.read(rsa.path) .. shell.read(pair.root.path))
    local ctx = assert(ssl.newcontext(pair.server {
      certificates = {
        { certificate = chain, key = rsa.key_path },
        { certificate = pair.host.path, key = locked, password = "sesame" },
      },
    }))
    for ciphers, expected in pairs { aRSA = { "rsa", 2 }, aECDSA = { "host.test", 1 } } do
      local sent = pair.connect({ protocol = "tlsv1_2", ciphers = ciphers }, ctx):getpeerchain()
      assert.same(expected, { pair.common_name(sent[1]), #sent })
    end
  end)

  it("keeps to the protocol, options and curves that it is given", function()
    assert.equal("TLSv1.2", pair.connect({ protocol = "tlsv1_2" }):info "protocol")
    assert.equal("TLSv1.2", pair.connect({ protocol = "sslv23", options = { "all", "no_tlsv1_3" } }):info "protocol")
    local suite = "TLS_CHACHA20_POLY1305_SHA256"
    assert.equal(suite, pair.connect({ ciphersuites = suite }):info "cipher")
    local _, outcome = pair.handshake(pair.wrap({ protocol = "tlsv1_2" }, { protocol = "tlsv1_3" }))
    assert.equal("unsupported protocol", outcome)
    pair.connect({ curve = "X25519" }, { curve = "P-521", curveslist = "P-256:X25519" })
    _, outcome = pair.handshake(pair.wrap({ curve = "secp384r1" }, { curve = "P-256" }))
    assert.equal("no suitable key share", outcome)
  end)

  it("asks for the DH group during the handshake", function()
    if not context.setcipher(context.create "tlsv1_2", "kDHE") then
      return pending "this host's OpenSSL offers no DHE suites"
    end
    local rsa, asked = pki.issue("rsa", "keyUsage = digitalSignature", pair.root, "rsa:2048"), nil
    local function group(is_export, bits)
      asked = { is_export, type(bits) }
      return shell.openssl "genpkey -genparam -algorithm DH -pkeyopt group:ffdhe2048"()
    end
    local ciphers = "DHE-RSA-AES128-GCM-SHA256"
    local server = { certificate = rsa.path, key = rsa.key_path, ciphers = ciphers, dhparam = group }
    -- If a client names DH groups, OpenSSL 4 takes one of those (RFC 7919).
    local client = { protocol = "tlsv1_2", ciphers = ciphers, curveslist = "P-256" }
    assert.equal("DH", pair.connect(client, server):info "key")
    assert.same({ false, "number" }, asked)
  end)
end)

describe("ssl.context", function()
  it("builds a context step by step, in either order of key and certificate", function()
    local ctx = assert(context.create "tlsv1_2")
    assert.same({ nil, "invalid mode" }, { require("ssl.core").create(ctx) })
    assert.is_true(context.setmode(ctx, "server"))
    assert.is_true(context.loadcert(ctx, pair.host.path))
    assert.is_false(context.checkkey(ctx))
    assert.is_true(context.loadkey(ctx, pair.host.key_path))
    assert.is_true(context.checkkey(ctx))
    assert.is_true(context.setalpncb(ctx, function(offered) return offered:sub(3) end))
    assert.equal("h2", pair.connect({ alpn = { "a", "h2" } }, ctx):getalpn())
  end)

  it("changes a context that is in use", function()
    local ctx = assert(ssl.newcontext(pair.server { protocol = "tlsv1_2" }))
    local earlier = pair.connect(nil, ctx)
    assert.same({ false, "error setting cipher list (no cipher match)" }, { context.setcipher(ctx, "NONESUCH") })
    assert.is_true(context.setcipher(ctx, "ECDHE-ECDSA-CHACHA20-POLY1305"))
    assert.equal("ECDHE-ECDSA-CHACHA20-POLY1305", pair.connect(nil, ctx):info "cipher")
    assert.not_equal("ECDHE-ECDSA-CHACHA20-POLY1305", earlier:info "cipher")
  end)
end)
