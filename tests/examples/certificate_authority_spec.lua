local shell = require "support.shell"
local support = require "support"

describe("examples/certificate_authority.lua", function()
  it("reaches the verdicts that the openssl command reaches on its files", function()
    local folder = shell.folder()
    assert.equal(
      "example.com: trusted, chain of 3\nexample.org: hostname mismatch at depth 0\n"
        .. "after revocation: certificate revoked at depth 0\n",
      (shell.run(shell.interpreter .. " examples/certificate_authority.lua " .. folder))
    )
    local verify = "cd " .. folder .. "; openssl verify -x509_strict -CAfile root.pem -untrusted intermediate.pem "
    support.contains(shell.run(verify .. "-purpose sslserver -verify_hostname example.com server.pem"), "OK")
    local ok, _, errors = shell.try(verify .. "-crl_check -CRLfile intermediate.crl server.pem")
    assert.is_false(ok)
    support.contains(errors, "certificate revoked")
  end)
end)
