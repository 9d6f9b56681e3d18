-- Keys, certificates, signatures and tokens. generate.lua makes them once, so that runs can be compared.
local inputs = require "inputs"
local shell = require "shell"

local fixtures = {
  FOLDER = (os.getenv "CARGO_TARGET_DIR" or "target") .. "/bench",
  SYSTEM_BUNDLE = "/etc/ssl/certs/ca-certificates.crt",
  SYSTEM_FOLDER = "/etc/ssl/certs",
  ISSUER = "https://issuer.example.test",
  AUDIENCE = "bench",
  POOL_SIZE = 1024,
  SERVERS = 32,
  message = inputs.bytes(256),
}

---@param path string
---@param contents string
function fixtures.write(path, contents)
  local file = assert(io.open(path, "wb"))
  assert(file:write(contents))
  assert(file:close())
end

---@param name string a file that generate.lua writes
---@return string
function fixtures.path(name)
  local last_made = io.open(fixtures.FOLDER .. "/complete")
  if last_made then last_made:close() else shell("%s tests/bench/generate.lua", arg[-1]) end
  return fixtures.FOLDER .. "/" .. name
end

---@param name string as for `path`
---@return string
function fixtures.read(name)
  local file = assert(io.open(fixtures.path(name), "rb"))
  local contents = file:read "*a"
  file:close()
  return contents
end

---@param name string as for `path`
---@return string[] items all different, and one for each call
function fixtures.pool(name)
  local contents, items, position = fixtures.read(name), {}, 1
  for index = 1, fixtures.POOL_SIZE do
    local length, start = contents:match("^(%d+)\n()", position)
    position = start + tonumber(length)
    items[index] = contents:sub(start, position - 1)
  end
  return items
end

---@return string[] messages of 256 bytes, and one for each call
function fixtures.messages()
  local messages = {}
  for index = 1, fixtures.POOL_SIZE do
    messages[index] = ("%08d"):format(index) .. fixtures.message:sub(9)
  end
  return messages
end

---@generic T
---@param make fun(key: string, certificate: string): T gets the names of the files
---@return T[] servers one for each handshake; "servers.crt" has all their certificates
function fixtures.servers(make)
  local servers = {}
  for index = 1, fixtures.SERVERS do
    servers[index] = make(("server%d.key"):format(index), ("server%d.crt"):format(index))
  end
  return servers
end

---Raises unless the `openssl` command accepts this signature of the second message by "ec.key".
---@param signature string
---@return string verdict
function fixtures.check_es256(signature)
  local path, message = os.tmpname(), os.tmpname()
  fixtures.write(path, signature)
  fixtures.write(message, fixtures.messages()[2])
  local ok, verdict = pcall(shell, "openssl dgst -sha256 -prverify '%s' -signature '%s' '%s'",
    fixtures.path "ec.key", path, message)
  os.remove(path)
  os.remove(message)
  assert(ok, verdict)
  return verdict
end

---The work of the RS256 row, once `verify` has refused a forgery.
---@param verify fun(message: string, signature: string): boolean?
---@return Operation
function fixtures.verifying(verify)
  local messages, signatures = fixtures.messages(), fixtures.pool "signatures"
  assert(not verify(messages[2], signatures[1]), "a forgery was accepted")
  return function(call) return verify(messages[call], signatures[call]) or error "the signature was refused" end
end

return fixtures
