local pki = require "support.pki"
local server = require "support.server"
local shell = require "support.shell"
local support = require "support"
local x509 = require "ssl.x509"

local NAMES = table.concat({
  "subjectAltName = DNS:a.example, DNS:*.b.example, email:me@example.org, URI:https://example.org/, RID:1.2.3",
  "IP:192.0.2.1, IP:::1, IP:::, IP:2001:db8::1:0:0:1, IP:1:0:0:2:0:0:0:3, IP:1:2:3:0:5:6:7:8, IP:fe80::",
  "IP:::ffff:192.0.2.1, IP:::192.0.2.1",
  "otherName:1.3.6.1.5.5.7.8.5;UTF8:xmpp.example, otherName:1.3.6.1.5.5.7.8.5;UTF8:second.example",
  "otherName:1.3.6.1.5.5.7.8.7;IA5:_xmpp-client.example, otherName:1.2.3.4;BMP:wide, otherName:1.2.3.5;INT:7",
}, ", ")

-- Prints every result of every method, with the keys of tables in order.
local SURVEY = [[
local x509 = require "ssl.x509"
local function show(...)
  local parts = {}
  for index = 1, select("#", ...) do
    local value = select(index, ...)
    if type(value) == "table" then
      local fields = {}
      for key, field in pairs(value) do fields[#fields + 1] = key .. "=" .. show(field) end
      table.sort(fields)
      value = "{" .. table.concat(fields, " ") .. "}"
    end
    parts[index] = type(value) == "string" and ("%q"):format(value) or tostring(value)
  end
  return table.concat(parts, ", ")
end
local all = {}
for path in os.getenv "CERTIFICATES":gmatch "%S+" do all[#all + 1] = x509.load(io.open(path):read "*a") end
print(debug.getinfo(x509.load).what)
for _, cert in ipairs(all) do
  for _, encoding in ipairs { "other", "utf8", "ai5" } do
    print(show(cert:setencode(encoding), cert:subject(), cert:issuer(), cert:extensions()))
  end
  for _, method in ipairs { "digest", "serial", "pem", "getsignaturename", "notbefore", "notafter", "pubkey" } do
    print(method, show(cert[method](cert)))
  end
  for _, name in ipairs { "sha1", "sha256", "sha512", "md5" } do print(show(cert:digest(name))) end
  for _, time in ipairs { 0, os.time(), 4e9 } do print(show(cert:validat(time))) end
  for _, other in ipairs(all) do
    print(show(cert:issued(other)), show(cert:issued(other, all[2], all[4])))
  end
  print(type(cert), (tostring(cert):gsub("0x%x+", "")))
end
local methods = {}
for name in pairs(debug.getregistry()["SSL:Certificate"].__index) do methods[name] = true end
print(show(methods), show(x509.load ""), show(x509.load "-----BEGIN CERTIFICATE-----\nAAAA\n"))
]]

describe("ssl.x509", function()
  local root = pki.issue("Root/O=Example/OU=a/OU=b", pki.CA, nil, "rsa:2048")
  local middle = pki.issue("Middle", pki.CA, root)
  local leaf = pki.issue("caf\233", NAMES, middle, "ed25519")

  local function load(identity)
    return assert(x509.load(shell.read(identity.path)))
  end

  it("gives the results of Debian's LuaSec from every method", function()
    local expired = require("support.authority").issue("Old", root, -1)
    local pss = pki.issue("PSS", pki.CA, nil, "rsa-pss -pkeyopt rsa_keygen_bits:1024")
    local paths = ("CERTIFICATES='%s %s %s %s %s' "):format(root.path, middle.path, leaf.path, expired.path, pss.path)
    local ours, theirs = shell.lua(SURVEY, paths), shell.lua(SURVEY, paths .. server.WITHOUT_US)
    assert.same({ "Lua", "C" }, { ours:match "%a+", theirs:match "%a+" })
    local next_line = ours:gsub("^%a+", "C"):gmatch "[^\n]+"
    for line in theirs:gmatch "[^\n]+" do
      assert.equal(line, next_line())
    end
    assert.is_nil(next_line())
  end)

  it("counts both ends of the validity", function()
    local cert, first, last = load(leaf), leaf.cert:notbefore():get(), leaf.cert:notafter():get()
    local verdicts = { cert:validat(first - 1), cert:validat(first), cert:validat(last), cert:validat(last + 1) }
    assert.same({ false, true, true, false }, verdicts)
  end)

  it("loads the first certificate of PEM, and DER", function()
    local bundle = shell.read(leaf.key_path) .. shell.read(middle.path) .. shell.read(root.path)
    assert.equal("Middle", x509.load(bundle):subject()[1].value)
    assert.equal(root.cert:export(), x509.load(root.cert:export "der"):pem())
    assert.is_nil(x509.load "no certificate")
  end)

  it("rejects a damaged signature", function()
    local damaged = require("support.openssl").x509.read(support.tamper(middle.cert:export "der"))
    assert.same({ nil, "certificate signature failure" }, { load(root):issued(x509.load(damaged:export())) })
  end)

  it("passes over an otherName that is not text", function()
    local odd = pki.issue("Odd", "subjectAltName = otherName:1.2.3;BOOL:true, otherName:1.2.3;OID:1.2, DNS:a")
    local names = load(odd):extensions()["2.5.29.17"]
    assert.same({ { name = "1.2.3" }, { "a" } }, { names["1.2.3"], names.dNSName })
  end)

  it("raises on misuse, and after closing", function()
    local cert = load(leaf)
    support.raises("string expected", x509.load)
    support.raises("number expected", cert.validat, cert)
    support.raises("x509", cert.issued, cert, {})
    getmetatable(cert).__close(cert)
    support.raises("closed", cert.pem, cert)
  end)
end)

describe("ssl.x509.wrap", function()
  it("changes the metatable of nothing but a native certificate", function()
    for _, value in ipairs { "text", 1, true, print, {}, require("support.openssl").bn.number(1) } do
      local before = debug.getmetatable(value)
      require("support").raises("openssl.x509 expected", require("ssl.x509").wrap, value)
      assert.equal(before, debug.getmetatable(value))
    end
  end)
end)
