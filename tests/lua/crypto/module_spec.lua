local crypto = require "crypto"
local shell = require "support.shell"
local support = require "support"

describe("crypto", function()
  it("names itself as LuaCrypto does", function()
    assert.equal("LuaCrypto 0.3.1", crypto._VERSION)
  end)

  it("sets globals only where Lua 5.1's module system did", function()
    local output = shell.lua [[
      local module = require "crypto"
      print(crypto == module, package.loaded["crypto.hmac"] == module.hmac, package.loaded["crypto.pkey"] ~= nil)
    ]]
    assert.equal(_VERSION == "Lua 5.1" and "true\ttrue\ttrue\n" or "false\tfalse\tfalse\n", output)
    assert.equal(crypto.rand, package.loaded["crypto.rand"])
  end)

  it("lists algorithms and writes hex", function()
    support.contains(table.concat(crypto.list "ciphers", " "), " aes128 ")
    support.contains(table.concat(crypto.list "digests", " "), " RSA-SHA1 ")
    support.raises("bad argument #1 to 'list' (invalid option 'pkeys')", crypto.list, "pkeys")
    assert.equal("00ff0a", crypto.hex("\0\255\n", false))
    assert.equal("3132", crypto.hex(12))
  end)

  it("has objects that print their class and hide their metatable", function()
    for name, object in pairs {
      digest = crypto.digest.new "md5",
      hmac = crypto.hmac.new("md5", ""),
      encrypt = crypto.encrypt.new("aes128", ""),
      decrypt = crypto.decrypt.new("aes128", ""),
      sign = crypto.sign.new "md5",
      verify = crypto.verify.new "md5",
    } do
      assert.matches("^crypto%." .. name .. " 0x%x+$", tostring(object))
      assert.equal(tostring(object), object:tostring())
      assert.is_string(getmetatable(object))
      support.raises("bad self (crypto." .. name .. " expected, got userdata)", object.update, crypto.x509_ca(), "")
    end
  end)

  it("has objects that are userdata, which programs tell from tables of options", function()
    local key = assert(crypto.pkey.generate("rsa", 1024))
    local sealer = crypto.seal.new("aes128", key)
    local objects = {
      key,
      crypto.pkey.from_pem(key:to_pem()),
      crypto.digest.new "md5",
      crypto.digest.new("md5"):clone(),
      crypto.hmac.new("md5", ""),
      crypto.encrypt.new("aes128", ""),
      crypto.decrypt.new("aes128", ""),
      crypto.sign.new "md5",
      crypto.verify.new "md5",
      sealer,
      crypto.open.new("aes128", key, select(2, sealer:final())),
      crypto.x509_cert(),
      crypto.x509_ca(),
    }
    for index = 1, 13 do
      assert.equal("userdata", type(objects[index]))
    end
    support.raises("bad argument #1", require("openssl").bn.add, key, 1)
  end)

  it("keeps an object's content for as long as the object, and no longer", function()
    local kept, dropped = crypto.digest.new("sha1"):update "a", setmetatable({}, { __mode = "k" })
    dropped[require("crypto.key").unwrap("test", 1, crypto.pkey.generate("rsa", 1024))] = true
    for _ = 1, 5 do collectgarbage() end
    assert.is_nil(next(dropped))
    assert.equal("a9993e364706816aba3e25717850c26c9cd0d89d", kept:final "bc")
  end)

  it("blames the program's line, and the argument by LuaCrypto's numbering", function()
    for call, cause in pairs {
      ['digest("sha257", "")'] = "#1 to 'digest' (invalid digest type)",
      ['digest(64, "")'] = "#1 to 'digest' (invalid digest type)",
      ['digest("md5")'] = "#2 to 'digest' (string expected, got nil)",
      ["digest()"] = "#1 to 'digest' (string expected, got nil)",
      ['digest.new("md5\\0")'] = "#1 to 'new' (invalid digest/cipher type)",
      ['digest.new("md5"):update({})'] = "#1 to 'update' (string expected, got table)",
      ['hmac.digest("md5", "")'] = "#3 to 'digest' (string expected, got nil)",
      ["hmac.new()"] = "#1 to 'new' (string expected, got nil)",
      ['decrypt("aes129", "", "")'] = "#1 to 'decrypt' (invalid encrypt cipher)",
      ['encrypt("aes128", "", ("k"):rep(65))'] = "#3 to 'encrypt' (invalid encrypt/decrypt key)",
      ['encrypt("aes-128-ecb", "", "k", "i")'] = "#4 to 'encrypt' (invalid iv length)",
      ['encrypt.new("aes128", "k", ("i"):rep(17))'] = "#3 to 'new' (invalid iv length)",
      ['sign("md5", "", "key")'] = "#3 to 'sign' (crypto.pkey expected, got string)",
      ['verify.new("md5"):final("", {})'] = "#2 to 'final' (crypto.pkey expected, got table)",
      ['seal("aes128", "")'] = "#3 to 'seal' (crypto.pkey expected, got nil)",
      ['open("aes129")'] = "#1 to 'open' (invalid decrypt cipher)",
      ['pkey.generate("ec", 256)'] = "#1 to 'generate' (invalid option 'ec')",
      ["rand.bytes(-1)"] = "#1 to 'bytes' (must be from 0 to 2^30)",
      ['rand.seed("", {})'] = "#2 to 'seed' (number expected, got table)",
    } do
      local source = 'local crypto = require "crypto"\nlocal _ = crypto.' .. call
      local program = assert(loadfile(shell.file(source)))
      local _, message = pcall(program)
      assert.equal(debug.getinfo(program).short_src .. ":2: bad argument " .. cause, message)
    end
  end)
end)

describe("crypto.rand", function()
  local rand = crypto.rand

  it("makes bytes", function()
    assert.is_true(rand.status())
    assert.same({ "" }, { rand.bytes(0) })
    assert.equal(300, #rand.pseudo_bytes "300")
    assert.not_equal(rand.bytes(16), rand.bytes(16))
  end)

  it("takes seeds without a result", function()
    assert.equal(0, select("#", rand.add("seed", 0.55)) + select("#", rand.seed(1)) + select("#", rand.cleanup()))
  end)

  it("counts the bytes of seed files", function()
    assert.same({ 1024 }, { rand.write(shell.file()) })
    assert.same({ 1024 }, { rand.load(shell.file(("x"):rep(2000))) })
    assert.same({ 3 }, { rand.load(shell.file "abc") })
    assert.same({ nil, "error:12000079:random number generator::Cannot open file" }, { rand.load(shell.file()) })
  end)
end)
