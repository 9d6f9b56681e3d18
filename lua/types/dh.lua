---@meta

---The numbers of a Diffie-Hellman key, in upper-case hex.
---@class openssl.dh
---@field p string
---@field q? string
---@field g string
---@field pub_key? string
---@field priv_key? string
local dh = {}

---The same numbers as `bn`, with `bits` and `size`.
---@return table<string, openssl.bn|integer>
function dh:parse() end

---Lets go of the key, which is wiped once nothing else holds it.
---@return true
function dh:close() end
