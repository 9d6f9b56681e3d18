-- The keys of SSH and of Microsoft, as ssh-keygen, the openssl command and Python's cryptography write them.
local openssl = require "support.openssl"
local shell = require "support.shell"
local ssl = require "ssl"
local support = require "support"
local pkey = openssl.pkey

local function base64(bytes)
  return (openssl.base64(bytes):gsub("\n", ""))
end

local function same(pem, key, message)
  assert.equal(assert(pkey.read(pem)):export(), assert(key, message):export())
end

local function refused(cause, data, passphrase)
  support.fails(cause, pkey.read(data, { passphrase = passphrase }))
  support.fails(cause, pkey.load(shell.file(data), passphrase))
end

local RSA = shell.openssl "genpkey -algorithm RSA -pkeyopt bits:1024"()
local RSA_PUBLIC = shell.openssl "pkey -pubout"(RSA)
local GROUP = shell.openssl "genpkey -genparam -algorithm DSA -pkeyopt pbits:1024 -pkeyopt qbits:160"()
local DSA = shell.openssl("genpkey -paramfile %s", shell.file(GROUP))()
local DSA_PUBLIC = shell.openssl "pkey -pubout"(DSA)

describe("pkey.read", function()
  local locked = shell.openssl "pkey -aes128 -passout pass:secret"(RSA)

  it("takes the passphrase as an option", function()
    same(RSA, pkey.read(locked, { passphrase = "secret" }))
    same(RSA, pkey.read(locked, { passphrase = function() return "secret" end }))
    same(RSA, pkey.read(locked, {}, nil, "secret"))
    support.fails("wrong passphrase", pkey.read(locked, { passphrase = "other" }))
    support.raises("a passphrase too", pkey.read, locked, { passphrase = "secret" }, nil, "other")
    support.raises("password", pkey.read, locked, { password = "secret" })
    support.raises("passphrase", pkey.read, locked, { passphrase = {} })
  end)

  it("gives keys that == compares by value", function()
    local private, public = pkey.read(RSA), pkey.read(RSA_PUBLIC)
    assert.is_true(private == pkey.read(RSA) and public == private:get_public())
    assert.is_true(pkey.read(GROUP) == pkey.read(GROUP))
    assert.is_false(private == public or private == pkey.read(DSA) or pkey.read(GROUP) == pkey.read(DSA))
    assert.is_false(private == openssl.bn.number(1) or private == pkey.new("rsa", 512))
    assert.is_false(pkey.new("ec", "P-256") == pkey.new("ec", "P-256"))
    local function curve(name) return pkey.read(shell.openssl("ecparam -name %s", name)()) end
    assert.is_false(curve "secp384r1" == curve "prime256v1")
  end)
end)

describe("an SSH key #posix", function()
  if not shell.try "command -v ssh-keygen" then return pending "ssh-keygen is not installed" end

  local function generate(options)
    local path = shell.file()
    shell.run(("ssh-keygen -q -a 1 -N '' -C 'me@host 100%%25' %s -f %s"):format(options, shell.quote(path)))
    return shell.read(path), shell.read(path .. ".pub"), path
  end

  local function keygen(options, path)
    return (shell.run(("ssh-keygen %s -f %s"):format(options, shell.quote(path))))
  end

  local function body(private)
    return openssl.base64(private:match "%-\n(.-)%-", false)
  end

  local function armoured(bytes)
    return "-----BEGIN OPENSSH PRIVATE KEY-----\n" .. base64(bytes) .. "\n-----END OPENSSH PRIVATE KEY-----\n"
  end

  local PRIVATE, LINE, PATH = generate "-t ed25519"
  local OTHER = select(2, generate "-t ed25519")
  local KEY = LINE:match "^%S+ %S+"
  -- RFC 8410's prefix, and the last 32 bytes of the wire format.
  local PUBLIC = support.unhex "302a300506032b6570032100" .. openssl.base64(LINE:match " (%S+)", false):sub(-32)

  for _, options in ipairs { "-t rsa -b 1024", "-t ecdsa -b 256", "-t ecdsa -b 384", "-t ecdsa -b 521" } do
    it("from " .. options .. " is the one that ssh-keygen converts it to", function()
      local private, line, path = generate(options)
      local public = keygen("-e -m PKCS8", path)
      same(public, pkey.read(line))
      same(public, pkey.read(keygen("-e", path)))
      keygen("-p -N '' -m PKCS8", path)
      same(shell.read(path), pkey.read(private))
    end)
  end

  it("of Ed25519 signs for its public key, wherever a key is taken", function()
    assert.is_true(pkey.read(PUBLIC):verify("text", pkey.read(PRIVATE):sign "text"))
    assert.is_true(pkey.load(PATH) == pkey.read(LINE .. PRIVATE))
    assert.is_true(pkey.read(base64(PRIVATE)) == pkey.read((PRIVATE:gsub("\n", "\\n"))))
    local certificate = assert(openssl.x509.issue { subject = "/CN=a", key = pkey.read(PRIVATE) }):export()
    assert(ssl.newcontext { mode = "server", protocol = "any", key = PATH, certificate = shell.file(certificate) })
  end)

  it("leaves a file that has PEM too as OpenSSL reads it", function()
    same(RSA, pkey.read(PRIVATE .. RSA))
    same(RSA_PUBLIC, pkey.read(LINE .. PRIVATE .. RSA_PUBLIC))
    same(RSA_PUBLIC, pkey.read('{"note": "' .. KEY .. '",\n' .. pkey.read(RSA_PUBLIC):export("jwk"):sub(2)))
  end)

  for _, cipher in ipairs { "aes256-ctr", "aes128-cbc", "aes256-gcm@openssh.com", "chacha20-poly1305@openssh.com" } do
    it("opens under " .. cipher .. " #slow", function()
      local private, line = generate("-t ed25519 -N secret -Z " .. cipher)
      assert.is_true(assert(pkey.read(private, { passphrase = "secret" })):get_public() == pkey.read(line))
      support.fails("wrong passphrase", pkey.read(private, { passphrase = "other" }))
      refused("needs a passphrase", private)
    end)
  end

  it("may not ask for any number of rounds", function()
    local bytes = body((generate "-t ed25519 -N secret"))
    local rounds = select(2, bytes:find("bcrypt", 1, true)) + 4 + 4 + 16
    refused("1001 rounds of bcrypt; the limit is 1000",
      armoured(bytes:sub(1, rounds) .. "\0\0\3\233" .. bytes:sub(rounds + 5)), "secret")
    refused("3des-cbc", generate "-t ed25519 -N secret -Z 3des-cbc", "secret")
  end)

  it("is no HS256 secret, even if it is damaged, wrapped or encrypted", function()
    local function token(secret)
      local signed = openssl.base64url '{"alg":"HS256"}' .. "." .. openssl.base64url "{}"
      return signed .. "." .. openssl.base64url(openssl.hmac.hmac("sha256", signed, secret, true))
    end
    local options, secret = { algorithms = { "HS256" } }, ("secret"):rep(8)
    assert(openssl.jwt.verify(token(secret), secret, options))
    for _, text in ipairs {
      LINE, KEY:sub(1, -9), "#" .. LINE, base64(LINE), LINE:match " (%S+)", keygen("-e", PATH),
      (generate "-t ed25519 -N secret"),
    } do
      local returned, claims = pcall(openssl.jwt.verify, token(text), text, options)
      assert.is_falsy(returned and claims)
    end
  end)

  it("is found among options and comments", function()
    for _, text in ipairs {
      KEY,
      "\239\187\191" .. KEY .. "\r\n",
      "# " .. OTHER .. "\n  " .. LINE .. OTHER,
      'no-pty,command="echo \\" ' .. OTHER:gsub("\n", "") .. ' ",from="10.*"\t' .. LINE,
      "host.example " .. LINE,
      'KEY="' .. KEY .. '"\n',
      "KEY=" .. KEY,
      '{"key": "' .. KEY:gsub("/", "\\/") .. '\\n"}',
      LINE:match " (%S+)",
      base64(LINE),
      (KEY:gsub("%+", "%%2B"):gsub(" ", "+")),
      (keygen("-e", PATH):gsub("\n", "\nx-note: long \\\nAAAA\n", 1):gsub("\n", "\r\n")),
      (keygen("-e", PATH):gsub("\n", "\\n")),
    } do
      same(PUBLIC, pkey.read(text))
    end
  end)

  it("is refused with the cause, even if a sound one follows", function()
    refused("truncated", KEY:sub(1, -9) .. "\n" .. OTHER)
    refused("base64 is invalid", KEY:sub(1, -9) .. "*\n" .. OTHER)
    refused("not of the type that its line names", LINE:gsub("^%S+", "ssh-rsa") .. OTHER)
    refused("@revoked", "@revoked * " .. LINE)
    refused("commented out", "#" .. LINE)
    refused("commented out", "#" .. keygen("-e", PATH))
    refused("END line is missing", (keygen("-e", PATH):gsub("%-+ END.*", "")))
    refused("END line is missing", PRIVATE:sub(1, 200))
    refused("truncated", armoured(body(PRIVATE):sub(1, -20)))
    support.fails("this is an SSH public key, not a certificate", openssl.x509.read(LINE))
    local path = select(3, generate "-t ed25519")
    shell.run(("ssh-keygen -q -s %s -I name %s.pub"):format(shell.quote(PATH), shell.quote(path)))
    refused("an OpenSSH certificate", shell.read(path .. "-cert.pub"))
  end)

  it("with any byte changed is refused, or is the same key #slow", function()
    for _, private in ipairs { PRIVATE, (generate "-t ecdsa"), (generate "-t rsa -b 1024") } do
      local bytes, expected = body(private), pkey.read(private):export()
      for index = 1, #bytes do
        local key = pkey.read(armoured(support.tamper(bytes, index)))
        assert.equal(expected, key and key:export() or expected)
      end
    end
  end)
end)

describe("a key of CryptoAPI", function()
  local function written(command, options, pem)
    return (shell.openssl(command .. " -outform " .. options)(pem))
  end

  for command, pair in pairs { rsa = { RSA, RSA_PUBLIC }, dsa = { DSA, DSA_PUBLIC } } do
    it("is the one that `openssl " .. command .. "` wrote", function()
      local blob = written(command, "MSBLOB", pair[1])
      same(pair[1], pkey.read(blob))
      same(pair[1], pkey.read(base64(blob)))
      same(pair[2], pkey.read(written(command, "MSBLOB -pubout", pair[1])))
      same(pair[1], pkey.read(written(command, "PVK -pvk-none", pair[1])))
      refused("invalid key blob: it is truncated", blob:sub(1, -2))
      refused("does not fit", support.tamper(blob, command == "rsa" and #blob - 9 or 200))
    end)
  end

  it("is refused with any number changed", function()
    local file = written("rsa", "PVK -pvk-none", RSA)
    for index = 41, #file, 31 do
      support.fails("invalid PVK file", pkey.read(support.tamper(file, index)))
    end
    refused("invalid PVK file: it is truncated", file:sub(1, -2))
  end)

  for _, strength in ipairs { "strong", "weak" } do
    it("opens from PVK with " .. strength .. " encryption", function()
      local command = "openssl rsa -provider default -provider legacy -outform PVK -passout pass:secret -pvk-"
      local ok, file = shell.try(command .. strength, RSA)
      if not ok then return pending "this openssl command has no RC4" end
      -- In a process of its own, since the legacy provider stays loaded.
      local output = shell.lua(([[
        local pkey, file = require("openssl").pkey, assert(io.open(%q, "rb")):read "*a"
        print(select(2, pkey.read(file)))
        print(select(2, pkey.read(file, { passphrase = "other" })))
        print(assert(pkey.read(file, { passphrase = "secret" })):export())]]):format(shell.file(file)))
      support.contains(output, "needs a passphrase")
      support.contains(output, "wrong passphrase")
      same(RSA, pkey.read(output))
    end)
  end
end)

describe("a key with the numbers that Python's cryptography finds #posix", function()
  if not shell.try "/usr/bin/python3 -c 'import cryptography'" then
    return pending "Python's cryptography is not installed"
  end
  local EC = shell.openssl "genpkey -algorithm EC -pkeyopt group:P-521"()
  local script = shell.file [=[
import base64, struct, sys, warnings
warnings.simplefilter("ignore")
from cryptography.hazmat.primitives import serialization as s
keys = [s.load_pem_private_key(open(path, "rb").read(), None) for path in sys.argv[1:]]
rsa, dsa, ec = [key.private_numbers() for key in keys]
def raw(number, size=0): return number.to_bytes(size or (number.bit_length() + 7) // 8, "big")
def show(name, data): print(name, base64.b64encode(data).decode())
def xml(root, **numbers):
    inner = "".join(f"<{k}>{base64.b64encode(raw(v)).decode()}</{k}>" for k, v in numbers.items())
    show(root, f"<{root}>{inner}</{root}>".encode())
n, e, group = rsa.public_numbers.n, rsa.public_numbers.e, dsa.public_numbers.parameter_numbers
xml("RSAKeyValue", Modulus=n, Exponent=e, P=rsa.p, Q=rsa.q, DP=rsa.dmp1, DQ=rsa.dmq1, InverseQ=rsa.iqmp, D=rsa.d)
xml("DSAKeyValue", P=group.p, Q=group.q, G=group.g, Y=dsa.public_numbers.y, J=(group.p - 1) // group.q, X=dsa.x)
halves = [raw(it, 64) for it in (rsa.p, rsa.q, rsa.dmp1, rsa.dmq1, rsa.iqmp)]
for magic, rest in ("RSA1", []), ("RSA2", halves[:2]), ("RSA3", halves + [raw(rsa.d, 128)]):
    half = 64 if rest else 0
    show(magic, b"".join([magic.encode(), struct.pack("<5I", 1024, 3, 128, half, half), raw(e), raw(n)] + rest))
point = struct.pack("<I", 66) + raw(ec.public_numbers.x, 66) + raw(ec.public_numbers.y, 66)
show("ECS5", b"ECS5" + point)
show("ECS6", b"ECS6" + point + raw(ec.private_value, 66))
for name, key in zip(("rsa", "dsa", "ec"), keys):
    show(name, key.private_bytes(s.Encoding.PEM, s.PrivateFormat.OpenSSH, s.NoEncryption()))
]=]
  local made = {}
  local command = table.concat({ "/usr/bin/python3", script, shell.file(RSA), shell.file(DSA), shell.file(EC) }, " ")
  for name, encoded in shell.run(command):gmatch "(%w+) (%S+)" do
    made[name] = openssl.base64(encoded, false)
  end
  local XML = made.RSAKeyValue

  it("reads in OpenSSH's form", function()
    same(RSA, pkey.read(made.rsa))
    same(DSA, pkey.read(made.dsa))
    same(EC, pkey.read(made.ec))
  end)

  it("reads as a blob of CNG", function()
    same(RSA_PUBLIC, pkey.read(made.RSA1))
    same(RSA, pkey.read(made.RSA3))
    assert.equal(pkey.read(RSA):sign "text", assert(pkey.read(made.RSA2)):sign "text")
    same(shell.openssl "pkey -pubout"(EC), pkey.read(made.ECS5))
    same(EC, pkey.read(made.ECS6))
    refused("does not fit the public key", support.tamper(made.ECS6))
    refused("truncated", made.RSA3:sub(1, -2))
  end)

  it("reads as XML", function()
    same(DSA, pkey.read(made.DSAKeyValue))
    same(DSA_PUBLIC, pkey.read((made.DSAKeyValue:gsub("<X>.*</X>", ""))))
    same(RSA_PUBLIC, pkey.read((XML:gsub("<P>.*</D>", ""))))
    for _, text in ipairs {
      XML,
      '<?xml version="1.0"?>\r\n<!-- ' .. made.DSAKeyValue .. " -->\r\n" .. XML:gsub("><", ">\r\n  <"),
      "# " .. made.DSAKeyValue .. "\n" .. XML,
      (XML:gsub("<(/?)", "<%1ds:"):gsub("Value>", 'Value xmlns:ds="a">', 1):gsub("</ds:M", "&#13;\n%0")),
      '{"key": "' .. XML:gsub("[<>/]", { ["<"] = "\\u003c", [">"] = "\\u003e", ["/"] = "\\/" }) .. '"}',
      "\255\254" .. XML:gsub(".", "%0\0"),
      base64(XML),
    } do
      same(RSA, pkey.read(text))
    end
  end)

  it("is refused as XML that is damaged or does not add up", function()
    refused("closing tag is missing", XML:sub(1, -30))
    refused("'Exponent' is missing", (XML:gsub("<Exponent>.*</Exponent>", "")))
    refused("'Exponent' comes twice", (XML:gsub("<Exponent>.*</Exponent>", "%0%0")))
    refused("'D' is not base64", (XML:gsub("<D>", "<D>*")))
    refused("'Exponent' is not base64", (XML:gsub("<Exponent>.*</D>", "<Exponent>AQE</Exponent>")))
    refused("unknown or out of place", (XML:gsub("<P>.*</D>", "<d>AQAB</d>")))
    refused("needs both 'p' and 'q'", (XML:gsub("<P>.*</P>", "")))
    for _, name in ipairs { "D", "Q", "DP", "DQ", "InverseQ" } do
      refused("does not fit", (XML:gsub("<" .. name .. ">[^<]*", "<" .. name .. ">AQAB")))
    end
    refused("'y' does not fit", (made.DSAKeyValue:gsub("<X>[^<]*", "<X>AQAB")))
  end)
end)
