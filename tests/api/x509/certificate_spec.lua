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

  it("is read one after another from a bio", function()
    for _, input in ipairs { leaf.pem .. "text\n" .. root.pem, der .. read(root):export "der" } do
      for _, bio in ipairs { openssl.bio.mem(input), (openssl.bio.file(shell.file(input))) } do
        assert.equal(leaf.pem, x509.read(bio):export())
        assert.equal(root.pem, x509.read(bio):export())
        support.fails("not a certificate", x509.read(bio))
      end
    end
  end)

  it("is dumped by the manual's Example 4", function()
    local lines = {}
    local function dump(fields)
      for key, value in pairs(fields) do
        if type(value) == "table" then
          dump(value)
        else
          lines[#lines + 1] = key .. "=" .. tostring(value)
        end
      end
    end
    dump(read(leaf):parse())
    for _, line in ipairs { "/CN=leaf", "/CN=middle", " GMT", "version=2", "ca=true" } do
      support.contains(table.concat(lines, "\n"), line)
    end
  end)

  it("is checked against arrays and stacks, for purposes in both spellings", function()
    local certificate, roots, middles = read(leaf), openssl.sk_x509_read(root.pem), { read(middle) }
    assert.same({ true, 0 }, { certificate:check(roots, middles) })
    assert.same({ false, 20 }, { certificate:check(roots) })
    for _, purpose in ipairs { "any", "ssl_server", "sslserver", "ns_ssl_server", "smime_sign" } do
      assert.is_true((certificate:check({ read(root) }, x509.sk_x509_new(middles), purpose)))
    end
    for _, purpose in ipairs { "timestamp_sign", "timestampsign" } do
      assert.same({ false, 26 }, { certificate:check(roots, middles, purpose) })
    end
    assert.is_true(certificate:check(openssl.pkey.read(shell.read(leaf.key_path), true)))
    assert.is_false(certificate:check(openssl.pkey.read(shell.read(root.key_path), true)))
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

  it("loads the files and folders that it is given", function()
    local folder = shell.folder()
    shell.write(folder .. "/root.pem", root.pem)
    shell.openssl("rehash %s", folder)()
    for _, call in ipairs {
      { "load", root.path },
      { "load", nil, folder },
      { "add_lookup", root.path },
      { "add_lookup", folder, "dir" },
      { "add_lookup", shell.file(read(root):export "der"), "file", "asn1" },
    } do
      local store = x509.store.new()
      assert.is_true(store[call[1]](store, call[2], call[3], call[4]))
      assert.is_true((read(middle):check(store)))
    end
    support.fails("missing.pem: No such file", x509.store.new():load "missing.pem")
  end)

  it("applies its depth, purpose and flags", function()
    local codes = x509.verify_result
    for _, case in ipairs {
      { "depth", 0, codes.CERT_CHAIN_TOO_LONG },
      { "purpose", "timestampsign", codes.INVALID_PURPOSE },
      { "flags", 4, codes.UNABLE_TO_GET_CRL },
    } do
      local store = x509.store.new { read(root) }
      assert.is_true(store[case[1]](store, case[2]))
      assert.same({ false, case[3] }, { read(leaf):check(store, { read(middle) }) })
    end
  end)

  it("adds nothing if one argument is bad", function()
    local store = x509.store.new()
    support.raises("openssl.x509 expected, got string", store.add, store, { read(root), root.pem })
    support.raises("openssl.x509 expected, got no value", store.add, store)
    assert.is_false((read(root):check(store)))
  end)

  it("raises rather than skip a check", function()
    local certificate, store = read(root), x509.store.new { read(root) }
    support.raises("unknown purpose 'server'", certificate.check, certificate, store, nil, "server")
    store:close()
    support.raises("openssl.x509_store is closed", certificate.check, certificate, store)
  end)
end)

describe("a stack", function()
  local function names(stack)
    local found = {}
    for index = 1, #stack do
      found[index] = stack:get(index):subject().CN
    end
    return table.concat(found, " ")
  end

  it("is walked from 1, as in the manual's Example 3", function()
    local stack = openssl.sk_x509_read(leaf.pem .. middle.pem .. root.pem)
    assert.equal("leaf middle root", names(stack))
    assert.same({}, { stack:get(0), (stack:get(4)) })
    assert.equal(root.pem, stack:totable()[3]:export())
    support.fails("not a certificate", openssl.sk_x509_read "junk")
  end)

  it("is changed in place", function()
    local stack = openssl.sk_x509_new():push(read(root)):insert(read(middle), 1):insert(read(leaf), 3)
    assert.equal("middle root leaf", names(stack))
    assert.equal("leaf root middle", names(stack:sort()))
    assert.equal("root leaf middle", names(stack:set(1, read(root)):set(read(leaf), 2)))
    assert.equal(root.pem, stack:delete(1):export())
    assert.equal(middle.pem, stack:pop():export())
    support.raises("must be from 1 to 1", stack.delete, stack, 2)
  end)
end)

describe("the system's bundle", function()
  local path = "/etc/ssl/certs/ca-certificates.crt"
  local file = io.open(path)
  if not file then return it("is read", function() pending("there is no " .. path) end) end
  file:close()

  it("has every root read, parsed and exported to the same DER", function()
    local count = 0
    for pem, body in shell.read(path):gmatch "(%-+BEGIN CERTIFICATE%-+\n([^-]+)%-+END CERTIFICATE%-+\n)" do
      local certificate = assert(x509.read(pem))
      local fields = certificate:parse()
      assert.is_true(fields.ca)
      assert.is_true(fields.subject == fields.issuer)
      for _, extension in ipairs(fields.extensions or {}) do
        assert.is_table(extension:info())
      end
      assert.equal(openssl.base64(body:gsub("%s", ""), false), certificate:export "der")
      count = count + 1
    end
    assert.is_true(count > 0)
    assert.equal(count, #openssl.sk_x509_read(shell.read(path)))
  end)
end)
