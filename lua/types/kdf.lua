---@meta

---@class (partial) openssl
---@field kdf openssl.mod.kdf

---Key derivation. Results are binary.
---@class openssl.mod.kdf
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
