local openssl = require "openssl"
local support = require "support"

local shortcut = debug.getregistry()["lua-openssl-rs.shortcut"]

local SHA1_ABC = support.unhex "a9993e364706816aba3e25717850c26c9cd0d89d" -- FIPS 180-4

local function results(...) return { n = select("#", ...), ... } end

describe("a shortcut", function()
  local native = getmetatable(openssl.digest.new "sha1")
  local metatable = { __gc = native.__gc }
  local function fallback(...) return "declined", ... end
  local update = shortcut("luaossl.digest:update", metatable, fallback)
  local final = shortcut("luaossl.digest:final", metatable, fallback)

  local function worn(object)
    debug.setmetatable(object, metatable)
    return object
  end

  it("is no part of the API", function() assert.is_nil(openssl.shortcut) end)

  it("answers the usual call itself", function()
    local digest = worn(openssl.digest.new "sha1")
    assert.same({ n = 1, digest }, results(update(digest, "ab")))
    assert.same({ n = 1, SHA1_ABC }, results(final(digest, "c")))
    assert.equal(SHA1_ABC, final(digest))
  end)

  it("passes any other call on whole, and adds nothing", function()
    local number = openssl.bn.number(1)
    local own = getmetatable(number)
    -- Only its own finaliser frees it.
    finally(function() debug.setmetatable(number, own) end)
    local digest, closed = worn(openssl.digest.new "sha1"), worn(openssl.digest.new "sha1")
    native.__index.close(closed)
    for _, arguments in ipairs {
      results(), results(digest), results(digest, nil), results(digest, 1), results(digest, "a", nil),
      results(digest, "a", "b"), results(closed, "a"), results(openssl.digest.new "sha1", "a"),
      results(setmetatable({}, metatable), "a"), results(worn(number), "a"), results(io.stdout, "a"),
    } do
      local given = results(update(support.unpack(arguments, 1, arguments.n)))
      assert.same({ "declined", arguments.n + 1 }, { given[1], given.n })
      for index = 1, arguments.n do assert(rawequal(arguments[index], given[index + 1])) end
    end
    assert.equal(SHA1_ABC, final(digest, "abc"))
  end)

  it("makes objects that wear the metatable, and leaves refusals to the fallback", function()
    local new, original = shortcut("luaossl.digest.new", metatable, fallback)
    assert(rawequal(native, original))
    assert(rawequal(metatable, getmetatable(new "sha256")))
    assert.equal(SHA1_ABC, final(new(), "abc"))
    for _, name in ipairs { "nothing", "sha1\0", 64, false } do
      assert.same({ n = 2, "declined", name }, results(new(name)))
    end
  end)

  it("leaves the errors of the drop-in for luaossl pointing at the program", function()
    local said = require("support.luaossl").ours [=[
      local cipher = require "openssl.cipher"
      local globals = { cipher = cipher, digest = require "openssl.digest", hmac = require "openssl.hmac" }
      for name, value in pairs(globals) do _G[name] = value end
      gcm = cipher.new "aes-128-gcm"
      for _, source in ipairs {
        "digest.new 'x'", "digest.new {}", "hmac.new()", "hmac.new('k', {})", "hmac.new('k', 'x')", "cipher.new()",
        "cipher.new 'x'", "gcm:getTag()", "gcm:getTag(1.5)", "gcm.getTag()", "gcm:setTag()", "gcm.setTag()",
      } do
        local _, message = pcall((loadstring or load)(source, "=program"))
        io.write(message:find "^program:1: " and "." or message)
      end
    ]=]
    assert.equal(("."):rep(12), said)
  end)

  it("leaves the drop-in's errors pointing at the program", function()
    local digest = require("crypto").digest.new "sha1"
    local _, message = pcall(function() digest:update {} end)
    assert.matches("shortcut_spec.lua:%d+: bad argument #1 to 'update' %(string expected, got table%)", message)
    _, message = pcall(function() digest.update(require("crypto").hmac.new("sha1", "key"), "a") end)
    assert.matches("shortcut_spec.lua:%d+: calling 'update' on bad self %(crypto.digest expected", message)
  end)

  it("ends a fallback that calls it without end, and works afterwards", function()
    local endless
    endless = shortcut("crypto.hmac:update", {}, function() return endless() end)
    support.raises("nested too deeply", endless)
    assert.equal("declined", update())
  end)

  it("passes on the fallback's error as it is", function()
    local thrown = {}
    local _, caught = pcall(shortcut("crypto.hmac:update", {}, error), thrown)
    assert(rawequal(thrown, caught))
  end)

  it("refuses other names and types", function()
    support.raises("invalid option 'update'", shortcut, "update", {}, print)
    support.raises("table expected", shortcut, "crypto.hmac:update", nil, print)
    support.raises("function expected", shortcut, "crypto.hmac:update", {}, {})
  end)
end)
