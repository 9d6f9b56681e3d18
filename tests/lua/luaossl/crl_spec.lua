local hierarchy = require "support.luaossl_pki"
local luaossl = require "support.luaossl"
local shell = require "support.shell"

local function setup()
  return hierarchy.setup {
    pem = shell.read(hierarchy.crl "keyCompromise"),
    lifted = shell.read(hierarchy.crl "removeFromCRL"),
  } .. [[
    function given() return crl.new(pem) end
    function described(e) if e then return e:getID(), e:getCritical(), e:getData() end end
    function draft()
      local c = crl.new()
      assert(c:setIssuer(stranger:getSubject()) and c:setLastUpdate(1e9))
      return c
    end
    -- RSA signs alike each time.
    function built(change)
      local c = draft()
      if change then change(c) end
      assert(c:sign(stranger_key) == true)
      return c
    end
    function forged() return crl.new((given():tostring "DER":gsub("200101", "200102"))) end
    number = extension.new("crlNumber", "DER", "\2\1\9")
  ]]
end

describe("luaossl's x509.crl", function()
  luaossl.compare(it, pending, setup, {
    "keys(crl), keys(getmetatable(crl.new()).__index), crl.new()",
    "tostring(given()) == pem, given():toPEM() == pem, given():tostring() == pem, given():tostring 'der'",
    "crl.new(given():tostring 'DER'):toPEM(), crl.new(given():tostring 'DER', 'DER'):toPEM(), crl.new(pem, 'PEM')",
    "crl.new(pem, 'DER')",
    "crl.new(given():tostring 'DER', 'PEM')",
    "crl.new ''",
    "crl.new(tostring(leaf))",
    "crl.new {}",
    "given():tostring 'text'",
    "local c = given() return c:getVersion(), tostring(c:getIssuer()), c:getLastUpdate(), c:getNextUpdate()",
    "tostring(given():getLastUpdate()):match '%.0$' == tostring(1.0):match '%.0$'",
    "given():text():match 'Issuer: .-\\n':gsub(' ', ''), given():text():match 'Serial.-Key Compromise'",
    "local c = crl.new() return c:getVersion(), tostring(c:getIssuer()), c:getNextUpdate(), c:getExtensionCount()",
    "local before = os.time() local at = crl.new():getLastUpdate() return before <= at, at <= os.time()",
    "draft():text():match 'Last Update.-NONE':gsub('\\n +', ' ')",
    "tostring(draft())",
    "given():lookupSerial(leaf:getSerial()), given():lookupCertificate(leaf)",
    "given():lookupSerial(0), given():lookupSerial '0x10', given():lookupCertificate(middle)",
    "crl.new(lifted):lookupSerial(leaf:getSerial()), crl.new(lifted):lookupCertificate(leaf)",
    "local c = draft() c:add(leaf:getSerial()) return c:lookupSerial(leaf:getSerial()), c:lookupCertificate(leaf)",
    "local c = draft() return c:add(5), c:add '16', c:lookupSerial '5', c:lookupSerial '0x10', c:lookupSerial(-5)",
    "given():lookupSerial {}",
    "given():lookupCertificate(5)",
    "given():getExtensionCount(), described(given():getExtension(1))",
    "described(given():getExtension 'crlNumber')",
    "given():getExtension(2)",
    "given():getExtension 'nothing'",
    "given():verify(middle:getPublicKey()), given():verify(middle_key), built():verify(stranger_key)",
    "given():verify(root_key)",
    "forged():verify(middle_key)",
    "(pcall(given().verify, given(), middle))",
    "built():toPEM()",
    "built(function(c) c:setNextUpdate(3e9 + 0.5) end):toPEM()",
    "built(function(c) c:add(9, 1e9) c:add('0x0102030405060708090a', '0') c:add(-1, -1) end):toPEM()",
    "built(function(c) assert(c:setVersion(2) and c:addExtension(number)) end):toPEM()",
    "local c = built(function(c) c:setNextUpdate(1e9 + 9) end) c:add(1, 5) c:sign(stranger_key) return c:toPEM()",
    "local c = given() c:getIssuer():add('CN', 'z') return tostring(c) == pem",
    "local c = draft() return c:sign(root_key, 'sha384'), c:text():match 'ecdsa%S+'",
    "draft():sign(root_key, 'nothing')",
    "draft():sign(root:getPublicKey())",
    "draft():add()",
    "(pcall(draft().add, draft(), 'x'))",
    "draft():add(1, 'x')",
    "draft():setLastUpdate()",
    "draft():setNextUpdate(1e18)",
    "(pcall(draft().setIssuer, draft(), root))",
    "draft():addExtension {}",
    "draft():setExtension()",
    "crl.interpose('extra', function() return 7 end), crl.new():extra()",
    { "given():verify(stranger_key)", ours = [[raises "x509.crl:verify"]] },
    { "draft():verify(stranger_key)", ours = [[raises "x509.crl:verify"]] },
    { "draft():setVersion(3)", ours = [[raises "x509.crl:setVersion"]] },
    { "given():addExtension(number)", ours = [[raises "x509.crl:addExtension"]] },
    { "built(function(c) c:addExtension(number) end):getVersion()", ours = "2" },
    { "local c = given() c:add(1) return #c:toPEM() > 0", ours = [[raises "x509.crl:toPEM"]] },
    { "local c = given() c:setExtension(number) return c:getExtension(1):getData() == '\\2\\1\\9'", ours = "true" },
  })

  it("writes a list by which the openssl command refuses a certificate", function()
    local function verify(serial)
      local path = shell.file(luaossl.ours(hierarchy.setup() .. ([[
        local c = crl.new()
        c:setIssuer(root:getSubject())
        c:add(%s)
        c:sign(root_key)
        io.write(tostring(c))
      ]]):format(serial)))
      return shell.try(("openssl verify -crl_check -CRLfile %s -CAfile %s %s"):format(
        path, hierarchy.root.path, hierarchy.middle.path))
    end
    assert.is_true((verify "1"))
    assert.matches("certificate revoked", (select(3, verify "middle:getSerial()")))
  end)
end)
