local crl = require("support.crl").new
local pki = require "support.pki"
local shell = require "support.shell"

local root = pki.issue("root", pki.CA)
local leaf = pki.issue("leaf", "basicConstraints = CA:FALSE", root)
local hash = shell.openssl("x509 -noout -hash -in %s", root.path)():match "%x+"

local function verdict(place)
  local program = [[
    local chain, reason = require("openssl").x509.verify { cert = %q }
    io.write(chain and "good" or reason)
  ]]
  return (shell.lua(program:format(shell.read(leaf.path)), "SSL_CERT_FILE=/dev/null SSL_CERT_DIR=" .. place))
end

describe("SSL_CERT_DIR", function()
  for _, form in ipairs { "PEM", "DER" } do
    it("names a folder of roots and CRLs in " .. form, function()
      local folder = shell.file() .. ".d"
      shell.run("mkdir " .. folder)
      assert.equal("unable to get local issuer certificate", verdict(folder))
      shell.openssl("x509 -in %s -outform %s -out %s", root.path, form, ("%s/%s.0"):format(folder, hash))()
      assert.equal("good", verdict(folder))
      shell.openssl("crl -outform %s -out %s", form, ("%s/%s.r0"):format(folder, hash))(crl(root, { leaf }))
      assert.equal("certificate revoked", verdict(folder))
      shell.run(("echo damaged > %s/%s.r0"):format(folder, hash))
      assert.equal("unable to get certificate CRL", verdict(folder))
    end)
  end

  it("may name a bundle", function()
    assert.equal("good", verdict(root.path))
  end)
end)
