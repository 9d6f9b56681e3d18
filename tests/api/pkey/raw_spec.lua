local keys = require "support.keys"
local shell = require "support.shell"
local support = require "support"
local pkey = require("support.openssl").pkey
local fails, raises = support.fails, support.raises

--- The private and the public half, as the `openssl` command lists them.
local function listed(key)
  local private, public = keys.describe(key):match "priv:\n([%x:%s]+)\npub:\n([%x:%s]+)\n"
  return support.unhex((private:gsub(":", ""))), support.unhex((public:gsub(":", "")))
end

describe("raw keys", function()
  local cases = { { "ed25519" }, { "ed448" }, { "x25519" }, { "x448" }, { "ec", "P-256" }, { "ec", "P-521" } }
  for _, case in ipairs(cases) do
    local alg, curve = case[1], case[2]
    it("of " .. (curve or alg) .. " are what the openssl command lists", function()
      local key = pkey.new(alg, curve)
      local private, public = listed(key)
      assert.same({ private, public }, { key:export "raw", key:get_public():export "raw" })
      local function build(secret, point)
        return pkey.new { alg = alg, curve = curve, private = secret, public = point }
      end
      assert.equal(key:export(), build(private):export())
      assert.equal(key:export(), build(private, public):export())
      assert.equal(key:get_public():export(), build(nil, public):export())
      fails("does not fit", build(private, pkey.new(alg, curve):get_public():export "raw"))
      raises("got " .. #private - 1, build, private:sub(2))
      raises("got " .. #public + 1, build, nil, public .. "\0")
    end)
  end

  -- The lengths of FIPS 203, table 3, and FIPS 204, table 2.
  for alg, lengths in pairs {
    ["ml-kem-512"] = { 1632, 800 },
    ["ml-kem-768"] = { 2400, 1184 },
    ["ml-kem-1024"] = { 3168, 1568 },
    ["ml-dsa-44"] = { 2560, 1312 },
    ["ml-dsa-65"] = { 4032, 1952 },
    ["ml-dsa-87"] = { 4896, 2592 },
  } do
    it("of " .. alg .. " have the standard's lengths", function()
      local key = keys.new(alg, pending)
      local private, public = key:export "raw", key:get_public():export "raw"
      assert.same(lengths, { #private, #public })
      assert.equal(public, pkey.new({ alg = alg, private = private }):get_public():export "raw")
      assert.equal(key:get_public():export(), pkey.new({ alg = alg, public = public }):export())
      fails("not a valid", pkey.new { alg = alg, private = ("\255"):rep(#private) })
    end)
  end

  it("may hold a compressed point", function()
    local point = shell.openssl "ec -pubout -conv_form compressed -outform der"(keys.ec:export()):sub(-33)
    assert.equal(keys.ec:get_public():export(), pkey.new({ alg = "ec", curve = "P-256", public = point }):export())
  end)

  it("are refused off the curve, or out of range", function()
    local point = support.tamper(keys.ec:get_public():export "raw")
    fails("not on the curve", pkey.new { alg = "ec", curve = "P-256", public = point })
    fails("not on the curve", pkey.new { alg = "ed25519", public = "\2" .. ("\0"):rep(31) })
    fails("not on the curve", pkey.new { alg = "ed448", public = "\2" .. ("\0"):rep(56) })
    for _, byte in ipairs { "\0", "\255" } do
      fails("out of range", pkey.new { alg = "ec", curve = "P-256", private = byte:rep(32) })
    end
  end)

  it("take no other options, and do not exist for RSA", function()
    raises("unknown option 'curve'", pkey.new, { alg = "x25519", curve = "P-256", public = ("\9"):rep(32) })
    raises("unknown curve", pkey.new, { alg = "ec", curve = "P-257", public = "" })
    raises("no passphrase", pkey.export, keys.ec, "raw", false, "secret")
    fails("no raw form", keys.rsa:export "raw")
  end)
end)
