local luaossl = require "support.luaossl"
local shell = require "support.shell"

describe("luaossl's top-level names", function()
  luaossl.compare(it, pending, 'openssl = require "openssl"', {
    "openssl.VERSION_NUMBER >= 0x30000000, openssl.VERSION_TEXT:match '^OpenSSL '",
    "openssl.OPENSSL_VERSION_NUMBER == openssl.VERSION_NUMBER, openssl.SSLEAY_VERSION_NUMBER == openssl.VERSION_NUMBER",
    "openssl.LIBRESSL_VERSION_NUMBER, openssl.NO_SUCH_THING, openssl.nothing, openssl[1]",
    "openssl.NO_AES, openssl.NO_RSA, openssl.NO_EC, openssl.NO_DH, openssl.NO_MD5, openssl.NO_SCTP, openssl.NO_MD2",
    "openssl.version(openssl.SSLEAY_VERSION):match '^OpenSSL ', select('#', openssl.version(openssl.SSLEAY_VERSION))",
    "openssl.version(openssl.SSLEAY_CFLAGS):match '^%a+:', openssl.version(openssl.SSLEAY_BUILT_ON):match '^built on'",
    "openssl.version(openssl.SSLEAY_PLATFORM):match '^%a+:', openssl.version(openssl.SSLEAY_DIR):match '^%a+:'",
    "openssl.extensionSupported(0), openssl.extensionSupported '16', openssl.extensionSupported(5000)",
    "openssl.extensionSupported(65536)", "openssl.extensionSupported()",
    { "type((openssl.version())), select('#', openssl.version())", ours = '"string", 3' },
    { "select('#', openssl.version(0)), select(3, openssl.version(true)) == openssl.VERSION_NUMBER", ours = "3, true" },
  })

  it("calls an algorithm missing exactly if its name is unknown", function()
    assert.equal("", luaossl.ours [[
      local openssl = require "openssl"
      for flag, name in pairs { NO_IDEA = "idea-cbc", NO_RC5 = "rc5-cbc", NO_RC4 = "rc4", NO_BF = "bf-cbc" } do
        if (openssl[flag] or false) == pcall(openssl.cipher.get, name) then print(flag) end
      end
    ]])
  end)

  it("leaves lua-openssl's table as it is, in either order of loading", function()
    for _, first in ipairs { "openssl", "openssl.digest" } do
      assert.equal("true, true, 64, 32", luaossl.ours(("require %q "):format(first) .. [[
        local openssl, digest = require "openssl", require "openssl.digest"
        io.write(show(openssl == require "openssl.native", openssl.VERSION_NUMBER > 0,
          #openssl.digest.new "sha256":final(), #digest.new "sha256":final()))
      ]]))
    end
  end)

  it("has none of them without the drop-in", function()
    assert.equal("nil nil", (shell.lua [[
      local openssl = require "openssl"
      io.write(tostring(openssl.VERSION_NUMBER), " ", tostring(openssl.extensionSupported))
    ]]))
  end)
end)

describe("luaossl's auxlib", function()
  luaossl.compare(it, pending, [[
    auxlib = require "openssl.auxlib"
    function listed(container)
      local list = {}
      for key, value in auxlib.pairs(container) do list[key] = value end
      return list
    end
  ]], {
    "auxlib",
    "local digest = require 'openssl.digest' digest.interpose('__pairs', function() return next, { a = 1 } end) "
      .. "return listed(digest.new())",
    "(pcall(listed, io.stdout)), (pcall(listed))",
  })

  it("walks a plain table on every Lua", function()
    assert.equal("a1", luaossl.ours 'for k, v in require("openssl.auxlib").pairs { a = 1 } do io.write(k, v) end')
  end)
end)
