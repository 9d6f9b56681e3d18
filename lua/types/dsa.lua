---@meta

---@class (partial) openssl
---@field dsa openssl.mod.dsa

---DSA keys. `pkey.new(key)` makes one ready to sign.
---@class openssl.mod.dsa
---@deprecated Use `openssl.pkey`.
local dsa = {}

---Generates a key pair in a new group.
---@deprecated Use `openssl.pkey.new`. With `"dsa"`, it gives a key that is ready to sign.
---@param bits? integer default 2048
---@param seed? string ignored
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return openssl.dsa? key
---@return string? message
---@return integer? code
function dsa.generate_key(bits, seed, engine) end

---The numbers of a DSA key, in upper-case hex.
---@class openssl.dsa: openssl.Object
---@field p string
---@field q string
---@field g string
---@field pub_key? string
---@field priv_key? string
local dsa_key = {}

---The same numbers as `bn`, with `bits`.
---@return table<string, openssl.bn|integer>
function dsa_key:parse() end

---Accepts an engine that leaves the algorithm to OpenSSL, and fails for one with its own code.
---@param engine openssl.engine
---@return true? accepted
---@return string? message
---@return integer? code
function dsa_key:set_engine(engine) end

---Lets go of the key, which is wiped once nothing else holds it.
---@return true
function dsa_key:close() end
