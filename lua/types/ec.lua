---@meta

---The numbers of an elliptic-curve key, in upper-case hex.
---@class openssl.ec_key
---@field x? string
---@field y? string
---@field d? string
local ec_key = {}

---The curve's NID as `curve_name`, the point form as `conv_form`, and `priv_key` as a `bn`.
---@param basic? boolean give `x`, `y` and `d` in place of `priv_key`
---@return table<string, openssl.bn|integer>
function ec_key:parse(basic) end

---Lets go of the key, which is wiped once nothing else holds it.
---@return true
function ec_key:close() end
