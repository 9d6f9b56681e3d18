local shell = require "support.shell"
local support = require "support"

local LIBRARY = os.getenv "LUA_CPATH":match "^[^?]*" .. "openssl/native.so"
local SHA1_OF_ABC = "a9993e364706816aba3e25717850c26c9cd0d89d"

local function needed_libraries() return shell.run("objdump -p " .. shell.quote(LIBRARY) .. " | grep NEEDED") end

describe("loading", function()
  it("gives the same table from both entry points, and again after a reload #posix", function()
    assert.equal("true true", shell.lua(([[
      local first = require "openssl.native"
      package.loaded["openssl.native"] = nil
      io.write(tostring(first == package.loadlib(%q, "luaopen_openssl")()), " ")
      io.write(tostring(first == require "openssl.native"))
    ]]):format(LIBRARY)))
  end)

  it("exports nothing but the entry points #posix", function()
    local symbols = shell.run("nm -D --defined-only --format=just-symbols " .. shell.quote(LIBRARY))
    assert.equal("luaopen_openssl\nluaopen_openssl_native\n", symbols)
  end)

  it("uses the host's Lua, and carries none #posix", function()
    support.contains(shell.run("nm -D --undefined-only --format=just-symbols " .. shell.quote(LIBRARY)), "lua_gettop\n")
    assert.is_nil(needed_libraries():find "liblua")
  end)

  it("links the host's OpenSSL, unless it says that it embeds one #posix", function()
    local vendored, needed = require("support.openssl").implementation.vendored, needed_libraries()
    assert.same({ vendored, vendored }, { not needed:find "libssl", not needed:find "libcrypto" })
  end)

  it("leaves the shims working when another binding answers to `openssl`", function()
    assert.equal(SHA1_OF_ABC .. " 61 userdata", shell.lua [[
      package.preload.openssl = function() error "a shim asked for the other binding" end
      require "ssl.https"
      io.write(require "crypto".digest("sha1", "abc"), " ", require "datafilter".hex_lower "a", " ")
      io.write(type(require "ssl".newcontext { mode = "client", protocol = "any" }))
    ]])
  end)

  it("reads OpenSSL's configuration at once, so a daemon that then changes its root keeps the policy", function()
    local policy = shell.file [[
      openssl_conf = main
      [main]
      alg_section = algorithms
      [algorithms]
      default_properties = provider=absent
    ]]
    assert.equal("refused", shell.lua([[
      local openssl = require "openssl"
      assert(os.remove(os.getenv "OPENSSL_CONF"))
      local ran, hash = pcall(openssl.digest, "sha1", "abc")
      io.write(ran and hash or "refused")
    ]], "OPENSSL_CONF=" .. policy))
  end)

  it("makes no TLS context for `ssl`, whose classes are whole all the same", function()
    assert.equal("function function function", shell.lua [[
      require "openssl.native".ssl.ctx_new = function() error "a context was made" end
      require "ssl"
      local registry = debug.getregistry()
      local context, connection = registry["SSL:Context"], registry["SSL:Connection"]
      io.write(type(context.__gc), " ", type(connection.__gc), " ", type(connection.__index.receive))
    ]])
  end)

  -- LuaJIT forgets its C types when its FFI is loaded a second time, so a program must be the only one to load it.
  it("asks for no module, and needs no global, to make a stream and receive from it", function()
    assert.equal("nothing true", shell.lua [[
      local openssl, asked = require "openssl", "nothing"
      local real_require = require
      require, rawequal = function(name) asked = name return real_require(name) end, nil
      local stream = assert(openssl.tls.wrap(nil, openssl.ssl.ctx_new "TLS"))
      io.write(asked, " ", tostring((pcall(stream.receive, stream))))
    ]])
  end)

  it("sets no global", function()
    assert.equal("none", shell.lua [[
      setmetatable(_G, { __newindex = function(_, name) io.write(name) end })
      require "openssl"
      io.write "none"
    ]])
  end)

  it("can happen in a coroutine that is then collected", function()
    assert.equal(SHA1_OF_ABC, shell.lua [[
      coroutine.wrap(function() require "openssl".digest.new "sha1" end)()
      collectgarbage()
      collectgarbage()
      package.loaded["openssl.native"] = nil
      io.write(require "openssl.native".digest.new "sha1":final "abc")
    ]])
  end)
end)

describe("the legacy provider", function()
  local function with_configuration(text) return "OPENSSL_CONF=" .. shell.file("openssl_conf = main\n" .. text) end

  it("loads on demand, and leaves the default provider working", function()
    assert.equal("a448017aaf21d8525fc10ae87aa6729d " .. SHA1_OF_ABC, shell.lua [[
      local digest = require "openssl".digest
      io.write(digest("md4", "abc"), " ", digest("sha1", "abc"))
    ]])
  end)

  it("stays out when the host's configuration asks for FIPS", function()
    local fips = with_configuration "[main]\nalg_section = algorithms\n[algorithms]\ndefault_properties = fips=yes\n"
    local message = shell.lua([[io.write((select(2, require "openssl".digest("md4", ""))))]], fips)
    assert.equal("md4 is unavailable: FIPS rules out the legacy provider", message)
  end)

  it("is named when it is missing #posix", function()
    if not shell.run("nm -D " .. shell.quote(LIBRARY)):find "OSSL_PROVIDER_try_load" then
      return pending "a vendored OpenSSL has the legacy provider built in"
    end
    local nowhere = "OPENSSL_MODULES=" .. shell.folder()
    local message = shell.lua([[io.write(select(2, require "openssl".digest("md4", "")) or "built in")]], nowhere)
    if message == "built in" then return pending "this OpenSSL has the legacy provider built in" end
    support.contains(message, "needs OpenSSL's legacy provider")
  end)
end)

describe("after a fork", function()
  it("parent and child draw different random bytes", function()
    if not jit then
      return pending "only LuaJIT can call fork"
    end
    local child, parent = shell.lua [[
      local ffi, openssl = require "ffi", require "openssl"
      ffi.cdef "int fork(void); int wait(int *);"
      openssl.random(16)
      if ffi.C.fork() ~= 0 then ffi.C.wait(nil) end
      print(openssl.hex(openssl.random(16)))
    ]]:match "^(%x+)\n(%x+)\n$"
    assert.equal(32, #child)
    assert.not_equal(child, parent)
  end)
end)
