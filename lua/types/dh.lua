---@meta

---@class (partial) openssl
---@field dh openssl.mod.dh

---Diffie-Hellman groups and keys. The constants are the bits that `check` reports.
---@class openssl.mod.dh
---@field DH_CHECK_P_NOT_PRIME integer
---@field DH_CHECK_P_NOT_SAFE_PRIME integer
---@field DH_UNABLE_TO_CHECK_GENERATOR integer
---@field DH_NOT_SUITABLE_GENERATOR integer
---@field DH_CHECK_Q_NOT_PRIME integer
---@field DH_CHECK_INVALID_Q_VALUE integer
---@field DH_CHECK_INVALID_J_VALUE integer
---@field DH_CHECK_PUBKEY_TOO_SMALL integer
---@field DH_CHECK_PUBKEY_TOO_LARGE integer
---@field DH_CHECK_PUBKEY_INVALID integer
local dh = {}

---A group without a key: RFC 7919's if it has one of this size and generator, else a new one.
---@param bits? integer default 2048
---@param generator? integer default 2
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return openssl.dh? group
---@return string? message
---@return integer? code
function dh.generate_parameters(bits, generator, engine) end

---The names of the bits that `check` reported, without their `DH_`.
---@param problems integer
---@param public? boolean whether they came from the check of a public value
---@return string[]
function dh.problems(problems, public) end

---The numbers of a Diffie-Hellman key, in upper-case hex.
---@class openssl.dh: openssl.Object
---@field p string
---@field q? string
---@field g string
---@field pub_key? string
---@field priv_key? string
local dh_key = {}

---The same numbers as `bn`, with `bits` and `size`.
---@return table<string, openssl.bn|integer>
function dh_key:parse() end

---A new key pair in the same group. This object stays as it is.
---@return openssl.dh? key
---@return string? message
---@return integer? code
function dh_key:generate_key() end

---Checks the group, or else a peer's public value in it.
---@param public? openssl.bn|string a string holds big-endian bytes
---@return boolean? valid
---@return integer|string problems the bits, 0 if valid; or the message
---@return integer? code
function dh_key:check(public) end

---Lets go of the key, which is wiped once nothing else holds it.
---@return true
function dh_key:close() end
