---@meta

---A name such as "sha256", a NID, or an object that stands for a digest.
---@alias openssl.Digest string|integer|openssl.asn1_object|openssl.evp_digest

---@class (partial) openssl
---@field digest openssl.mod.digest
---@field hmac openssl.mod.hmac

---Calling the table itself is `digest.digest`.
---@class (partial) openssl.mod.digest
---@overload fun(alg: openssl.Digest, message: string, raw?: boolean): string
local digest = {}

---Hashes `message`.
---@param alg openssl.Digest
---@param message string
---@param raw? boolean binary instead of lower-case hex
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string hash
function digest.digest(alg, message, raw, engine) end

---Looks an algorithm up. An unknown name raises.
---@param alg openssl.Digest
---@return openssl.evp_digest
function digest.get(alg) end

---Looks an algorithm up by provider or properties. An unknown name fails, and does not raise.
---@param name string
---@param options? openssl.FetchOptions
---@return openssl.evp_digest? algorithm
---@return string? message
---@return integer? code
function digest.fetch(name, options) end

---The names that OpenSSL knows, sorted. Some may need a provider that is not installed.
---@param aliases? boolean include aliases (default true)
---@return string[]
function digest.list(aliases) end

---Starts a digest that is fed in pieces.
---@param alg openssl.Digest
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return openssl.evp_digest_ctx
function digest.new(alg, engine) end

---A digest algorithm.
---@class (partial) openssl.evp_digest: openssl.Object
local evp_digest = {}

---Hashes `message`.
---@param message string
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string hash in binary
function evp_digest:digest(message, engine) end

---The 2014 manual's name for `digest`.
---@deprecated Use `openssl.evp_digest:digest`.
---@param message string
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string hash in binary
function evp_digest:evp_digest(message, engine) end

---Describes the algorithm.
---@return { nid: integer, name: string, size: integer, block_size: integer, pkey_type: integer, flags: integer }
function evp_digest:info() end

---The name of its provider.
---@return string
function evp_digest:get_provider_name() end

---Starts a digest that is fed in pieces.
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return openssl.evp_digest_ctx
function evp_digest:new(engine) end

---Like `new`, but the context's `final` gives binary by default.
---@deprecated Use `openssl.evp_digest:new`. Its context gives binary with `final(true)`.
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return openssl.evp_digest_ctx
function evp_digest:init(engine) end

---A digest in progress.
---@class (partial) openssl.evp_digest_ctx: openssl.Object
local evp_digest_ctx = {}

---Adds input.
---@param data string
---@return true
function evp_digest_ctx:update(data) end

---The hash of the input so far. It can be asked for again, and more input can follow.
---@param last? string input to add first
---@param raw? boolean binary instead of lower-case hex
---@return string hash
---@overload fun(self: openssl.evp_digest_ctx, raw: boolean): string
function evp_digest_ctx:final(last, raw) end

---Forgets the input.
---@return true
function evp_digest_ctx:reset() end

---An independent copy, with the input so far.
---@return openssl.evp_digest_ctx
function evp_digest_ctx:clone() end

---Describes the algorithm; `type` is its NID.
---@return { size: integer, block_size: integer, type: integer, digest: openssl.evp_digest }
function evp_digest_ctx:info() end

---Frees the context now.
---@return true
function evp_digest_ctx:close() end

---Calling the table itself is `hmac.hmac`.
---@class openssl.mod.hmac
---@overload fun(alg: openssl.Digest, message: string, key: string, raw?: boolean): string
local hmac = {}

---The HMAC of `message`. Compare tags with `openssl.equals`.
---@param alg openssl.Digest
---@param message string
---@param key string of any length
---@param raw? boolean binary instead of lower-case hex
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string tag
function hmac.hmac(alg, message, key, raw, engine) end

---Another name for `hmac.hmac`.
---@deprecated Use `openssl.hmac.hmac`.
---@param alg openssl.Digest
---@param message string
---@param key string
---@param raw? boolean
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string tag
function hmac.digest(alg, message, key, raw, engine) end

---Starts an HMAC that is fed in pieces.
---@param alg openssl.Digest
---@param key string
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return openssl.hmac_ctx
function hmac.new(alg, key, engine) end

---An HMAC in progress.
---@class openssl.hmac_ctx: openssl.Object
local hmac_ctx = {}

---Adds input.
---@param data string
---@return true
function hmac_ctx:update(data) end

---The tag of the input so far. It can be asked for again, and more input can follow.
---@param last? string input to add first
---@param raw? boolean binary instead of lower-case hex
---@return string tag
---@overload fun(self: openssl.hmac_ctx, raw: boolean): string
function hmac_ctx:final(last, raw) end

---Forgets the input and keeps the key.
---@return true
function hmac_ctx:reset() end

---An independent copy, with the key and the input so far.
---@return openssl.hmac_ctx
function hmac_ctx:clone() end

---The length of the tag in bytes.
---@return integer
function hmac_ctx:size() end

---Wipes the key and frees the context now.
---@return true
function hmac_ctx:close() end
