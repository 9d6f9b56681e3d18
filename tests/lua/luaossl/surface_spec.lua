-- Everything that a program can name in Debian's luaossl is in the drop-in, with the same type and value.
local luaossl = require "support.luaossl"

--- Patterns for the names that may be absent or differ, and why. top_level_spec.lua checks those of `openssl`.
local EXCEPTIONS = {
  ["%*%.__gc$"] = "a class learns its finaliser from its first object",
  ["^openssl%.[%u_]*VERSION_[NT]"] = "the original names the OpenSSL that it was compiled against",
  ["^openssl%.SSLEAY_"] = "these are strings, since lua-openssl's `version` takes any number for `true`",
  ["^openssl%.NO_"] = "these depend on how OpenSSL was built",
  ["store%.CERT_DIR$"] = "each build of OpenSSL has a folder of its own",
  ["store%.CERT_FILE$"] = "each build of OpenSSL has a folder of its own",
}

local MODULES = [[
  auxlib bignum cipher des digest hmac kdf ocsp.basic ocsp.response pkcs12 pkey pubkey rand ssl ssl.context
  x509 x509.altname x509.chain x509.crl x509.csr x509.extension x509.name x509.store x509.verify_param
]]

--- Fills `places` with each module, and with each class's metatable and methods. The original has its classes in the
--- registry.
local FIND = [[
  places = {}
  local class = package.loaded["openssl.shim.class"]
  if class then
    local new = class.new
    function class.new(name, methods, ...)
      local made = new(name, methods, ...)
      places[name], places[name .. ":"] = made.metatable, methods
      return made
    end
  end
  for name in (%q):gmatch "%%S+" do places["openssl." .. name] = require("openssl." .. name) end
  places.openssl = require "openssl"
  for name, metatable in pairs(debug.getregistry()) do
    if tostring(name):find "%%*$" and name ~= "FILE*" and not places[name] then
      local index = metatable.__index
      -- A key's methods lie behind a C function, whose upvalues Lua 5.1 hides.
      if type(index) == "function" then index = select(2, debug.getupvalue(index, 1)) end
      places[name], places[name .. ":"] = metatable, index
    end
  end
  function describe(value) return type(value) == "table" and "table" or show(value) end
]]

local LIST = [[
  for place, members in pairs(places) do
    for name, value in pairs(members) do print(place, name, describe(value)) end
  end
]]

local LOOK_UP = [[
  for place, name in (%q):gmatch "(%%S+)\t(%%S+)\t[^\n]*" do
    print(place, name, describe((places[place] or {})[name]))
  end
]]

local function by_name(listing)
  local values = {}
  for place, name, value in listing:gmatch "(%S+)\t(%S+)\t([^\n]*)" do
    values[place .. (place:find ":$" and "" or ".") .. name] = value
  end
  return values
end

local function is_excepted(name)
  for pattern in pairs(EXCEPTIONS) do
    if name:find(pattern) then return true end
  end
end

describe("the drop-in for luaossl", function()
  it("has each module, function, method, metamethod and constant of the original", function()
    if not luaossl.original() then return pending "Debian's luaossl is not installed" end
    local find = FIND:format(MODULES)
    local listing = luaossl.theirs(find .. LIST)
    local theirs, ours = by_name(listing), by_name(luaossl.ours(find .. LOOK_UP:format(listing)))
    assert.equal("function", theirs["X509*:getSubject"])
    assert.equal("1", theirs["openssl.ssl.context.VERIFY_PEER"])

    local gaps = {}
    for name, value in pairs(theirs) do
      if ours[name] ~= value and not is_excepted(name) then
        gaps[#gaps + 1] = ("%s is %s, not %s"):format(name, tostring(ours[name]), value)
      end
    end
    table.sort(gaps)
    assert(#gaps == 0, "\n" .. table.concat(gaps, "\n"))
  end)
end)
