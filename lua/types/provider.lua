---@meta

---@class (partial) openssl
---@field provider openssl.mod.provider
---@field param openssl.mod.param
local openssl = {}

---Tells whether FIPS mode is on, or sets it for the process. Turning it on loads the FIPS provider.
---@param on? boolean
---@return boolean? result the mode, or `true` once it is set
---@return string? message
---@return integer? code
function openssl.FIPS_mode(on) end

---@class openssl.FetchOptions
---@field provider? string the name of a loaded provider
---@field properties? string a query such as "fips=yes"

---A parameter of a MAC or a KDF.
---@class openssl.Param
---@field name string
---@field data? string|integer
---@field data_type? integer in results: 1 integer, 2 unsigned integer, 4 text, 5 bytes

---Names of parameters, and their types.
---@class openssl.mod.param
---@field kdf table<string, { type: integer, number_type: string? }>
---@field rsa table<string, { type: integer, number_type: string? }>

---OpenSSL's sources of algorithms.
---@class openssl.mod.provider
local providers = {}

---Loads a provider for the whole process. The default provider stays.
---@param name string a name, or the path of a module
---@param retain? boolean ignored
---@return openssl.provider? provider
---@return string? message
---@return integer? code
function providers.load(name, retain) end

---Like `load`, but gives `nil` unless the provider is active already.
---@param name string
---@return openssl.provider?
function providers.get(name) end

---The names of the active providers, sorted.
---@return string[]
function providers.list() end

---One loading of a provider.
---@class openssl.provider: openssl.Object
local provider = {}

---The name that it was loaded by.
---@return string
function provider:name() end

---Whether the provider is active, through this handle or another.
---@return boolean
function provider:available() end

---Reads parameters such as "name", "version", "buildinfo" and "status". Unknown ones are left out.
---@param names string[]
---@return table<string, string|integer>
function provider:get_params(names) end

---Runs the provider's own tests.
---@return boolean passed
function provider:self_test() end

---Gives this loading back. Objects from the provider keep working.
---@return boolean unloaded `false` the second time
function provider:unload() end
