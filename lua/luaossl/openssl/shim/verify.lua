-- The check of a chain behind `store:verify` and `cert:verify`.
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local x509 = require("openssl.native").x509

local verify_in = x509.store.new().verify --[[@as function]]

---The caller has checked the arguments' classes.
---@param label string for an error
---@param certificate luaossl.Certificate
---@param store? luaossl.Store without one, nothing is trusted
---@param chain? luaossl.Chain intermediates
---@param params? luaossl.VerifyParam
---@return boolean ok
---@return luaossl.Chain|string proof the chain up to the root, or the reason
return function(label, certificate, store, chain, params)
  local path, reason, depth = verify_in(store or x509.store.new(), certificate, chain, params)
  if depth then return false, reason end
  return true, classes.Chain.from_array(check.result(label, path, reason))
end
