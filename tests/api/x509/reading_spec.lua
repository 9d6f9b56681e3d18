-- On OpenSSL 3.0 the module supplies a certificate's key itself, unless trust settings follow the certificate.
-- So empty settings show what OpenSSL alone makes of the same bytes.
local openssl = require "openssl"
local pki = require "support.pki"
local shell = require "support.shell"
local support = require "support"

local NO_SETTINGS = "\48\0"

local function read(der)
  local body = openssl.base64(der):gsub("%s", ""):gsub(("."):rep(64), "%0\n"):gsub("\n$", "")
  return openssl.x509.read(
    "-----BEGIN TRUSTED CERTIFICATE-----\n" .. body .. "\n-----END TRUSTED CERTIFICATE-----\n"
  )
end

local function outcome(der)
  local cert, message = read(der)
  if not cert then return { message = message } end
  local key, reason = cert:pubkey()
  return {
    hash = cert:digest "sha256",
    text = cert:toprint():gsub("No Trusted Uses.\nNo Rejected Uses.\n$", ""),
    key = key and { key:export "der" } or reason,
    signed_itself = key and { cert:verify(key) },
  }
end

local function compare(der)
  local ours = outcome(der)
  assert.same(outcome(der .. NO_SETTINGS), ours, support.hex(der))
  return ours
end

local function element(tag, contents)
  return string.char(tag, 0x82, math.floor(#contents / 256), #contents % 256) .. contents
end

--- The contents of the first element, and what follows it.
local function split(der)
  local length, start = der:byte(2), 3
  if length > 0x80 then
    start, length = 3 + length - 0x80, tonumber(support.hex(der:sub(3, 2 + length - 0x80)), 16)
  end
  return der:sub(start, start + length - 1), der:sub(start + length)
end

--- The key information of a certificate of version 3, and a function that puts other bytes in its place.
local function key_info(der)
  local fields, signature = split((split(der)))
  local rest = fields
  for _ = 1, 6 do
    rest = select(2, split(rest))
  end
  local before, after = fields:sub(1, #fields - #rest), select(2, split(rest))
  return rest:sub(1, #rest - #after),
    function(info) return element(0x30, element(0x30, before .. info .. after) .. signature) end
end

describe("a certificate's key", function()
  local root = pki.issue("root", pki.CA)
  local root_der = root.cert:export "der"

  setup(function()
    -- OpenSSL alone reads the first few of a process.
    for _ = 1, 8 do
      assert(read(root_der))
    end
  end)

  for _, algorithm in ipairs {
    "rsa:1024",
    "rsa-pss -pkeyopt rsa_keygen_bits:1024 -pkeyopt rsa_pss_keygen_md:sha256",
    "ec -pkeyopt group:P-256",
    "ec -pkeyopt group:P-256 -pkeyopt encoding:explicit",
    "sm2",
    "ed25519",
  } do
    it("is the one that OpenSSL reads, whole or damaged: " .. algorithm, function()
      local path = shell.file()
      local command = "openssl req -x509 -noenc -subj /CN=a -addext keyUsage=keyCertSign -keyout %s -newkey %s"
      local made, pem = shell.try(command:format(path, algorithm))
      if not made then return pending("the openssl command cannot make this key") end
      local der = shell.openssl "x509 -outform DER"(pem)
      local info, with_info = key_info(der)
      assert.equal(shell.openssl("pkey -in %s -pubout -outform DER", path)(), compare(der).key[1])
      assert.equal(der, read(der):export "der")

      local keyless = 0
      for index = 1, #info do
        if index <= 32 or index % 16 == 0 or index > #info - 6 then
          local damaged = compare(with_info(support.tamper(info, index)))
          keyless = keyless + (type(damaged.key) == "string" and 1 or 0)
        end
      end
      assert.is_true(keyless > 0)
    end)
  end

  it("is the one that OpenSSL reads from an encoding that is not DER", function()
    local info, with_info = key_info(root_der)
    local contents = split(info)
    local algorithm, bits = split(contents)
    algorithm, bits = element(0x30, algorithm), split(bits)
    for _, other in ipairs {
      info,
      element(0x30, contents),
      "\48\128" .. contents .. "\0\0",
      element(0x30, algorithm .. element(3, bits)),
      element(0x30, algorithm .. element(3, "\7" .. bits:sub(2))),
      element(0x30, algorithm .. element(3, bits .. "\0")),
      element(0x30, algorithm .. element(0x23, element(3, bits))),
      element(0x30, algorithm .. "\3\1\0"),
    } do
      assert.is_string(compare(with_info(other)).hash)
    end
  end)

  it("leaves the signed bytes as they came, where OpenSSL would write them otherwise", function()
    local fields, signature = split((split(root_der)))
    local signed = element(0x30, element(0xa0, split(fields)) .. select(2, split(fields)))
    local algorithm = signature:sub(1, #signature - #select(2, split(signature)))
    local proof = "\0" .. shell.openssl("dgst -sha256 -sign %s", root.key_path)(signed)
    local der = element(0x30, signed .. algorithm .. string.char(3, #proof) .. proof)
    assert.is_true(compare(der).signed_itself[1])
    assert.equal(der, read(der):export "der")
  end)

  it("comes from the providers that are in force when the certificate is read", function()
    local program = [[
      local openssl = require "openssl"
      local function has_key() return tostring(assert(openssl.x509.read(%q)):pubkey() ~= nil) end
      for _ = 1, 8 do has_key() end
      io.write(has_key(), " ")
      local provider = assert(openssl.provider.load("default"))
      io.write(has_key(), " ")
      assert(provider:unload())
      io.write(has_key())
    ]]
    local only_null = shell.file "openssl_conf = a\n[a]\nproviders = b\n[b]\nnull = c\n[c]\nactivate = 1\n"
    assert.equal("false true false", (shell.lua(program:format(shell.read(root.path)), "OPENSSL_CONF=" .. only_null)))
  end)

  it("is the one that OpenSSL reads in each of the system's roots #slow", function()
    local file = io.open "/etc/ssl/certs/ca-certificates.crt"
    if not file then return pending "this system keeps its roots elsewhere" end
    local roots = assert(openssl.x509.sk_x509_read(file:read "*a")):totable()
    file:close()
    assert.is_true(#roots > 0)
    for _, cert in ipairs(roots) do
      assert.is_table(compare(cert:export "der").key)
    end
  end)
end)
