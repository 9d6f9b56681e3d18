-- The three calls that judge a server's chain, on the same chains.
local crl = require("support.crl").new
local https = require "ssl.https"
local openssl = require "openssl"
local pki = require "support.pki"
local server = require "support.server"
local shell = require "support.shell"

local NAMED, POLICY = "subjectAltName = DNS:localhost\n", "certificatePolicies = 1.3.6.1.4.1.32473."

local root = pki.issue("root", pki.CA)
local middle = pki.issue("middle", pki.CA, root)

local function serve(leaf, issuer)
  return server.s_server(leaf, "-www -cipher DEFAULT@SECLEVEL=0 -cert_chain " .. issuer.path).port
end

--- The reasons of `x509.verify`, `tls.connect` and `ssl.https`, with "good" for none.
local function verdicts(leaf, issuer, lists)
  local port, cafile = serve(leaf, issuer), shell.file(shell.read(root.path) .. (lists or ""))
  local store = openssl.x509.store.new()
  assert(store:load(cafile))
  local _, offline = openssl.x509.verify { cert = { leaf.cert, issuer.cert }, trust = store, host = "localhost" }
  local function connect(options)
    local stream, message = openssl.tls.connect("localhost", port, options)
    return stream and stream:close() and "good" or message:match "^certificate verify failed: (.*)"
  end
  local connected = connect { cafile = cafile }
  assert.equal(connected, connect { trust = store })
  local fetched, message = https.request { url = "https://localhost:" .. port, cafile = cafile, verify = "peer" }
  return offline or "good", connected, fetched and "good" or message:match "^certificate verify failed"
end

local function agree(expected, ...)
  assert.same({ expected, expected, expected == "good" and "good" or "certificate verify failed" }, { verdicts(...) })
end

describe("x509.verify, tls.connect and ssl.https", function()
  after_each(server.stop_all)

  it("enforce the CRLs that they are given", function()
    local leaf = pki.issue("leaf", NAMED, middle)
    agree("good", leaf, middle)
    agree("good", leaf, middle, crl(middle))
    agree("certificate revoked", leaf, middle, crl(middle) .. crl(middle, { leaf, number = 2, base = 1 }))
    agree("certificate revoked", leaf, middle, crl(root, { middle, reasons = "compromise" }))
    agree("CRL has expired", leaf, middle, crl(middle, { to = -1 }))
  end)

  it("enforce policy constraints, as the command does", function()
    local strict = pki.CA .. "\npolicyConstraints = critical, requireExplicitPolicy:0\n" .. POLICY .. "1\n"
    local mapping = strict .. "policyMappings = 1.3.6.1.4.1.32473.1:1.3.6.1.4.1.32473.2"
    for _, case in ipairs {
      { "good", strict, POLICY .. "1" },
      { "no explicit policy", strict, "" },
      { "no explicit policy", strict, POLICY .. "2" },
      { "good", mapping, POLICY .. "2" },
      { "good", strict, "certificatePolicies = anyPolicy" },
      { "no explicit policy", strict .. "inhibitAnyPolicy = 0", "certificatePolicies = anyPolicy" },
      { "good", pki.CA .. "\n" .. POLICY .. "1", POLICY .. "2" },
    } do
      local issuer = pki.issue("issuer", case[2], root)
      local leaf = pki.issue("leaf", NAMED .. case[3], issuer)
      agree(case[1], leaf, issuer)
      local command = "openssl verify -policy_check -policy anyPolicy -trusted %s -untrusted %s %s"
      assert.equal(case[1] == "good", (shell.try(command:format(root.path, issuer.path, leaf.path))))
      assert.equal(case[1] == "good", (leaf.cert:check(root.cert, { issuer.cert })))
    end
  end)

  it("ask for the same strength, whatever the host's configuration", function()
    local small = pki.issue("small", NAMED, middle, "rsa:1024")
    local sha1 = { path = shell.file(), key_path = small.key_path }
    shell.openssl("req -x509 -sha1 -subj /CN=a -addext subjectAltName=DNS:localhost -key %s -CA %s -CAkey %s -out %s",
      small.key_path, middle.path, middle.key_path, sha1.path)()
    local source = [[
      local openssl, port, root, chain = require "openssl", %d, %q, %q
      local offline = openssl.x509.verify { cert = chain, trust = root, host = "localhost" }
      local stream = openssl.tls.connect("localhost", port, { trust = root })
      if stream then stream:close() end
      local page = require("ssl.https").request { url = "https://localhost:" .. port, cafile = %q, verify = "peer" }
      io.write(offline and "y" or "n", stream and "y" or "n", page and "y" or "n")
    ]]
    local config = "openssl_conf = a\n[a]\nssl_conf = b\n[b]\nsystem_default = c\n[c]\nCipherString = DEFAULT@SECLEVEL="
    for _, case in ipairs { { small, 1, "yyy" }, { small, 2, "nnn" }, { small, 0, "yyy" }, { sha1, 0, "nnn" } } do
      local chain = shell.read(case[1].path) .. shell.read(middle.path)
      local program = source:format(serve(case[1], middle), shell.read(root.path), chain, root.path)
      assert.equal(case[3], (shell.lua(program, "OPENSSL_CONF=" .. shell.file(config .. case[2] .. "\n"))))
    end
  end)

  it("take an address in brackets", function()
    local leaf = pki.issue("leaf", "subjectAltName = IP:::1", middle)
    local options = { cert = { leaf.cert, middle.cert }, trust = root.cert, host = "[::1]" }
    assert.is_table((openssl.x509.verify(options)))
    assert(openssl.tls.connect("localhost", serve(leaf, middle), { trust = root.cert, servername = "[::1]" })):close()
    options.host = "[::2]"
    assert.equal("IP address mismatch", (select(2, openssl.x509.verify(options))))
  end)

  it("want a server's certificate, whatever purpose the store has", function()
    local leaf, store = pki.issue("leaf", NAMED .. "extendedKeyUsage = clientAuth", middle), openssl.x509.store.new()
    assert(store:add(root.cert) and store:purpose "any")
    local _, reason = openssl.x509.verify { cert = { leaf.cert, middle.cert }, trust = store, host = "localhost" }
    assert.matches("certificate purpose", reason)
    local _, message = openssl.tls.connect("localhost", serve(leaf, middle), { trust = store })
    assert.equal("certificate verify failed: " .. reason, message)
  end)

  it("drop one final dot of a name, and no more", function()
    local leaf = pki.issue("leaf", NAMED, middle)
    local port = serve(leaf, middle)
    for name, expected in pairs { ["localhost."] = true, ["localhost.."] = false } do
      local chain = openssl.x509.verify { cert = { leaf.cert, middle.cert }, trust = root.cert, host = name }
      local stream = openssl.tls.connect("localhost", port, { trust = root.cert, servername = name })
      if stream then stream:close() end
      local page = https.request {
        url = ("https://%s:%d"):format(name, port), resolve = { [name] = "127.0.0.1" },
        cafile = root.path, verify = "peer",
      }
      assert.same({ expected, expected, expected }, { chain ~= nil, stream ~= nil, page ~= nil })
    end
  end)

  it("differ only on a common name, where a certificate has no DNS names", function()
    local unnamed = pki.issue("localhost", "basicConstraints = CA:FALSE", middle)
    assert.same({ "hostname mismatch", "good", "good" }, { verdicts(unnamed, middle) })
    agree("hostname mismatch", pki.issue("localhost", "subjectAltName = DNS:other.test", middle), middle)
  end)
end)
