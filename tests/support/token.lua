-- A SoftHSM token with an RSA and an EC key. SoftHSM finds it through the environment, so only new processes can.
local shell = require "support.shell"

local token = {}

local folder = shell.folder()
token.ENVIRONMENT = "SOFTHSM2_CONF=" .. shell.file("directories.tokendir = " .. folder .. "\n")

token.MODULE = "/usr/lib/softhsm/libsofthsm2.so"

shell.run(token.ENVIRONMENT .. " softhsm2-util --init-token --free --label test --pin 1234 --so-pin 5678")

-- SoftHSM's own tool cannot allow a key to be used for ECDH.
local function store(path, options)
  local tool = "%s pkcs11-tool --module %s --token-label test --login --pin 1234 --write-object %s %s"
  shell.run(tool:format(token.ENVIRONMENT, token.MODULE, path, options))
end

local PRELUDE = [[
  local openssl, support = require "openssl", require "support"
  local read = require "support.shell".read
  local engine = assert(openssl.engine "pkcs11")
  assert(engine:ctrl("MODULE_PATH", %q) and engine:ctrl("PIN", "1234") and engine:init())
  local URI = "pkcs11:token=test;object=%s"
  local key, cert = assert(engine:load_private_key(URI)), assert(openssl.x509.read(read %q))
  local function patiently(step, connection)
    local result, message
    repeat result, message = step(connection) until result ~= false
    return result, message
  end
  local function put(...) io.write((assert(...))) end
]]

--- { path, public_path, prelude }: a certificate, its public key, and source that defines `key`, `cert` and helpers.
local function import(label, id, usage, algorithm)
  local key_path, path, public_path = shell.file(), shell.file(), shell.file()
  local request = "req -x509 -noenc -subj /CN=localhost -addext subjectAltName=DNS:localhost -keyout %s -out %s"
  shell.openssl(request .. " -newkey " .. algorithm, key_path, path)()
  shell.openssl("pkey -in %s -pubout -out %s", key_path, public_path)()
  local options = ("--label %s --id %s --usage-sign %s --type "):format(label, id, usage)
  store(key_path, "--sensitive " .. options .. "privkey")
  store(public_path, options .. "pubkey")
  assert(os.remove(key_path))
  return { path = path, public_path = public_path, prelude = PRELUDE:format(token.MODULE, label, path) }
end

token.rsa = import("rsa", "01", "--usage-decrypt", "rsa:2048")
token.ec = import("ec", "02", "--usage-derive", "ec -pkeyopt group:P-256")

--- Runs `source` with the key of `identity`, and gives its output. Further values fill its `%q`s.
function token.run(identity, source, ...)
  return (shell.lua(identity.prelude .. source:format(...), token.ENVIRONMENT))
end

return token
