local fixture = require "support.cms"
local openssl = require "openssl"
local support = require "support"

local cms = openssl.cms

describe("a CMS message with any one byte changed", function()
  local alice, secrets = fixture.alice, { key = ("k"):rep(16), keyid = "id" }
  local cases = {
    signed = { cms.sign(alice.cert, alice.key, "hello", { "nocerts", "nosmimecap" }), cms.verify, { alice.cert } },
    sealed = {
      cms.encrypt("hello", secrets, "aes-128-gcm"),
      function(message) return cms.decrypt(message, nil, nil, nil, secrets) end,
    },
    digested = { cms.digest_create "hello", cms.digest_verify },
    compressed = { cms.compress "hello", cms.uncompress },
  }
  for name, case in pairs(cases) do
    it("fails or gives the same content: " .. name, function()
      local der, failures = fixture.der(case[1]), 0
      assert.equal("hello", (case[2](fixture.read(der), case[3])))
      for index = 1, #der do
        local message = cms.read(support.tamper(der, index))
        local content = message and case[2](message, case[3])
        assert(content == nil or content == "hello", index)
        failures = failures + (content and 0 or 1)
      end
      assert.is_true(failures > #der / 2)
    end)
  end
end)
