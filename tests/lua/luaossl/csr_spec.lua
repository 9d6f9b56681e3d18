local hierarchy = require "support.luaossl_pki"
local luaossl = require "support.luaossl"
local shell = require "support.shell"

local function setup()
  local pem = shell.openssl("req -new -subj /O=x/CN=y -key %s -addext subjectAltName=DNS:a.example,IP:192.0.2.1 " ..
    "-addext keyUsage=critical,digitalSignature", hierarchy.leaf.key_path)()
  return hierarchy.setup { pem = pem } .. [[
    function given() return csr.new(pem) end
    function names(r) return r:getSubjectAlt() and tostring(r:getSubjectAlt()) end
    function described(e) if e then return e:getID(), e:getCritical(), e:getData() end end
    -- RSA signs alike each time.
    function built(change)
      local r = csr.new(stranger)
      if change then change(r) end
      assert(r:sign(stranger_key) == true)
      return r
    end
    function damaged() return csr.new((given():tostring "DER":gsub("\130\9a%.example", "\130\99a.example"))) end
    alt = altname.new():add("DNS", "b.example"):add("email", "me@b.example")
    usage = extension.new("keyUsage", "keyCertSign")
  ]]
end

describe("luaossl's x509.csr", function()
  luaossl.compare(it, pending, setup, {
    "keys(csr), keys(getmetatable(csr.new()).__index), csr.new()",
    "tostring(given()) == pem, given():toPEM() == pem, given():tostring() == pem, given():tostring 'der'",
    "csr.new(given():tostring 'DER'):toPEM(), csr.new(given():tostring 'DER', 'DER'):toPEM(), csr.new(pem, '*')",
    "csr.new(pem, 'DER')",
    "csr.new(given():tostring 'DER', 'PEM')",
    "csr.new(pem, 'text')",
    "csr.new ''",
    "csr.new(pem:sub(1, 99))",
    "csr.new(tostring(leaf))",
    "csr.new {}",
    "csr.new(x509.new())",
    "given():tostring 'text'",
    "given():getVersion(), tostring(given():getSubject()), names(given()), given():getPublicKey():toPEM()",
    "local r = csr.new() return tostring(r:getSubject()), r:getSubjectAlt()",
    "csr.new():getRequestedExtensionCount(), csr.new():getRequestedExtension(1)",
    "csr.new():getPublicKey()",
    "tostring(csr.new())",
    "csr.new(leaf):toPEM()",
    "local r = csr.new(leaf) return tostring(r:getSubject()), r:getPublicKey():toPEM(), r:getSubjectAlt()",
    "given():getRequestedExtensionCount(), described(given():getRequestedExtension(2))",
    "described(given():getRequestedExtension 'subjectAltName')",
    "described(given():getRequestedExtension '2.5.29.15')",
    "given():getRequestedExtension(3)",
    "given():getRequestedExtension 'nothing'",
    "given():getRequestedExtension 'basicConstraints'",
    "(pcall(given().getRequestedExtension, given(), 0))",
    "given():getRequestedExtension {}",
    "built():toPEM()",
    "built(function(r) assert(r:setVersion(1)) assert(r:setSubject(leaf:getSubject())) end):toPEM()",
    "built(function(r) assert(r:setSubjectAlt(alt)) end):toPEM()",
    "local r = csr.new() r:setVersion(1) r:setPublicKey(stranger_key) r:sign(stranger_key) return r:toPEM()",
    "local r = given() r:getSubject():add('CN', 'z') r:getSubjectAlt():add('DNS', 'z') return tostring(r) == pem",
    "local r = csr.new(leaf) return r:sign(leaf_key, 'sha384'), r:tostring 'DER':match '\\42\\134H\\206=\\4\\3.'",
    "csr.new(leaf):sign(leaf_key, 'nothing')",
    "csr.new(leaf):sign(leaf:getPublicKey())",
    "csr.new():sign()",
    "csr.new():setSubject 'CN=a'",
    "(pcall(given().setPublicKey, given(), leaf))",
    "csr.new():setSubjectAlt {}",
    "csr.new():setVersion 'x'",
    "(pcall(given().addRequestedExtension, given(), alt))",
    "csr.new():setRequestedExtension()",
    "csr.interpose('extra', function() return 7 end), csr.new():extra()",
    { "csr.new():getVersion()", ours = "1" },
    { "damaged():getSubjectAlt()", ours = [[raises "x509.csr:getSubjectAlt"]] },
    { "local r, key = csr.new(), pkey.new { type = 'ED25519' } r:setPublicKey(key) return r:sign(key)", ours = "true" },
    { "csr.new():setVersion(0)", ours = [[raises "x509.csr:setVersion"]] },
    { "local r = given() r:setSubject(root:getSubject()) return #r:toPEM() > 0", ours = [[raises "x509.csr:toPEM"]] },
    { "local r = csr.new(leaf) r:sign(root_key) return #r:toPEM() > 0", ours = [[raises "x509.csr:toPEM"]] },
  })

  -- The original hands these extensions to OpenSSL as the wrong C type, so it cannot be asked.
  it("writes requested extensions that the openssl command reads", function()
    local pem = luaossl.ours(setup() .. [[
      local r = given()
      assert(r:setSubjectAlt(alt))
      assert(not pcall(r.addRequestedExtension, r, usage))
      assert(r:setRequestedExtension(usage))
      assert(r:addRequestedExtension(extension.new("basicConstraints", "critical,CA:TRUE")))
      assert(r:addRequestedExtension(extension.new("1.2.3.4", "DER", "\12\2hi")))
      assert(r:getRequestedExtensionCount() == 4)
      r:sign(leaf_key)
      io.write(tostring(r))
    ]])
    local text, verdict = shell.run("openssl req -noout -text -verify", pem)
    assert.matches("verify OK", text .. verdict)
    assert.matches("DNS:b.example, email:me@b.example\n", text)
    assert.matches("Key Usage: *\n *Certificate Sign\n", text)
    assert.matches("Basic Constraints: critical\n *CA:TRUE", text)
    assert.matches("1.2.3.4: *\n *..hi", text)
    assert.not_matches("a.example", text)
  end)
end)
