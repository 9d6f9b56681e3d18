-- luaossl's `openssl.ocsp.basic`: the signed part of an OCSP response.
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"

---The signed part of a response.
---@class luaossl.OcspBasic
local methods = {}
local Basic = classes.define("OcspBasic", "OCSP_BASICRESP*", methods)

---Checks who signed the response. It reads no status and no time: `true` does not mean "not revoked".
---@param certificates? luaossl.Chain where else to look for the signer and its issuers
---@param store? luaossl.Store without one, nothing is trusted
---@param flags? integer a sum of this module's constants
---@return boolean ok
---@return string? reason
function methods:verify(certificates, store, flags)
  Basic.check("verify", 0, self)
  if certificates then classes.Chain.check("verify", 1, certificates) end
  if store then classes.Store.check("verify", 2, store) end
  flags = check.integer("verify", 3, flags, 0)
  check.that("verify", 3, flags >= 0 and flags < 2 ^ 32, "out of range")
  local ok, reason = Basic.native.verify_signer(self, certificates or nil, store or nil, flags)
  if ok then return true end
  return false, reason
end

---@class luaossl.mod.ocsp.basic
---@field interpose fun(name: string, replacement: any): any replaces a method or metamethod, and gives the old one
---@field NOINTERN integer does not look for the signer among the response's certificates
---@field NOSIGS integer does not check the signature
---@field NOCHAIN integer builds the chain from the store alone
---@field NOVERIFY integer does not check the signer's chain or authority
---@field NOEXPLICIT integer gives no authority to a root that is marked as trusted for OCSP
---@field NOCHECKS integer does not check that the signer may speak for the issuer
---@field TRUSTOTHER integer trusts a signer that is among the given certificates
local basic = {
  NOINTERN = 0x2,
  NOSIGS = 0x4,
  NOCHAIN = 0x8,
  NOVERIFY = 0x10,
  NOEXPLICIT = 0x20,
  NOCHECKS = 0x100,
  TRUSTOTHER = 0x200,
  interpose = Basic.interpose,
}

return basic
