-- A root and people under it, made by the `openssl` command on first use. Each is
-- { cert, key, path, key_path }.
local openssl = require "support.openssl"
local shell = require "support.shell"

local EC = "ec -pkeyopt ec_paramgen_curve:P-256"
local RECIPES = {
  root = { EC },
  stranger = { EC },
  office = { EC, "root" },
  alice = { "rsa:2048", "root" },
  bob = { "rsa:2048", "root" },
  carol = { EC, "office" },
}

return setmetatable({}, {
  __index = function(made, name)
    local algorithm, issuer = RECIPES[name][1], RECIPES[name][2]
    local path, key_path = shell.file(), shell.file()
    local command = "req -x509 -noenc -days 2 -subj %s -out %s -keyout %s -newkey " .. algorithm
    if issuer then
      command = ("%s -CA %s -CAkey %s"):format(command, made[issuer].path, made[issuer].key_path)
    end
    shell.openssl(command, "/CN=" .. name, path, key_path)()
    local cert, key = assert(openssl.x509.read(shell.read(path))), assert(openssl.pkey.read(shell.read(key_path)))
    made[name] = { cert = cert, key = key, path = path, key_path = key_path }
    return made[name]
  end,
})
