-- Other specs skip what an OpenSSL lacks. The embedded one may lack none of this.
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

describe("the vendored build", function()
  if not openssl.implementation.vendored then
    return it("has everything", function() pending "this build uses the system's OpenSSL" end)
  end

  it("has Argon2id, ML-KEM and ML-DSA", function()
    assert(openssl.kdf.argon2id { password = "p", salt = "saltsalt", iterations = 1, memory = 8, length = 32 })
    assert.equal("ML-KEM-768", assert(openssl.pkey.new "ml-kem-768"):parse().type)
    assert.equal("ML-DSA-65", assert(openssl.pkey.new "ml-dsa-65"):parse().type)
  end)

  it("has the ciphers that the openssl-src crate leaves out by default", function()
    for _, name in ipairs { "camellia-128", "seed" } do
      local key, block = ("k"):rep(16), "sixteen bytes..."
      local command = "enc -provider default -provider legacy -" .. name .. "-ecb -K " .. support.hex(key)
      assert.equal(shell.openssl(command)(block), openssl.cipher.encrypt(name .. "-ecb", block, key))
    end
    assert(openssl.cipher.get "idea-cbc")
  end)

  it("finds the system's roots by itself", function()
    local trusted = shell.lua([[
      local x509, trusted = require "openssl".x509, 0
      for pem in io.open "/etc/ssl/certs/ca-certificates.crt":read "*a":gmatch "%-+BEGIN.-END CERTIFICATE%-+" do
        trusted = trusted + (x509.verify { cert = pem } and 1 or 0)
      end
      io.write(trusted)
    ]], "env -u SSL_CERT_FILE -u SSL_CERT_DIR")
    assert.is_true(tonumber(trusted) > 0)
  end)

  it("keeps to its own OpenSSL in a process that has the system's", function()
    if support.MUSL then return pending "the system's OpenSSL is not for musl" end
    local folder = shell.run "pkg-config --variable=libdir openssl":match "[^\n]+"
    local output = shell.lua([[
      local openssl = require "openssl"
      io.write(openssl.implementation.openssl_running, " ", assert(openssl.pkey.new "ml-kem-512"):parse().type)
    ]], "LD_PRELOAD=" .. folder .. "/libssl.so")
    assert.equal(openssl.implementation.openssl_running .. " ML-KEM-512", output)
  end)
end)
