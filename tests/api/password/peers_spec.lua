local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

local password = openssl.password

local PEERS = "/usr/bin/python3 tests/api/password/peers.py"
local OPTIONS = {
  { memory = 37, iterations = 2, lanes = 3 },
  { algorithm = "scrypt", n = 8, r = 2, p = 3 },
  { algorithm = "pbkdf2", iterations = 3 },
  { algorithm = "pbkdf2", iterations = 3, digest = "sha512" },
}
local PASSWORDS = { "", "a", "pässwörd €", ("x"):rep(71), ("xy"):rep(36), ("xy"):rep(36) .. "z", ("long "):rep(60) }

describe("openssl.password", function()
  it("agrees with Python's bcrypt, argon2-cffi, Django and passlib in both directions #slow #posix", function()
    local lines = {}
    for index, secret in ipairs(PASSWORDS) do
      local words = { support.hex(secret) }
      for _, options in ipairs(OPTIONS) do
        words[#words + 1] = assert(password.hash(secret, options))
      end
      if #secret <= 72 then words[#words + 1] = assert(password.hash(secret, { algorithm = "bcrypt", cost = 4 })) end
      lines[index] = table.concat(words, " ") .. "\n"
    end
    local ok, output, errors = shell.try(PEERS, table.concat(lines))
    if not ok and (errors:find "ModuleNotFoundError" or not shell.try "test -x /usr/bin/python3") then
      return pending "needs Debian's python3-bcrypt, python3-argon2, python3-django and python3-passlib"
    end
    assert(ok, errors)

    local count = 0
    for in_hex, hash in output:gmatch "(%x*) (%S+)\n" do
      local secret = support.unhex(in_hex)
      assert.is_true(password.verify(hash, secret), hash)
      support.rejects("wrong password", password.verify(hash, "!" .. secret))
      local is_cut = #secret >= 72 and (hash:find "^%$2" or hash:find "^bcrypt%$") ~= nil
      assert.equal(is_cut, (password.verify(hash, secret .. "!")), hash)
      count = count + 1
    end
    assert.equal(21 * #PASSWORDS, count)
  end)
end)
