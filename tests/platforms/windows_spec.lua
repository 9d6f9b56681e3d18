local openssl = require "support.openssl"
local pki = require "support.pki"
local server = require "support.server"
local shell = require "support.shell"
local support = require "support"

if not os.getenv "TEST_RELAY" then
  it("Windows", function() pending "only under wine: make test-windows" end)
  return
end

describe("Windows' certificate store", function()
  local SERVERS, CODE = "1.3.6.1.5.5.7.3.1", "1.3.6.1.5.5.7.3.3"
  local UNKNOWN = "unable to get local issuer certificate"

  -- wine's store outlives a test, so each root has a name of its own.
  local function new_chain()
    local root = pki.issue("root " .. support.hex(openssl.random(8)), pki.CA)
    return root, pki.issue("leaf", "basicConstraints = CA:FALSE", root)
  end

  local function add(store, root, purpose)
    local der = shell.file(shell.openssl("x509 -in %s -outform DER", root.path)())
    local program = shell.interpreter:match ".*/" .. "add_root.exe"
    shell.run(("wine %s %s %s %s"):format(program, store, der, purpose or ""))
  end

  local function verdict(leaf, prefix)
    local program = [[
      local chain, reason = require("openssl").x509.verify { cert = %q }
      io.write(chain and "good" or reason)
    ]]
    return (shell.lua(program:format(shell.read(leaf.path)), "env -u SSL_CERT_FILE -u SSL_CERT_DIR " .. (prefix or "")))
  end

  it("gives the system's roots, unless SSL_CERT_FILE does", function()
    local root, leaf = new_chain()
    assert.equal(UNKNOWN, verdict(leaf))
    add("Root", root)
    assert.equal("good", verdict(leaf))
    assert.equal(UNKNOWN, verdict(leaf, "SSL_CERT_FILE=" .. new_chain().path))
    add("Disallowed", root)
    assert.equal(UNKNOWN, verdict(leaf))
  end)

  for purpose, expected in pairs { [SERVERS] = "good", [CODE] = UNKNOWN, none = UNKNOWN } do
    it("heeds a root's purpose: " .. purpose, function()
      local root, leaf = new_chain()
      add("Root", root, purpose)
      assert.equal(expected, verdict(leaf))
    end)
  end

  it("leaves out a root that is disabled", function() pending "wine cannot store that property" end)

  it("is what TLS clients trust", function()
    local root = new_chain()
    local identity = pki.issue("server", "subjectAltName = IP:127.0.0.1", root)
    local port = server.s_server(identity, "-www").port
    finally(server.stop_all)
    local program = ([[
      local stream, message = require("openssl").tls.connect("127.0.0.1", PORT)
      print(stream and "good" or message)
      if stream then stream:close() end
      -- The context of `ssl.https`, which itself needs more of LuaSocket than there is here.
      local settings = { mode = "client", protocol = "any", verify = "peer" }
      local context = assert(require "ssl.https.context"(settings, true))
      local connection = require("ssl").wrap(require("socket").connect("127.0.0.1", PORT), context)
      print(connection:dohandshake() and "good" or "refused")
    ]]):gsub("PORT", port)
    local prefix = "env -u SSL_CERT_FILE -u SSL_CERT_DIR"
    assert.equal("certificate verify failed: " .. UNKNOWN .. "\nrefused\n", (shell.lua(program, prefix)))
    add("Root", root)
    assert.equal("good\ngood\n", (shell.lua(program, prefix)))
  end)

  -- Under wine that is this machine's folder, which has a bundle.
  it("is not replaced by a bundle in /etc", function()
    assert.equal("nil", (shell.lua('io.write(tostring((require("ssl").find_system_ca())))', "env -u SSL_CERT_FILE")))
  end)

  it("does not trust its intermediates", function()
    local root, leaf = new_chain()
    add("CA", root)
    assert.equal(UNKNOWN, verdict(leaf))
  end)
end)

describe("a file on Windows", function()
  local BYTES = "a\nb\r\nc\26d"

  local function write(path, mode)
    local file = assert(openssl.bio.file(path, mode))
    assert(file:write(BYTES))
    assert(file:close())
    return shell.read(path)
  end

  it("keeps its bytes, unless the mode has a t", function()
    assert.equal(BYTES, write(shell.file(), "w"))
    assert.equal(BYTES, assert(openssl.bio.file(shell.file(BYTES))):read(100))
    assert.equal("a\r\nb\r\r\nc\26d", write(shell.file(), "wt"))
  end)

  it("is not overwritten with the flag x", function()
    local path = shell.file "old"
    support.fails("File exists", openssl.bio.file(path, "wx"))
    assert.equal("old", shell.read(path))
    assert.equal(BYTES, write(shell.file(), "wxebb"))
  end)

  it("is found by a name in UTF-8 or in the code page", function()
    local folder, key = shell.folder(), pki.issue("key", pki.CA)
    -- Lua's own `io` takes the code page.
    shell.write(folder .. "/cl\233", shell.read(key.key_path))
    for _, name in ipairs { "/cl\233", "/cl\195\169" } do
      assert.equal(key.key:export "pem", assert(openssl.pkey.load(folder .. name)):export "pem")
      assert.equal("-----", assert(openssl.bio.file(folder .. name)):read(5))
    end
  end)

  it("cannot be given by its descriptor", function()
    support.fails("not supported", openssl.bio.fd(1))
  end)
end)
