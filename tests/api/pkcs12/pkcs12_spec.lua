local openssl = require "support.openssl"
local people = require "support.correspondents"
local shell = require "support.shell"
local support = require "support"

local pkcs12, contains, fails, raises = openssl.pkcs12, support.contains, support.fails, support.raises
local carol, office, root = people.carol, people.office, people.root
local NON_ASCII = "p\195\164ss \226\130\172 \240\159\148\145"

local function their_export(password, options)
  local command = "pkcs12 -export -in %s -inkey %s -passout %s " .. (options or "")
  return shell.openssl(command, carol.path, carol.key_path, "pass:" .. password)()
end

--- The contents as PEM, followed by the command's description of the file.
local function their_read(file, password, options)
  local command = ("openssl pkcs12 -info -noenc -passin %s %s"):format(shell.quote("pass:" .. password), options or "")
  return table.concat { shell.run(command, file) }
end

local function holds_carol(file, password)
  local contents = assert(pkcs12.read(file, password))
  assert.equal(carol.cert:export(), contents.cert:export())
  assert.equal(carol.key:export(), contents.pkey:export())
  return contents
end

local has_legacy = shell.try "openssl list -providers -provider legacy"

describe("pkcs12.export", function()
  local function export(...) return assert(pkcs12.export(carol.cert, carol.key, ...)) end

  it("writes a modern file that the command opens", function()
    local listing = their_read(export("secret", "Carol", { office.cert, root.cert }), "secret")
    for _, part in ipairs {
      shell.read(carol.path),
      shell.read(carol.key_path),
      shell.read(office.path),
      shell.read(root.path),
      "friendlyName: Carol",
      "MAC: sha256, Iteration 10000",
      "Encrypted data: PBES2, PBKDF2, AES-256-CBC, Iteration 10000",
      "Keybag: PBES2, PBKDF2, AES-256-CBC, Iteration 10000",
    } do
      contains(listing, part)
    end
  end)

  it("takes the chain with or without a name, and a key use", function()
    contains(their_read(export("s", { office.cert }), "s"), shell.read(office.path))
    contains(their_read(export("s", nil, { office.cert }, true), "s"), "Key Usage: 80")
    assert.equal("Zo\195\171", holds_carol(export("s", "Zo\195\171"), "s").friendlyname)
    fails("illegal characters", pkcs12.export(carol.cert, carol.key, "s", NON_ASCII))
  end)

  it("takes empty and non-ASCII passwords", function()
    for _, password in ipairs { "", NON_ASCII } do
      contains(their_read(export(password), password), shell.read(carol.key_path))
    end
  end)

  it("takes algorithms and iterations", function()
    local options = { key_cipher = "PBE-SHA1-3DES", cert_cipher = "aes-128-cbc", iterations = 7, mac = "sha1" }
    local listing = their_read(export("s", options), "s")
    contains(listing, "MAC: sha1, Iteration 7")
    contains(listing, "AES-128-CBC, Iteration 7")
    contains(listing, "3-KeyTripleDES-CBC, Iteration 7")
    contains(their_read(export("s", { mac_iterations = 9 }), "s"), "MAC: sha256, Iteration 9")
    local bare = export("s", { key_cipher = false, cert_cipher = false, mac = false })
    contains(their_read(bare, "other", "-nomacver"), shell.read(carol.key_path))
  end)

  it("raises on misuse", function()
    raises("does not belong", pkcs12.export, carol.cert, root.key, "s")
    raises("string expected", export)
    raises("NUL", export, "a\0b")
    raises("unknown option 'iteration'", export, "s", { iteration = 5 })
    raises("from 1 to 10000000", export, "s", { iterations = 0 })
    raises("CBC cipher expected", export, "s", { key_cipher = "aes-256-gcm" })
  end)
end)

describe("pkcs12.read", function()
  it("gives the name and the chain in order", function()
    local chain = shell.file(shell.read(office.path) .. shell.read(root.path))
    local contents = holds_carol(their_export("s", "-name Carol -certfile " .. chain), "s")
    assert.equal("Carol", contents.friendlyname)
    assert.equal(shell.read(chain), contents.extracerts[1]:export() .. contents.extracerts[2]:export())
    contains(their_read(pkcs12.export(contents.cert, contents.pkey, "s"), "s"), "friendlyName: Carol")
    assert.is_nil(holds_carol(openssl.base64(their_export "s"), "s").extracerts)
  end)

  local TRIPLE_DES = "-keypbe PBE-SHA1-3DES -certpbe PBE-SHA1-3DES -macalg sha1"
  for _, options in ipairs { "", TRIPLE_DES, "-nomac", "-nomaciter", "-keypbe NONE -certpbe NONE" } do
    it(("opens the command's files with '%s'"):format(options), function()
      for _, password in ipairs { "secret", "", NON_ASCII } do
        local file = their_export(password, options)
        holds_carol(file, password)
        fails("wrong password", pkcs12.read(file, password .. "x"))
      end
      holds_carol(their_export("", options), nil)
    end)
  end

  it("opens a file whose password was taken byte by byte", function()
    holds_carol(their_export("p\195\131\194\164ss", TRIPLE_DES), "p\195\164ss")
  end)

  it("opens BER in pieces, with a MAC under no password at all", function()
    local function open_ended(tag, ...) return tag .. "\128" .. table.concat { ... } .. "\0\0" end
    local data = support.unhex "06092a864886f70d010701"
    local plain = their_export("", "-nomac -keypbe NONE -certpbe NONE")
    local parts = plain:sub(select(2, plain:find(data, 1, true)) + 9)
    local pieces = parts:gsub("..?", function(piece) return "\4" .. string.char(#piece) .. piece end)
    -- RFC 7292, appendix B.2, with one iteration and no password bytes.
    local key = shell.openssl "dgst -sha1 -binary"(("\3"):rep(64) .. ("saltsalt"):rep(8))
    local mac = shell.openssl("dgst -sha1 -binary -mac hmac -macopt %s", "hexkey:" .. support.hex(key))(parts)
    local file = open_ended(
      "\48",
      "\2\1\3",
      open_ended("\48", data, open_ended("\160", open_ended("\36", pieces))),
      support.unhex "302d 3021 300906052b0e03021a0500 0414" .. mac .. "\4\8saltsalt"
    )
    contains(their_read(file, ""), shell.read(carol.key_path))
    holds_carol(file, "")
    holds_carol(file, nil)
    fails("wrong password", pkcs12.read(file, "x"))
  end)

  it("opens files without a key or without certificates", function()
    local contents = assert(pkcs12.read(their_export("s", "-nokeys"), "s"))
    assert.same({ 1 }, { #contents.extracerts, contents.cert, contents.pkey })
    contents = assert(pkcs12.read(their_export("s", "-nocerts"), "s"))
    assert.same({ carol.key:export() }, { contents.pkey:export(), contents.cert })
  end)

  it("loads the legacy provider for RC2, and only then", function()
    if not has_legacy then return pending "OpenSSL's legacy provider is not installed" end
    local script = [[
      local file, openssl = io.open(%q, "rb"):read "*a", require "openssl"
      assert(assert(openssl.pkcs12.read(file, "s")).cert)
      io.write(tostring(openssl.provider.get "legacy" ~= nil))]]
    assert.equal("false", (shell.lua(script:format(shell.file(their_export("s", TRIPLE_DES))))))
    assert.equal("true", (shell.lua(script:format(shell.file(their_export("s", "-legacy"))))))
  end)

  it("names what is wrong", function()
    local file = their_export "s"
    fails("wrong password", pkcs12.read(file))
    fails("mac verify failure", pkcs12.read(file, "x"))
    fails("bad decrypt", pkcs12.read(their_export("s", "-nomac"), "x"))
    fails("truncated", pkcs12.read(file:sub(1, -2), "s"))
    fails("this is a certificate", pkcs12.read(shell.read(root.path), "s"))
  end)

  it("notices any change to the contents", function()
    local file = their_export("s", "-iter 1")
    for index = 1, #file - 60 do
      assert.is_nil((pkcs12.read(support.tamper(file, index), "s")), index)
    end
  end)

  it("refuses iteration counts beyond the limit before running them", function()
    -- The count takes the bytes that a salt gives up, so that no length changes.
    local function inflate(file)
      local changed, count = file:gsub("\4\8(......)..\2\2\8%z", "\4\6%1\2\4\127\255\255\255")
      if count == 0 then
        changed = file:gsub("\4\16(" .. ("."):rep(14) .. ")..\2\2\8%z", "\4\14%1\2\4\127\255\255\255")
      end
      return changed
    end
    for _, options in ipairs { "", "-nomac", "-nomac -nokeys -certpbe PBE-SHA1-3DES" } do
      fails("2147483647 iterations; the limit is", pkcs12.read(inflate(their_export("s", options)), "s"))
    end
  end)
end)

describe("Java's keytool", function()
  local function keytool(path, arguments)
    local command = "keytool -J-Xshare:auto -J-XX:TieredStopAtLevel=1 -storetype PKCS12 -keystore %s %s"
    return (shell.run(command:format(path, arguments)))
  end
  local function with_keytool(name, test)
    it(name, function()
      if not shell.try "command -v keytool" then return pending "keytool is not installed" end
      test(shell.file())
    end)
  end

  with_keytool("writes keystores that open, with a secret beside the key", function(path)
    keytool(path, "-storepass secret -genseckey -alias aes -keyalg AES -keysize 128")
    keytool(path, "-storepass secret -genkeypair -alias server -keyalg EC -dname CN=java")
    local contents = assert(pkcs12.read(shell.read(path), "secret"))
    assert.equal("server", contents.friendlyname)
    contains(shell.openssl "x509 -noout -subject -nameopt rfc2253"(contents.cert:export()), "CN=java")
    assert.is_true(contents.pkey:is_private())
  end)

  with_keytool("writes trust stores that open", function(path)
    keytool(path, "-storepass secret -importcert -noprompt -alias root -file " .. root.path)
    assert.equal(root.cert:export(), assert(pkcs12.read(shell.read(path), "secret")).extracerts[1]:export())
  end)

  with_keytool("opens our files", function(path)
    shell.write(path, pkcs12.export(carol.cert, carol.key, "secret", "carol", { office.cert, root.cert }))
    local request = keytool(path, "-storepass secret -certreq -alias carol")
    contains(shell.openssl "req -verify -noout -pubkey"(request), carol.key:get_public():export())
  end)
end)

describe("the options of pkcs12.export", function()
  it("count beside an empty chain, in several tables, and among the chain", function()
    local count, mac = { iterations = 77 }, { mac = "sha384" }
    for _, rest in ipairs { { count, mac, {} }, { { root.cert, iterations = 77, mac = "sha384" } } } do
      local file = shell.file(assert(pkcs12.export(carol.cert, carol.key, "s", rest[1], rest[2], rest[3])))
      local _, report = shell.run("openssl pkcs12 -info -noout -passin pass:s -in " .. file)
      contains(report, "MAC: sha384, Iteration 77")
    end
  end)
end)
