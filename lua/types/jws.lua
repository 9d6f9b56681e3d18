---@meta

---@class (partial) openssl
---@field jws openssl.mod.jws

---JSON Web Signatures in their compact form (RFC 7515): any bytes as a signed token.
---@class openssl.mod.jws
local jws = {}

---@alias openssl.JwsAlgorithm
---| "HS256" # a secret of at least 32 bytes
---| "HS384" # a secret of at least 48 bytes
---| "HS512" # a secret of at least 64 bytes
---| "RS256" # RSA with PKCS#1 v1.5
---| "RS384" # RSA with PKCS#1 v1.5
---| "RS512" # RSA with PKCS#1 v1.5
---| "PS256" # RSA with PSS
---| "PS384" # RSA with PSS
---| "PS512" # RSA with PSS
---| "ES256" # EC on P-256
---| "ES384" # EC on P-384
---| "ES512" # EC on P-521
---| "ES256K" # EC on secp256k1
---| "EdDSA" # Ed25519 or Ed448

---A key, a certificate, a JWK or a JWK set, as an object, a table, text or DER. Any other string is a secret for HMAC.
---@alias openssl.JwsKey openssl.evp_pkey|openssl.x509|openssl.Jwk|openssl.JwkSet|string

---@class openssl.JwsSignOptions
---@field alg openssl.JwsAlgorithm
---@field header? table<string, any> more members for the header; its `kid` picks the key of a set

---Signs bytes. The header gets `alg`, and the `kid` of a JWK.
---@param payload string
---@param key openssl.JwsKey
---@param options openssl.JwsSignOptions
---@return string? token
---@return string? message
---@return integer? code
function jws.sign(payload, key, options) end

---@class openssl.JwsVerifyOptions
---@field algorithms openssl.JwsAlgorithm[] those that the token may use

---Checks a token's signature and header. It does not look into the payload: for claims, use `jwt.verify`.
---@param token string
---@param key openssl.JwsKey
---@param options openssl.JwsVerifyOptions
---@return string? payload
---@return table<string, any>|string header_or_reason
---@return integer? code
function jws.verify(token, key, options) end
