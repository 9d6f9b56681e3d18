---@meta

---@class (partial) openssl
---@field kdf openssl.mod.kdf

---Key derivation. Results are binary.
---@class openssl.mod.kdf
---@field names table<string, string> well-known names, each mapped to itself
local kdf = {}

---@class openssl.Pbkdf2Options
---@field password string
---@field salt string
---@field iterations integer
---@field digest? openssl.Digest default "sha256"
---@field length integer bytes of output

---PBKDF2 with HMAC (RFC 8018).
---@param options openssl.Pbkdf2Options
---@return string? key
---@return string? message
---@return integer? code
function kdf.pbkdf2(options) end

---@class openssl.HkdfOptions
---@field key string
---@field salt? string
---@field info? string
---@field digest? openssl.Digest default "sha256"
---@field length integer bytes of output

---HKDF (RFC 5869), for input that is already a strong secret.
---@param options openssl.HkdfOptions
---@return string? key
---@return string? message
---@return integer? code
function kdf.hkdf(options) end

---@class openssl.ScryptOptions
---@field password string
---@field salt string
---@field n integer the cost, a power of two
---@field r integer the block size
---@field p integer the parallelism
---@field length integer bytes of output

---scrypt (RFC 7914).
---@param options openssl.ScryptOptions
---@return string? key
---@return string? message
---@return integer? code
function kdf.scrypt(options) end

---@class openssl.Argon2idOptions
---@field password string
---@field salt string at least 8 bytes
---@field iterations integer
---@field memory integer in KiB
---@field lanes? integer default 1
---@field secret? string
---@field ad? string associated data
---@field length integer bytes of output

---Argon2id (RFC 9106). Fails before OpenSSL 3.2.
---@param options openssl.Argon2idOptions
---@return string? key
---@return string? message
---@return integer? code
function kdf.argon2id(options) end

---Looks a KDF up.
---@param name string
---@return openssl.kdf? kdf
---@return string? message
---@return integer? code
function kdf.fetch(name) end

---Derives a key with any KDF.
---@param alg string|openssl.kdf
---@param params? openssl.Param[]
---@param length? integer default 16
---@return string? key
---@return string? message
---@return integer? code
function kdf.derive(alg, params, length) end

---Calls `visit` with each KDF of the active providers.
---@param visit fun(kdf: openssl.kdf)
function kdf.iterator(visit) end

---A KDF algorithm.
---@class openssl.kdf: openssl.Object
local algorithm = {}

---Derives a key.
---@param params? openssl.Param[]
---@param length? integer default 16
---@return string? key
---@return string? message
---@return integer? code
function algorithm:derive(params, length) end

---Makes a context without parameters.
---@return openssl.kdf_ctx
function algorithm:new() end

---Its first name.
---@return string
function algorithm:name() end

---The provider's description, if it has one.
---@return string?
function algorithm:description() end

---The name of its provider.
---@return string
function algorithm:provider() end

---Whether `name` is one of its names.
---@param name string
---@return boolean
function algorithm:is_a(name) end

---Calls `visit` with each of its names.
---@param visit fun(name: string)
---@return boolean
function algorithm:iterator(visit) end

---Reads the algorithm's parameters.
---@param wanted? (openssl.Param|string)[] default: all
---@return openssl.Param[]
function algorithm:get_params(wanted) end

---What `get_params` can read.
---@return openssl.Param[]
function algorithm:gettable_params() end

---What can be read from a context.
---@return openssl.Param[]
function algorithm:gettable_ctx_params() end

---What `derive` and a context take.
---@return openssl.Param[]
function algorithm:settable_ctx_params() end

---A KDF with the parameters given so far.
---@class openssl.kdf_ctx: openssl.Object
local kdf_ctx = {}

---Adds `params`, and derives a key.
---@param params? openssl.Param[]
---@param length? integer default 16
---@return string? key
---@return string? message
---@return integer? code
function kdf_ctx:derive(params, length) end

---Adds parameters. Each replaces its earlier value, but TLS1-PRF's seeds add up. A failure changes nothing.
---@param params openssl.Param[]
---@return boolean? ok
---@return string? message
---@return integer? code
function kdf_ctx:set_params(params) end

---Reads the context's parameters.
---@param wanted? (openssl.Param|string)[] default: all
---@return openssl.Param[]
function kdf_ctx:get_params(wanted) end

---What `get_params` can read.
---@return openssl.Param[]
function kdf_ctx:gettable_params() end

---What `set_params` takes.
---@return openssl.Param[]
function kdf_ctx:settable_params() end

---The length of the output: -1 if any will do, 0 if it is not known yet.
---@return integer
function kdf_ctx:size() end

---The algorithm.
---@return openssl.kdf
function kdf_ctx:kdf() end

---An independent copy.
---@return openssl.kdf_ctx
function kdf_ctx:dup() end

---Forgets all parameters.
---@return openssl.kdf_ctx self
function kdf_ctx:reset() end

---Wipes and frees the context.
---@return boolean
function kdf_ctx:close() end
