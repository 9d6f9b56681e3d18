-- Writes the first inputs of each fuzz target, with this library and the `openssl` command: seeds.lua FOLDER
local openssl = require "openssl"
local shell = require "support.shell"
local pkey = openssl.pkey

--- Seeds are numbered, so that a later run replaces them and keeps what the fuzzer has added.
local function write(target, seeds)
  local folder = arg[1] .. "/" .. target
  shell.run("mkdir -p " .. shell.quote(folder))
  for index, seed in ipairs(seeds) do
    shell.write(("%s/seed-%d"):format(folder, index), seed)
  end
end

local function codecs()
  local seeds = {}
  for codec = 0, 5 do
    for _, data in ipairs { "Zm9v\r\nYmE=", "66 6F6f", "a%41 =3D \r\nb=\n", openssl.random(100) } do
      seeds[#seeds + 1] = string.char(codec, 1, 64, 1, 6) .. data
    end
  end
  return seeds
end

local function splitter()
  local key, cms, seeds = openssl.pkey.new("ec", "prime256v1"), openssl.cms, {}
  local cert = assert(openssl.x509.issue { subject = "/CN=seed", key = key })
  for make, options in pairs { [cms.sign] = { cert = cert, key = key }, [cms.encrypt] = { recipients = cert } } do
    options.content = "content"
    seeds[#seeds + 1] = assert(make(options)):export "der"
    options.content, options.input, options.output = nil, openssl.bio.mem "content", openssl.bio.mem()
    assert(make(options))
    seeds[#seeds + 1] = options.output:get_mem()
  end
  return seeds
end

local function compression()
  local seeds = {}
  for _, content in ipairs { "", openssl.random(50), openssl.hex(openssl.random(200)), ("\0"):rep(199990) } do
    local message = openssl.cms.compress(content, "zlib", "binary")
    seeds[#seeds + 1] = message:export(nil, 0, "der")
    seeds[#seeds + 1] = message:content()
  end
  return seeds
end

local function jose()
  local key = pkey.new("ec", "P-256"):get_public()
  return {
    openssl.jwt.sign({ sub = "a" }, ("k"):rep(32), { alg = "HS256", header = { kid = "a" } }),
    [[{"alg": "HS256", "kid": "a", "crit": ["x"], "x": null, "b64": true}]],
    [[{"exp": 1.5e9, "aud": ["a", "\"1\\"], "n": [-0, 18446744073709551616, {}], "iss": "\u00e9"}]],
    key:export "pem",
    key:export "der",
  }
end

local function jwk()
  local keys = { pkey.new("rsa", 512), pkey.new("ec", "P-256"), pkey.new("ec", "P-521"), pkey.new("ec", "secp256k1") }
  for _, algorithm in ipairs { "ED25519", "ED448", "X25519", "X448" } do
    keys[#keys + 1] = pkey.read(shell.openssl("genpkey -algorithm %s", algorithm)())
  end
  local without_factors = keys[1]:export("jwk"):gsub(',"[dpq][pqi]?":"[^"]*"', "")
  local seeds = { without_factors }
  for _, key in ipairs(keys) do
    local private, public = key:export "jwk", key:get_public():export "jwk"
    local set = '{"keys": [{"kid": "a", "ext": true, %s, {"kty": "oct", "kid": "é", "exp": 1.5}, null]}'
    for _, seed in ipairs { private, public, openssl.base64(public), set:format(public:sub(2)) } do
      seeds[#seeds + 1] = seed
    end
  end
  return seeds
end

local function password()
  local argon2 = openssl.password.hash("a", { memory = 8 })
  local bcrypt = openssl.password.hash("a", { algorithm = "bcrypt", cost = 4 })
  local pbkdf2 = openssl.password.hash("a", { algorithm = "pbkdf2", iterations = 1 })
  return {
    argon2,
    "argon2" .. argon2:gsub("%$v=19", ""),
    bcrypt,
    "bcrypt_sha256$" .. bcrypt,
    pbkdf2,
    "$pbkdf2$1$c2FsdA$" .. ("A"):rep(27),
    "pbkdf2_sha256$1$salt$" .. ("A"):rep(43) .. "=",
    openssl.password.hash("a", { algorithm = "scrypt", n = 2 }),
    "scrypt$2$salt$8$1$" .. ("A"):rep(86) .. "==",
  }
end

local function reader()
  local ec = shell.openssl "ecparam -name prime256v1 -genkey"()
  local key, rsa = shell.file(ec), shell.file(shell.openssl "genrsa 512"())
  local certificate = shell.openssl("req -x509 -subj /CN=a -key %s", key)()
  local cert = shell.file(certificate)
  local config = shell.file(("[ca]\ndefault_ca=c\n[c]\ndatabase=%s\n"):format(shell.file ""))
  local seeds = { ec, certificate, "serial\n01\n", "ssh-ed25519 AAAA", "keys/a.pem" }
  for _, options in ipairs { "-t ed25519", "-t ecdsa", "-t rsa -b 1024" } do
    local path = shell.file()
    shell.run(("ssh-keygen -q -N '' %s -f %s"):format(options, shell.quote(path)))
    seeds[#seeds + 1] = openssl.base64(shell.read(path):match "%-\n(.-)%-", false)
    seeds[#seeds + 1] = 'command="a b" ' .. shell.read(path .. ".pub")
    seeds[#seeds + 1] = shell.run("ssh-keygen -e -f " .. shell.quote(path))
  end
  for _, seed in ipairs {
    ("<RSAKeyValue><Modulus>%s</Modulus><Exponent>AQAB</Exponent><D/></RSAKeyValue>"):format(("/"):rep(88)),
    (certificate:gsub("[ \n]", { [" "] = "%20", ["\n"] = "%0A" })),
    "Client-Cert: :" .. certificate:gsub("%-%-%-[^\n]+", ""):gsub("\n", "") .. ":",
    (openssl.base64(certificate)),
  } do
    seeds[#seeds + 1] = seed
  end
  for _, command in ipairs {
    shell.openssl("pkey -in %s", key),
    shell.openssl("pkey -in %s -pubout", key),
    shell.openssl("pkey -in %s -aes128 -passout pass:a", key),
    shell.openssl("ec -in %s -aes128 -passout pass:a", key),
    shell.openssl("rsa -in %s -traditional", rsa),
    shell.openssl("rsa -in %s -outform MSBLOB", rsa),
    shell.openssl("rsa -in %s -outform PVK -pvk-none", rsa),
    shell.openssl("rsa -in %s -RSAPublicKey_out", rsa),
    shell.openssl "genpkey -genparam -algorithm DH -pkeyopt group:ffdhe2048",
    shell.openssl "dsaparam 1024",
    shell.openssl("x509 -in %s -addtrust serverAuth -trustout", cert),
    shell.openssl("req -new -subj /CN=a -key %s", key),
    shell.openssl("ca -config %s -gencrl -crldays 1 -md sha256 -cert %s -keyfile %s", config, cert, key),
    shell.openssl("cms -sign -stream -nocerts -outform PEM -signer %s -inkey %s", cert, key),
    shell.openssl("cms -sign -nocerts -signer %s -inkey %s", cert, key),
    shell.openssl("cms -sign -nodetach -nocerts -signer %s -inkey %s", cert, key),
    shell.openssl("pkcs12 -export -nocerts -passout pass: -inkey %s", key),
    shell.openssl("ocsp -issuer %s -serial 1 -reqout -", cert),
    shell.openssl "ts -query -sha256",
  } do
    local output = command "data"
    local body = output:match "^%-%-[^\n]+\n([%w+/=\n]+)%-%-"
    seeds[#seeds + 1] = output
    if body then
      seeds[#seeds + 1] = openssl.base64(body, false)
      seeds[#seeds + 1] = ('KEY="%s"'):format(output:gsub("\n", "\\n"))
    end
  end
  return seeds
end

write("codecs", codecs())
write("compression", compression())
write("jose", jose())
write("jwk", jwk())
write("password", password())
write("reader", reader())
write("splitter", splitter())
