---@meta

---@class (partial) openssl
---@field csr openssl.mod.csr

---@class (partial) openssl.mod.x509
---@field req openssl.mod.x509.req

---@class openssl.x509_req_options
---@field key openssl.evp_pkey|string the private key, which signs
---@field subject? openssl.x509_name|table|string may be left out if there is an alternative name
---@field dns? string|string[]
---@field ip? string|string[]
---@field email? string|string[]
---@field uri? string|string[]

---@class openssl.mod.x509.req
local req = {}

---A signed certificate request, from one table of options. Given a subject instead, the request is signed if there
---is a `key`. Without a subject, the key may come first.
---@param subject? openssl.x509_name|table|string
---@param key? openssl.evp_pkey
---@param digest? openssl.Digest default SHA-256
---@return openssl.x509_req? request
---@return string? message
---@overload fun(options: openssl.x509_req_options): openssl.x509_req?, string?
---@overload fun(key: openssl.evp_pkey, digest?: openssl.Digest): openssl.x509_req?, string?
function req.new(subject, key, digest) end

---Reads the first request of PEM, DER or bare base64. Its signature is not checked.
---@param data string|openssl.bio
---@param format? "auto"|"pem"|"der" "pem" refuses binary, and "der" refuses text
---@return openssl.x509_req? request
---@return string? message
function req.read(data, format) end

---The 2014 manual's module.
---@class openssl.mod.csr
---@deprecated Use `openssl.x509.req`.
local csr = {}

---A signed request.
---@deprecated Use `openssl.x509.req.new`. It takes the subject first, and extensions are added to the request.
---@param key openssl.evp_pkey
---@param subject openssl.x509_name|table|string
---@param attributes? table from names to text, such as `{ challengePassword = "x" }`
---@param extensions? table|string
---@param digest? openssl.Digest default SHA-256
---@return openssl.x509_req? request
---@return string? message
function csr.new(key, subject, attributes, extensions, digest) end

---The same as `x509.req.read`.
---@deprecated Use `openssl.x509.req.read`.
---@param data string|openssl.bio
---@param format? "auto"|"pem"|"der"
---@return openssl.x509_req? request
---@return string? message
function csr.read(data, format) end

---A certificate request. After a change, sign it again.
---@class openssl.x509_req: openssl.Object
local request = {}

---The number of attributes. All the extensions count as one.
---@return integer
function request:attr_count() end

---The attribute at `position`, from 0; with an explicit `nil` after it, the attribute is also removed. Given
---attributes instead, adds them.
---@param position integer
---@return openssl.x509_attribute?
---@overload fun(self: openssl.x509_req, position: integer, remove: nil): openssl.x509_attribute?
---@overload fun(self: openssl.x509_req, attributes: openssl.x509_attribute|table): true?, string?
function request:attribute(position) end

---Whether `key` is the request's.
---@param key openssl.evp_pkey
---@return true? matches
---@return string? message
function request:check(key) end

---What the request asks for, as plain Lua data. Fails if a fact is damaged or given twice. Nothing is verified.
---@return openssl.x509_req_details? details
---@return string? message
function request:details() end

---The binary hash of the request's DER.
---@param alg? openssl.Digest default SHA-256
---@return string? hash
---@return string? message
function request:digest(alg) end

---A copy.
---@return openssl.x509_req
function request:dup() end

---The signed request as PEM or DER. One that was made or changed here needs a signature that holds.
---@param format? "pem"|"der" default "pem"
---@param notext? boolean `false` puts a readable description before the PEM
---@return string? data
---@return string? message
function request:export(format, notext) end

---The requested extensions, or `nil` for none. Given extensions, adds them in place of any of the same type.
---@return openssl.x509_extension[]?
---@overload fun(self: openssl.x509_req, extensions: table|string): true?, string?
function request:extensions() end

---The 2014 manual's name for `public`.
---@deprecated Use `openssl.x509_req:public`.
---@return openssl.evp_pkey? key
---@return string? message
function request:get_public() end

---`version`, `subject`, `extensions`, `sig_alg`, `signature` and `req_info`. That holds the first three again,
---`attributes`, and `pubkey = { algorithm, pubkey }`.
---@return table? fields
---@return string? message
function request:parse() end

---Gets or sets the subject's public key.
---@return openssl.evp_pkey? key
---@return string? message
---@overload fun(self: openssl.x509_req, key: openssl.evp_pkey): true?, string?
function request:public() end

---With a key, signs the request, which takes that key if it has none. With no argument, gives the bytes to sign
---elsewhere; with a string, attaches that signature. With a certificate (or `nil`, to self-sign) and a key, checks
---the request and issues a certificate. Its options are `serialNumber` (a string is hex; default random), `num_days`
---(default 365), `digest` and `version`.
---@param key openssl.evp_pkey
---@param digest? openssl.Digest default SHA-256
---@param options? openssl.Sm2Options
---@return true? signed
---@return string? message
---@overload fun(self: openssl.x509_req): string?, string?
---@overload fun(self: openssl.x509_req, signature: string, digest?: openssl.Digest): true?, string?
---@overload fun(self, ca: openssl.x509?, key: openssl.evp_pkey, options?: table, exts?: table): openssl.x509?
function request:sign(key, digest, options) end

---Gets or sets the subject.
---@return openssl.x509_name
---@overload fun(self: openssl.x509_req, subject: openssl.x509_name|table|string): true
function request:subject() end

---A self-signed certificate with a random serial.
---@param key openssl.evp_pkey
---@param days? integer default 365
---@param digest? openssl.Digest default SHA-256
---@return openssl.x509? certificate
---@return string? message
function request:to_x509(key, days, digest) end

---Whether the request was signed, as it stands, with the key that it holds.
---@param key? openssl.evp_pkey the key that it must hold
---@param options? openssl.Sm2Options
---@return boolean valid
---@return string? message
function request:verify(key, options) end

---Gets or sets the version. Only 0 is defined.
---@return integer
---@overload fun(self: openssl.x509_req, version: integer): true?, string?
function request:version() end
