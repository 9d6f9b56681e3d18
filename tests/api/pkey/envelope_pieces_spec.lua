local keys = require "support.keys"
local pkey = require("support.openssl").pkey
local shell = require "support.shell"
local support = require "support"

local MESSAGE = ("a message of several blocks "):rep(3)

describe("an envelope in pieces", function()
  it("opens with the openssl command, for each recipient", function()
    local recipients = { keys.rsa, keys.other_rsa }
    local context, wrapped, iv = pkey.seal_init(recipients, "aes-256-cbc")
    local sealed = pkey.seal_update(context, MESSAGE:sub(1, 21))
    sealed = sealed .. pkey.seal_update(context, MESSAGE:sub(22))
    sealed = sealed .. pkey.seal_final(context)
    for index, key in ipairs(recipients) do
      local secret = shell.openssl("pkeyutl -decrypt -inkey %s", keys.file(key))(wrapped[index])
      local decrypt = shell.openssl("enc -d -aes-256-cbc -K %s -iv %s", support.hex(secret), support.hex(iv))
      assert.equal(MESSAGE, decrypt(sealed))
    end
  end)

  it("opens what seal made, and refuses it cut short", function()
    local sealed, wrapped, iv = keys.rsa:seal(MESSAGE)
    local context = pkey.open_init(keys.rsa, wrapped, iv)
    local opened = pkey.open_update(context, sealed)
    assert.equal(MESSAGE, opened .. pkey.open_final(context))
    context = pkey.open_init(keys.rsa, wrapped, iv)
    pkey.open_update(context, sealed:sub(1, -2))
    support.fails("cannot open the envelope", pkey.open_final(context))
  end)

  it("refuses the wrong key, IV or cipher", function()
    local _, wrapped, iv = pkey.seal_init(keys.rsa)
    support.fails("cannot open the envelope", pkey.open_init(keys.other_rsa, wrapped, iv))
    support.raises("16-byte IV", pkey.open_init, keys.rsa, wrapped, "short")
    support.raises("no room for the tag", pkey.seal_init, keys.rsa, "aes-128-gcm")
    support.raises("no recipients", pkey.seal_init, {})
  end)
end)
