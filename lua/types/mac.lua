---@meta

---@class (partial) openssl
---@field mac openssl.mod.mac

---Every MAC that providers offer.
---@class openssl.mod.mac
local macs = {}

---Looks a MAC up, such as "GMAC", "KMAC128", "POLY1305" or "SIPHASH".
---@param name string
---@param properties? string
---@return openssl.mac? mac
---@return string? message
---@return integer? code
function macs.new(name, properties) end

---Starts a MAC. A digest means HMAC, and a CBC cipher CMAC.
---@param alg openssl.mac|openssl.Digest|openssl.evp_cipher
---@param key string
---@param params? openssl.Param[] only with an `openssl.mac`
---@return openssl.mac_ctx? context
---@return string? message
---@return integer? code
function macs.ctx(alg, key, params) end

---The same as `hmac.hmac`.
---@deprecated Use `openssl.hmac.hmac`.
---@param alg openssl.Digest
---@param message string
---@param key string
---@param raw? boolean binary instead of lower-case hex
---@return string tag
function macs.mac(alg, message, key, raw) end

---A MAC algorithm.
---@class openssl.mac: openssl.Object
local mac = {}

---Whether `name` is one of its names.
---@param name string
---@return boolean
function mac:is_a(name) end

---All its names.
---@return string[]
function mac:names() end

---The name of its provider.
---@return string
function mac:provider() end

---Reads the algorithm's parameters.
---@param wanted? (openssl.Param|string)[] default: all
---@return openssl.Param[]
function mac:get_params(wanted) end

---A MAC in progress.
---@class openssl.mac_ctx: openssl.Object
local mac_ctx = {}

---Adds input.
---@param data string
---@return boolean
function mac_ctx:update(data) end

---The tag of the input so far. `last` may be left out before `raw`.
---@param last? string|boolean
---@param raw? boolean binary instead of lower-case hex
---@return string tag
function mac_ctx:final(last, raw) end

---The bytes in a tag.
---@return integer
function mac_ctx:size() end

---An independent copy.
---@return openssl.mac_ctx
function mac_ctx:dup() end

---The algorithm.
---@return openssl.mac
function mac_ctx:mac() end

---Reads the context's parameters.
---@return openssl.Param[]
function mac_ctx:params() end

---Wipes and frees the context.
---@return boolean
function mac_ctx:close() end
