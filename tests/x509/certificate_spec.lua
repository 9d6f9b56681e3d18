local authority = require "support.authority"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local x509 = openssl.x509

local root = authority.issue "root"
local middle = authority.issue("middle", root)
local leaf = authority.issue("leaf", middle)
local der = shell.openssl "x509 -outform der"(leaf.pem)

local function read(issued) return (assert(x509.read(issued.pem))) end

describe("a certificate", function()
  it("is read as people save it, and written as the openssl command writes it", function()
    local key_first = shell.read(leaf.key_path) .. leaf.pem .. root.pem
    for _, input in ipairs { leaf.pem, der, der .. "\0", key_first, (leaf.pem:gsub("\n", "\r\n")) } do
      local certificate = assert(x509.read(input))
      assert.equal(leaf.pem, certificate:export())
      assert.equal(der, certificate:export "der")
    end
    assert.equal(der, x509.read(openssl.bio.mem(leaf.pem), "pem"):export "der")
  end)

  it("is written with a description on request", function()
    local text = read(leaf):export("pem", false)
    assert.matches("Subject: CN ?= ?leaf", text)
    assert.equal(leaf.pem, text:sub(-#leaf.pem))
  end)

  it("is not read from anything else", function()
    support.fails("not a certificate", x509.read "")
    support.fails("private key, not a certificate", x509.read(shell.read(leaf.key_path)))
    support.fails("truncated", x509.read(der:sub(1, -2)))
    support.raises("string or openssl.bio expected", x509.read, {})
    support.raises("invalid option 'text'", x509.read, der, "text")
  end)

  it("gives its public key", function()
    local expected = shell.openssl "x509 -noout -pubkey"(leaf.pem)
    for _, key in ipairs { read(leaf):pubkey(), (read(leaf):get_public()) } do
      assert.equal(expected, key:export "pem")
      assert.is_false(key:is_private())
    end
  end)
end)

describe("a store", function()
  it("trusts a chain once it holds all of it", function()
    local store = x509.store:new()
    assert.same({ false, 20 }, { read(leaf):check(store) })
    assert.is_true(store:add(read(middle)))
    assert.same({ false, 2 }, { read(leaf):check(store) })
    assert.is_true(store:add({ read(root) }, read(root)))
    collectgarbage()
    assert.same({ true, 0 }, { read(leaf):check(store) })
  end)

  it("rejects what is forged, expired or self-signed", function()
    local store = x509.store.new { read(root), read(middle) }
    assert.same({ false, 7 }, { x509.read(support.tamper(der)):check(store) })
    assert.same({ false, 10 }, { read(authority.issue("old", root, -1)):check(store) })
    assert.same({ false, 18 }, { read(authority.issue "root"):check(store) })
  end)

  it("obeys a root's trust settings", function()
    local rejected = shell.openssl "x509 -addreject anyExtendedKeyUsage"(root.pem)
    assert.same({ false, 28 }, { read(middle):check(x509.store.new { (assert(x509.read(rejected))) }) })
  end)

  it("adds nothing if one argument is bad", function()
    local store = x509.store.new()
    support.raises("openssl.x509 expected, got string", store.add, store, { read(root), root.pem })
    support.raises("openssl.x509 expected, got no value", store.add, store)
    assert.is_false((read(root):check(store)))
  end)

  it("raises rather than skip a check", function()
    local certificate, store = read(root), x509.store.new { read(root) }
    support.raises("not supported", certificate.check, certificate, store, nil, "sslserver")
    store:close()
    support.raises("openssl.x509_store is closed", certificate.check, certificate, store)
  end)
end)
