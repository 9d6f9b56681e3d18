local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

local function count(...) return select("#", ...) end

describe("version", function()
  it("names the API, Lua and OpenSSL", function()
    local api, lua, library = openssl.version()
    assert.same({ "0.11.1", _VERSION }, { api, lua })
    support.contains(library, "OpenSSL " .. openssl.implementation.openssl_running .. " ")
    assert.same({ openssl.version() }, { openssl.version(false) })
  end)

  it("gives one fact of OpenSSL's build, and takes any other value for true", function()
    assert.same({ (select(3, openssl.version())) }, { openssl.version "OPENSSL_VERSION" })
    assert.matches("^OPENSSLDIR: ", openssl.version "OPENSSL_DIR")
    assert.matches("^platform: ", openssl.version "OPENSSL_PLATFORM")
    assert.matches("^built on: ", openssl.version "OPENSSL_BUILT_ON")
    assert.matches("^compiler: ", openssl.version "OPENSSL_CFLAGS")
    assert.same({ openssl.version(true) }, { openssl.version(0) })
    assert.same({ openssl.version(true) }, { openssl.version "yes" })
  end)

  it("gives the same as numbers", function()
    local api, lua, library = openssl.version(true)
    local major, minor, patch = openssl.implementation.openssl_running:match "^(%d+)%.(%d+)%.(%d+)$"
    assert.is_true(api >= 0x00703000) -- what luvit asks for
    assert.equal(500 + tonumber(_VERSION:sub(-1)), lua)
    assert.equal(major * 2 ^ 28 + minor * 2 ^ 20 + patch * 2 ^ 4, library - library % 16)
  end)

  it("identifies the implementation", function()
    local implementation = openssl.implementation
    assert.equal("lua-openssl-rs", implementation.name)
    assert.equal(shell.read "Cargo.toml":match '\nversion = "(.-)"', implementation.version)
    assert.equal(implementation.openssl_running:match "^%d+", implementation.openssl_built:match "^(%d+)%.%d+%.%d+$")
    assert.is_boolean(implementation.vendored)
  end)
end)

describe("list", function()
  it("lists digests, ciphers, key types and curves in order", function()
    for kind, name in pairs { digests = "sha256", ciphers = "aes-128-cbc", pkeys = "ED25519", curves = "secp384r1" } do
      local names = openssl.list(kind)
      support.contains(" " .. table.concat(names, " ") .. " ", " " .. name .. " ")
      for index = 2, #names do
        assert.is_true(names[index - 1] < names[index])
      end
    end
  end)

  it("accepts compression methods, and nothing else", function()
    assert.is_table(openssl.list "comps")
    support.raises("invalid option 'macs'; expected one of digests, ciphers, pkeys, comps", openssl.list, "macs")
    support.raises("string expected", openssl.list)
  end)
end)

describe("equals", function()
  it("compares every byte, and the length", function()
    local tag = ("\0\255tag"):rep(7)
    assert.is_true(openssl.equals(tag, tag))
    assert.is_true(openssl.equals("", ""))
    assert.is_false(openssl.equals(tag, tag .. "\0"))
    assert.is_false(openssl.equals("", tag))
    for index = 1, #tag do
      assert.is_false(openssl.equals(tag, support.tamper(tag, index)))
    end
  end)

  it("never takes two missing values for equal", function()
    support.raises("bad argument #1 to 'equals' (string expected, got nil)", openssl.equals, nil, nil)
  end)
end)

describe("the last failure", function()
  local missing = shell.file()

  it("is given once, in OpenSSL's form", function()
    local _, _, code = openssl.rand_load(missing)
    assert.same({ code, "error:12000079:random number generator::Cannot open file" }, { openssl.error() })
    assert.equal(0, count(openssl.error()))
  end)

  it("is given in full on request", function()
    local _, message = openssl.rand_load(missing)
    local account = select(3, openssl.error(true))
    assert.equal(message, account:match "[^\n]*")
    support.contains(account, "\nerror:12000079:random number generator::Cannot open file:Filename=" .. missing)
    openssl.rand_load(missing)
    assert.equal(account, openssl.errors())
    assert.equal("", openssl.errors())
  end)

  it("is the module's own message where OpenSSL said nothing", function()
    local _, message = openssl.rand_load(shell.file "")
    assert.same({ -1, message }, { openssl.error() })
  end)

  it("outlasts a successful call, until it is cleared", function()
    openssl.rand_load(missing)
    openssl.random(1)
    assert.is_number(openssl.error())
    openssl.rand_load(missing)
    assert.equal(0, count(openssl.clear_error()))
    assert.equal(0, count(openssl.error()))
  end)
end)
