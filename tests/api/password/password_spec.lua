local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

local fails, raises, rejects = support.fails, support.raises, support.rejects
local hash, verify, needs_rehash = openssl.password.hash, openssl.password.verify, openssl.password.needs_rehash

local CHEAP = {
  argon2id = { memory = 8, iterations = 1 },
  bcrypt = { algorithm = "bcrypt", cost = 4 },
  pbkdf2 = { algorithm = "pbkdf2", iterations = 2 },
  scrypt = { algorithm = "scrypt", n = 4, r = 1 },
}

local function b64(bytes) return (openssl.base64(bytes):gsub("[=\n]", "")) end
local SALT, DIGEST = b64(("s"):rep(16)), b64(("d"):rep(32))
local TAIL = "$" .. SALT .. "$" .. DIGEST

describe("password.hash", function()
  it("is Argon2id over 64 MiB by default #slow", function()
    local made = assert(hash "secret")
    assert.matches("^%$argon2id%$v=19%$m=65536,t=3,p=1%$[%w+/]+%$[%w+/]+$", made)
    assert.same({ 97, false }, { #made, needs_rehash(made) })
  end)

  for name, options in pairs(CHEAP) do
    it("salts " .. name .. ", which then accepts only its password", function()
      local made = assert(hash("secret", options))
      assert.not_equal(made, hash("secret", options))
      assert.is_true(verify(made, "secret"))
      for _, wrong in ipairs { "", "secre", "secrets", "Secret", made } do
        rejects("wrong password", verify(made, wrong))
      end
      for _, wrong in ipairs { "secret\0", "secret\0x", "secret\0secret" } do
        assert.is_false((verify(made, wrong)))
      end
      local empty = assert(hash("", options))
      assert.same({ true, false }, { verify(empty, ""), (verify(empty, "\0")) })
    end)
  end

  it("cuts no password", function()
    local long = ("x"):rep(71)
    rejects("wrong password", verify(assert(hash(long .. "a", CHEAP.bcrypt)), long .. "b"))
    fails("at most 72 bytes", hash(long .. "ab", CHEAP.bcrypt))
    fails("contains a NUL", hash("a\0b", CHEAP.bcrypt))
    fails("ends with a NUL", hash("a\0", CHEAP.pbkdf2))
    fails("ends with a NUL", hash("a\0", CHEAP.scrypt))
    for _, name in ipairs { "argon2id", "pbkdf2", "scrypt" } do
      local start = "\0" .. long:rep(100)
      local made = assert(hash(start .. "a", CHEAP[name]))
      assert.same({ true, false }, { verify(made, start .. "a"), (verify(made, start .. "b")) })
    end
  end)

  it("raises on options that it would not honour, as needs_rehash does", function()
    for cause, options in pairs {
      ["unknown option 'cost'"] = { cost = 10 },
      ["unknown option 'memory'"] = { algorithm = "scrypt", memory = 8 },
      ["unknown option 'iterations'"] = { algorithm = "bcrypt", iterations = 8 },
      ["unknown option 'salt'"] = { salt = SALT },
      ["invalid option 'argon2i'"] = { algorithm = "argon2i" },
      ["invalid option 'sha1'"] = { algorithm = "pbkdf2", digest = "sha1" },
      ["table expected"] = "bcrypt",
      ["number expected"] = { memory = false },
      ["no integer representation"] = { iterations = 1.5 },
      ["memory must be from 16 to 4194304, got 8"] = { memory = 8, lanes = 2 },
      ["lanes must be from 1 to 255"] = { lanes = 0 },
      ["cost must be from 4 to 20"] = { algorithm = "bcrypt", cost = 21 },
      ["power of two"] = { algorithm = "scrypt", n = 1000 },
      ["n must be from 2 to 32768, got 131072"] = { algorithm = "scrypt", r = 1024 },
      ["iterations must be from 1 to 100000000"] = { algorithm = "pbkdf2", iterations = 0 },
    } do
      raises(cause, hash, "secret", options)
      raises(cause, needs_rehash, "", options)
    end
    raises("string expected", hash)
    raises("string expected", verify, nil, "secret")
    raises("string expected", verify, "hash")
    raises("longer than 1 MiB", hash, ("x"):rep(2 ^ 20 + 1))
  end)
end)

describe("password.verify", function()
  it("agrees with RFC 7914", function()
    local scrypt = support.unhex [[fdbabe1c9d3472007856e7190d01e9fe7c6ad7cbc8237830e77376634b373162
      2eaf30d92e22a3886ff109279d9830dac727afb94a83ee6d8360cbdfa2cc0640]]
    assert.is_true(verify("$scrypt$ln=10,r=8,p=16$" .. b64 "NaCl" .. "$" .. b64(scrypt), "password"))
    local pbkdf2 = support.unhex [[55ac046e56e3089fec1691c22544b605f94185216dde0465e68b9d57c20dacbc
      49ca9cccf179b645991664b39d77ef317c71b845b1e30bd509112041d3a19783]]
    assert.is_true(verify("$pbkdf2-sha256$i=1,l=64$" .. b64 "salt" .. "$" .. b64(pbkdf2), "passwd"))
  end)

  -- Django has scrypt from 4.0 on, which is newer than Debian's.
  local DJANGO_SCRYPT = "scrypt$16$Zq3vN8sKd1LmP0aXw7TbYe$2$3$"
    .. "vrGwPS4lBjFc4iL/CZtrd3rGS+JRec9I13N7tDLJjY9FRs/qhXMMDnZrEEn5Vl/p0X0b0Pjs1kHXLOOtBSIKqA=="

  it("reads a scrypt hash that Django 5.2 made", function()
    assert.is_true(verify(DJANGO_SCRYPT, "correct horse"))
    rejects("wrong password", verify(DJANGO_SCRYPT, "correct hors"))
  end)

  it("takes parameters in any order", function()
    local reordered, count = hash("secret", CHEAP.argon2id):gsub("t=1,p=1", "p=1,t=1")
    assert.same({ 1, true }, { count, verify(reordered, "secret") })
  end)

  it("accepts no hash that is cut short, added to, or changed in its last 40 characters", function()
    local key = openssl.kdf.pbkdf2 { password = "correct horse", salt = "salt", iterations = 1, length = 32 }
    local hashes = {
      DJANGO_SCRYPT,
      "pbkdf2_sha256$1$salt$" .. b64(key) .. "=",
      "$pbkdf2-sha256$i=1$c2FsdA$" .. b64(key),
      "$pbkdf2-sha256$1$c2FsdA$" .. b64(key):gsub("%+", "."),
    }
    for _, options in pairs(CHEAP) do
      hashes[#hashes + 1] = hash("correct horse", options)
    end
    for _, whole in ipairs(hashes) do
      assert.is_true(verify(whole, "correct horse"))
      local damaged = { " " .. whole }
      for _, extra in ipairs { "\n", " ", "\0", "$", "=", "A" } do
        damaged[#damaged + 1] = whole .. extra
      end
      for index = 1, #whole do
        damaged[#damaged + 1] = whole:sub(1, index - 1)
        if index > #whole - 40 then damaged[#damaged + 1] = support.tamper(whole, index) end
      end
      for _, text in ipairs(damaged) do
        assert(not verify(text, "correct horse"), text)
      end
    end
  end)

  it("says what is wrong with a hash, without quoting it", function()
    for text, cause in pairs {
      [""] = "known kind",
      ["secret"] = "known kind",
      ["!unusable"] = "known kind",
      ["\255"] = "known kind",
      ["$2x$04$" .. ("."):rep(53)] = "known kind",
      ["$2b$4$" .. ("."):rep(53)] = "2 digits",
      ["$2b$04$." .. ("é"):rep(26)] = "53 characters",
      ["$2b$04$" .. ("+"):rep(53)] = "not base64",
      ["$argon2id$v=20$m=8,t=1,p=1" .. TAIL] = "version",
      ["$argon2id$v=19$m=8,t=1" .. TAIL] = "a cost is missing",
      ["$argon2id$v=19$m=8,t=1,p=1,t=2" .. TAIL] = "repeated",
      ["$argon2id$v=19$m=8,t=1,p=1,keyid=secret" .. TAIL] = "other than m, t, p",
      ["$argon2id$v=19$m=+8,t=1,p=1" .. TAIL] = "not a number",
      ["$argon2id$v=19$m=8,t=1,p=1$c2FsdA$" .. DIGEST] = "salt has fewer",
      ["$argon2id$v=19$m=8,t=1,p=1$" .. SALT] = "a field is missing",
      ["$argon2id$v=19$m=8,t=1,p=1$" .. SALT .. "$"] = "cannot have 0 bytes",
      ["$pbkdf2-sha256$i=1,l=0$" .. SALT .. "$"] = "cannot have 0 bytes",
      ["$pbkdf2-sha256$i=1,l=1$" .. SALT .. "$AA"] = "cannot have 1 bytes",
      ["$pbkdf2-sha256$l=32" .. TAIL] = "a cost is missing",
      ["pbkdf2_sha256$1$salt$"] = "cannot have 0 bytes",
      ["pbkdf2_sha256$1$" .. ("s"):rep(4096) .. "$"] = "more than 4096 bytes",
      ["scrypt$2$salt$1$1$"] = "cannot have 0 bytes",
    } do
      local result, message, code = verify(text, "secret")
      fails(cause, result, message, code)
      assert.is_nil(message:find "secret")
    end
  end)

  it("refuses costs past the limits", function()
    for text, cause in pairs {
      ["$argon2id$v=19$m=4194305,t=1,p=1" .. TAIL] = "memory must be from 8 to 4194304",
      ["$argon2id$v=19$m=4294967304,t=1,p=1" .. TAIL] = "memory must be from",
      ["$argon2id$v=19$m=4194304,t=17,p=1" .. TAIL] = "iterations must be from 1 to 16",
      ["$argon2id$v=19$m=8,t=0,p=1" .. TAIL] = "iterations must be from",
      ["$argon2id$v=19$m=4096,t=1,p=256" .. TAIL] = "lanes must be from",
      ["$2b$21$" .. ("."):rep(53)] = "cost must be from 4 to 20",
      ["$2b$03$" .. ("."):rep(53)] = "cost must be from",
      ["$scrypt$ln=23,r=8,p=1" .. TAIL] = "n must be from",
      ["$scrypt$ln=16,r=1,p=1" .. TAIL] = "n must be under 65536 when r is 1",
      ["$scrypt$ln=65,r=8,p=1" .. TAIL] = "out of range",
      ["$scrypt$ln=22,r=8,p=17" .. TAIL] = "p must be from",
      ["$scrypt$ln=1,r=0,p=1" .. TAIL] = "r must be from",
      ["$pbkdf2-sha1$i=50000001,l=32" .. TAIL] = "iterations must be from 1 to 50000000",
      ["pbkdf2_sha256$100000001$salt$" .. DIGEST .. "="] = "iterations must be from",
      ["pbkdf2_sha256$18446744073709551617$salt$" .. DIGEST .. "="] = "out of range",
    } do
      fails(cause, verify(text, "secret"))
    end
  end)

  it("fails when memory runs out #slow #posix", function()
    for _, costs in ipairs { "$argon2id$v=19$m=2097152,t=1,p=1", "$scrypt$ln=21,r=8,p=1" } do
      local source = ("print(require 'openssl'.password.verify(%q, ''))"):format(costs .. TAIL)
      local output = shell.lua(source, "ulimit -c 0; ulimit -v 1048576;")
      assert(output:find "^nil\t.*memory" or output:find "^nil\t.*malloc", output)
    end
  end)
end)

describe("password.needs_rehash", function()
  it("knows the default costs", function()
    assert.is_false(needs_rehash("$argon2id$v=19$m=65536,t=3,p=1" .. TAIL, {}))
    assert.is_false(needs_rehash("$2y$12$" .. ("."):rep(53), { algorithm = "bcrypt" }))
    assert.is_false(needs_rehash("$scrypt$ln=17,r=8,p=1" .. TAIL, { algorithm = "scrypt" }))
    assert.is_false(needs_rehash("$pbkdf2-sha256$i=600000" .. TAIL, { algorithm = "pbkdf2" }))
  end)

  it("is true for any other algorithm, version or cost, a short salt or digest, and what it cannot read", function()
    for _, text in ipairs {
      "$argon2i$v=19$m=65536,t=3,p=1" .. TAIL,
      "$argon2id$v=16$m=65536,t=3,p=1" .. TAIL,
      "$argon2id$v=19$m=65535,t=3,p=1" .. TAIL,
      "$argon2id$v=19$m=65536,t=4,p=1" .. TAIL,
      "$argon2id$v=19$m=65536,t=3,p=2" .. TAIL,
      "$argon2id$v=19$m=65536,t=3,p=1$" .. b64 "8 bytes!" .. "$" .. DIGEST,
      "$argon2id$v=19$m=65536,t=3,p=1$" .. SALT .. "$" .. SALT,
      "5ebe2294ecd0e0f08eab7690d2a6ee69",
    } do
      assert.is_true(needs_rehash(text), text)
    end
    for made_with, options in pairs(CHEAP) do
      for wanted, other in pairs(CHEAP) do
        assert.equal(made_with ~= wanted, needs_rehash(hash("secret", options), other))
      end
    end
  end)
end)

describe("openssl.password in FIPS mode", function()
  it("wants PBKDF2, and refuses the algorithms that it could compute without a provider #posix", function()
    local config = shell.file "openssl_conf=a\n[a]\nalg_section=b\n[b]\ndefault_properties=fips=yes\n"
    for _, name in ipairs { "argon2id", "bcrypt", "scrypt" } do
      local source = [[
        local password = require "openssl".password
        assert(not password.needs_rehash %q)
        print(password.verify(%q, "secret"))]]
      source = source:format("$pbkdf2-sha256$i=600000" .. TAIL, hash("secret", CHEAP[name]))
      local output = shell.lua(source, "OPENSSL_CONF=" .. config)
      assert.matches("^nil\t%w+ is unavailable: FIPS mode allows only PBKDF2", output)
    end
  end)
end)
