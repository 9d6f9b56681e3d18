local crl = require "support.crl"
local openssl = require "openssl"
local pki = require "support.pki"
local server = require "support.server"
local shell = require "support.shell"
local streams = require "support.streams"
local support = require "support"

local fails, raises, root = support.fails, support.raises, streams.root

local middle = pki.issue("Middle", pki.CA, root)
local leaf = pki.issue("leaf", "subjectAltName = IP:127.0.0.1", middle)
local extra = streams.client

for _, identity in ipairs { root, middle, leaf, extra } do
  local command = "openssl x509 -in %s -pubkey -noout | openssl pkey -pubin -outform DER"
    .. " | openssl dgst -sha256 -binary | openssl base64 -A"
  identity.pin = shell.run(command:format(identity.path))
end

--- The server also sends a certificate that is no part of its chain.
local function serve(options)
  local chain = shell.file(shell.read(middle.path) .. shell.read(extra.path))
  return server.s_server(leaf, ("-cert_chain %s %s"):format(chain, options))
end

--- Whether it resumed, and its session; or a failure.
local function visit(port, options)
  local stream, message, code = streams.connect(port, options)
  if not stream then return nil, message, code end
  assert(stream:send "GET / HTTP/1.0\r\n\r\n")
  assert(stream:receive())
  local resumed, session = stream:session_reused(), stream:session()
  stream:close()
  return resumed, session
end

describe("the pins and crls of tls.connect", function()
  after_each(function()
    streams.close_all()
    server.stop_all()
  end)

  it("agree with curl on the server's own key", function()
    local port = serve("-www").port
    local curl = "curl -q -sS -m 20 --noproxy '*' --cacert %s --pinnedpubkey %s https://127.0.0.1:%d"
    for pin, is_good in pairs { ["sha256//" .. leaf.pin] = true, ["sha256//" .. extra.pin] = false } do
      assert.equal(is_good, (shell.try(curl:format(root.path, pin, port))))
      assert.equal(is_good, visit(port, { pins = { pin } }) ~= nil)
    end
  end)

  it("match any key of the verified chain, no other that was sent, and replace no check", function()
    local port = serve("-www").port
    for _, identity in ipairs { leaf, middle, root } do
      assert.is_false((visit(port, { pins = { extra.pin, identity.pin } })))
    end
    fails("certificate verify failed: no pin matches", visit(port, { pins = { extra.pin } }))
    fails("hostname mismatch", visit(port, { pins = { leaf.pin }, servername = "b.test" }))
    fails("unable to get local issuer", visit(port, { pins = { leaf.pin }, trust = streams.server.cert }))
  end)

  it("judge revocation as x509.verify does, and leave the store alone", function()
    local port, store = serve("-www").port, openssl.x509.store.new { root.cert }
    local clean = crl.new(middle)
    for _, case in ipairs {
      { clean },
      { crl.new(middle, { leaf }), "certificate revoked" },
      { { clean, crl.new(root, { middle }) }, "certificate revoked" },
      { crl.new(middle, { from = -5, to = -1 }), "CRL has expired" },
      { crl.new(middle, { forged = true }), "CRL signature failure" },
      { crl.new(root), "unable to get certificate CRL" },
      { {}, "unable to get certificate CRL" },
      {},
    } do
      local question = { cert = { leaf.cert, middle.cert }, trust = store, host = "127.0.0.1", crls = case[1] }
      assert.equal(case[2], (select(2, openssl.x509.verify(question))))
      local resumed, message = visit(port, { trust = store, crls = case[1] })
      assert.equal(case[2] and "certificate verify failed: " .. case[2], resumed == nil and message or nil)
    end
    fails("crls", visit(port, { crls = "no list" }))
  end)

  for _, version in ipairs { "-tls1_2", "-tls1_3" } do
    it("hold for a session of " .. version, function()
      local port = serve("-www " .. version).port
      local function resume(options)
        options.session = select(2, visit(port))
        return visit(port, options)
      end
      assert.is_true((resume { pins = { root.pin }, crls = crl.new(middle) }))
      fails("no pin matches", resume { pins = { extra.pin } })
      fails("certificate revoked", resume { crls = crl.new(middle, { leaf }) })
      fails("unable to get certificate CRL", resume { crls = {} })

      local _, session = visit(port)
      local stream = assert(streams.connect(port, { pins = { extra.pin }, defer_handshake = true }))
      assert(stream:session(session))
      support.contains(select(2, stream:dohandshake()), "no pin matches")
    end)
  end

  it("cannot be passed by renegotiating, which the client refuses", function()
    local child = serve "-tls1_2 -msg"
    local stream = assert(streams.connect(child.port, { pins = { leaf.pin } }))
    child:expect "CIPHER is"
    child:write "R\n"
    assert.is_nil((stream:receive()))
    child:expect "no_renegotiation"
  end)

  it("raise where they could not count", function()
    local port = server.free_port()
    for _, pins in ipairs { {}, { backup = leaf.pin }, { leaf.pin, backup = leaf.pin }, { [2] = leaf.pin } } do
      raises("one or more pins", streams.connect, port, { pins = pins })
    end
    for _, pin in ipairs { "", "sha256//", leaf.pin:sub(5), ("ab"):rep(32), "sha1//" .. leaf.pin, leaf.pin:rep(2) } do
      raises("SHA-256 hash in base64", streams.connect, port, { pins = { leaf.pin, pin } })
    end
    raises("table expected", streams.connect, port, { pins = leaf.pin })
    raises("table expected", streams.connect, port, { pins = false })
    raises("field 'pins'", streams.connect, port, { pins = { leaf.pin }, insecure_skip_verify = true })
    raises("field 'crls'", streams.connect, port, { crls = {}, insecure_skip_verify = true })
  end)
end)
