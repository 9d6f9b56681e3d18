---@meta openssl.native

---@class (partial) openssl
local openssl = {}

return openssl
