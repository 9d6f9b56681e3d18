local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

local provider, fails, raises = openssl.provider, support.fails, support.raises

local ONLY_BASE = "openssl_conf=a\n[a]\nproviders=b\n[b]\nbase=c\n[c]\nactivate=1\n"

-- Providers belong to the process, so whatever changes them runs in a new one.
local function fresh(source, config)
  local prefix = config and "OPENSSL_CONF=" .. shell.file(config)
  return (shell.lua("local openssl = require 'openssl'; local provider = openssl.provider\n" .. source, prefix))
end

local function with_legacy(title, body)
  if shell.try "openssl list -providers -provider legacy" then return it(title, body) end
  pending(title .. ": the legacy provider is not installed")
end

describe("openssl.provider", function()
  it("describes a provider, until the handle is unloaded", function()
    local default = assert(provider.get "default")
    assert.equal("default", default:name())
    support.contains(tostring(default), "openssl.provider: default")
    local expected = { name = "OpenSSL Default Provider", status = 1 }
    assert.same(expected, default:get_params { "name", "status", "colour" })
    assert.is_true(default:self_test())
    assert.same({ true, false, true }, { default:unload(), default:unload(), default:available() })
    raises("unloaded", default.self_test, default)
    assert.is_nil(provider.get "absent")
    fails("cannot load provider 'absent'", provider.load "absent")
  end)

  it("never costs the default provider", function()
    for _, name in ipairs { "default", "base", "null", "absent" } do
      local source = [[
        local loaded = provider.load(%q, true)
        if loaded then loaded:unload(); loaded:unload() end
        io.write(table.concat(provider.list(), " "), " ", openssl.digest("sha256", "abc"):sub(1, 8))]]
      assert.equal("default ba7816bf", fresh(source:format(name), ""))
    end
  end)

  it("makes a cached digest notice an unloading", function()
    local source = [[
      local default = assert(provider.load "default")
      assert(openssl.digest("sha256", "abc") and openssl.hmac("sha256", "abc", "key"))
      default:unload()
      io.write(select(2, openssl.digest("sha256", "abc")))]]
    support.contains(fresh(source, ONLY_BASE), "sha256 is unavailable")
  end)

  it("makes a key that has verified notice an unloading", function()
    local source = [[
      local default = assert(provider.load "default")
      local key, hashed = assert(openssl.pkey.new("ec", "prime256v1")), openssl.digest.new "sha256"
      local signature = assert(key:sign(hashed))
      assert(key:verify(hashed, signature))
      default:unload()
      io.write(tostring((key:verify(hashed, signature))))]]
    assert.equal("false", fresh(source, ONLY_BASE))
  end)

  with_legacy("leaves objects alive when their provider is unloaded", function()
    local source = [[
      local legacy = assert(provider.load "legacy")
      local md4 = assert(openssl.digest.fetch("MD4", { provider = "legacy" }))
      local context, kdf = md4:new(), openssl.kdf.fetch "PBKDF1"
      local mac = openssl.mac.ctx("des-cbc", "8 bytes!")
      local tag = mac:dup():final "abc"
      assert(legacy:unload() and not legacy:available())
      legacy = nil
      collectgarbage()
      assert(mac:final "abc" == tag and md4:get_provider_name() == "legacy" and kdf:provider() == "legacy")
      io.write(context:final "abc")]]
    assert.equal("a448017aaf21d8525fc10ae87aa6729d", fresh(source, "")) -- RFC 1320
  end)

  it("keeps the legacy provider out under FIPS, and notices when the mode ends", function()
    local source = [[
      assert(openssl.FIPS_mode() == true and not openssl.digest("md4", ""))
      print(select(2, provider.load "legacy.so"))
      assert(not provider.load "legacy" and not provider.get "legacy")
      assert(openssl.FIPS_mode(false) and openssl.FIPS_mode() == false and openssl.digest("md5", ""))]]
    local fips = "openssl_conf=a\n[a]\nalg_section=b\n[b]\ndefault_properties=fips=yes\n"
    support.contains(fresh(source, fips), "FIPS rules out the legacy provider")
  end)

  it("blames FIPS mode, not the legacy provider, for an algorithm that is not old", function()
    local fips = "openssl_conf=a\n[a]\nalg_section=b\n[b]\ndefault_properties=fips=yes\n"
    local message = fresh('io.write((select(2, openssl.digest("blake2b512", ""))))', fips)
    assert.equal("blake2b512 is unavailable: FIPS mode does not allow it", message)
  end)

  it("stays out of FIPS mode without the FIPS provider", function()
    local source = "print(openssl.FIPS_mode(true)) assert(not openssl.FIPS_mode() and openssl.digest('sha256', ''))"
    support.contains(shell.lua("local openssl = require 'openssl' " .. source, "OPENSSL_MODULES=" .. shell.folder()),
      "cannot load provider 'fips'")
  end)
end)

describe("fetch", function()
  for module, name in pairs { digest = "SHA256", cipher = "AES-128-CBC" } do
    it("selects a " .. module .. " by provider and by properties", function()
      local fetch = openssl[module].fetch
      assert.equal(name, fetch(name):info().name)
      assert.equal("default", fetch(name, { provider = "default" }):get_provider_name())
      assert.equal("default", fetch(name, { properties = "provider=default" }):get_provider_name())
      fails("cannot fetch", fetch(name, { properties = "provider=absent" }))
      fails("invalid properties", fetch(name, { properties = "fips==yes" }))
      fails("provider 'absent' is not available", fetch(name, { provider = "absent" }))
      fails("unknown algorithm", fetch "absent")
      fails("unknown algorithm", fetch("null", {}))
      raises("unknown option", fetch, name, { propertys = "fips=yes" })
      local base = assert(provider.load "base")
      fails("provider 'base' offers no", fetch(name, { provider = "base" }))
      base:unload()
    end)
  end
end)
