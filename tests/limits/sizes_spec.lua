-- The limits of docs/security.md. Each call runs in an interpreter that is stopped if it takes much
-- memory or processor time, so a refusal that comes after the work fails too.
local shell = require "support.shell"
local support = require "support"

-- The build for musl is not optimised, and neither is its OpenSSL.
local CAPS = ("ulimit -c 0; ulimit -v 196608; ulimit -t %d;"):format(support.MUSL and 12 or 3)

local PROGRAM = [[
  local openssl, costly, params = require "openssl", require "support.costly", require "support.params"
  local asn1, bio, bn, cms, kdf = openssl.asn1, openssl.bio, openssl.bn, openssl.cms, openssl.kdf
  local pkcs12, pkey, ssl, x509 = openssl.pkcs12, openssl.pkey, openssl.ssl, openssl.x509
  local MiB, key = 2 ^ 20, pkey.new("ec", "prime256v1")
  local cert = x509.issue { subject = { CN = "a" }, key = key }
  local function text(length) return ("a"):rep(length) end
  local function ones(bytes) return bn.text(("\255"):rep(bytes)) end
  local function password(fields)
    fields.password, fields.salt, fields.length = "password", fields.salt or "saltsalt", fields.length or 32
    return fields
  end
  local returned, result, message = pcall(function() %s end)
  io.write(not returned and "raises: " .. result or result and "works" or "fails: " .. tostring(message))
]]

local function outcome(source)
  local body = source:find "return " and source or "return " .. source
  return (shell.lua(PROGRAM:format(body), CAPS))
end

local function refusal(manner)
  return function(cause, source)
    it(("%s: %s"):format(manner, (source:gsub("%s+", " "))), function()
      local said = outcome(source)
      assert.equal(manner, said:match "^%a+", said)
      support.contains(said, cause)
    end)
  end
end

local raises, fails = refusal "raises", refusal "fails"

describe("past a limit on strings and streams, a call #capped", function()
  raises("to 1073741824", "openssl.random(2 ^ 30 + 1)")
  raises("to 2^30", "require 'crypto'.rand.bytes(2 ^ 30 + 1)")
  raises("to 1073741824", "openssl.rand_load('/dev/zero', 2 ^ 30 + 1)")
  raises("to 1073741824", "bio.pair(2 ^ 30 + 1)")
  raises("at most 2147483647", "bio.mem 'a':read(2 ^ 31)")
  raises("to 256", "openssl.cipher.encrypt_new 'rc4':ctrl(openssl.cipher.EVP_CTRL_SET_KEY_LENGTH, 257)")
  raises("32", "local chain = bio.mem() for _ = 1, 32 do chain = assert(bio.filter 'base64':push(chain)) end return 1")
  raises("nested too deeply", "local function again() kdf.iterator(again) end return again()")
  for _, call in ipairs {
    "openssl.digest.get(%s)",
    "bio.file(%s)",
    "pkey.read(key:export('pem', { passphrase = 'a', iterations = 1 }), true, 'pem', %s)",
    "pkcs12.export(cert, key, %s, { mac = false })",
    "pkcs12.read(pkcs12.export(cert, key, 'a'), %s)",
    "x509.name.new { description = %s }",
    "x509.name.new { CN = 'a' }:add_entry('description', %s)",
    "require 'datafilter'.base64_encode('a', { line_ending = %s })",
    "x509.issue { subject = { CN = 'a' }, key = key, dns = %s }",
  } do
    raises("longer than 1 MiB", call:format "text(MiB + 1)")
  end
end)

describe("past a limit on key derivation, a call #capped", function()
  raises("to 1048576", "kdf.pbkdf2(password { iterations = 1, length = MiB + 1 })")
  raises("to 100000000", "kdf.pbkdf2(password { iterations = 1e8 + 1 })")
  raises("to 50000000", "kdf.pbkdf2(password { iterations = 5e7 + 1, length = 33 })")
  raises("limit is 68719476736", "kdf.pbkdf2(password { iterations = 1, salt = text(2 * MiB + 1), length = MiB })")
  raises("32768", "kdf.hkdf { key = 'k', info = text(32769), length = 1 }")
  raises("to 4194304", "kdf.scrypt(password { n = 2 ^ 23, r = 8, p = 1 })")
  raises("to 1024", "kdf.scrypt(password { n = 2, r = 1025, p = 1 })")
  raises("to 1024", "kdf.scrypt(password { n = 2, r = 1, p = 1025 })")
  raises("to 64", "kdf.scrypt(password { n = 2 ^ 20, r = 8, p = 65 })")
  raises("to 4194304", "kdf.argon2id(password { memory = 4 * MiB + 1, iterations = 1 })")
  raises("to 64", "kdf.argon2id(password { memory = MiB, iterations = 65 })")
  raises("to 255", "kdf.argon2id(password { memory = MiB, iterations = 1, lanes = 256 })")
  raises("to 1048576", "kdf.derive('HKDF', params { digest = 'sha256', key = 'k' }, MiB + 1)")
  raises("to 100000000", "kdf.derive('PKCS12KDF', params { digest = 'sha1', iter = 1e8 + 1 }, 20)")
  raises("to 4194304", "kdf.derive('SCRYPT', params { n = 2 ^ 23, maxmem_bytes = 2 ^ 40 })")
  raises("1024", "kdf.derive('HKDF', params { properties = text(1025) })")
  raises("at most 64", "openssl.mac.ctx(openssl.mac.new 'SIPHASH', text(16), params { ['c-rounds'] = 65 })")
end)

describe("past a limit on keys, a call #capped", function()
  raises("to 16384", "pkey.new('rsa', 16385)")
  raises("to 16384", "openssl.rsa.generate_key(16385)")
  raises("256 bits", "pkey.new('rsa', 16384, ones(33))")
  raises("to 8192", "pkey.new('dsa', 8193)")
  raises("to 8192", "pkey.new('dh', 8193)")
  raises("to 8192", "openssl.dh.generate_parameters(8193)")
  raises("1024", "pkey.new('dsa', 8192, text(1025))")
  fails("16384", "pkey.ctx_new 'RSA':keygen(16385)")
  fails("16384", "pkey.ctx_new 'RSA':ctrl('rsa_keygen_bits', 16385)")
  fails("8192", "pkey.ctx_new 'DSA':ctrl('dsa_paramgen_bits', 8193)")
  raises("more than 16384 bits", "pkey.new { alg = 'rsa', n = ones(2049), e = 3 }")
  raises("to 10000000", "key:export('pem', { passphrase = 'a', iterations = 1e7 + 1 })")
  raises("1024", "key:export('pem', { passphrase = text(1025) })")
  raises("to 2048", "openssl.rsa.padding_add('', 'no', 2049)")
  fails("limit is 10000000", "pkey.read(costly.pbkdf2_key(1e7 + 1), true, 'der', 'a')")
  fails("limit is 16777216", "pkey.read(costly.scrypt_key(2 ^ 14, 8, 129), true, 'der', 'a')")
  fails("limit is 10000 bits", "pkey.read(costly.dh_key(50000))")
  fails("limit is 16384 bits", "pkey.read(costly.rsa_key(2049))")
  fails("1 MiB", "pkey.read(costly.rsa_key(MiB))")
  fails("1 MiB", "pkey.read('{' .. text(MiB))")
  fails("recursion limit", [[pkey.read('{"a":' .. ('['):rep(1e5))]])
  fails("over 4096 bits", "pkey.read { kty = 'RSA', n = ('_'):rep(2728), e = 'AQAB', d = ('_'):rep(2724) }")
  fails("more than 100000 blocks", "x509.read(costly.rsa_key(1):rep(100001))")
end)

describe("past a limit on numbers, a call #capped", function()
  raises("1048576", "bn.random(MiB + 1)")
  raises("1048576", "bn.pow(3, 2 ^ 40)")
  raises("1048576", "bn.number(('9'):rep(16 * MiB))")
  raises("1048576", "asn1.new_integer(('9'):rep(16 * MiB))")
  raises("to 131072", "bn.totext(1, 131073)")
  raises("limit", "bn.powmod(3, ones(4097), ones(2048))")
  raises("65536", "bn.gcd(ones(8193), 3)")
  raises("65536", "bn.invmod(2, ones(8193))")
  raises("8192", "bn.isprime(ones(1025))")
  raises("8192", "bn.sqrtmod(2, ones(1025))")
  raises("to 4096", "bn.aprime(4097)")
  raises("1024 bytes", "asn1.new_object('1.2.' .. ('9'):rep(1021))")
end)

describe("past a limit on certificates and configuration, a call #capped", function()
  raises("to 1000000", "x509.issue { subject = { CN = 'a' }, key = key, days = 1e6 + 1 }")
  raises("1024 hex digits", "openssl.crl.new():add(text(1025), 0)")
  raises("1 MiB", "x509.extension.new_extension('nsComment=' .. text(MiB))")
  raises("1 MiB", [[x509.extension.new_extension('a=aa\n' .. ('a=$a$a\n'):rep(40))]])
  raises("more than 16 deep", [[x509.extension.new_extension '1.2.3=ASN1:SEQUENCE:s\n[s]\na=SEQUENCE:s\nb=SEQUENCE:s']])
  raises("4095", "x509.extension.new_extension '1.2.3=ASN1:FORMAT:BITLIST,BITSTRING:2000000000'")
  fails("longer than 1 MiB", "openssl.lhash_load '/dev/zero'")
  fails("more than 4096 lines with variables", [[
    local lines = { 'a=' .. text(65000) }
    for index = 1, 4097 do lines[index + 1] = index .. '=$a' end
    return openssl.lhash_read(table.concat(lines, '\n'))]])
end)

describe("past a limit on messages and containers, a call #capped", function()
  raises("to 10000000", "pkcs12.export(cert, key, 'a', { iterations = 1e7 + 1 })")
  raises("to 10000000", "pkcs12.export(cert, key, 'a', { mac_iterations = 1e7 + 1 })")
  fails("limit is 10000000", "pkcs12.read(costly.pkcs12_mac(1e7 + 1), 'a')")
  fails("limit is 10000000", "pkcs12.read(costly.pkcs12_mac(2 ^ 32 + 1), 'a')")
  fails("limit is 10000000", "pkcs12.read(costly.pkcs12_key(1e7 + 1), 'a')")
  fails("more than 8 deep", "pkcs12.read(costly.pkcs12_nested(9), 'a')")
  raises("to 10000000", "cms.encrypt('a', { password = 'a', iterations = 1e7 + 1 })")
  fails("10000000", "cms.decrypt(cms.read(costly.for_passwords(11, 1e6)), nil, nil, nil, { password = 'a' })")
  fails("more than 1048576 bytes", "cms.uncompress(cms.read(costly.compressed(512 * MiB)), nil, { max_size = MiB })")
  fails("32", "cms.read(costly.signed(33, 1))")
  fails("256", "cms.read(costly.signed(1, 257))")
  fails("256", "openssl.pkcs7.read(costly.signed(257, 1))")
  fails("256", "openssl.pkcs7.read(costly.signed(1, 257))")
  raises("1024", "openssl.ocsp.request_new(text(1025))")
end)

describe("past a limit on TLS, a call #capped", function()
  fails("4 MiB", "ssl.ctx_new():use_key_file '/dev/zero'")
  raises("255", "ssl.ctx_new():set_alpn_protos { text(256) }")
  raises("65000", "ssl.ctx_new():set_ocsp_response(text(65001))")
  raises("to 1024", "ssl.ctx_new():num_tickets(1025)")
  raises("to 1048576", "ssl.ctx_new():ssl():export_keying_material('a', MiB + 1)")
end)

describe("within the limits, and beyond the memory that there is, a call #capped", function()
  fails("not enough memory", "openssl.random(2 ^ 30)")
  fails("not enough memory", "cms.uncompress(cms.read(costly.compressed(255 * MiB)))")
  fails("not enough memory", "x509.read(bio.file '/dev/zero')")
  fails("SCRYPT", "kdf.scrypt(password { n = 2 ^ 22, r = 8, p = 1 })")
end)

describe("what users bring works: #capped", function()
  for _, source in ipairs {
    "openssl.random(32 * MiB)",
    "kdf.pbkdf2(password { iterations = 600000 })",
    "kdf.scrypt(password { n = 2 ^ 16, r = 8, p = 1 })",
    "pkey.new('dh', 8192)",
    "pkey.read(costly.rsa_key(2048))",
    "pkcs12.read(pkcs12.export(cert, key, text(4096), { iterations = 100000 }), text(4096))",
    "pkcs12.read(costly.pkcs12_nested(8))",
    "cms.read(costly.signed(32, 256))",
    [[openssl.lhash_read('dir=/srv\n' .. ('file=$dir/a\n'):rep(4096))]],
  } do
    it(source, function() assert.equal("works", outcome(source)) end)
  end
end)

describe("the caps #capped", function()
  it("stop a call that does take the time", function()
    local program = shell.file(PROGRAM:format "return kdf.pbkdf2(password { iterations = 1e8 })")
    local finished, output = shell.try(("%s %s %s; exit"):format(CAPS, shell.interpreter, program))
    assert.same({ false, "" }, { finished, output })
  end)
end)
