-- Work to run inside a host, which has no test framework. Each part raises if an answer is wrong.
local openssl = require "openssl"

local hosted = {}

local function unhex(text)
  return (text:gsub("..", function(pair) return string.char(tonumber(pair, 16)) end))
end

local function expect(name, expected, actual)
  if actual ~= unhex(expected) then error(name .. " is wrong", 2) end
end

local SHA256_ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
local KEY, IV = unhex "2b7e151628aed2a6abf7158809cf4f3c", unhex "000102030405060708090a0b0c0d0e0f"
local BLOCK, CBC_BLOCK = unhex "6bc1bee22e409f96e93d7e117393172a", "7649abac8119b246cee98e9b12e9197d"
local ZEROS, GCM_ZEROS = ("\0"):rep(16), "0388dace60b6a392f328c2b971b2fe78ab6e47d42cec13bdf53a67b21257bddf"

-- These are made at load time, so a host may use them on another thread.
local sha256, cbc, gcm = openssl.digest.get "sha256", openssl.cipher.get "aes-128-cbc", openssl.cipher.get "aes-128-gcm"

--- Values from FIPS 180, SP 800-38A and the GCM specification, on objects that outlive the call.
function hosted.with_kept_objects()
  expect("SHA-256", SHA256_ABC, sha256:digest "abc")
  expect("SHA-256 in pieces", SHA256_ABC, sha256:new():final("abc", true))
  expect("CBC", CBC_BLOCK, cbc:encrypt(BLOCK, KEY, IV, false))
  expect("GCM", GCM_ZEROS, openssl.aead.seal(gcm, ZEROS, ZEROS:sub(1, 12), ZEROS))
end

--- The same sources, RFC 4231 and RFC 1320. MD4 loads the legacy provider.
local function by_name()
  expect("SHA-256", SHA256_ABC, openssl.digest.digest("sha256", "abc", true))
  expect("CBC", CBC_BLOCK, openssl.cipher.encrypt("aes-128-cbc", BLOCK, KEY, IV, false))
  local tag = openssl.hmac.hmac("sha256", "what do ya want for nothing?", "Jefe", true)
  expect("HMAC", "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843", tag)
  expect("MD4", "a448017aaf21d8525fc10ae87aa6729d", openssl.digest.digest("md4", "abc", true))
end

local function new_identity()
  local key = assert(openssl.pkey.read(openssl.pkey.new("ec", "prime256v1"):export "der", true))
  return key, assert(openssl.x509.issue { subject = { CN = "host.test" }, key = key, dns = { "host.test" } })
end

--- Two new contexts, and a handshake in memory that calls back into Lua. Gives the two ends.
local function handshake()
  local key, cert = new_identity()
  local server_context, client_context = openssl.ssl.ctx_new "TLS", openssl.ssl.ctx_new "TLS"
  assert(server_context:use(key, cert))
  server_context:set_alpn_select_cb(function(offered) return offered[2] end)
  client_context:cert_store(openssl.x509.store.new { cert })
  client_context:verify_mode(openssl.ssl.peer)
  client_context:set_alpn_protos { "first", "second" }

  local up, down = openssl.bio.mem(), openssl.bio.mem()
  local client, server = client_context:ssl(down, up), server_context:ssl(up, down, true)
  repeat
    local client_done, server_done = client:handshake(), server:handshake()
    assert(client_done ~= nil and server_done ~= nil, "the handshake failed")
  until client_done and server_done
  assert(client:get_alpn_selected() == "second", "the callback did not choose")
  return client, server
end

--- Calls that fail, most of them inside OpenSSL. Each gives nil or false first.
hosted.failures = {
  certificate = function() return openssl.x509.read "\48\3\2\1\0" end,
  key = function() return openssl.pkey.read("\48\3\2\1\0", true) end,
  password = function() return openssl.pkey.read(new_identity():export("pem", false, "right"), true, "pem", "no") end,
  signature = function() return new_identity():verify("message", "no signature") end,
  chain = function()
    return openssl.x509.verify { cert = select(2, new_identity()), trust = select(2, new_identity()) }
  end,
  padding = function() return cbc:decrypt(unhex(CBC_BLOCK), KEY, IV) end,
  tag = function() return openssl.aead.open(gcm, KEY, ZEROS:sub(1, 12), unhex(GCM_ZEROS)) end,
  digest_name = function() return pcall(openssl.digest.digest, "no such digest", "") end,
  cipher_name = function() return pcall(openssl.cipher.encrypt, "no such cipher", "", KEY) end,
  file = function() return openssl.bio.file "/dev/null/missing" end,
  handshake = function()
    local client = openssl.ssl.ctx_new("TLS"):ssl(openssl.bio.mem "this is no handshake", openssl.bio.mem())
    return client:handshake()
  end,
}

--- All of the above. The last connection stays open, for the host's `lua_close` to finalise.
function hosted.everything()
  hosted.with_kept_objects()
  by_name()
  for name, fail in pairs(hosted.failures) do
    assert(not fail(), name .. " did not fail")
  end
  local ok, message = pcall(openssl.random, {})
  assert(not ok and message:find "bad argument #1", "misuse did not raise a string")
  hosted.connection = { handshake() }
end

return hosted
