---@meta

---@class (partial) openssl
---@field password openssl.mod.password

---Hashes to store in place of passwords.
---@class openssl.mod.password
local passwords = {}

---An algorithm and its costs. A cost of another algorithm raises.
---@class openssl.PasswordOptions
---@field algorithm? "argon2id"|"bcrypt"|"scrypt"|"pbkdf2" default "argon2id"; under FIPS, "pbkdf2" if no cost is given
---@field memory? integer Argon2id, in KiB: default 65536
---@field iterations? integer Argon2id: default 3; PBKDF2: default 600000
---@field lanes? integer Argon2id: default 1
---@field cost? integer bcrypt: from 4 to 20, default 12
---@field n? integer scrypt: a power of two, default 131072
---@field r? integer scrypt: default 8
---@field p? integer scrypt: default 1
---@field digest? "sha256"|"sha512" PBKDF2: default "sha256"

---Hashes a password with a new random salt. Fails rather than leave out a part of the password.
---@param password string
---@param options? openssl.PasswordOptions
---@return string? hash a PHC string, or bcrypt's own form
---@return string? message
---@return integer? code
function passwords.hash(password, options) end

---Checks a password against an Argon2, bcrypt, scrypt or PBKDF2 hash, in PHC's, Django's or passlib's form.
---@param hash string
---@param password string
---@return boolean? matches `false` for a wrong password; `nil` if the hash could not be read or computed
---@return string? message
---@return integer? code
function passwords.verify(hash, password) end

---Whether a hash differs in algorithm or costs from what `hash` makes with `options`, has a shorter salt or digest, or
---cannot be read.
---@param hash string
---@param options? openssl.PasswordOptions
---@return boolean
function passwords.needs_rehash(hash, options) end
