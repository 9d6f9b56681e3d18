---@meta

---The numbers of a DSA key, in upper-case hex.
---@class openssl.dsa
---@field p string
---@field q string
---@field g string
---@field pub_key? string
---@field priv_key? string
local dsa = {}

---The same numbers as `bn`, with `bits`.
---@return table<string, openssl.bn|integer>
function dsa:parse() end

---Lets go of the key, which is wiped once nothing else holds it.
---@return true
function dsa:close() end
