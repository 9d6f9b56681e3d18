local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

local RESOURCES = {
  ["openssl.evp_digest_ctx"] = { "update", function() return openssl.digest.new "sha1" end },
  ["openssl.hmac_ctx"] = { "update", function() return openssl.hmac.new("sha1", "key") end },
  ["openssl.evp_cipher_ctx"] = { "update", function() return openssl.cipher.new("des3", true, "key") end },
  ["openssl.evp_pkey"] = { "sign", function() return openssl.pkey.new("ec", "prime256v1") end },
  ["openssl.bio"] = { "write", function() return openssl.bio.mem() end },
}

for name, resource in pairs(RESOURCES) do
  local method, new = support.unpack(resource)

  describe(name, function()
    it("has a name and a plain table of methods", function()
      local object = new()
      assert.matches("^" .. name .. ": 0x%x+", tostring(object))
      assert.equal(name, object.class)
      assert.is_function(rawget(getmetatable(object).__index, method))
      assert.is_nil(object.no_such_method)
    end)

    it("can be closed twice, and raises when used afterwards", function()
      local object = new()
      object:close()
      object:close()
      support.contains(tostring(object), "(closed)")
      support.raises(name .. " is closed", object[method], object, "data")
    end)

    it("closes at the end of a block", function()
      local block = (loadstring or load) "local object <close> = ...; return object"
      if not block then
        return pending "<close> needs Lua 5.4"
      end
      support.contains(tostring(block(new())), "(closed)")
    end)

    it("survives its finaliser being called by hand, on anything", function()
      local object = new()
      local finalise = getmetatable(object).__gc
      finalise(object)
      finalise(object)
      finalise(io.stdout)
      finalise()
      support.raises("is closed", object[method], object, "data")
    end)
  end)
end

describe("an object's metatable", function()
  it("does not make another object one of its class", function()
    local impostor, genuine = openssl.hmac.new("sha1", ""), openssl.digest.new "sha1"
    local own = getmetatable(impostor)
    debug.setmetatable(impostor, getmetatable(genuine))
    support.raises("openssl.evp_digest_ctx expected", impostor.update, impostor, "")
    debug.setmetatable(impostor, own)
  end)
end)

describe("native memory", function()
  --- Runs `program`, which calls `drop` with each object that it makes, and gives the most that were alive at once.
  local function count_most_alive(program)
    return shell.lua([[
      local bio, alive, most = require "openssl".bio, setmetatable({}, { __mode = "k" }), 0
      local function drop(object)
        alive[object] = true
        local count = 0
        for _ in pairs(alive) do count = count + 1 end
        most = math.max(most, count)
      end
    ]] .. program .. " io.write(most)")
  end

  it("presses on the collector", function()
    local most_alive = count_most_alive [[
      local megabyte = ("x"):rep(2 ^ 20)
      for _ = 1, 300 do
        local buffer = bio.mem()
        buffer:write(megabyte)
        drop(buffer)
      end
    ]]
    assert.is_true(tonumber(most_alive) < 50, most_alive)
  end)

  it("has forgotten files closed early, beside a large heap too #posix", function()
    if _VERSION ~= "Lua 5.1" then return pending "later collectors choose their own pause" end
    local most_alive = count_most_alive [[
      BALLAST = {}
      while collectgarbage "count" < 8 * 1024 do BALLAST[#BALLAST + 1] = {} end
      collectgarbage()
      for _ = 1, 1000 do drop(assert(bio.file("/dev/null", "r"))) end
    ]]
    assert.is_true(tonumber(most_alive) < 250, most_alive)
  end)

  it("lets many finalisers make objects", function()
    assert.equal("20000", shell.lua [[
      local hmac, count, waiting = require "openssl".hmac, 0, {}
      local function finalise()
        hmac.new("sha1", "key")
        count = count + 1
      end
      for index = 1, 20000 do
        waiting[index] = newproxy and newproxy(true) or setmetatable({}, { __gc = finalise })
        getmetatable(waiting[index]).__gc = finalise
      end
      waiting = nil
      collectgarbage()
      io.write(count)
    ]])
  end)
end)

describe("an object with computed fields", function()
  it("names its class too", function()
    local name = openssl.x509.name.new { { CN = "example" } }
    assert.same({ "openssl.x509_name", "example" }, { name.class, name.CN })
  end)
end)
