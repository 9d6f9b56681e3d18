local hierarchy = require "support.luaossl_pki"
local luaossl = require "support.luaossl"
local shell = require "support.shell"

local function setup()
  local folder = shell.folder()
  shell.write(folder .. "/root.pem", shell.read(hierarchy.root.path))
  shell.openssl("rehash %s", folder)()
  return hierarchy.setup {
    folder = folder,
    empty = shell.file "",
    damaged = shell.file(shell.read(hierarchy.root.path):gsub("\nMII", "\nAII")),
    crl_path = hierarchy.crl "keyCompromise",
  } .. [[
    function verdict(ok, proof)
      -- OpenSSL's versions word two reasons differently.
      if not ok then return ok, (proof:gsub(" or the system clock.*", ""):gsub("^unsupported ", "unsuitable ")) end
      local names = {}
      for index, cert in getmetatable(proof).__pairs(proof) do names[index] = tostring(cert:getSubject()) end
      return ok, proof, names
    end
    function trusting(...) return verdict(store.new():add(...):verify(leaf, chain_of(middle))) end
    function forged()
      local der = leaf:tostring "DER":gsub("a%.example", "x.example")
      return x509.new(der)
    end
    -- Each argument is a call of a setter. The original takes an unset depth for 0.
    function under(...)
      local params = verify_param.new()
      params:setDepth(9)
      for _, call in ipairs { ... } do assert(params[call[1] ](params, call[2]) == true) end
      return verdict(leaf:verify { store = store.new():add(root), chain = chain_of(middle), params = params })
    end
    function fresh() return verify_param.new() end
  ]]
end

describe("luaossl's x509.store", function()
  luaossl.compare(it, pending, setup, {
    "keys(store), keys(getmetatable(store.new()).__index), store.new()",
    "store.CERT_DIR_EVP, store.CERT_FILE_EVP, store.CERT_FILE:match 'cert.pem$', store.CERT_DIR:match 'certs$'",
    "local s = store.new() return s:add() == s, s:add(root, root) == s, s:addDefaults() == s",
    "trusting(root)",
    "trusting(stranger, root_path)",
    "trusting(folder)",
    "trusting()",
    "trusting(stranger)",
    "trusting(middle)",
    "trusting(leaf)",
    "verdict(store.new():add(root):verify(leaf))",
    "verdict(store.new():add(root, middle):verify(leaf, nil))",
    "verdict(store.new():add(root):verify(root))",
    "verdict(store.new():verify(root))",
    "verdict(store.new():verify(leaf, chain_of(middle, root)))",
    "verdict(store.new():addDefaults():verify(leaf, chain_of(middle, root)))",
    "verdict(store.new():add(root, middle):verify(forged()))",
    "(store.new():add(root):verify(x509.new()))",
    [[local copy = x509.new(tostring(root)) local s = store.new():add(copy) copy:setSubject(leaf:getSubject())
      return verdict(s:verify(middle))]],
    "trusting(damaged)",
    "trusting(empty)",
    "trusting(root, x509.new())",
    "trusting(root, crl.new())",
    "trusting(root, {})",
    "trusting(root, nil)",
    "(pcall(trusting, root_key))",
    "store.new():verify(tostring(leaf))",
    "store.new():verify(leaf, { middle })",
    "store.new():verify(leaf, false)",
    "(pcall(trusting, folder .. '/absent')), (pcall(trusting, ''))",
    "store.interpose('extra', function() return 7 end), store.new():extra()",
    { "trusting(root_path .. '\\0x')", ours = [[raises "#1 (the path contains a NUL byte)"]] },
    { "trusting(root, crl_path)", ours = [[false, "certificate revoked"]] },
    { "trusting(root, crl.new((read(crl_path))))", ours = [[false, "certificate revoked"]] },
  })

  it("finds the system's roots where SSL_CERT_FILE says", function()
    local source = hierarchy.setup() .. "print((store.new():addDefaults():verify(middle)))"
    assert.equal("true\n", luaossl.ours(source, "SSL_CERT_FILE=" .. shell.quote(hierarchy.root.path)))
  end)
end)

describe("luaossl's x509.verify_param", function()
  luaossl.compare(it, pending, setup, {
    "verify_param, keys(getmetatable(fresh()).__index), fresh()",
    "fresh():getDepth(), fresh():getAuthLevel()",
    "local p = fresh() return p:setDepth '3', p:setAuthLevel(2), p:getDepth(), p:getAuthLevel()",
    "under()",
    "under { 'setHost', 'a.example' }",
    "under { 'setHost', 'x.b.example' }",
    "under { 'setHost', '.example' }",
    "under { 'setHost', 'c.example' }",
    "under { 'setHost', 'leaf' }",
    "under({ 'setHost', 'a.example' }, { 'setHost', 'c.example' })",
    "under({ 'setHost', 'c.example' }, { 'addHost', 'a.example' })",
    "under({ 'addHost', 'c.example' }, { 'addHost', 'd.example' })",
    "under({ 'setHost', 'c.example' }, { 'setHost' })",
    "under { 'setEmail', 'me@a.example' }",
    "under { 'setEmail', 'you@a.example' }",
    "under { 'setIP', '192.0.2.1' }",
    "under { 'setIP', '2001:db8::1' }",
    "under { 'setIP', '192.0.2.2' }",
    "under({ 'setIP', '192.0.2.1' }, { 'setHost', 'c.example' })",
    "under { 'setTime', os.time() + 86400 }",
    "under { 'setTime', os.time() + 86400 * 31 }",
    "under { 'setTime', 0 }",
    "under({ 'setTime', 0 }, { 'setTime', os.time() + 60 })",
    "under { 'setPurpose', 'sslserver' }",
    "under { 'setPurpose', 'sslclient' }",
    "under { 'setPurpose', 1 }",
    "under { 'setPurpose', '2' }",
    "under { 'setDepth', 1 }",
    "under { 'setDepth', 0 }",
    "under { 'setAuthLevel', 3 }",
    "under { 'setAuthLevel', 4 }",
    "under { 'inherit', 'ssl_server' }",
    "under { 'inherit', 'ssl_client' }",
    "under({ 'setPurpose', 'sslserver' }, { 'inherit', 'smime_sign' })",
    "local p = fresh() p:setHost 'c.example' return under { 'inherit', p }",
    "local p = fresh() p:setHost 'c.example' return under({ 'setHost', 'a.example' }, { 'inherit', p })",
    "local p = fresh() p:setTime(0) return under { 'inherit', p }",
    "local p = fresh() p:setEmail 'you@a.example' return under { 'inherit', p }",
    "local p = fresh() p:setIP '::1' return under { 'inherit', p }",
    "local p = fresh() return p:inherit(p), p:inherit 'default', p:getDepth()",
    "fresh():inherit 'nothing'",
    "fresh():inherit {}",
    "fresh():setPurpose 'nothing'",
    "fresh():setPurpose(99)",
    "fresh():setPurpose()",
    "fresh():setTime 'soon'",
    "fresh():setDepth()",
    "fresh():setHost {}",
    "(pcall(under, { 'setHost', 'a.example\\0.c' }))",
    "fresh():addHost()",
    "fresh():setEmail()",
    "(pcall(under, { 'setIP', 'a.example' })), (pcall(under, { 'setIP', '' }))",
    "verify_param.interpose('extra', function() return 7 end), fresh():extra()",
    { "under { 'setHost', '' }", ours = [[raises "x509.verify_param:setHost"]] },
    { "under { 'setEmail', '' }", ours = [[raises "x509.verify_param:setEmail"]] },
    { "under { 'addHost', '' }", ours = [[raises "x509.verify_param:addHost"]] },
    { "under { 'setIP', '192.0.2.1\\0x' }", ours = [[raises "x509.verify_param:setIP"]] },
    { "fresh():setDepth(2 ^ 32)", ours = [[raises "#1 (out of range)"]] },
    { "(leaf:verify { store = store.new():add(root), chain = chain_of(middle), params = fresh() })", ours = "true" },
  })
end)
