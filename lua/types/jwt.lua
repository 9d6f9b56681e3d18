---@meta

---@class (partial) openssl
---@field jwt openssl.mod.jwt

---JSON Web Tokens (RFC 7519): signed claims.
---@class openssl.mod.jwt
---@field null lightuserdata JSON's null, equal to `cjson.null`; in a condition it counts as true
local jwt = {}

---Signs claims, and adds none. The header gets `alg`, the `kid` of a JWK, and `typ` unless it has one.
---A value that has no JSON form raises, and so does an `exp`, `nbf`, `iat`, `iss` or `aud` of the wrong type.
---@param claims table<string, any>
---@param key openssl.JwsKey
---@param options openssl.JwsSignOptions
---@return string? token
---@return string? message
---@return integer? code
function jwt.sign(claims, key, options) end

---@class openssl.JwtVerifyOptions
---@field algorithms openssl.JwsAlgorithm[] those that the token may use
---@field issuer? string|string[] `iss` must be one of these
---@field audience? string|string[] `aud` must have one of these; without this option, a token that has `aud` is refused
---@field leeway? number seconds that clocks may differ by, for `exp` and `nbf` (default 0)
---@field time? number in Unix seconds (default now)

---Checks a token's signature, header, times, issuer and audience. A token without `exp` never expires.
---@param token string
---@param key openssl.JwsKey
---@param options openssl.JwtVerifyOptions
---@return table<string, any>? claims
---@return table<string, any>|string header_or_reason
---@return integer? code
function jwt.verify(token, key, options) end

---Marks a table as a JSON array, so that it is written as `[]` when it is empty.
---@param items? any[] gets a metatable (default a new table)
---@return any[] items
function jwt.array(items) end
