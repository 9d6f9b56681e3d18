local shell = require "support.shell"
local support = require "support"

describe("examples/signed_document.lua", function()
  it("has its signature and timestamp accepted by the openssl command, for that document only", function()
    local document, folder = shell.file "line\n\0\255\r\n", shell.folder()
    local output = shell.run(("%s examples/signed_document.lua %s %s"):format(shell.interpreter, document, folder))
    support.contains(output, "signed by /CN=Example author\nno later than 2")

    local function openssl(arguments)
      return (shell.try(("cd %s; openssl %s -CAfile root.pem"):format(folder, arguments)))
    end
    local verify = "cms -verify -binary -inform DER -in signature.p7s -content "
    assert.is_true(openssl(verify .. document))
    assert.is_false(openssl(verify .. shell.file "another"))
    assert.is_true(openssl "ts -verify -in timestamp.tsr -data signature.p7s")
    assert.is_false(openssl("ts -verify -in timestamp.tsr -data " .. document))
  end)
end)
