-- Makes the inputs that fixtures.lua reads. The peers accept them all, which checks this module's part in them.
package.path = "tests/bench/?.lua;" .. package.path

local contenders = require "contenders"
local fixtures = require "fixtures"
local shell = require "shell"

contenders.load(contenders.get "ours")
local openssl = require "openssl"
local bn, pkey, x509 = openssl.bn, openssl.pkey, openssl.x509

local FOLDER, DAYS = fixtures.FOLDER, 7300

local function write(name, contents)
  fixtures.write(FOLDER .. "/" .. name, contents)
end

---Every pair of a few primes makes a key, which takes seconds and not minutes. Such keys protect nothing.
---@return fun(): openssl.evp_pkey
local function rsa_keys()
  return coroutine.wrap(function()
    local primes, e, one = {}, bn.number(65537), bn.number(1)
    while true do
      local p = assert(bn.prime(1024))
      if p % e ~= one then
        for _, q in ipairs(primes) do
          local n, d = p * q, bn.invmod(e, (p - one) * (q - one))
          coroutine.yield(assert(pkey.new { alg = "rsa", n = n, e = e, d = d, p = p, q = q,
            dmp1 = d % (p - one), dmq1 = d % (q - one), iqmp = bn.invmod(q, p) }))
        end
        primes[#primes + 1] = p
      end
    end
  end)
end

local function ec_key() return assert(pkey.new("ec", "prime256v1")) end

local function issue(options)
  options.days = DAYS
  return assert(x509.issue(options))
end

local function name(common_name)
  return { { C = "US" }, { O = "Example Company" }, { CN = common_name } }
end

-- What a public authority adds to a server's certificate.
local SERVER_EXTENSIONS = {
  { object = "authorityInfoAccess", value = "OCSP;URI:http://ocsp.example.test,caIssuers;URI:http://example.test/ca" },
  { object = "crlDistributionPoints", value = "URI:http://example.test/ca.crl" },
  { object = "certificatePolicies", value = "2.23.140.1.2.2" },
}

local pools = {}

local function add(pool, item)
  pools[pool] = pools[pool] or {}
  table.insert(pools[pool], #item .. "\n" .. item)
end

local function add_chain(index, root_key, middle_key, key)
  local host = ("host%d.example.test"):format(index)
  local root = issue { subject = { CN = "Root " .. index }, key = root_key, ca = true }
  local middle = issue {
    subject = name("Authority " .. index), key = middle_key, ca = true, issuer = root, issuer_key = root_key,
  }
  local leaf = issue {
    subject = name(host), key = key, dns = { host, "www." .. host, "mail." .. host }, extensions = SERVER_EXTENSIONS,
    issuer = middle, issuer_key = middle_key,
  }
  add("roots", root:export())
  add("intermediates", middle:export())
  add("leaves", leaf:export())
end

local function add_token(index, algorithm, key)
  local now = os.time()
  local claims = {
    iss = fixtures.ISSUER, aud = fixtures.AUDIENCE, sub = "user" .. index, scope = "read write", iat = now,
    exp = now + DAYS * 86400,
  }
  add(algorithm .. ".keys", key:get_public():export())
  add(algorithm .. ".tokens", assert(openssl.jwt.sign(claims, key, { alg = algorithm })))
end

local function write_servers()
  local certificates = {}
  for index = 1, fixtures.SERVERS do
    local key = ec_key()
    certificates[index] = issue { subject = { CN = "server" .. index }, key = key, ca = true,
      extensions = { { object = "keyUsage", value = "digitalSignature,keyCertSign" } } }:export()
    write(("server%d.key"):format(index), key:export())
    write(("server%d.crt"):format(index), certificates[index])
  end
  write("servers.crt", table.concat(certificates))
end

local function write_site()
  local root_key, key = ec_key(), ec_key()
  local root = issue { subject = { CN = "Test Root" }, key = root_key, ca = true }
  local leaf = issue {
    subject = name "localhost", key = key, dns = { "localhost" }, issuer = root, issuer_key = root_key,
  }
  write("root.crt", root:export())
  write("site.key", key:export())
  write("site.crt", leaf:export())
  write("page", "HTTP/1.0 200 OK\r\nContent-Type: text/plain\r\n\r\nHello\n")
  shell("cd '%s' && cat '%s' root.crt >bundle.crt", FOLDER, fixtures.SYSTEM_BUNDLE)
end

shell([[mkdir -p '%s' && cd '%s' &&
  openssl genpkey -quiet -algorithm RSA -pkeyopt rsa_keygen_bits:2048 -out rsa.key &&
  openssl genpkey -quiet -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out ec.key &&
  openssl pkey -in rsa.key -pubout -out rsa.pub &&
  openssl req -x509 -key ec.key -subj /CN=localhost -days 36500 -out ec.crt]], FOLDER, FOLDER)

local rsa_key, signer = rsa_keys(), assert(pkey.read(shell("cat '%s/rsa.key'", FOLDER), true))
for index, message in ipairs(fixtures.messages()) do
  local key = rsa_key()
  add("keys", key:export())
  add("signatures", assert(signer:sign(message, "sha256")))
  add_chain(index, rsa_key(), rsa_key(), key)
  add_token(index, "RS256", key)
  add_token(index, "ES256", ec_key())
end
for pool, items in pairs(pools) do
  write(pool, table.concat(items))
end
write_servers()
write_site()
write("complete", "")
