local luaossl = require "support.luaossl"
local shell = require "support.shell"

local SETUP = [[
  cipher = require "openssl.cipher"
  function bytes(count) return ("0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ+/"):sub(1, count) end
  K, IV, NONCE, TEXT = bytes(16), bytes(16):reverse(), bytes(12), bytes(37)
  function cbc() return cipher.new "aes-128-cbc" end
  function gcm() return cipher.new "aes-128-gcm" end
  function failed(...) return select("#", ...), (...), type((select(2, ...))) end
  function both_ways(name, key, iv, text)
    local sealed = assert(cipher.new(name):encrypt(key, iv):final(text))
    return sealed, cipher.new(name):decrypt(key, iv):final(sealed)
  end
  function seal(name, key, nonce, length)
    local c = cipher.new(name):encrypt(key, nonce)
    return assert(c:final(TEXT)), assert(c:getTag(length))
  end
  function open(name, key, nonce, sealed, tag)
    local c = cipher.new(name):decrypt(key, nonce)
    c:setTag(tag)
    return (c:final(sealed))
  end
  function flip(text) return string.char((text:byte() + 1) % 256) .. text:sub(2) end
]]

describe("luaossl's cipher", function()
  local cases = {
    "cipher, getmetatable(cbc()).__index, cbc()",
    "cipher.new 'nothing'", "cipher.new()", "cipher.new {}",
    "both_ways('AES-128-CBC', K, IV, TEXT)", "both_ways('aes256', bytes(32), IV, '')",
    "both_ways('aes-128-cbc', K, nil, TEXT)", "both_ways('aes-128-ecb', K, nil, TEXT)",
    "both_ways('aes-128-ecb', K, '', TEXT)", "both_ways('aes-192-ctr', bytes(24), IV, TEXT)",
    "both_ways('aes-128-cfb8', K, IV, TEXT)", "both_ways('aes-128-ofb', K, IV, TEXT)",
    "both_ways('aes-128-xts', bytes(32), IV, TEXT)", "both_ways('chacha20', bytes(32), IV, TEXT)",
    "both_ways('des-ede3-cbc', bytes(24), bytes(8), TEXT)", "both_ways('id-aes128-wrap', K, bytes(8), bytes(32))",
    "local c = cbc() return rawequal(c, c:encrypt(K, IV)), rawequal(c, c:decrypt(K, IV))",
    "local c = cbc():encrypt(K, IV) return c:update(), c:update 'a', c:update(TEXT, 12, TEXT), c:final('b', 'c')",
    "select('#', cbc():encrypt(K, IV):update 'a'), select('#', cbc():encrypt(K, IV):final())",
    "local c = cbc() return c:decrypt(K, IV):final(c:encrypt(K, IV):final(TEXT)), c:encrypt(K, K):final(TEXT)",
    "cbc():encrypt(K, IV, false):final(K), cbc():encrypt(K, IV, true):final(K), cbc():decrypt(K, IV, false):final(K)",
    "cbc():encrypt(K, IV, false):encrypt(K, IV):final(K)",
    "cbc():encrypt(K, IV, false):encrypt(K, IV, true):final(K), cbc():encrypt(K, IV, nil):final(K)",
    "cipher.new 'aes-128-ecb':encrypt(K, nil, false):final(K)",
    "local c = gcm():encrypt(K, IV) c:final(TEXT) return c:encrypt(K, NONCE):final(TEXT), c:getTag '16', c:getTag(12)",
    "failed(cbc():encrypt(K, IV, false):final 'a')", "failed(cbc():decrypt(K, IV):final(K))",
    "failed(cbc():decrypt(K, IV):final 'a')", "failed(cbc():decrypt(K, IV):final())",
    "cbc():encrypt()", "cbc():encrypt('short', IV)", "cbc():decrypt(bytes(32), IV)", "cbc():encrypt(K, {})",
    "cipher.new 'des-ede3-cbc':encrypt(K, bytes(8))",
    "cbc():encrypt(K, IV, 0)", "cbc():encrypt(K, IV):update {}", "cbc():encrypt(K, IV):final('a', nil)",
    "(pcall(cbc().update, io.stdout, 'a')), (pcall(cbc().encrypt, nil, K, IV))",
    "gcm():encrypt(K)", "gcm():encrypt(K, NONCE):getTag()", "gcm():decrypt(K, NONCE):setTag()",
    "seal('aes-128-gcm', K, 'n', 4)", "seal('aes-128-gcm', K, bytes(60), 13)",
    "failed(gcm():encrypt(K, NONCE):getTag(16))", "failed(gcm():encrypt(K, NONCE):setTag(K))",
    "local c = gcm():encrypt(K, NONCE) c:final() return failed(c:getTag(17))",
    "gcm():decrypt(K, NONCE):setTag(K)", "failed(gcm():decrypt(K, NONCE):setTag(bytes(17)))",
    "failed(gcm():decrypt(K, NONCE):final(TEXT))",
    "local sealed, tag = seal('aes-128-gcm', K, NONCE, 16) local c = gcm():decrypt(K, NONCE) "
      .. "return c:update(sealed), c:setTag(tag), c:final()",
    "local c = cipher.new 'aes-128-ccm' c:setTag(K) c:encrypt(K, NONCE) return c:final(TEXT), c:getTag(16)",
    "return cipher.interpose('name', function() return 1 end), cbc():name()",
    { "cipher.new 'aes-128-xts':encrypt(K .. IV, IV):final(K, K)", ours = 'raises "#2 (this mode takes one string)"' },
    { "cipher.new 'id-aes128-wrap':encrypt(K):update(K, K)", ours = 'raises "#2 (this mode takes one string)"' },
    { "failed(cbc():update(K))", ours = '2, nil, "string"' },
    { "cbc():encrypt(K, bytes(17))", ours = 'raises "#2 (17: invalid IV length (should be 16))"' },
    { "open('aes-128-gcm', K, NONCE, seal('aes-128-gcm', K, NONCE, 4))", ours = "nil" },
    { "failed(cbc():decrypt(K, IV):setTag(K))", ours = '2, nil, "string"' },
    { "cipher.new 'aes-128-ctr':encrypt(K)", ours = 'raises "#2 (0: invalid IV length (should be 16))"' },
    { "cipher.new 'aes-128-ecb':encrypt(K, IV)", ours = 'raises "#2 (16: invalid IV length (should be 0))"' },
  }
  for _, mode in ipairs {
    { "'aes-128-gcm', K, NONCE", 16 }, { "'aes-128-gcm', K, IV", 12 }, { "'aes-128-ccm', K, NONCE", 12 },
    { "'aes-128-ocb', K, NONCE", 16 }, { "'chacha20-poly1305', bytes(32), NONCE", 16 },
  } do
    cases[#cases + 1] = ("local sealed, tag = seal(@, %d) return sealed, tag, open(@, sealed, tag), "):format(mode[2])
      :gsub("@", mode[1]) .. ("open(@, flip(sealed), tag), open(@, sealed, flip(tag))"):gsub("@", mode[1])
  end
  luaossl.compare(it, pending, SETUP, cases)

  it("encrypts as the openssl command does", function()
    local key, iv = "30313233343536373839616263646566", "66656463626139383736353433323130"
    local sealed = shell.file((luaossl.ours(SETUP .. "io.write(cbc():encrypt(K, IV):final 'a message')")))
    assert.equal("a message", (shell.run(("openssl enc -d -aes-128-cbc -K %s -iv %s -in %s"):format(key, iv, sealed))))
  end)

  it("says that an object is closed once its finaliser has run", function()
    local printed = luaossl.ours(SETUP .. [[
      local c = cbc():encrypt(K, IV)
      getmetatable(c).__gc(c)
      io.write(select(2, c:update("a", "b")), "; ", select(2, pcall(c.encrypt, c, K, IV)))
    ]])
    assert.equal("openssl.evp_cipher_ctx is closed; calling 'encrypt' on bad self (EVP_CIPHER_CTX* is closed)", printed)
  end)

  it("takes a key of any length that the cipher allows, whole", function()
    if not require("openssl").cipher.get "rc4" then return pending "no provider offers RC4" end
    -- The keystreams of RFC 6229 for keys of 5 and 7 bytes, from one object.
    assert.equal('"\\1789c\\005", ")?\\002\\212"', luaossl.ours(SETUP .. [[
      local c, zeros = cipher.new "rc4", ("\0"):rep(4)
      io.write(show(c:encrypt "\1\2\3\4\5":final(zeros), c:encrypt "\1\2\3\4\5\6\7":final(zeros)))
    ]]))
  end)
end)
