-- Keys, certificates and a signature. The `openssl` command makes them once, so that runs can be compared.
local inputs = require "inputs"
local shell = require "shell"

local FOLDER = (os.getenv "CARGO_TARGET_DIR" or "target") .. "/bench"

local fixtures = { message = inputs.bytes(256) }

---@param path string
---@param contents string
local function write(path, contents)
  local file = assert(io.open(path, "wb"))
  assert(file:write(contents))
  assert(file:close())
end

local function generate()
  shell("mkdir -p '%s'", FOLDER)
  write(FOLDER .. "/message", fixtures.message)
  shell([[cd '%s' &&
    openssl genpkey -quiet -algorithm RSA -pkeyopt rsa_keygen_bits:2048 -out rsa.key &&
    openssl genpkey -quiet -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out ec.key &&
    openssl pkey -in rsa.key -pubout -out rsa.pub &&
    openssl req -x509 -key rsa.key -subj /CN=localhost -days 36500 -out rsa.crt &&
    openssl req -x509 -key ec.key -subj /CN=localhost -days 36500 -out ec.crt &&
    openssl dgst -sha256 -sign rsa.key -out rsa.sig message]], FOLDER)
end

---@param name "rsa.key"|"rsa.pub"|"rsa.crt"|"rsa.sig"|"ec.key"|"ec.crt"|"message"
---@return string
function fixtures.path(name)
  local last_made = io.open(FOLDER .. "/rsa.sig")
  if last_made then last_made:close() else generate() end
  return FOLDER .. "/" .. name
end

---@param name string as for `path`
---@return string
function fixtures.read(name)
  local file = assert(io.open(fixtures.path(name), "rb"))
  local contents = file:read "*a"
  file:close()
  return contents
end

---Raises unless the `openssl` command accepts this signature of `message` by "ec.key".
---@param signature string
---@return string verdict
function fixtures.check_es256(signature)
  local path = os.tmpname()
  write(path, signature)
  local ok, verdict = pcall(shell, "openssl dgst -sha256 -prverify '%s' -signature '%s' '%s'",
    fixtures.path "ec.key", path, fixtures.path "message")
  os.remove(path)
  assert(ok, verdict)
  return verdict
end

---The work of the RS256 row, once `verify` has told a forgery from the real message.
---@param verify fun(message: string, signature: string): boolean?
---@return Operation
function fixtures.verifying(verify)
  local message, signature = fixtures.message, fixtures.read "rsa.sig"
  assert(not verify(message .. "!", signature), "a forgery was accepted")
  assert(verify(message, signature), "the signature was refused")
  return function() return verify(message, signature) end
end

return fixtures
