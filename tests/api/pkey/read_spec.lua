local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local versions = require "support.versions"
local read = openssl.pkey.read

local function run(command, input) return shell.openssl(command)(input) end
local function der(pem) return run("base64 -d", (pem:gsub("%-%-[^\n]+\n", ""))) end

local dsa_parameters = run "genpkey -genparam -algorithm DSA -pkeyopt dsa_paramgen_bits:1024"
local dh_parameters = run "genpkey -genparam -algorithm DH -pkeyopt group:ffdhe2048"
local dhx_parameters = run "genpkey -genparam -algorithm DHX -pkeyopt dh_rfc5114:2"
local function from_parameters(pem) return shell.openssl("genpkey -paramfile %s", shell.file(pem))() end

local KEYS = {
  RSA = run "genpkey -algorithm RSA -pkeyopt rsa_keygen_bits:1024",
  ["three-prime RSA"] = run "genpkey -algorithm RSA -pkeyopt rsa_keygen_bits:1024 -pkeyopt rsa_keygen_primes:3",
  ["RSA-PSS"] = run "genpkey -algorithm RSA-PSS -pkeyopt rsa_keygen_bits:1024",
  EC = run "genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256",
  ["explicit EC"] = run "genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -pkeyopt ec_param_enc:explicit",
  DSA = from_parameters(dsa_parameters),
  DH = from_parameters(dh_parameters),
  DHX = from_parameters(dhx_parameters),
}
for _, name in ipairs { "ED25519", "ED448", "X25519", "X448", "SM2" } do
  KEYS[name] = run("genpkey -algorithm " .. name)
end

--- `pem` and its DER both give the key that the openssl command wrote as `expected`.
local function reads_as(expected, pem, passphrase)
  for _, input in ipairs { pem, not pem:find("DEK-Info", 1, true) and der(pem) or nil } do
    local key = assert(read(input, nil, nil, passphrase))
    assert.equal(expected:find "PRIVATE" ~= nil, key:is_private())
    assert.equal(expected, key:export "pem")
  end
end

describe("pkey.read", function()
  for name, private in pairs(KEYS) do
    it("reads private and public " .. name, function()
      local public = run("pkey -pubout", private)
      reads_as(private, private)
      reads_as(public, public)
    end)
  end

  it("reads traditional forms", function()
    for _, name in ipairs { "RSA", "three-prime RSA", "DSA", "EC", "explicit EC" } do
      local traditional = run("pkey -traditional", KEYS[name])
      reads_as(run("pkey", traditional), traditional)
    end
    reads_as(run("pkey -pubout", KEYS.RSA), run("rsa -RSAPublicKey_out", KEYS.RSA))
  end)

  it("reads the traditional form of SM2", function()
    local traditional = run("ec", KEYS.SM2)
    if versions.library_before "3.1.8" and not shell.try("openssl pkey", traditional) then
      return pending "early releases of OpenSSL cannot read the traditional SM2 form that they write"
    end
    reads_as(run("pkey", traditional), traditional)
  end)

  it("reads parameters", function()
    local named, explicit = run "ecparam -name prime256v1", run "ecparam -name prime256v1 -param_enc explicit"
    for pem, bits in pairs {
      [dsa_parameters] = 1024, [dh_parameters] = 2048, [dhx_parameters] = 2048, [named] = 256, [explicit] = 256,
    } do
      for _, input in ipairs { pem, der(pem) } do
        local key = assert(read(input))
        assert.same({ bits, false }, { key:bits(), key:is_private() })
      end
    end
  end)

  it("prefers a private key to what comes before it", function()
    local both = run "ecparam -name prime256v1 -genkey"
    assert.equal(run("pkey", both), read(run("pkey -pubout", both) .. both):export "pem")
  end)

  it("goes by the data, whatever the flags say", function()
    assert.is_true(read(KEYS.RSA, false, "der", "rsa"):is_private())
    assert.is_true(read(openssl.bio.mem(KEYS.RSA), true, "pem"):is_private())
    assert.is_false(read(run("pkey -pubout", KEYS.RSA), true):is_private())
    support.raises("invalid option 'xml'", read, KEYS.RSA, true, "xml")
    support.raises("string or function expected", read, KEYS.RSA, true, "pem", {})
    support.raises("#1", read, nil)
  end)

  it("reads a good key after a damaged one", function()
    local good = der(KEYS.RSA)
    support.fails("damaged", read(support.tamper(good, 27)))
    assert.equal(KEYS.RSA, read(good):export "pem")
  end)

  for _, command in ipairs {
    "pkcs8 -topk8", "pkcs8 -topk8 -scrypt", "pkcs8 -topk8 -v2 des3", "pkcs8 -topk8 -v1 PBE-SHA1-3DES",
    "pkcs8 -topk8 -v1 PBE-MD5-DES", "pkcs8 -topk8 -v1 PBE-SHA1-RC4-128", "pkcs8 -topk8 -v2 rc2-cbc",
    "rsa -traditional -aes256", "rsa -traditional -des3", "rsa -traditional -des",
  } do
    it("decrypts " .. command, function()
      local pem = run(command .. " -provider default -provider legacy -passout pass:secret", KEYS.RSA)
      -- A new process has not loaded the legacy provider yet.
      local script = "io.write(tostring(assert(require('openssl').pkey.read(%q, true, 'pem', 'secret')):is_private()))"
      assert.equal("true", (shell.lua(script:format(pem))))
      reads_as(KEYS.RSA, pem, "secret")
      support.fails("needs a passphrase", read(pem, true))
      support.fails("wrong passphrase", read(pem, true, "pem", "Secret"))
      support.fails("wrong passphrase", read(pem, true, "pem", ""))
    end)
  end

  it("calls a wrong passphrase wrong even when the padding fits", function()
    local pem = run("ec -aes128 -passout pass:secret", KEYS.EC)
    for guess = 1, 2000 do
      support.fails("wrong passphrase", read(pem, true, "pem", guess))
    end
  end)

  it("asks a function for the passphrase, only when one is needed", function()
    local pem = run("pkcs8 -topk8 -passout pass:", KEYS.EC)
    reads_as(KEYS.EC, pem, function() return "" end)
    reads_as(KEYS.EC, KEYS.EC, error)
    support.fails("needs a passphrase", read(pem, true, "pem", function() end))
    support.raises("no terminal", read, pem, true, "pem", function() error "no terminal" end)
  end)

  it("refuses a bad DEK-Info header", function()
    local pem = run("ec -aes128 -passout pass:secret", KEYS.EC)
    for header, cause in pairs {
      ["AES-999,0011223344556677"] = "unknown cipher",
      ["AES-128-GCM,001122334455667788990011"] = "unknown cipher",
      ["AES-128-CBC,0011223344556677"] = "does not fit",
      ["AES-128-CBC"] = "bad DEK-Info",
    } do
      support.fails(cause, read(pem:gsub("AES%-128%-CBC,%x+", header .. "\n"), true, "pem", "secret"))
    end
  end)

  it("refuses a costly key derivation before running it", function()
    local function raised(options, from, to)
      local hex = support.hex(der(run("pkcs8 -topk8 -passout pass:secret " .. options, KEYS.EC)))
      return read(support.unhex((hex:gsub(from, to, 1))), true, "der", "secret")
    end
    -- The salt gives up two bytes to the count.
    local salt = "0408(" .. ("%x"):rep(12) .. ")%x%x%x%x02020800"
    support.fails("2147483647 iterations", raised("-v1 PBE-SHA1-3DES", salt, "0406%102047fffffff"))
    support.fails("scrypt", raised("-scrypt", "02024000020108020101", "0202400002017f02017f"))
  end)

  it("refuses a private key with a number too large to sign with", function()
    local function read_integers(count, position, bytes)
      local layout = "asn1=SEQUENCE:key\n[key]\nversion=INTEGER:0\n"
      for index = 1, count do
        layout = layout .. ("n%d=INTEGER:0x%s\n"):format(index, ("ff"):rep(index == position and bytes or 64))
      end
      return read(shell.openssl("asn1parse -genconf %s -noout -out -", shell.file(layout))())
    end
    local RSA, DSA = 8, 5
    assert.equal(16384, read_integers(RSA, 1, 2048):bits())
    -- Newer versions of OpenSSL refuse a private number that is longer than the modulus, before we see it.
    local openssl_refuses = not read_integers(RSA, 3, 128)
    for position = 1, 7 do
      local cause = openssl_refuses and position > 2 and "damaged" or "the limit is 16384 bits"
      support.fails(cause, read_integers(RSA, position, 2049))
    end
    for position = 1, 2 do
      support.fails("the limit is 16384 bits", read_integers(DSA, position, 2049))
    end
  end)

  it("refuses a group too large to compute in", function()
    local huge = "INTEGER:0x" .. ("7f"):rep(1500)
    local layout = ("asn1=SEQUENCE:key\n[key]\nv=INTEGER:0\na=SEQUENCE:alg\nx=OCTWRAP,%s\n"
      .. "[alg]\no=OID:dhKeyAgreement\ng=SEQUENCE:group\n[group]\np=%s\ng=INTEGER:2\n"):format(huge, huge)
    support.fails("too large", read(shell.openssl("asn1parse -genconf %s -noout -out -", shell.file(layout))()))
  end)
end)
