---@meta

---@class (partial) openssl
---@field srp openssl.mod.srp

---SRP-6a with SHA-1, as in RFC 5054. Both functions fail on an OpenSSL that was built without SRP.
---@class openssl.mod.srp
local srp = {}

---One of the groups of RFC 5054.
---@param id string "1024", "1536", "2048", "3072", "4096", "6144" or "8192"
---@return openssl.srp_gn? group
---@return string? message
---@return integer? code
function srp.get_default_gN(id) end

---The secret x that a password stands for.
---@param salt openssl.bn
---@param user string
---@param password string
---@return openssl.bn? x
---@return string? message
---@return integer? code
function srp.calc_x(salt, user, password) end

---A prime N and a generator g.
---@class openssl.srp_gn: openssl.Object
local srp_gn = {}

---What the server stores for a user: a new salt of 20 bytes, and the verifier.
---@param user string
---@param password string
---@return openssl.bn salt
---@return openssl.bn verifier
function srp_gn:create_verifier(user, password) end

---The client's values for one exchange.
---@param bits? integer the size of the secret, from 128 to 8192 (default 256)
---@return openssl.bn A to send
---@return openssl.bn a to keep secret
function srp_gn:calc_a(bits) end

---The server's values for one exchange.
---@param verifier openssl.bn
---@param bits? integer the size of the secret, from 128 to 8192 (default 256)
---@return openssl.bn? B to send
---@return openssl.bn|string b to keep secret, or the message of a failure
---@return integer? code
function srp_gn:calc_b(verifier, bits) end

---The hash of both public values. It fails unless each is from 1 to N - 1.
---@param A openssl.bn
---@param B openssl.bn
---@return openssl.bn? u
---@return string? message
---@return integer? code
function srp_gn:calc_u(A, B) end

---The same as `srp.calc_x`.
---@param salt openssl.bn
---@param user string
---@param password string
---@return openssl.bn? x
---@return string? message
---@return integer? code
function srp_gn:calc_x(salt, user, password) end

---The shared secret, for the client. It fails unless `B` is from 1 to N - 1.
---@param B openssl.bn
---@param x openssl.bn
---@param a openssl.bn
---@param u openssl.bn
---@return openssl.bn? key
---@return string? message
---@return integer? code
function srp_gn:calc_client_key(B, x, a, u) end

---The shared secret, for the server. It fails unless `A` is from 1 to N - 1.
---@param A openssl.bn
---@param verifier openssl.bn
---@param u openssl.bn
---@param b openssl.bn
---@return openssl.bn? key
---@return string? message
---@return integer? code
function srp_gn:calc_server_key(A, verifier, u, b) end
