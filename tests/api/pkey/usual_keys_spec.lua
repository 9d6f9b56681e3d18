-- The module takes a shorter way to the usual keys, if they are in strict DER. So a length in a longer form shows
-- what OpenSSL's decoder makes of the same key.
local openssl = require "openssl"
local shell = require "support.shell"
local support = require "support"

local pkey = openssl.pkey

local function element(tag, content)
  local high, low = math.floor(#content / 256), #content % 256
  local length = high > 0 and string.char(0x82, high, low) or (low > 127 and "\129" or "") .. string.char(low)
  return string.char(tag) .. length .. content
end

local function contents_of(der)
  return der:sub(der:byte(2) > 0x80 and 3 + der:byte(2) - 0x80 or 3)
end

local function outcome(der)
  local key, message = pkey.read(der)
  if not key then return { message = message } end
  return { der = { key:export "der" }, jwk = { key:export "jwk" }, bits = key:bits(), private = key:is_private() }
end

local function compare(der)
  local contents = contents_of(der)
  local longer = string.char(0x30, 0x83, 0, math.floor(#contents / 256), #contents % 256) .. contents
  -- The decoder reads the first of each kind.
  local first, second = outcome(der), outcome(der)
  assert.same(outcome(longer), second, support.hex(der))
  assert.same(first, second, support.hex(der))
  return second
end

local function generate(options)
  local path = shell.file(shell.openssl("genpkey -algorithm " .. options)())
  return shell.openssl("pkey -in %s -pubout -outform DER", path)(), path
end

describe("a usual public key", function()
  for _, options in ipairs {
    "RSA -pkeyopt rsa_keygen_bits:1024",
    "EC -pkeyopt group:P-256",
    "EC -pkeyopt group:P-384",
    "EC -pkeyopt group:P-521",
  } do
    it("verifies its own signatures, and not those of the key read before it: " .. options, function()
      local ders, signatures = {}, {}
      for index = 1, 2 do
        local der, path = generate(options)
        ders[index], signatures[index] = der, shell.openssl("dgst -sha256 -sign %s", path) "message"
      end
      local read = {}
      for turn = 1, 4 do
        read[turn] = assert(pkey.read(ders[turn % 2 + 1]))
      end
      for turn, key in ipairs(read) do
        assert.equal(ders[turn % 2 + 1], key:export "der")
        assert.is_true(key:verify("message", signatures[turn % 2 + 1], "sha256"))
        assert.is_falsy(key:verify("message", signatures[2 - turn % 2], "sha256"))
      end
    end)

    it("is the one that OpenSSL reads, whole or damaged: " .. options, function()
      local der = generate(options)
      assert.equal(der, compare(der).der[1])
      local refused = 0
      for index = #der - #contents_of(der) + 1, #der do
        if index <= 36 or index % 16 == 0 or index > #der - 6 then
          refused = refused + (compare(support.tamper(der, index)).message and 1 or 0)
        end
      end
      assert.is_true(refused > 0)
    end)
  end

  it("is the one that OpenSSL reads, whatever its RSA numbers", function()
    local algorithm = support.unhex "300d06092a864886f70d0101010500"
    local numbers = { "", "\0", "\1", "\0\1", "\128", "\0\128", "\0" .. ("\255"):rep(256), ("\1"):rep(3000) }
    for _, modulus in ipairs(numbers) do
      for _, exponent in ipairs(numbers) do
        local bits = "\0" .. element(0x30, element(2, modulus) .. element(2, exponent))
        compare(element(0x30, algorithm .. element(3, bits)))
      end
    end
  end)

  it("is a point of its curve, and not the one at infinity", function()
    local der = generate "EC -pkeyopt group:P-256"
    local algorithm, point = der:sub(3, 23), der:sub(27)
    local function with_bits(bits) return compare(element(0x30, algorithm .. bits)) end
    assert.equal(der, with_bits(element(3, "\0" .. point)).der[1])
    for _, other in ipairs { "\4", "\4" .. ("\0"):rep(64), "\4" .. ("\255"):rep(64), point .. "\0", "\0\0" } do
      support.contains(with_bits(element(3, "\0" .. other)).message, "damaged")
    end
    for _, bits in ipairs { element(3, "\0\0"), element(3, "\3\4") } do
      support.contains(with_bits(bits).message, "the point at infinity")
    end
    local in_pieces = openssl.base64(element(0x30, algorithm .. element(0x23, element(3, "\0\0"))))
    local pem = "-----BEGIN PUBLIC KEY-----\n" .. in_pieces .. "\n-----END PUBLIC KEY-----\n"
    support.fails("the point at infinity", pkey.read(pem))
  end)
end)

describe("an RSA key in PKCS#8", function()
  local _, path = generate "RSA -pkeyopt rsa_keygen_bits:1024"
  local der = shell.openssl("pkcs8 -topk8 -nocrypt -in %s -outform DER", path)()

  it("is the one that OpenSSL reads, whole or damaged", function()
    assert.equal(shell.openssl("dgst -sha256 -sign %s", path) "message", pkey.read(der):sign("message", "sha256"))
    local refused = 0
    for index = 5, #der do
      if index <= 40 or index % 32 == 0 then
        refused = refused + (compare(support.tamper(der, index)).message and 1 or 0)
      end
    end
    assert.is_true(refused > 0)
  end)

  it("holds no other kind of key", function()
    local function holding(inner) return compare(element(0x30, der:sub(5, 22) .. element(4, inner))) end
    assert.is_true(holding(der:sub(27)).private)
    local public = element(0x30, element(2, ("\1"):rep(256)) .. element(2, "\3"))
    for _, other in ipairs { der, public } do
      support.contains(holding(other).message, "damaged")
    end
  end)
end)
