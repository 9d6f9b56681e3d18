local openssl = require "openssl"
local pki = require "support.pki"
local shell = require "support.shell"

local x509 = openssl.x509

describe("store:verify", function()
  local root = pki.issue("root", pki.CA)
  local leaf = pki.issue("leaf", "subjectAltName = DNS:a.example\nextendedKeyUsage = serverAuth", root)

  it("gives the chain, or the fault and its place", function()
    assert.same({ leaf.cert, root.cert }, x509.store.new({ root.cert }):verify(leaf.cert))
    assert.same({ nil, "unable to get local issuer certificate", 0, leaf.cert }, { x509.store.new():verify(leaf.cert) })
  end)

  it("keeps the store's settings, but for those that the parameters displace in that one call", function()
    local store, parameters = x509.store.new { root.cert }, x509.verify_param.new()
    store:purpose "sslclient"
    parameters:set_host "a.example"
    assert.matches("certificate purpose", (select(2, store:verify(leaf.cert, nil, parameters))))
    parameters:set_purpose "sslserver"
    assert.equal(2, #store:verify(leaf.cert, nil, parameters))
    assert.is_nil((store:verify(leaf.cert)))
  end)

  it("refuses a root that is marked as rejected for the purpose", function()
    for use, reason in pairs { serverAuth = "certificate rejected", clientAuth = false } do
      local marked = shell.openssl("x509 -in %s -trustout -addtrust anyExtendedKeyUsage -addreject %s",
        root.path, use)()
      local store, parameters = x509.store.new(), x509.verify_param.new()
      assert(store:load(shell.file(marked)))
      parameters:set_purpose "sslserver"
      assert.equal(reason, select(2, store:verify(leaf.cert, nil, parameters)) or false)
    end
  end)

  it("takes no empty name, for which OpenSSL would check nothing", function()
    local parameters = x509.verify_param.new()
    for _, setter in ipairs { "set_host", "add_host", "set_email" } do
      assert.matches("the name is empty", (select(2, pcall(parameters[setter], parameters, ""))))
    end
  end)
end)
