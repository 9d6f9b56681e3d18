-- The strings, numbers and tables that arguments are drawn from. A parameter's name selects those likely to pass.
local luaossl = require "walk.luaossl"
local material = require "walk.material"

local words = { ALL = {} }

words.ODD_NUMBERS = { -1, 0, 1, -2, 0.5, 3, 255, 256, -2 ^ 31, 2 ^ 31 - 1, 2 ^ 31, 2 ^ 32, 2 ^ 32 + 1, 2 ^ 53, 2 ^ 63 }
for _, number in ipairs { -2 ^ 63, 1e300, 1 / 0, -1 / 0, 0 / 0, math.maxinteger, math.mininteger } do
  table.insert(words.ODD_NUMBERS, number)
end
words.ODD_STRINGS = { "", "\0", "a\0b", "\255\254", "%s%n", "-1", "\226\130", "\48\128", ("x"):rep(70000), "é" }

local function list(text)
  local items = {}
  for item in text:gmatch "%S+" do
    items[#items + 1] = material[item:match "^%$(.*)"] or item
  end
  return items
end

local DIGESTS, CIPHERS = "sha256 sha256 sha1 shake128 null ", "aes-128-cbc aes-128-gcm aes-128-ccm aes-128-ecb des3 "
local DOCUMENTS = "$cert $cert_der $ec $rsa $locked $jwk $request $crl $pkcs12 $pkcs7 $cms $cms_sealed $name "
  .. "$ts_request $ts_response $ocsp_request $ocsp_response $config "

--- The names of parameters or aliases, and their strings. `$name` is that piece of material.
local STRINGS = {
  ["alg algorithm"] = DIGESTS .. CIPHERS .. "rsa ec ed25519 HKDF",
  ["openssl.Digest digest mgf1 algs"] = DIGESTS,
  ["openssl.Cipher cipher"] = CIPHERS,
  ["openssl.Curve curve"] = "prime256v1 secp224r1",
  ["openssl.Number openssl.CrlSerial digits"] = "0 7 -11 00 X1F",
  ["openssl.Extensions extensions"] = "basicConstraints=CA:TRUE subjectAltName=DNS:a.test",
  ["openssl.SslFlags openssl.CmsFlags openssl.Pkcs7Flags flags mode"] = "peer none all binary detached stream r w+",
  ["openssl.certificates cert certificate certs trust chain issuer pem"] = "$cert $cert $rsa_cert cert.pem",
  ["key issuer_key"] = "$key $key $key $ec $rsa key.pem",
  ["iv nonce password passphrase salt"] = "$key $key twelve_bytes",
  ["hash"] = "$hash",
  ["signature"] = "$signature $hash",
  ["value"] = "TLSv1.2 pss sha256 1 a.test",
  ["path file cafile uri private_path folder capath"] = "cert.pem key.pem locked.pem locked.pem scratch .",
  ["data input der source request response subject message"] = DOCUMENTS .. "$key $hash $hash $locked",
  ["format"] = "pem der auto smime jwk",
  ["padding"] = "pkcs1 oaep no pss x931",
  ["protocol"] = "TLS DTLS TLS_server any tlsv1_2",
  ["ciphers"] = "DEFAULT",
  ["id object policy field"] = "sha256 1.2.3.4 CN subjectAltName 1024 openssl",
  ["name"] = DIGESTS .. CIPHERS .. "HKDF CMAC default base64_decode qp_encode md5 MinProtocol rsa_padding_mode digest",
  ["time last next"] = "20300101000000Z 300101000000Z",
}

local by_name = {}
for names, text in pairs(STRINGS) do
  for _, name in ipairs(list(names)) do
    by_name[name] = list(text)
  end
  for _, word in ipairs(list(text)) do
    words.ALL[#words.ALL + 1] = word
  end
end
table.sort(words.ALL)

local OTHER_STRINGS = list "$key $hash a.test h2 1 rsa sha256 $cert client peer"
-- A slash makes an absolute path, so these go only where a distinguished name is declared.
local DISTINGUISHED_NAMES = { "/CN=a.test", "/O=a+CN=b\\/" }

--- Where a parameter's name says too little: by a part of the function's name, then the parameter's.
local IN_CONTEXT = {
  { "crypt[%._:]?n?e?w?$", { alg = CIPHERS, name = CIPHERS, key = "$key" } },
  { "cipher", { alg = CIPHERS, key = "$key" } },
  { "aead", { alg = "aes-128-gcm aes-128-ccm aes-128-ocb", key = "$key" } },
  { "^crypto%.[os][pe]", { name = CIPHERS } },
  { "%.ec[%._]", { digest = "$hash", algorithm = DIGESTS } },
  { "pkey", { alg = "rsa ec ed25519 x25519", algorithm = "RSA EC ED25519", name = "rsa_padding_mode digest" } },
  { "pkey%.read", { data = "$locked $locked $locked $jwk", format = "pem auto" } },
  { "%.password%.", { hash = "$password_hash", digest = "sha512", algorithm = "argon2id bcrypt scrypt pbkdf2" } },
  { "datafilter%.%w+_decode", { input = "00 dGV4dA==" } },
  { "ssl_ctx:conf", { name = "MinProtocol Options Groups" } },
}
for position, row in ipairs(luaossl.strings) do
  table.insert(IN_CONTEXT, position, row)
end

function words.strings(slot, func)
  for _, context in ipairs(IN_CONTEXT) do
    local text = context[2][slot.name]
    if text and func:find(context[1]) then return list(text) end
  end
  if slot.hint == "openssl.Name" then return DISTINGUISHED_NAMES end
  return by_name[slot.hint] or by_name[slot.name] or OTHER_STRINGS
end

local NUMBERS = {
  ["openssl.Cipher"] = { 419, 895 },
  ["openssl.Curve"] = { 415 },
  ["openssl.Digest"] = { 672, 64 },
  bits = { 64, 256, 512 },
  size = { 16, 128 },
  timeout = { 0.01 },
}
local OTHER_NUMBERS = { 0, 0, 1, 1, 2, 3, 4, 12, 16, 17, 32, 64 }

function words.numbers(slot) return NUMBERS[slot.hint] or NUMBERS[slot.name] or OTHER_NUMBERS end

--- New ones each time, since they get damaged.
function words.tables()
  return {
    {},
    { material.cert },
    { { CN = "a.test" } },
    { { object = "basicConstraints", value = "CA:TRUE" } },
    { object = "basicConstraints", value = "CA:TRUE", critical = true },
    { object = "challengePassword", type = 12, value = "text" },
    { { serial = 1, time = 0, reason = 1 } },
    { alg = "rsa", n = material.hash:rep(2), e = "\3" },
    { alg = "ec", ec_name = "prime256v1", d = material.hash },
    { alg = "dh", p = material.hash, g = "\2" },
    { { name = "digest", data = "sha256" }, { name = "key", data = material.key } },
    { max_line_length = 4, line_ending = "\n" },
  }
end

local CHEAP_HASHES = {
  { memory = 8 },
  { algorithm = "bcrypt", cost = 4 },
  { algorithm = "scrypt", n = 2 },
  { algorithm = "pbkdf2", iterations = 1 },
}

--- Work that a caller asks for is no hang, so the requests for a large new prime or a slow hash become small ones.
function words.spare_effort(name, arguments)
  luaossl.spare_effort(name, arguments)
  if name == "openssl.dh.generate_parameters" and arguments[2] ~= nil then arguments[1] = arguments[1] or 64 end
  if name == "openssl.bn.prime" and (tonumber(arguments[1]) or 0) > 128 then arguments[1] = 64 end
  if name:find "sa%.generate_key$" then arguments[1] = arguments[1] or 1024 end
  -- `needs_rehash` reads the same options, and gets them as they were drawn.
  if name == "openssl.password.hash" and (arguments[2] == nil or type(arguments[2]) == "table") then
    local length = type(arguments[1]) == "string" and #arguments[1] or 0
    arguments[2], arguments.n = CHEAP_HASHES[length % #CHEAP_HASHES + 1], math.max(arguments.n, 2)
  end
end

return words
