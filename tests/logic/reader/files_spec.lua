-- Whatever names a file takes what the reader takes, and no part of a bundle is lost on the way.
local openssl = require "support.openssl"
local pki = require "support.pki"
local shell = require "support.shell"
local ssl = require "ssl"
local support = require "support"
local pkey, x509 = openssl.pkey, openssl.x509

local first, second, third = pki.issue("First", pki.CA), pki.issue("Second", pki.CA), pki.issue("Third", pki.CA)
local middle = pki.issue("Middle", pki.CA, second)
local leaf = pki.issue("leaf", "subjectAltName = DNS:leaf", middle)
local A, B, C = shell.read(first.path), shell.read(second.path), shell.read(third.path)
local MIDDLE, LEAF, KEY = shell.read(middle.path), shell.read(leaf.path), shell.read(leaf.key_path)

local function der(pem)
  return shell.openssl "base64 -d"((pem:gsub("%-%-%-[^\n]+\n", "")))
end

local function armoured(label, bytes)
  return ("-----BEGIN %s-----\n%s-----END %s-----\n"):format(label, shell.openssl "base64"(bytes), label)
end

local function p7b(certificates, options, crl)
  return shell.openssl("crl2pkcs7 -certfile %s " .. (crl and "" or "-nocrl ") .. options, shell.file(certificates))(crl)
end

local function replacing(pattern, replacement, count)
  return function(text) return (text:gsub(pattern, replacement, count)) end
end

local function utf16(text) return "\255\254" .. text:gsub(".", "%0\0") end

local FORMS = {
  DER = der,
  ["UTF-16LE"] = utf16,
  ["UTF-16BE"] = function(text) return "\254\255" .. text:gsub(".", "\0%0") end,
  ["a byte-order mark"] = function(text) return "\239\187\191" .. text end,
  indentation = replacing("[^\n]+", "    %0"),
  CR = replacing("\n", "\r"),
  ["one line"] = replacing("\n", " "),
  ["literal \\n"] = replacing("\n", "\\n"),
  ["mail quoting"] = replacing("[^\n]+", "> %0"),
  ["no last line break"] = replacing("\n$", ""),
  ["another label"] = replacing("(%-%u+) (%u)", "%1 MY %2"),
}

local function trusts(trust, identity)
  return x509.verify { cert = identity.cert, trust = trust } ~= nil
end

local function into_store(method)
  return function(path)
    local store = x509.store.new()
    local done, message, code = store[method](store, path)
    return done and store, message, code
  end
end

--- Each gives something to trust, from a path.
local TRUST = {
  ["store:load"] = into_store "load",
  ["store:add_lookup"] = into_store "add_lookup",
  verify_locations = function(path)
    local ctx = openssl.ssl.ctx_new()
    local done, message, code = ctx:verify_locations(path)
    return done and ctx:cert_store(), message, code
  end,
  ["LuaSec's cafile"] = function(path)
    local ctx, message = ssl.newcontext { mode = "client", protocol = "any", cafile = path }
    return ctx and require("ssl.native").context.cert_store(ctx), message, -1
  end,
  text = function(path)
    local _, message = x509.verify { cert = first.cert, trust = shell.read(path) }
    if message and message:find "^trust" then return nil, message, -1 end
    return shell.read(path)
  end,
}

local function everywhere_trusted(content, ...)
  local path = shell.file(content)
  for name, load in pairs(TRUST) do
    local trust = assert(load(path))
    for _, identity in ipairs { ... } do
      assert.is_true(trusts(trust, identity), name)
    end
  end
end

--- Whether the client accepts the server, over memory.
local function accepts(client_ctx, server_ctx)
  client_ctx:verify_mode { "peer" }
  local up, down = openssl.bio.mem(), openssl.bio.mem()
  local client, server = client_ctx:ssl(down, up, false), server_ctx:ssl(up, down, true)
  for _ = 1, 4 do
    client:handshake()
    server:handshake()
  end
  return client:handshake() == true
end

local function serving(certificate, key)
  local ctx = openssl.ssl.ctx_new()
  assert(ctx:conf("Certificate", shell.file(certificate)))
  assert(ctx:conf("PrivateKey", shell.file(key)))
  return ctx
end

describe("a file", function()
  for name, save in pairs(FORMS) do
    it("may be saved with " .. name, function()
      everywhere_trusted(save(A) .. save(B), first, second)
      everywhere_trusted(A .. save(B) .. C, first, second, third)
      everywhere_trusted(save(A) .. B, first, second)

      local chain, key = save(LEAF) .. save(MIDDLE), save(KEY)
      assert.equal(KEY, assert(pkey.load(shell.file(key))):export())
      local files = { certificate = shell.file(chain), key = shell.file(key) }
      assert(ssl.newcontext { mode = "server", protocol = "any", certificates = { files } })
      assert(openssl.ssl.ctx_new():use(leaf.key, shell.file(chain)))
      local client = openssl.ssl.ctx_new()
      assert(client:conf("VerifyCAFile", shell.file(save(B))) and client:conf("VerifyCAFile", first.path))
      assert.is_true(accepts(client, serving(chain, key)))
      assert.equal(LEAF, ssl.loadcertificate(chain):pem())
    end)

    it("gives its certificates one by one through a bio, with " .. name, function()
      local bio = openssl.bio.mem(save(A) .. save(B) .. save(C))
      for _, expected in ipairs { A, B, C } do
        assert.equal(expected, assert(x509.read(bio)):export())
      end
    end)
  end

  it("is trusted under SSL_CERT_FILE as under cafile", function()
    local source = ("local _, why = require 'openssl'.x509.verify { cert = %q } io.write(why or 'yes')"):format(B)
    local function verdict(content) return (shell.lua(source, "SSL_CERT_FILE=" .. shell.file(content))) end
    assert.equal("yes", verdict(utf16(A .. B)))
    support.contains(verdict "", "self-signed")
    support.contains(verdict(B .. A:sub(1, 200)), "SSL_CERT_FILE: block 2 of 2")
  end)

  it("may hold DH parameters beside a key", function()
    local group = shell.openssl "genpkey -genparam -algorithm DH -pkeyopt group:ffdhe2048"()
    assert(openssl.ssl.ctx_new():conf("DHParameters", shell.file(utf16(KEY .. group))))
    assert(openssl.ssl.ctx_new():set_tmp("dh", KEY .. LEAF .. group))
    support.fails("not a set of DH parameters", openssl.ssl.ctx_new():conf("-dhparam", leaf.key_path))
  end)

  it("may be a JWK, or a pipe, for pkey.load #posix", function()
    assert.equal(KEY, assert(pkey.load(shell.file(leaf.key:export "jwk"))):export())
    local bundle = shell.openssl("pkcs12 -export -in %s -inkey %s -passout pass:a", leaf.path, leaf.key_path)()
    local source = "io.write(assert(require 'openssl'.pkey.load('/dev/stdin', 'a')):export())"
    assert.equal(KEY, (shell.lua(source, "cat " .. shell.file(bundle) .. " |")))
  end)

  it("is named for what it is", function()
    for _, load in pairs(TRUST) do
      support.fails("this is a private key, not a certificate", load(leaf.key_path))
      support.fails("this is a web page", load(shell.file "<!DOCTYPE html>\n<html>Not Found</html>"))
      support.fails("this is a Java keystore", load(shell.file("\254\237\254\237\0\0\0\2" .. der(A))))
    end
    support.fails("this is a certificate, not a key", pkey.load(leaf.path))
    assert.same({ nil, "error loading certificate (no start line: this is a private key, not a certificate)" },
      { ssl.newcontext { mode = "server", protocol = "any", certificate = leaf.key_path } })
  end)

  it("is called empty by LuaSec too", function()
    local _, message = ssl.newcontext { mode = "client", protocol = "any", cafile = shell.file "" }
    support.contains(message, "is empty")
  end)

  it("is not quoted when it is given in the place of its name", function()
    local ctx = openssl.ssl.ctx_new()
    for _, result in ipairs { { pkey.load(KEY) }, { ctx:use_key_file(KEY) }, { x509.store.new():load(A .. KEY) },
      { ctx:verify_locations(A .. KEY) }, { ctx:use(leaf.key, LEAF .. KEY) } } do
      support.fails("a file's contents, not its name", support.unpack(result, 1, 3))
      assert.is_nil(result[2]:find "BEGIN")
    end
  end)

  it("gets no advice to run ssh-keygen, which would overwrite it", function()
    local _, message = pkey.load(shell.file((KEY:gsub("PRIVATE", "OPENSSH PRIVATE"))))
    support.contains(message, "an OpenSSH key")
    assert.is_nil(message:find "ssh%-keygen")
  end)
end)

describe("a bundle", function()
  local config = shell.file(("[ca]\ndefault_ca=c\n[c]\ndatabase=%s\ndefault_md=sha256\n"):format(shell.file ""))
  local ca = "ca -config %s -cert %s -keyfile %s "
  shell.openssl(ca .. "-revoke %s", config, second.path, second.key_path, middle.path)()
  local CRL = shell.openssl(ca .. "-gencrl -crldays 1", config, second.path, second.key_path)()

  for name, damage in pairs {
    ["no BEGIN line"] = replacing("^[^\n]+\n", ""),
    ["no first lines"] = replacing("^[^\n]+\n[^\n]+\n", ""),
    ["no END line"] = replacing("%-+END[^\n]+\n", ""),
    ["no markers"] = replacing("%-%-[^\n]+\n", ""),
    ["four hyphens"] = replacing("%-%-%-%-%-", "----"),
    ["typographic dashes"] = replacing("%-%-%-%-%-", "\226\128\148\226\128\147"),
    ["a line missing"] = replacing("^([^\n]+\n[^\n]+\n)[^\n]+\n", "%1"),
    ["only its first bytes"] = function(text) return text:sub(1, 36) .. "\n" end,
    ["bad base64"] = replacing("\n(M...)", "\n%1*", 1),
    ["bad base64 and an unknown label"] = function(text)
      return (text:gsub("(%-%u+) (%u)", "%1 MY %2"):gsub(".\n%-", "*\n-"))
    end,
    ["a wrong tag"] = function(text) return armoured(text:match "BEGIN ([^-]+)", support.tamper(der(text), 8)) end,
    ["its DER cut short"] = function(text) return der(text):sub(1, 100) end,
    ["its DER without the start"] = function(text) return der(text):sub(12) end,
    ["its DER after a title"] = function(text) return "Title\n" .. der(text) .. "\n" end,
  } do
    it("is refused whole if a member has " .. name, function()
      for _, content in ipairs { A .. damage(B) .. C, A .. damage(B), A .. damage(CRL) .. C } do
        for taker, load in pairs(TRUST) do
          assert.is_nil((load(shell.file(content))), taker)
        end
        local store = x509.store.new()
        assert.is_nil((store:load(shell.file(content))))
        assert.is_false(trusts(store, first))
      end
    end)
  end

  it("may have notes, dumps and keys between its members, and several in one block", function()
    local note = "Paste from -----BEGIN CERTIFICATE----- on.\nMIT License\n=======\n"
    everywhere_trusted(shell.openssl "x509 -text"(A) .. KEY .. note .. B .. "# The end", first, second)
    everywhere_trusted(armoured("CERTIFICATE", der(A) .. der(B)), first, second)
    everywhere_trusted(armoured("CERTIFICATE", der(A) .. "\0\0"), first)
  end)

  it("does not trust what is commented out", function()
    local variable = '# OLD="' .. (C .. B):gsub("\n", "\\n") .. '"\n'
    for _, struck in ipairs { "#" .. B, (B:gsub("[^\n]+", "# %0")), variable, utf16("# " .. B) } do
      for name, load in pairs(TRUST) do
        local trust = assert(load(shell.file(struck .. A)))
        assert.same({ true, false }, { trusts(trust, first), trusts(trust, second) }, name)
      end
    end
    assert.equal(A, assert(x509.read(openssl.bio.mem("#" .. B .. A))):export())
  end)

  it("keeps the settings of a TRUSTED CERTIFICATE", function()
    for setting, expected in pairs { addreject = false, addtrust = true } do
      local root = shell.openssl("x509 -trustout -" .. setting .. " serverAuth")(B)
      local command = "openssl verify -purpose sslserver -CAfile %s -untrusted %s %s"
      assert.equal(expected, (shell.try(command:format(shell.file(root), middle.path, leaf.path))))
      for _, saved in ipairs { root, utf16(root), der(root) } do
        local client = openssl.ssl.ctx_new()
        assert(client:verify_locations(shell.file(A .. saved)))
        assert.equal(expected, accepts(client, serving(LEAF .. MIDDLE, KEY)))
      end
      assert.is_nil((x509.store.new():load(shell.file(der(root):sub(1, -2)))))
    end
  end)

  it("brings its CRLs along", function()
    for _, content in ipairs { B .. FORMS.indentation(CRL), der(B) .. der(CRL), p7b(B, "-outform DER", CRL) } do
      local client = openssl.ssl.ctx_new()
      client:cert_store(content)
      for _, store in ipairs { assert(TRUST["store:load"](shell.file(content))), client:cert_store() } do
        store:flags(4) -- X509_V_FLAG_CRL_CHECK
        support.contains(select(2, x509.verify { cert = middle.cert, trust = store }), "revoked")
      end
    end
  end)

  it("may be a .p7b, in any order", function()
    local text = p7b(A .. B, "")
    for _, content in ipairs { text, der(text), utf16(text), (text:gsub("PKCS7", "CERTIFICATE")), C .. text } do
      everywhere_trusted(content, first, second)
    end
    local client = openssl.ssl.ctx_new()
    assert(client:verify_locations(second.path))
    assert.is_true(accepts(client, serving(p7b(B .. MIDDLE .. LEAF, ""), KEY)))
    support.fails("truncated", x509.store.new():load(shell.file(der(text):sub(1, -9))))
  end)

  it("is not a signed message", function()
    local signed = shell.openssl("cms -sign -outform DER -signer %s -inkey %s", first.path, first.key_path) "text"
    for _, load in pairs(TRUST) do
      support.fails("this is a PKCS#7 or CMS message", load(shell.file(signed)))
    end
  end)
end)

describe("a key", function()
  it("in a format of Microsoft loads", function()
    local rsa = shell.openssl "genpkey -algorithm RSA -pkeyopt bits:1024"()
    for _, form in ipairs { "PVK -pvk-none", "MSBLOB" } do
      assert.equal(rsa, assert(pkey.load(shell.file(shell.openssl("rsa -outform " .. form)(rsa)))):export())
    end
  end)

  it("labelled DSA PUBLIC KEY is one", function()
    local group = shell.openssl "genpkey -genparam -algorithm DSA -pkeyopt pbits:1024"()
    local private = shell.openssl("genpkey -paramfile %s", shell.file(group))()
    local numbers = {}
    for number in shell.openssl "asn1parse"(shell.openssl "pkey -traditional"(private)):gmatch "INTEGER +:(%x+)" do
      numbers[#numbers + 1] = number
    end
    local layout = "asn1=SEQUENCE:k\n[k]\ny=INT:0x%s\np=INT:0x%s\nq=INT:0x%s\ng=INT:0x%s\n"
    local path = shell.file()
    shell.openssl("asn1parse -genconf %s -out %s",
      shell.file(layout:format(numbers[5], numbers[2], numbers[3], numbers[4])), path)()
    for _, input in ipairs { armoured("DSA PUBLIC KEY", shell.read(path)), shell.read(path) } do
      assert.equal(shell.openssl "pkey -pubout"(private), assert(pkey.read(input)):export())
    end
  end)

  -- One wrong passphrase in 256 leaves good padding, so 2,000 have some of those.
  for name, command in pairs {
    ["PKCS#8"] = "pkcs8 -topk8 -iter 1",
    ["traditional PEM"] = "ec -aes128",
    ["PKCS#12 without a MAC"] = "pkcs12 -export -nocerts -iter 1 -nomac",
  } do
    it("in " .. name .. " has one answer to every wrong passphrase", function()
      local path, answers = shell.file(shell.openssl(command .. " -passout pass:right")(KEY)), {}
      local ctx = assert(ssl.newcontext { mode = "server", protocol = "any" })
      for guess = 1, 2000 do
        local _, message = pkey.load(path, "wrong" .. guess)
        answers[message .. select(2, require("ssl.context").loadkey(ctx, path, "wrong" .. guess))] = true
      end
      support.contains(next(answers), "wrong passphrase")
      assert.is_nil((next(answers, (next(answers)))))
      assert.equal(KEY, assert(pkey.load(path, "right")):export())
    end)
  end
end)
