local params = require "support.params"
local support = require "support"
local mac = require("support.openssl").mac

local KEY = "0123456789abcdef"

describe("a MAC's parameters", function()
  it("cannot make the tag empty", function()
    support.raises("the tag would be empty", mac.ctx, mac.new "KMAC128", KEY, params { size = 0 })
  end)

  it("bound the rounds of SipHash", function()
    for _, name in ipairs { "c-rounds", "d-rounds" } do
      support.raises("at most 64", mac.ctx, mac.new "SIPHASH", KEY, params { [name] = 65 })
      assert.equal(16, #mac.ctx(mac.new "SIPHASH", KEY, params { [name] = 64 }):final("message", true))
    end
  end)
end)
