-- The named options of `x509.verify`, `x509.issue` and `x509.req.new`, against the `openssl` command.
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local x509 = openssl.x509

local DAY, now = 86400, os.time()
local key, issuer_key = openssl.pkey.new("ec", "P-256"), openssl.pkey.new("ec", "P-256")

local function with(options, more)
  for name, value in pairs(more or {}) do
    options[name] = value
  end
  return options
end

local function file(object) return shell.file(object:export()) end

describe("x509.verify", function()
  local root_key = openssl.pkey.new("ec", "P-256")
  local root = assert(x509.issue { subject = "/CN=root", key = root_key, ca = true })
  local function new_middle(more)
    local options = { subject = "/CN=middle", key = issuer_key, ca = true, issuer = root, issuer_key = root_key }
    return assert(x509.issue(with(options, more)))
  end
  local middle = new_middle { extensions = { certificatePolicies = "1.2.3, 1.2.4" } }
  local function new_leaf(more)
    local options = { subject = "/CN=leaf", dns = "a.test", key = key, issuer = middle, issuer_key = issuer_key }
    return assert(x509.issue(with(options, more)))
  end
  local leaf = new_leaf { extensions = { certificatePolicies = "1.2.3, 1.2.5" } }

  --- Gives "ok" or the reason. With `arguments`, the command must give the same verdict.
  local function verdict(more, arguments)
    local options = with({ cert = leaf, trust = root, intermediates = middle }, more)
    local chain, reason = x509.verify(options)
    if arguments then
      local command = ("openssl verify -trusted %s -untrusted %s %s %s")
        :format(file(options.trust), file(options.intermediates), arguments, file(options.cert))
      local ok, output, errors = shell.try(command)
      assert.equal(ok, chain ~= nil)
      -- The command can be older than the library, which has a longer text for a date in the future.
      support.contains(output .. errors, ((reason or "OK"):gsub(" or the system clock is incorrect$", "")))
    end
    return reason or "ok"
  end

  it("gives the certificate at fault after the reason and the depth", function()
    local expired = new_middle { not_before = 0, not_after = 1 }
    local function results(options) return { x509.verify(with({ cert = { leaf, middle }, trust = root }, options)) } end
    assert.same({ nil, "certificate has expired", 1, expired }, results { cert = { leaf, expired } })
    assert(results({ cert = { leaf, expired } })[4] == expired)
    assert(results({ host = "b.test" })[4] == leaf)
    assert(results({ trust = {} })[4] == middle)
    assert(results({ policies = "1.2.4" })[4] == leaf)
    local crls = { x509.crl.new({ middle }, root, root_key), x509.crl.new({}, middle, issuer_key) }
    assert(results({ crls = crls })[4] == middle)
    assert.equal(2, select("#", x509.verify { cert = "junk", trust = root }))
  end)

  it("ends a chain at any trusted certificate with partial_chain", function()
    assert.not_equal("ok", verdict({ trust = middle }, ""))
    assert.equal("ok", verdict({ trust = middle, partial_chain = true }, "-partial_chain"))
    assert.not_equal("ok", verdict({ trust = new_leaf(), partial_chain = true }, "-partial_chain"))
    assert.equal("hostname mismatch", verdict { trust = middle, partial_chain = true, host = "b.test" })
    local crls = x509.crl.new({ leaf }, middle, issuer_key)
    assert.equal("certificate revoked", verdict { trust = middle, partial_chain = true, crls = crls })
    local store = x509.store.new { middle }
    store:flags(0x80000)
    assert.equal("ok", verdict { trust = store })
    assert.not_equal("ok", verdict { trust = store, partial_chain = false })
    support.raises("boolean expected", verdict, { partial_chain = "no" })
  end)

  it("returns no untrusted issuer above a leaf that is trusted itself", function()
    local chain = assert(x509.verify { cert = { leaf, middle }, trust = leaf, partial_chain = true })
    assert(#chain == 1 and chain[1] == leaf)
  end)

  it("demands that one of the policies holds along the chain", function()
    local NONE = "no explicit policy"
    for policy, expected in pairs { ["1.2.3"] = "ok", ["1.2.4"] = NONE, ["1.2.5"] = NONE, ["2.5.29.32.0"] = "ok" } do
      assert.equal(expected, verdict({ policies = policy }, "-explicit_policy -policy " .. policy))
    end
    assert.equal("ok", verdict { policies = { "1.2.9", "1.2.3" } })
    assert.equal(NONE, verdict({ cert = new_leaf(), policies = "1.2.3" }, "-explicit_policy -policy 1.2.3"))
    local mapping = new_middle { extensions = { certificatePolicies = "1.2.7", policyMappings = "1.2.7:1.2.5" } }
    assert.equal("ok", verdict({ intermediates = mapping, policies = "1.2.7" }, "-explicit_policy -policy 1.2.7"))
    assert.equal(NONE, verdict({ intermediates = mapping, policies = "1.2.5" }, "-explicit_policy -policy 1.2.5"))
  end)

  it("checks the policies of a leaf that is its own anchor, or that repeats one", function()
    assert.equal("no explicit policy", verdict { cert = root, policies = "1.2.3" })
    assert.equal("no explicit policy", verdict { trust = leaf, partial_chain = true, policies = "1.2.4" })
    assert.equal("ok", verdict { trust = leaf, partial_chain = true, policies = "1.2.5" })
    local repeating = new_leaf { extensions = { certificatePolicies = "1.2.9, 1.2.9" } }
    support.contains(verdict { cert = repeating, policies = "1.2.3" }, "policy extension")
  end)

  it("refuses policies that would check nothing", function()
    support.raises("at least one policy", verdict, { policies = {} })
    support.raises("array expected", verdict, { policies = { ["1.2.3"] = true } })
    support.raises("string expected", verdict, { policies = 746 })
    support.raises("unknown object", verdict, { policies = "gold" })
  end)

  it("checks all but the dates with time = false", function()
    for _, start in ipairs { 0, now + DAY } do
      local untimely = new_leaf { not_before = start, days = 1 }
      assert.not_equal("ok", verdict({ cert = untimely }, ""))
      assert.equal("ok", verdict({ cert = untimely, time = false }, "-no_check_time"))
    end
    assert.equal("hostname mismatch", verdict { time = false, host = "b.test" })
    local crls = x509.crl.new({ { sn = leaf, time = now + DAY } }, middle, issuer_key)
    assert.equal("certificate revoked", verdict { time = false, crls = crls })
    support.raises("time", verdict, { time = true })
  end)

  it('takes purpose = "any" over the default of host, and over the store\'s', function()
    local signer = new_leaf { extensions = { extendedKeyUsage = "codeSigning" } }
    support.contains(verdict { cert = signer, host = "a.test" }, "purpose")
    assert.equal("ok", verdict({ cert = signer, host = "a.test", purpose = "any" }, "-purpose any"))
    local store = x509.store.new { root }
    store:purpose "sslserver"
    support.contains(verdict { cert = signer, trust = store }, "purpose")
    assert.equal("ok", verdict { cert = signer, trust = store, purpose = "any" })
  end)
end)

local NAMES = { dns = "a.test", ip = { "::1" }, email = { "a@b.test", '"a b"@c.test' }, uri = "urn:a,DNS:b" }
local PRINTED = 'DNS:a.test, IP Address:0:0:0:0:0:0:0:1, email:a@b.test, email:"a b"@c.test, URI:urn:a,DNS:b'

describe("x509.issue", function()
  local function issue(more) return x509.issue(with({ subject = "/CN=a", key = key }, more)) end
  local function show(more, arguments) return shell.openssl("x509 -noout " .. arguments)(issue(more):export()) end

  it("writes each address and URI as one name", function()
    support.contains(show(NAMES, "-ext subjectAltName"), PRINTED)
    assert.same({ "a.test" }, issue(NAMES):details().dns)
    assert.same({}, issue({ email = "a@b.test" }):details().extended_key_usage)
  end)

  it("refuses what is no address or URI", function()
    for _, email in ipairs { "a", "@b", "a@", "A <a@b>", "a@b,c@d", "a@b\n", "é@b", "a@b\0" } do
      support.fails("email: ", issue { email = email })
    end
    for _, uri in ipairs { "", "a.test/b", "http:", ":a", "1:a", "http://a/b c", "http://é/" } do
      support.fails("uri: ", issue { uri = uri })
    end
    support.raises("cannot be combined", issue, { uri = "a:b", extensions = { subjectAltName = "DNS:a" } })
  end)

  it("replaces all of a request's names with email or uri", function()
    local root = assert(x509.issue { subject = "/CN=root", key = issuer_key, ca = true })
    local request = assert(x509.req.new { key = key, dns = "a.test" })
    local issued = x509.issue({ request = request, uri = "a:b", issuer = root, issuer_key = issuer_key }):details()
    assert.same({ {}, { "a:b" } }, { issued.dns, issued.uri })
  end)

  it("takes the dates, and counts days from not_before", function()
    local function dates(more) return show(more, "-dates") end
    local FORM = "notBefore=%s GMT\nnotAfter=%s GMT\n"
    local widest = { not_before = -1, not_after = 253402300799 }
    assert.equal(FORM:format("Dec 31 23:59:59 1969", "Dec 31 23:59:59 9999"), dates(widest))
    local across_2050 = { not_before = 2524521600, days = 2 }
    assert.equal(FORM:format("Dec 31 00:00:00 2049", "Jan  2 00:00:00 2050"), dates(across_2050))
    assert.equal(FORM:format("Jan  1 00:00:00 1970", "Apr  1 00:00:00 1970"), dates { not_before = 0 })
  end)

  it("refuses dates that contradict each other or pass 9999", function()
    support.raises("cannot be combined with not_after", issue, { days = 1, not_after = now + DAY })
    support.raises("is before not_before", issue, { not_before = 2, not_after = 1 })
    support.raises("is before not_before", issue, { not_after = 30 })
    support.raises("not_after", issue, { not_after = 253402300800 })
    support.raises("by the year 9999", issue, { not_before = 253402300799 })
  end)
end)

describe("x509.req.new with options", function()
  local function shown(options)
    local pem = assert(x509.req.new(options)):export()
    local output, errors = shell.run("openssl req -noout -verify -text -nameopt RFC2253", pem)
    support.contains(output .. errors, "verify OK")
    return output
  end

  it("makes a signed request", function()
    local text = shown(with({ subject = { CN = "a", O = "b" }, key = key:export() }, NAMES))
    support.contains(text, "Subject: CN=a,O=b")
    support.contains(text, PRINTED)
    assert.not_matches("critical", text)
    assert.not_matches("Alternative", shown { subject = "/CN=a", key = key, dns = {} })
    support.contains(shown { key = key, dns = "a.test" }, "Alternative Name: critical")
  end)

  it("refuses what it cannot honour", function()
    support.raises("key", x509.req.new, { subject = "/CN=a" })
    support.raises("private key expected", x509.req.new, { subject = "/CN=a", key = key:get_public() })
    support.raises("unknown option 'CN'", x509.req.new, { CN = "a", key = key })
    support.raises("no argument may follow", x509.req.new, { subject = "/CN=a", key = key }, "sha512")
    support.raises("a subject or an alternative name", x509.req.new, { key = key })
    support.fails("ip: ", x509.req.new { key = key, ip = "a.test" })
  end)

  it("still takes every other table for a name", function()
    assert.equal("CN=key,O=subject", x509.req.new({ O = "subject", CN = "key" }, key):details().subject)
    assert.equal("O=b,CN=a", x509.req.new({ { CN = "a" }, { O = "b" } }, key):details().subject)
    assert.equal("", x509.req.new({}, key):details().subject)
    support.fails("unknown field", x509.req.new { CN = "a", email = "a@b" })
    assert.equal("/key=a", shell.lua [[
      local openssl = require "openssl"
      assert(openssl.asn1.new_object { oid = "1.2.3.4", sn = "key", ln = "a key" })
      io.write(openssl.x509.req.new({ key = "a" }):subject():oneline())
    ]])
  end)
end)
