-- Signs a document, has the signature timestamped, and verifies both. It makes up its own
-- authorities, and leaves signature.p7s, timestamp.tsr and root.pem in FOLDER.
--
--   lua examples/signed_document.lua FILE FOLDER
local openssl = require "openssl"

local cms, ts, x509 = openssl.cms, openssl.ts, openssl.x509

local POLICY = "1.2.3.4.1"

local path, folder = arg[1], arg[2]
assert(path and folder, "usage: signed_document.lua FILE FOLDER")

---@param name string
---@param content string
local function save(name, content)
  local file = assert(io.open(folder .. "/" .. name, "wb"))
  assert(file:write(content))
  assert(file:close())
end

---@param options table for `x509.issue`, without the key
---@param issuer? { cert: openssl.x509, key: openssl.evp_pkey }
---@return { cert: openssl.x509, key: openssl.evp_pkey }
local function identity(options, issuer)
  options.key = assert(openssl.pkey.new("ec", "prime256v1"))
  if issuer then
    options.issuer, options.issuer_key = issuer.cert, issuer.key
  end
  return { cert = assert(x509.issue(options)), key = options.key }
end

local root = identity { subject = "/CN=Example root", ca = true }
local author = identity({ subject = "/CN=Example author", extensions = "extendedKeyUsage = emailProtection" }, root)
local clock = identity({ subject = "/CN=Example clock", extensions = "extendedKeyUsage = critical,timeStamping" }, root)

-- The document is read in pieces, so it may be of any length.
local document = assert(io.open(path, "rb"))
local message = assert(cms.sign { input = document, cert = author.cert, key = author.key, detached = true })
local signature = assert(message:export "der")

-- Stamping the signature, not the document, shows when it was signed.
local hash = openssl.digest.digest("sha256", signature, true)
local request = ts.req_new(hash, "sha256", { cert_req = true, nonce = openssl.bn.text(openssl.random(8)) })
local timestamp = assert(ts.resp_ctx_new(clock.cert, clock.key, POLICY)):sign(request):export()
assert(ts.verify_ctx_new(request, root.cert):verify(timestamp))

save("signature.p7s", signature)
save("timestamp.tsr", timestamp)
save("root.pem", root.cert:export())

-- A recipient needs only the document and those three files.
local trust = x509.store.new { root.cert }
assert(document:seek "set")
local _, signers = assert(cms.verify { message = signature, input = document, trust = trust })
document:close()
assert(ts.verify_ctx_new({ source = signature }, trust):verify(timestamp))
print("signed by " .. signers[1]:subject():oneline())
print("no later than " .. ts.resp_read(timestamp):tst_info():time():tostring())
