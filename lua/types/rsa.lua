---@meta

---The numbers of an RSA key, in upper-case hex.
---@class openssl.rsa
---@field n string
---@field e string
---@field d? string
---@field p? string
---@field q? string
---@field dmp1? string
---@field dmq1? string
---@field iqmp? string
local rsa = {}

---The same numbers as `bn`, with `bits` and `size`.
---@return table<string, openssl.bn|integer>
function rsa:parse() end

---Lets go of the key, which is wiped once nothing else holds it.
---@return true
function rsa:close() end
