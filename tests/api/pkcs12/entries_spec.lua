local openssl = require "support.openssl"
local people = require "support.correspondents"
local shell = require "support.shell"
local support = require "support"

local pkcs12, contains, raises = openssl.pkcs12, support.contains, support.raises
local alice, carol, office, root, stranger = people.alice, people.carol, people.office, people.root, people.stranger

local function export(entries, options)
  options = options or {}
  options.entries, options.password, options.iterations = entries, "secret", options.iterations or 10
  return assert(pkcs12.export(options))
end

local function common_name(cert) return cert:parse().subject.CN end

--- One line for each entry: name, key, certificate and chain, trust.
local function summary(file)
  local lines = {}
  for index, entry in ipairs(assert(pkcs12.read(file, "secret")).entries) do
    local words = { entry.name or "-", entry.key and "key" or "-", entry.cert and common_name(entry.cert) or "-" }
    for _, issuer in ipairs(entry.chain) do
      words[#words + 1] = common_name(issuer)
    end
    if entry.key and entry.cert then assert(entry.cert:pubkey():verify("text", entry.key:sign "text")) end
    lines[index] = table.concat(words, " ") .. " " .. tostring(entry.trusted)
  end
  return lines
end

local STORE = {
  { name = "carol", key = carol.key, cert = carol.cert, chain = { office.cert, root.cert } },
  { name = "alice", key = shell.read(alice.key_path), cert = shell.read(alice.path), chain = shell.read(root.path) },
  { name = "anchor", cert = stranger.cert, trusted = true },
}
local LINES = { "carol key carol office root false", "alice key alice root false", "anchor - stranger true" }

describe("pkcs12.export with entries", function()
  it("writes every key and certificate, as the openssl command finds", function()
    local listing = table.concat { shell.run("openssl pkcs12 -info -noenc -passin pass:secret", export(STORE)) }
    for _, path in ipairs { carol.path, carol.key_path, alice.path, alice.key_path, office.path, stranger.path } do
      contains(listing, shell.read(path))
    end
    contains(listing, "friendlyName: anchor")
    contains(listing, "MAC: sha256, Iteration 10")
    assert.equal(2, select(2, listing:gsub("Shrouded Keybag: PBES2, PBKDF2, AES%-256%-CBC, Iteration 10", "")))
  end)

  it("takes what read gives", function()
    assert.same(LINES, summary(export(pkcs12.read(export(STORE), "secret").entries)))
    local odd = export { { key = carol.key }, { cert = root.cert, trusted = false } }
    assert.same({ "- key - false", "- - root false" }, summary(export(pkcs12.read(odd, "secret").entries)))
  end)

  it("takes a chain in any order, and with the certificate itself", function()
    local chain = { carol.cert, root.cert, office.cert }
    assert.same({ LINES[1] }, summary(export { { name = "carol", key = carol.key, cert = carol.cert, chain = chain } }))
  end)

  it("refuses what a reader would not find again", function()
    local function refuses(cause, entry) raises(cause, export, { STORE[1], entry }) end
    refuses("entry 2 has a key that does not belong", { key = carol.key, cert = alice.cert })
    refuses("entry 2 repeats the name 'CAROL'", { name = "CAROL", cert = root.cert, trusted = true })
    refuses("not private", { key = carol.key:get_public(), cert = carol.cert })
    refuses("neither a key nor a cert", { name = "empty" })
    refuses("must say trusted", { cert = root.cert })
    refuses("entry of its own", { key = root.key, cert = root.cert, trusted = true })
    refuses("needs both", { cert = office.cert, trusted = true, chain = { root.cert } })
    refuses("needs both", { key = carol.key, chain = { root.cert } })
    refuses("not among the issuers", { key = carol.key, cert = carol.cert, chain = { root.cert } })
    refuses("U+FFFF", { name = "\240\159\148\145", key = carol.key })
    refuses("NUL", { name = "carol\0", key = carol.key })
    refuses("unknown option 'pkey'", { pkey = carol.key })
    refuses("boolean expected", { cert = root.cert, trusted = "no" })
    refuses("openssl.x509 expected", { key = carol.key, cert = {} })
    raises("Java gives", export, { { key = carol.key }, { name = "1", cert = root.cert, trusted = true } })
    raises("one or more entries", export, {})
    raises("one or more entries", export, { STORE[1], extra = STORE[2] })
    raises("too many iterations for 3 keys", export, { STORE[1], STORE[2], { key = root.key } }, { iterations = 1e7 })
    raises("unknown option 'cipher'", export, STORE, { cipher = "aes-128-cbc" })
    raises("password", pkcs12.export, { entries = STORE })
    raises("nothing expected", pkcs12.export, { entries = STORE, password = "a" }, "b")
  end)
end)

describe("the entries of pkcs12.read", function()
  local PLAIN = { mac = false, cert_cipher = false }

  it("hold what the openssl command wrote", function()
    local others = shell.file(shell.read(root.path) .. shell.read(stranger.path) .. shell.read(office.path))
    local command = "pkcs12 -export -name carol -in %s -inkey %s -certfile %s -passout pass:secret"
    local file = shell.openssl(command, carol.path, carol.key_path, others)()
    assert.same({ LINES[1], "- - stranger false" }, summary(file))
    assert.same({}, pkcs12.read(file, "secret").skipped)
  end)

  it("keep apart two certificates of one key, and two chains of one certificate", function()
    local function certify(person, name, issuer)
      local command = "req -x509 -subj %s -key %s -CA %s -CAkey %s"
      return shell.openssl(command, "/CN=" .. name, person.key_path, issuer.path, issuer.key_path)()
    end
    local crossed = certify(office, "office", stranger)
    local file = export {
      STORE[1],
      { name = "new", key = carol.key, cert = certify(carol, "renewed", root), chain = { root.cert } },
      { name = "cross", key = carol.key, cert = carol.cert, chain = { crossed, stranger.cert } },
    }
    assert.same({ LINES[1], "new key renewed root false", "cross key carol office stranger false" }, summary(file))
  end)

  it("never pair a key with a certificate that only has its label", function()
    local file = export({ { name = "a", key = carol.key, cert = carol.cert } }, PLAIN)
    local function point(person) return person.key:get_public():export("der"):sub(-64) end
    local first, last = assert(file:find(point(carol), 1, true))
    file = file:sub(1, first - 1) .. point(root) .. file:sub(last + 1)
    assert.same({ "a key - false", "a - carol false" }, summary(file))
  end)

  it("keep both entries of one name", function()
    local file = export({ { name = "one", key = carol.key }, { name = "two", key = root.key } }, PLAIN)
    assert.same({ "one key - false", "one key - false" }, summary((file:gsub("%zt%zw%zo", "\0o\0n\0e"))))
  end)

  it("report a further key that does not open", function()
    local file = export({ STORE[1], { name = "locked", key = root.key } }, PLAIN)
    local count = file:match ".*()\2\1\10\48\12" + 2
    local contents = assert(pkcs12.read(support.tamper(file, count), "secret"))
    assert.equal(1, #contents.entries)
    local reason = "wrong password, or the file is damaged (bad decrypt)"
    assert.same({ { type = "key", name = "locked", reason = reason } }, contents.skipped)
  end)
end)

describe("Java's keytool #slow", function()
  local function keytool(path, arguments)
    local command = "keytool -J-XX:TieredStopAtLevel=1 -J-Duser.language=en -storepass secret -keystore %s %s"
    return (shell.run(command:format(path, arguments)))
  end

  it("lists our entries, and writes them again beside a secret", function()
    if not shell.try "command -v keytool" then return pending "keytool is not installed" end
    local path, found = shell.file(export(STORE)), {}
    for name, entry in keytool(path, "-list -rfc"):gsub("%*\n", "\0"):gmatch "Alias name: (%w+)(%Z*)" do
      found[name] = entry:match "Entry type: (%w+)" .. " " .. select(2, entry:gsub("BEGIN CERT", ""))
    end
    assert.same({ carol = "PrivateKeyEntry 3", alice = "PrivateKeyEntry 2", anchor = "trustedCertEntry 1" }, found)

    keytool(path, "-genseckey -alias aes -keyalg AES -keysize 128")
    local lines, skipped = summary(shell.read(path)), pkcs12.read(shell.read(path), "secret").skipped
    table.sort(lines)
    assert.same({ LINES[2], LINES[3], LINES[1] }, lines)
    assert.same({ 1, "secret", "aes" }, { #skipped, skipped[1].type, skipped[1].name })
  end)
end)
