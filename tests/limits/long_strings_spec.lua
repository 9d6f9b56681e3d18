-- Strings that do not fit an `int`. One interpreter makes them once and runs every call, and gives
-- the memory back when it ends.
local shell = require "support.shell"
local support = require "support"

local NEEDED_GIB = 10

-- LONG is 2^31 + 16 letters "a", which a cast makes negative. The values are from Python's hashlib,
-- hmac, zlib and cryptography, which were given the input in pieces.
local WORK = {
  { "d7e9112827f77a5efef030e6105db872d4a016b7", "openssl.hmac.hmac('sha1', LONG, KEY)" },
  { "71d7b0aa", "hex(require 'datafilter'.adler32(LONG))" },
  { "2147483680 0c441105f8aa2bda70b929b7c9d3943f", "ending(cipher.encrypt('aes-128-cbc', LONG, KEY, KEY))" },
  { "2147483680 2273ca8633f13332784b18b30fe51302", "ending(aead.seal('aes-128-gcm', KEY, NONCE, LONG))" },
  { "2147483664", "openssl.bio.mem():write(LONG)" },
}

-- HUGE is LONG twice, which a cast makes 32 bytes: a good key, hash or password.
local WORK_ON_HUGE = {
  { "c2ce666d06c3e40e52b34de7a35a88a3cbf331c0", "openssl.digest.digest('sha1', HUGE)" },
}

local TWO_GIB, ONE_GIB, ONE_MIB = "2 GiB", "1 GiB at most", "longer than 1 MiB"
local REFUSALS = {
  { "got 4294967328", "cipher.encrypt('aes-256-cbc', '', HUGE, KEY)" },
  { "got 4294967328", "aead.seal('aes-128-gcm', KEY, HUGE, '')" },
  { ONE_GIB, "aead.seal('aes-128-ccm', KEY, NONCE, '', HUGE)" },
  { ONE_GIB, "cipher.encrypt('aes-128-xts', HUGE, KEY .. KEY:upper(), KEY)" },
  { ONE_GIB, "cipher.encrypt('id-aes128-wrap', HUGE, KEY)" },
  { TWO_GIB, "cipher.get 'aes-128-cbc':BytesToKey(HUGE)" },
  { TWO_GIB, "openssl.hmac.hmac('sha1', '', HUGE)" },
  { TWO_GIB, "openssl.rand_add(HUGE)" },
  { "got 4294967328", "openssl.kdf.pbkdf2 { password = HUGE, salt = KEY, iterations = 1, length = 1 }" },
  { "got 4294967328", "openssl.kdf.hkdf { key = HUGE, length = 1 }" },
  { ONE_MIB, "openssl.digest.get(HUGE)" },
  { "1048576 bits", "openssl.bn.text(HUGE)" },
  { TWO_GIB, "openssl.asn1.new_string(HUGE)" },
  { TWO_GIB, "openssl.asn1.get_object(HUGE)" },
  { TWO_GIB, "pkey.read(HUGE)" },
  { ONE_MIB, "pkey.new { alg = 'rsa', n = HUGE, e = '3' }" },
  { "got 4294967328", "pkey.new { alg = 'ed25519', private = HUGE }" },
  { TWO_GIB, "rsa:verify('', HUGE)" },
  { "too large", "rsa:encrypt(HUGE)" },
  { "got 4294967328", "rsa:decrypt(HUGE)" },
  { TWO_GIB, "rsa:encrypt('', { padding = 'oaep', label = HUGE })" },
  { "got 4294967328", "rsa:parse().rsa:sign(HUGE, 'sha256')" },
  { "1024 bytes", "rsa:export('pem', false, HUGE)" },
  { ONE_MIB, "pkey.new('ec', 'SM2'):sign('', 'sm3', HUGE)" },
  { TWO_GIB, "x509.read(HUGE)" },
  { TWO_GIB, "x509.req.read(HUGE)" },
  { TWO_GIB, "x509.crl.read(HUGE)" },
  { TWO_GIB, "x509.name.d2i(HUGE)" },
  { TWO_GIB, "x509.extension.new_extension { object = '1.2.3', value = HUGE }" },
  { ONE_MIB, "x509.verify { cert = cert, trust = cert, host = HUGE }" },
  { "no such field", "cert:subject()[HUGE], 'no such field'" },
  { TWO_GIB, "pkcs12.read(HUGE)" },
  { ONE_MIB, "pkcs12.read(pkcs12.export(cert, rsa, HUGE:sub(1, 32)), HUGE)" },
  { ONE_MIB, "pkcs12.export(cert, rsa, HUGE, { mac = false })" },
  { TWO_GIB, "cms.read(HUGE)" },
  { "1023 MiB", "cms.encrypt(HUGE, { cert })" },
  { TWO_GIB, "cms.sign(cert, rsa, HUGE, nil, { 'detached', 'binary' })" },
  { TWO_GIB, "cms.encrypt('', { password = HUGE })" },
  { TWO_GIB, "cms.compress(HUGE)" },
  { TWO_GIB, "openssl.pkcs7.read(HUGE)" },
  { TWO_GIB, "openssl.pkcs7.sign(HUGE, cert, rsa)" },
  { TWO_GIB, "openssl.ocsp.response_read(HUGE)" },
  { TWO_GIB, "openssl.ts.resp_read(HUGE)" },
  { TWO_GIB, "openssl.ssl.session_read(HUGE)" },
  { ONE_MIB, "openssl.ssl.ctx_new():ssl():export_keying_material(HUGE, 1)" },
  { "invalid encrypt/decrypt key", "require 'crypto'.encrypt('aes-256-cbc', '', HUGE)" },
}

local PRELUDE = [[
  local openssl, hex = require "openssl", require "support".hex
  local aead, cipher, cms = openssl.aead, openssl.cipher, openssl.cms
  local pkcs12, pkey, x509 = openssl.pkcs12, openssl.pkey, openssl.x509
  local KEY, NONCE, rsa = ("k"):rep(16), ("k"):rep(12), pkey.new("rsa", 1024)
  local cert = x509.issue { subject = { CN = "a" }, key = rsa }
  local function ending(bytes) return #bytes .. " " .. hex(bytes:sub(-16)) end
  local function report(returned, result, message)
    print(not returned and "refused: " .. result or result or "refused: " .. message)
    collectgarbage()
  end
  -- `rep` stops short of 2 GiB, and one long concatenation copies only once.
  local LONG = load("local piece = ...; return " .. ("piece .. "):rep(32) .. "('a'):rep(16)")(("aaaa"):rep(2 ^ 24))
  local HUGE
]]

local function calls(cases)
  local lines = {}
  for index, case in ipairs(cases) do
    lines[index] = ("report(pcall(function() return %s end))\n"):format(case[2])
  end
  return table.concat(lines)
end

local function available_gib()
  local function figure(path, pattern)
    local readable, text = pcall(shell.read, path)
    return readable and tonumber(text:match(pattern) or "")
  end
  local free = (figure("/proc/meminfo", "MemAvailable:%s*(%d+)") or 0) * 1024
  local container = figure("/sys/fs/cgroup/memory.max", "%d+")
    or figure("/sys/fs/cgroup/memory/memory.limit_in_bytes", "%d+")
  return math.min(free, container or free) / 2 ^ 30
end

describe("a string of over 2 GiB #slow #huge", function()
  local obstacle = _VERSION ~= "Lua 5.4" and "this takes long, so only Lua 5.4 runs it"
    or available_gib() < NEEDED_GIB and ("this needs %d GiB of available memory"):format(NEEDED_GIB)
  if obstacle then return it("works or is refused", function() pending(obstacle) end) end

  local outcomes, errors = {}, nil
  lazy_setup(function()
    local program = PRELUDE .. calls(WORK) .. "HUGE, LONG = LONG .. LONG\n" .. calls(WORK_ON_HUGE) .. calls(REFUSALS)
    local output
    output, errors = select(2, shell.try(shell.interpreter .. " " .. shell.file(program)))
    local next_line = output:gmatch "[^\n]+"
    for _, cases in ipairs { WORK, WORK_ON_HUGE, REFUSALS } do
      for _, case in ipairs(cases) do
        outcomes[case] = next_line()
      end
    end
  end)

  local function outcome(case) return assert(outcomes[case], "the interpreter ended early: " .. errors) end

  for _, cases in ipairs { WORK, WORK_ON_HUGE } do
    for _, case in ipairs(cases) do
      it("is taken whole by " .. case[2], function() assert.equal(case[1], outcome(case)) end)
    end
  end

  for _, case in ipairs(REFUSALS) do
    it("is refused by " .. case[2], function()
      assert.matches("^refused: ", outcome(case))
      support.contains(outcome(case), case[1])
    end)
  end
end)
