local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

-- Engines belong to the process, so each case runs in one of its own.
local function run(source)
  return shell.lua('local openssl = require "openssl"; local e = assert(openssl.engine "openssl")\n' .. source)
end

describe("the engine argument", function()
  it("must be an engine", function()
    local key, wrong = ("k"):rep(16), openssl.digest.get "sha1"
    local expected = "openssl.engine expected"
    support.raises(expected, openssl.digest.digest, "sha1", "", false, wrong)
    support.raises(expected, openssl.digest.new, "sha1", "engine")
    support.raises(expected, wrong.digest, wrong, "", wrong)
    support.raises(expected, openssl.hmac.hmac, "sha1", "", key, wrong)
    support.raises(expected, openssl.hmac.hmac, "sha1", "", key, true, wrong)
    support.raises(expected, openssl.hmac.new, "sha1", key, wrong)
    support.raises(expected, openssl.cipher.encrypt, "aes-128-cbc", "", key, key, true, wrong)
    support.raises(expected, openssl.cipher.encrypt_new, "aes-128-cbc", key, key, wrong, true)
    support.raises(expected, openssl.pkey.new, "rsa", 2048, 65537, wrong)
    local ec = openssl.pkey.new("ec", "prime256v1")
    support.raises(expected, ec.derive, ec, ec, wrong)
  end)
end)

describe("openssl.engine", function()
  local dynamic, absence = openssl.engine "dynamic"
  if not dynamic then
    it("says that there are none", function() support.contains(absence, "has no engines") end)
    it("finds engines", function() pending "this OpenSSL has no engines" end)
    return
  end

  it("finds engines as the openssl command does", function()
    support.contains(shell.openssl "engine dynamic"(), ("(%s) %s"):format(dynamic:id(), dynamic:name()))
    support.fails("no engine 'absent'", openssl.engine "absent")
    support.raises("string or boolean expected", openssl.engine)
  end)

  it("lists the test engine only when asked, and never uses its RC4", function()
    shell.lua [[
      local engine = require "openssl".engine(true)
      while engine do
        assert(engine:id() ~= "openssl")
        engine = engine:next()
      end
    ]]
    local output, errors = run [[
      assert(e:set_default "ciphers")
      local key = openssl.hex("0102030405060708090a0b0c0d0e0f10", false)
      io.write(openssl.hex(openssl.cipher.encrypt("rc4", ("\0"):rep(4), key)))
    ]]
    assert.same({ "9ac7cc9a", "" }, { output:lower(), errors }) -- RFC 6229
  end)

  it("refuses an engine for one call only where it has the algorithm", function()
    local output = run [[
      print(openssl.digest.digest("sha1", "abc", false, e))
      print(openssl.digest.digest("sha256", "abc", false, e))
      assert(e:set_default "digests")
      print(openssl.digest.digest("sha1", "abc"))
    ]]
    support.contains(output, "nil\tengine 'openssl' cannot serve SHA1")
    support.contains(output, "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad")
    support.contains(output, "a9993e364706816aba3e25717850c26c9cd0d89d")
  end)

  it("keeps its list, labels and counts sound", function()
    assert.equal("false\ttrue\ttrue\tfalse\nnil\tnil\tfalse\nrenamed\trenamed\n", (run [[
      print((e:finish()), e:init(), e:finish(), (e:finish()))
      assert(e:register "complete" and e:register(true, "complete") and e:remove())
      print(e:next(), e:prev(), (e:remove()))
      assert(e:id("re" .. "named") and e:add())
      collectgarbage()
      print(openssl.engine(false):id(), openssl.engine(false):prev():next():id())
    ]]))
  end)

  it("loads a key", function()
    local pem = shell.openssl "genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256"()
    local source = "assert(e:init()); io.write(assert(e:load_private_key %q):get_public():export())"
    assert.equal(shell.openssl "pkey -pubout"(pem), (run(source:format(shell.file(pem)))))
  end)

  it("runs commands only with the input that they declare", function()
    assert.is_true(dynamic:ctrl(200))
    assert.is_false(dynamic:ctrl(9999))
    assert.is_true(dynamic:ctrl("LIST_ADD", "1"))
    assert.is_true(dynamic:ctrl("LIST_ADD", 1))
    assert.is_true(dynamic:ctrl("ID", 0, "x"))
    assert.is_true(dynamic:ctrl("ABSENT", "1", 1))
    support.fails("invalid cmd name", dynamic:ctrl("ABSENT", "1", 0))
    support.fails("kind of input", dynamic:ctrl("SO_PATH", 1))
    support.fails("never a pointer", dynamic:ctrl("ID", 0, dynamic))
    support.fails("invalid cmd number", dynamic:ctrl(15, 200, "x"))
  end)
end)
