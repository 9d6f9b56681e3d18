-- crypto.rand.
-- LuaCrypto has calls for seeding, so they are passed on.
---@diagnostic disable: deprecated

local check = require "crypto.check"
local openssl = require "openssl.native"

local MOST_BYTES = 2 ^ 30
local SEED_BYTES = 1024

---@class crypto.mod.rand
---@field add fun(seed: string, entropy?: number)
---@field bytes fun(count: integer): string
---@field load fun(path?: string): integer?, string? gives the number of bytes read
---@field pseudo_bytes fun(count: integer): string the same as `bytes`
---@field seed fun(seed: string, entropy?: number) the same as `add`
---@field status fun(): boolean
---@field write fun(path?: string): integer?, string? gives the number of bytes written
local rand = {}

---@param func string
---@return fun(count: integer): string
local function generator(func)
  return function(count)
    local wanted = check.number(func, 1, count)
    check.that(func, 1, wanted >= 0 and wanted <= MOST_BYTES, "must be from 0 to 2^30")
    return check.result(openssl.random(math.floor(wanted)))
  end
end

---@param func string
---@return fun(seed: string, entropy?: number)
local function seeder(func)
  return function(seed, entropy)
    seed = check.string(func, 1, seed)
    local estimate = entropy == nil and #seed or check.number(func, 2, entropy)
    openssl.rand_add(seed, estimate > 0 and estimate or 0)
  end
end

---@param func string
---@param transfer function
---@return fun(path?: string): integer?, string? # the number of bytes
local function seed_file(func, transfer)
  return function(path)
    path = path ~= nil and check.string(func, 1, path) or nil
    check.that(func, 1, not (path and path:find("\0", 1, true)), "string contains a NUL byte")
    local done, count = transfer(path, SEED_BYTES)
    return check.result(done and count)
  end
end

rand.bytes = generator "bytes"
rand.pseudo_bytes = generator "pseudo_bytes"
rand.add = seeder "add"
rand.seed = seeder "seed"
rand.load = seed_file("load", openssl.rand_load)
rand.write = seed_file("write", openssl.rand_write)
rand.status = openssl.rand_status

---Does nothing, like OpenSSL's own `RAND_cleanup` since 1.1.0.
function rand.cleanup() end

return rand
