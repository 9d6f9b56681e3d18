-- Evaluates both cells of each row in the table that maps luaossl's calls to ours.
local openssl = require "support.openssl"
local shell = require "support.shell"

local TABLE = shell.read "docs/drop-ins/migrating.md":match "\n| luaossl, [^\n]*\n[^\n]*\n(.-\n)\n"

local function evaluate(expression, names)
  local chunk = assert((loadstring or load)("return " .. expression, expression, "t", names))
  return (setfenv and setfenv(chunk, names) or chunk)()
end

describe("the guide to moving from luaossl", function()
  it("pairs calls that give the same result #slow", function()
    if not pcall(require, "_openssl") then return pending "luaossl is not installed for this interpreter" end

    local key, root_key = openssl.pkey.new "rsa", openssl.pkey.new "rsa"
    local root = assert(openssl.x509.issue { subject = "/CN=Root", key = root_key, ca = true })
    local cert = assert(openssl.x509.issue { subject = "/CN=Leaf", key = key, issuer = root, issuer_key = root_key })
    local shared = { __index = {
      data = "data", secret = ("k"):rep(32), iv = ("i"):rep(16), salt = "salt", n = 1000,
      key_pem = key:export(), cert_pem = cert:export(), signature = key:sign "data",
    } }

    local ours = setmetatable({ openssl = openssl, key = key, cert = cert, root = root }, shared)
    local theirs = setmetatable({ store = require "openssl.x509.store" }, shared)
    for part in ("bignum cipher digest hmac kdf pkey x509"):gmatch "%S+" do
      theirs[part] = require("openssl." .. part)
    end
    theirs.key = theirs.pkey.new(key:export())
    theirs.cert, theirs.root = theirs.x509.new(cert:export()), theirs.x509.new(root:export())

    for row in TABLE:gmatch "[^\n]+" do
      local before, after = assert(row:match "^| `(.-)` | `(.-)` |$")
      assert.equal(assert(evaluate(before, theirs)), (evaluate(after, ours)), row)
    end
  end)
end)
