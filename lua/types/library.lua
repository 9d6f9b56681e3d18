---@meta

---@class (partial) openssl
---@field implementation openssl.mod.implementation
local openssl = {}

---What every object has.
---@class openssl.Object
---@field class string the name that messages and `tostring` show, such as "openssl.x509"

---Tells this module from the other bindings that answer to `require "openssl"`.
---@class openssl.mod.implementation
---@field name "lua-openssl-rs"
---@field version string this module's own version
---@field openssl_built string the OpenSSL that it was compiled against, such as "3.0.19"
---@field openssl_running string the OpenSSL that it runs on
---@field vendored boolean whether that OpenSSL is embedded in the module

---What the running OpenSSL can tell of its build.
---@alias openssl.BuildFact "OPENSSL_VERSION"|"OPENSSL_CFLAGS"|"OPENSSL_BUILT_ON"|"OPENSSL_PLATFORM"|"OPENSSL_DIR"

---The versions of the lua-openssl API, of Lua and of the running OpenSSL. An `openssl.BuildFact` gives that fact alone.
---@param numeric? false with `true`, three numbers instead
---@return string api
---@return string lua
---@return string openssl
---@overload fun(numeric: true): integer, integer, integer
---@overload fun(fact: openssl.BuildFact): string
function openssl.version(numeric) end

---Whether OpenSSL has its own code for a TLS extension.
---@param number integer the extension's type, such as 16 for ALPN
---@return boolean
function openssl.handles_tls_extension(number) end

---The names of the digests, ciphers, key types, TLS compression methods or EC curves that OpenSSL knows.
---@param kind "digests"|"ciphers"|"pkeys"|"comps"|"curves"
---@return string[]
function openssl.list(kind) end

---Compares two strings in a time that depends only on their lengths.
---@param a string
---@param b string
---@return boolean
function openssl.equals(a, b) end

---The last failure on this thread, which is then forgotten. Nothing if there is none.
---@param verbose? boolean add a third result
---@return integer? code
---@return string? text in OpenSSL's form, "error:CODE:library::reason", if OpenSSL reported it
---@return string? account what `errors` would give
function openssl.error(verbose) end

---The last failure in full, which is then forgotten: its message, then a line for each of OpenSSL's reports.
---@return string account empty if there is no failure
function openssl.errors() end

---Forgets the last failure.
function openssl.clear_error() end

---Random bytes that are fit for keys.
---@param length integer from 0 to 2^30
---@param strong? boolean changes nothing, except that a second result is given
---@return string bytes
---@return true? strong
function openssl.random(length, strong) end

---Mixes `seed` into the generator. OpenSSL seeds itself, so this is never needed.
---@deprecated Use `openssl.random`. It needs no seeding.
---@param seed string
---@param entropy? number in bytes (default: the length of `seed`)
function openssl.rand_add(seed, entropy) end

---Mixes the start of a file into the generator.
---@deprecated Use `openssl.random`. It needs no seed file.
---@param path? string default: `$RANDFILE`, else `$HOME/.rnd`
---@param most? integer bytes to read (default 2048), or -1 for the whole file
---@return true? ok
---@return integer|string count_or_message
function openssl.rand_load(path, most) end

---Writes random bytes to a file that only its owner can read.
---@deprecated Use `openssl.random`. It needs no seed file.
---@param path? string default: `$RANDFILE`, else `$HOME/.rnd`
---@return true? ok
---@return integer|string count_or_message
function openssl.rand_write(path) end

---Whether the generator is seeded.
---@deprecated Use `openssl.random`. It needs no seeding.
---@return boolean
function openssl.rand_status() end
