local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local versions = require "support.versions"
local pkey, unhex = openssl.pkey, support.unhex

local function private(alg, hex) return assert(pkey.new { alg = alg, private = unhex(hex) }) end
local function public(alg, hex) return assert(pkey.new { alg = alg, public = unhex(hex) }) end

describe("RFC 8032", function()
  -- Algorithm, secret key, public key, message, signature.
  for index, case in ipairs {
    {
      "ed25519",
      "9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60",
      "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a",
      "",
      [[e5564300c360ac729086e2cc806e828a84877f1eb8e5d974d873e06522490155
        5fb8821590a33bacc61e39701cf9b46bd25bf5f0595bbe24655141438e7a100b]],
    },
    {
      "ed25519",
      "4ccd089b28ff96da9db6c346ec114e0f5b8a319f35aba624da8cf6ed4fb8a6fb",
      "3d4017c3e843895a92b70aa74d1b7ebc9c982ccf2ec4968cc0cd55f12af4660c",
      "72",
      [[92a009a9f0d4cab8720e820b5f642540a2b27b5416503f8fb3762223ebdb69da
        085ac1e43e15996e458f3613d0f11d8c387b2eaeb4302aeeb00d291612bb0c00]],
    },
    {
      "ed25519",
      "c5aa8df43f9f837bedb7442f31dcb7b166d38535076f094b85ce3a2e0b4458f7",
      "fc51cd8e6218a1a38da47ed00230f0580816ed13ba3303ac5deb911548908025",
      "af82",
      [[6291d657deec24024827e69c3abe01a30ce548a284743a445e3680d7db5ac3ac
        18ff9b538d16f290ae67f760984dc6594a7c15e9716ed28dc027beceea1ec40a]],
    },
    {
      "ed25519",
      "833fe62409237b9d62ec77587520911e9a759cec1d19755b7da901b96dca3d42",
      "ec172b93ad5e563bf4932c70e1245034c35467ef2efd4d64ebf819683467e2bf",
      [[ddaf35a193617abacc417349ae20413112e6fa4e89a97ea20a9eeee64b55d39a
        2192992a274fc1a836ba3c23a3feebbd454d4423643ce80e2a9ac94fa54ca49f]],
      [[dc2a4459e7369633a52b1bf277839a00201009a3efbf3ecb69bea2186c26b589
        09351fc9ac90b3ecfdfbc7c66431e0303dca179c138ac17ad9bef1177331a704]],
    },
    {
      "ed448",
      [[6c82a562cb808d10d632be89c8513ebf6c929f34ddfa8c9f63c9960ef6e348a3
        528c8a3fcc2f044e39a3fc5b94492f8f032e7549a20098f95b]],
      [[5fd7449b59b461fd2ce787ec616ad46a1da1342485a70e1f8a0ea75d80e96778
        edf124769b46c7061bd6783df1e50f6cd1fa1abeafe8256180]],
      "",
      [[533a37f6bbe457251f023c0d88f976ae2dfb504a843e34d2074fd823d41a591f
        2b233f034f628281f2fd7a22ddd47d7828c59bd0a21bfd3980ff0d2028d4b18a
        9df63e006c5d1c2d345b925d8dc00b4104852db99ac5c7cdda8530a113a0f4db
        b61149f05a7363268c71d95808ff2e652600]],
    },
    {
      "ed448",
      [[c4eab05d357007c632f3dbb48489924d552b08fe0c353a0d4a1f00acda2c463a
        fbea67c5e8d2877c5e3bc397a659949ef8021e954e0a12274e]],
      [[43ba28f430cdff456ae531545f7ecd0ac834a55d9358c0372bfa0c6c6798c086
        6aea01eb00742802b8438ea4cb82169c235160627b4c3a9480]],
      "03",
      [[26b8f91727bd62897af15e41eb43c377efb9c610d48f2335cb0bd0087810f435
        2541b143c4b981b7e18f62de8ccdf633fc1bf037ab7cd779805e0dbcc0aae1cb
        cee1afb2e027df36bc04dcecbf154336c19f0af7e0a6472905e799f1953d2a0f
        f3348ab21aa4adafd1d234441cf807c03a00]],
    },
  } do
    it("gives signature " .. index .. ", of " .. case[1], function()
      local key, verifier = private(case[1], case[2]), public(case[1], case[3])
      local message, signature = unhex(case[4]), unhex(case[5])
      assert.equal(verifier:export(), key:get_public():export())
      assert.equal(signature, key:sign(message))
      assert.is_true(verifier:verify(message, signature))
      support.rejects("does not match", verifier:verify(message, support.tamper(signature, 1)))
      support.rejects("does not match", verifier:verify(message .. "\0", signature))
    end)
  end
end)

describe("RFC 7748", function()
  -- Alice's private and public key, Bob's, and their secret.
  for alg, case in pairs {
    x25519 = {
      "77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a",
      "8520f0098930a754748b7ddcb43ef75a0dbf3a0d26381af4eba4a98eaa9b4e6a",
      "5dab087e624a8a4b79e17f8b83800ee66f3bb1292618b6fd1c2f8b27ff88e0eb",
      "de9edb7d7b7dc1b4d35b61c2ece435373f8343c85b78674dadfc7e146f882b4f",
      "4a5d9d5ba4ce2de1728e3bf480350f25e07e21c947d19e3376f09b3c1e161742",
    },
    x448 = {
      [[9a8f4925d1519f5775cf46b04b5800d4ee9ee8bae8bc5565d498c28d
        d9c9baf574a9419744897391006382a6f127ab1d9ac2d8c0a598726b]],
      [[9b08f7cc31b7e3e67d22d5aea121074a273bd2b83de09c63faa73d2c
        22c5d9bbc836647241d953d40c5b12da88120d53177f80e532c41fa0]],
      [[1c306a7ac2a0e2e0990b294470cba339e6453772b075811d8fad0d1d
        6927c120bb5ee8972b0d3e21374c9c921b09d1b0366f10b65173992d]],
      [[3eb7a829b0cd20f5bcfc0b599b6feccf6da4627107bdb0d4f345b430
        27d8b972fc3e34fb4232a13ca706dcb57aec3dae07bdc1c67bf33609]],
      [[07fff4181ac6cc95ec1c16a94a0f74d12da232ce40a77552281d282b
        b60c0b56fd2464c335543936521c24403085d59a449a5037514a879d]],
    },
  } do
    it("gives Alice's and Bob's secret with " .. alg, function()
      local alice, bob = private(alg, case[1]), private(alg, case[3])
      assert.equal(unhex(case[2]), alice:get_public():export "raw")
      assert.equal(unhex(case[5]), alice:derive(public(alg, case[4])))
      assert.equal(unhex(case[5]), bob:derive(public(alg, case[2])))
      support.fails("cannot agree", alice:derive(public(alg, ("00"):rep(#unhex(case[2])))))
    end)
  end

  it("gives the single product of section 5.2", function()
    local scalar = private("x25519", "a546e36bf0527c9d3b16154b82465edd62144c0ac1fc5a18506a2244ba449ac4")
    local point = public("x25519", "e6db6867583030db3594c1a424b15f7c726624ec26b3353b10a903a6d0ab1c4c")
    assert.equal(unhex "c3da55379de9c6908e94ea4df28d084f32eccf03491c71f754b4075577a28552", scalar:derive(point))
  end)

  it("gives the iterated products of section 5.2 #slow", function()
    for alg, case in pairs {
      x25519 = { "\9" .. ("\0"):rep(31), "684cf59ba83309552800ef566f2f4d3c1c3887c49360e3875f2eb94d99532c51" },
      x448 = {
        "\5" .. ("\0"):rep(55),
        [[aa3b4749d55b9daf1e5b00288826c467274ce3ebbdd5c17b975e09d4
          af6c67cf10d087202db88286e2b79fceea3ec353ef54faa26e219f38]],
      },
    } do
      local k, u = case[1], case[1]
      for _ = 1, 1000 do
        k, u = pkey.new({ alg = alg, private = k }):derive(pkey.new { alg = alg, public = u }), k
      end
      assert.equal(unhex(case[2]), k)
    end
  end)
end)

describe("the openssl command", function()
  local function generate(options)
    local pem = shell.openssl("genpkey -algorithm " .. options)()
    return assert(pkey.read(pem)), shell.file(pem)
  end

  for _, alg in ipairs { "ed25519", "ed448" } do
    it("trades signatures with " .. alg, function()
      local message, ours, theirs, their_path = shell.file "message", pkey.new(alg), generate(alg)
      local verify = "pkeyutl -verify -rawin -in %s -pubin -inkey %s -sigfile %s"
      shell.openssl(verify, message, keys.file(ours:get_public()), shell.file(ours:sign "message"))()
      local signature = shell.openssl("pkeyutl -sign -rawin -in %s -inkey %s", message, their_path)()
      assert.is_true(theirs:get_public():verify("message", signature))
      support.rejects("does not match", ours:verify("message", signature))
    end)
  end

  for options, recipe in pairs {
    x25519 = { "x25519" },
    x448 = { "x448" },
    ["ec -pkeyopt group:P-521"] = { "ec", "P-521" },
  } do
    it("agrees on a secret with " .. recipe[1], function()
      local ours, theirs, their_path = pkey.new(recipe[1], recipe[2]), generate(options)
      local secret = shell.openssl("pkeyutl -derive -inkey %s -peerkey %s", their_path, keys.file(ours:get_public()))()
      assert.equal(secret, ours:derive(theirs:get_public()))
      support.raises("key expected", ours.derive, ours, keys.rsa)
    end)
  end
end)

describe("a new key of", function()
  for _, alg in ipairs { "ed25519", "ed448", "x25519", "x448" } do
    it(alg .. " passes the openssl command's check", function()
      local key = keys.new(alg, pending)
      support.contains(keys.describe(key), alg:upper() .. " Private-Key")
      support.raises("take no size", pkey.new, alg, 256)
    end)
  end

  for _, alg in ipairs { "ed25519", "ed448", "ml-dsa-44", "ml-dsa-65", "ml-dsa-87" } do
    it(alg .. " signs after it was saved", function()
      local key = keys.new(alg, pending)
      local saved = key:export("der", { passphrase = "secret", iterations = 1 })
      local signature = pkey.read(saved, true, "der", "secret"):sign "message"
      local verifier = pkey.read(key:get_public():export())
      assert.is_true(verifier:verify("message", signature))
      support.rejects("does not match", verifier:verify("message", support.tamper(signature, 1)))
      support.raises("take no digest", key.sign, key, "message", { digest = "sha256" })
    end)
  end

  -- The lengths of FIPS 203, table 3.
  for alg, length in pairs { ["ml-kem-512"] = 768, ["ml-kem-768"] = 1088, ["ml-kem-1024"] = 1568 } do
    it(alg .. " carries a secret", function()
      local key = keys.new(alg, pending)
      local ciphertext, secret = pkey.read(key:get_public():export()):encapsulate()
      assert.same({ length, 32 }, { #ciphertext, #secret })
      assert.equal(secret, pkey.read(key:export()):decapsulate(ciphertext))
      assert.not_equal(secret, assert(key:decapsulate(support.tamper(ciphertext))))
      support.fails("cannot decapsulate", key:decapsulate(ciphertext:sub(2)))
    end)
  end

  it("a post-quantum algorithm comes, or the way to get it", function()
    local key, message = pkey.new "ML-KEM-768"
    if key then return assert.equal("ML-KEM-768", key:parse().type) end
    assert.matches("ML%-KEM%-768 is not offered by OpenSSL 3.*3%.5 or later.*vendored", message)
  end)
end)

describe("encapsulation", function()
  it("with RSA is the bare encryption of a random number", function()
    local ciphertext, secret = keys.rsa:get_public():encapsulate()
    local decrypt = shell.openssl("pkeyutl -decrypt -inkey %s -pkeyopt rsa_padding_mode:none", keys.file(keys.rsa))
    assert.same({ secret, secret }, { decrypt(ciphertext), keys.rsa:decapsulate(ciphertext) })
    support.fails("cannot decapsulate", keys.rsa:decapsulate "")
    support.raises("private key expected", pkey.decapsulate, keys.rsa:get_public(), ciphertext)
  end)

  it("works with X25519 and EC keys", function()
    if versions.library_before "3.2" then return pending "DHKEM needs OpenSSL 3.2" end
    for _, key in ipairs { pkey.new "x25519", keys.ec } do
      local ciphertext, secret = key:get_public():encapsulate()
      assert.equal(secret, key:decapsulate(assert(ciphertext, secret)))
    end
  end)

  it("fails with a key for signatures", function()
    support.fails("cannot encapsulate", pkey.new("ed25519"):encapsulate())
  end)
end)
