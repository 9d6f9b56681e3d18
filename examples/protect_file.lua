-- Hashes, encrypts, decrypts and signs a file of any size in constant memory, and has the
-- `openssl` command check the signature.
--
--   lua examples/protect_file.lua FILE
local openssl = require "openssl"

local CIPHER = "aes-256-gcm"

---@param path string
---@param consume fun(chunk: string)
local function each_chunk(path, consume)
  local file = assert(io.open(path, "rb"))
  while true do
    local chunk, problem = file:read(64 * 1024)
    if not chunk then
      assert(not problem, problem)
      break
    end
    consume(chunk)
  end
  file:close()
end

---@param path string
---@param content string
local function save(path, content)
  local file = assert(io.open(path, "wb"))
  assert(file:write(content))
  assert(file:close())
end

---@param word string
---@return string
local function quote(word)
  return "'" .. word:gsub("'", [['\'']]) .. "'"
end

---@param path string
---@param scratch { encrypted: string, public_key: string, signature: string }
local function protect(path, scratch)
  local key, nonce = openssl.random(32), openssl.random(12)

  -- One pass hashes and encrypts.
  local hash, size = openssl.digest.new "sha256", 0
  local encrypter = openssl.cipher.encrypt_new(CIPHER, key, nonce)
  local encrypted = assert(io.open(scratch.encrypted, "wb"))
  each_chunk(path, function(chunk)
    size = size + #chunk
    hash:update(chunk)
    assert(encrypted:write(assert(encrypter:update(chunk))))
  end)
  assert(encrypted:write(assert(encrypter:final())))
  assert(encrypted:close())
  local tag = encrypter:get_tag()
  print(("file       %s, %.0f bytes"):format(path, size))
  print(("sha256     %s"):format(hash:final()))
  print(("encrypted  %s, tag %s"):format(CIPHER, openssl.hex(tag)))

  -- What a decrypter gives out can be trusted only once `final` has accepted the tag.
  local decrypter = openssl.cipher.decrypt_new(CIPHER, key, nonce)
  local hash_of_decrypted = openssl.digest.new "sha256"
  each_chunk(scratch.encrypted, function(chunk) hash_of_decrypted:update(assert(decrypter:update(chunk))) end)
  assert(decrypter:set_tag(tag))
  assert(hash_of_decrypted:final(assert(decrypter:final())) == hash:final(), "decryption changed the file")
  print "decrypted  tag accepted, same hash"

  -- A key signs a digest in progress as it would the whole message.
  local signer = assert(openssl.pkey.new("ec", "prime256v1"))
  save(scratch.signature, assert(signer:sign(hash)))
  save(scratch.public_key, signer:get_public():export "pem")
  print "signed     ECDSA on P-256"

  local command = ("openssl dgst -sha256 -verify %s -signature %s <%s")
    :format(quote(scratch.public_key), quote(scratch.signature), quote(path))
  local pipe = assert(io.popen(command))
  local verdict = pipe:read "*l"
  pipe:close()
  print(("$ %s\n%s"):format(command, tostring(verdict)))
  assert(verdict == "Verified OK", "the openssl command refused the signature")
end

local path = assert(arg[1], "usage: protect_file.lua FILE")
local scratch = { encrypted = os.tmpname(), public_key = os.tmpname(), signature = os.tmpname() }
local ok, problem = pcall(protect, path, scratch)
for _, file in pairs(scratch) do
  os.remove(file)
end
if not ok then
  io.stderr:write(tostring(problem), "\n")
  os.exit(1)
end
