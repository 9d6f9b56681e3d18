-- One key of each algorithm, made on first use, and ways to show keys to the `openssl` command.
local pkey = require("support.openssl").pkey
local shell = require "support.shell"

-- The command finds the primes, since that search is slow under valgrind.
local function rsa(bits) return pkey.read(shell.openssl("genrsa %s", bits)()) end

local MAKERS = {
  rsa = function() return rsa(2048) end,
  other_rsa = function() return rsa(1024) end,
  dsa = function() return pkey.new("dsa", 1024) end,
  dh = function() return pkey.new "dh" end,
  ec = function() return pkey.new("ec", "P-256") end,
}

local keys = setmetatable({}, {
  __index = function(made, name)
    made[name] = assert(MAKERS[name]())
    return made[name]
  end,
})

--- A new key, also of type "rsa-pss". Where OpenSSL lacks the algorithm, `skip` gets the reason.
function keys.new(alg, skip)
  if alg == "rsa-pss" then return assert(pkey.read(shell.openssl "genpkey -algorithm rsa-pss"())) end
  local key, message = pkey.new(alg)
  if not key and message:find "not offered" then return skip(message) end
  return assert(key, message)
end

--- The path of a PEM file that holds `key`.
function keys.file(key) return shell.file(assert(key:export "pem")) end

--- The `openssl` command's listing of `key`, which must pass its check.
function keys.describe(key)
  return shell.openssl(key:is_private() and "pkey -check -text -noout" or "pkey -pubin -text -noout")(key:export "pem")
end

return keys
