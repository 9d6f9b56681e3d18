local keys = require "support.keys"
local openssl = require "support.openssl"
local support = require "support"
local x509 = openssl.x509

describe("what was changed after it was signed", function()
  local function issue() return x509.issue { subject = { CN = "a" }, key = keys.ec, ca = true } end
  local good, changed = issue(), issue()
  local list = x509.crl.new({}, good, keys.ec)
  assert(changed:serial(1) and list:add(1))

  local function refused(...) support.fails("changed after it was signed", ...) end

  it("goes into no file or message", function()
    refused(openssl.pkcs12.export(changed, keys.ec, "secret"))
    refused(openssl.pkcs12.export(good, keys.ec, "secret", "name", { changed }))
    refused(openssl.pkcs7.create { changed })
    refused(openssl.pkcs7.create({ good }, { list }))
    refused(openssl.pkcs7.create({ good }):add(list))
    refused(openssl.pkcs7.sign("m", changed, keys.ec))
    refused(openssl.cms.sign(changed, keys.ec, "m", {}))
    refused(openssl.cms.sign(good, keys.ec, "m", { changed }))
  end)
end)
