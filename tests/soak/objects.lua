-- `make soak`: makes and drops each cheap object a million times, and leaves collecting to Lua.
-- `objects.lua NAME` does one kind. It reads /proc, so it needs Linux.
local openssl = require "openssl"

local asn1, bio, ocsp, ts, x509 = openssl.asn1, openssl.bio, openssl.ocsp, openssl.ts, openssl.x509

local WARM_UP, CYCLES = 200000, 1000000
-- The smallest leak, one allocation a cycle, would add over 15 MiB.
local ALLOWED_GROWTH_KIB = 4 * 1024

local KEY, IV = ("k"):rep(32), ("i"):rep(16)
local key = openssl.pkey.new("ec", "P-256")
local curve = openssl.ec.group.new "P-256"
local subject = x509.name.new { { CN = "example" } }
local certificate = x509.new(1, assert(x509.req.new(subject, key)))
certificate:validat(0, 3600)
assert(certificate:sign(key, certificate))
local context = openssl.ssl.ctx_new "TLS"
local hkdf, policy = openssl.kdf.fetch "HKDF", asn1.new_object("1.2.3.4", true)
local attribute = { object = policy, type = asn1.UTF8STRING, value = "text" }
local extension = { object = "basicConstraints", value = "CA:TRUE" }

local MAKERS = {
  aead = function() return openssl.aead.new("aes-256-gcm", KEY) end,
  asn1_integer = function() return asn1.new_integer(42) end,
  asn1_object = function() return asn1.new_object("1.2.3.4", true) end,
  asn1_string = function() return asn1.new_string("text", asn1.UTF8STRING) end,
  asn1_time = function() return asn1.new_utctime(0) end,
  asn1_type = function() return asn1.new_type "text" end,
  bio_filter = function() return bio.filter "base64" end,
  bio_memory = function() return bio.mem "content" end,
  bio_pair = function() return bio.pair(64, 64) end,
  bn = function() return openssl.bn.text(KEY) end,
  cipher = function() return openssl.cipher.get "aes-256-cbc" end,
  cipher_context = function() return openssl.cipher.encrypt_new("aes-256-cbc", KEY, IV) end,
  cms = function() return openssl.cms.new() end,
  codec = function() return openssl.codec.new "base64_encode" end,
  digest = function() return openssl.digest.get "sha256" end,
  digest_context = function() return openssl.digest.new "sha256" end,
  ec_point = function() return curve:generator() end,
  engine = function() return openssl.engine "dynamic" end,
  hmac_context = function() return openssl.hmac.new("sha256", KEY) end,
  kdf = function() return openssl.kdf.fetch "HKDF" end,
  kdf_context = function() return hkdf:new() end,
  key_context = function() return key:ctx() end,
  key_from_certificate = function() return certificate:pubkey() end,
  lhash = function() return openssl.lhash_read "name = value" end,
  mac = function() return openssl.mac.new "HMAC" end,
  mac_context = function() return openssl.mac.ctx("sha256", KEY) end,
  ocsp_basic_response = function() return ocsp.basicresp_new() end,
  ocsp_id = function() return ocsp.certid_new(certificate, certificate) end,
  ocsp_request = function() return ocsp.request_new() end,
  pkcs7 = function() return openssl.pkcs7.new() end,
  provider = function() return openssl.provider.get "default" end,
  srp_group = function() return openssl.srp.get_default_gN "1024" end,
  ssl_session = function() return openssl.ssl.session_new() end,
  ssl = function() return context:ssl() end,
  ts_accuracy = function() return ts.ts_accuracy_new(1, 2, 3) end,
  ts_imprint = function() return ts.ts_msg_imprint_new(KEY, "sha256") end,
  ts_request = function() return ts.req_new() end,
  ts_verifier = function() return ts.verify_ctx_new() end,
  x509 = function() return x509.new() end,
  x509_algorithm = function() return x509.algor.new() end,
  x509_attribute = function() return x509.attribute.new_attribute(attribute) end,
  x509_crl = function() return x509.crl.new() end,
  x509_extension = function() return x509.extension.new_extension(extension) end,
  x509_name = function() return x509.name.new { { CN = "example" } } end,
  x509_request = function() return x509.req.new() end,
  x509_store = function() return x509.store.new { certificate } end,
}

local function peak_kib()
  local file = assert(io.open "/proc/self/status")
  local status = file:read "*a"
  file:close()
  return tonumber(status:match "VmHWM:%s*(%d+)")
end

local function peak_after(cycles, make)
  for _ = 1, cycles do
    assert(type(make()) == "userdata")
  end
  return peak_kib()
end

local function churn(name)
  local make = assert(MAKERS[name], "no such kind of object")
  local warm = peak_after(WARM_UP, make)
  local final = peak_after(CYCLES, make)
  print(("%-22s %6d -> %6d KiB at the peak"):format(name, warm, final))
  assert(final - warm <= ALLOWED_GROWTH_KIB, name .. ": memory grew")
end

-- A process for each kind, or the memory that one has freed would hide the next one's leak.
local function churn_all()
  local names, failed = {}, {}
  for name in pairs(MAKERS) do
    names[#names + 1] = name
  end
  table.sort(names)
  for _, name in ipairs(names) do
    local status = os.execute(("'%s' '%s' %s"):format(arg[-1], arg[0], name))
    if status ~= true and status ~= 0 then failed[#failed + 1] = name end
  end
  assert(#failed == 0, "failed: " .. table.concat(failed, ", "))
end

if arg[1] then churn(arg[1]) else churn_all() end
