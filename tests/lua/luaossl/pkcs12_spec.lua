local luaossl = require "support.luaossl"
local shell = require "support.shell"

local source

local function setup()
  if source then return source end
  local function run(command) return (shell.run("openssl " .. command)) end
  local made, paths = {}, {}
  for _, name in ipairs { "A", "B", "C" } do
    made[name .. "_KEY"] = run "genpkey -algorithm EC -pkeyopt group:P-256"
    made[name] = run("req -new -x509 -subj /CN=" .. name .. " -key " .. shell.file(made[name .. "_KEY"]))
    paths[name] = shell.file(made[name .. "_KEY"] .. made[name])
  end
  local others = shell.file(made.C .. made.B)
  for name, options in pairs {
    FULL = "-passout pass:secret -name one -in " .. paths.A .. " -certfile " .. others,
    OPEN = "-passout pass: -in " .. paths.A,
    NO_KEY = "-passout pass:secret -nokeys -in " .. others,
    NO_CERTS = "-passout pass:secret -nocerts -in " .. paths.A,
    NO_MAC = "-passout pass:secret -nomac -certpbe NONE -in " .. paths.A,
  } do
    made[name] = run("pkcs12 -export " .. options)
  end
  source = [[
    pkcs12, pkey, x509 = require "openssl.pkcs12", require "openssl.pkey", require "openssl.x509"
    function chain(...)
      local list = require("openssl.x509.chain").new()
      for _, text in ipairs { ... } do list:add(x509.new(text)) end
      return list
    end
    function parse(...)
      local key, own, others = pkcs12.parse(...)
      local texts = others and {}
      if others then
        for index, certificate in getmetatable(others).__pairs(others) do texts[index] = tostring(certificate) end
      end
      return key and key:toPEM "private", own and tostring(own), texts
    end
    function through(options) return parse(tostring(pkcs12.new(options)), options.password) end
  ]]
  for name, bytes in pairs(made) do
    local escaped = bytes:gsub("%W", function(byte) return ("\\%03d"):format(byte:byte()) end)
    source = source .. name .. ' = "' .. escaped .. '"\n'
  end
  return source
end

describe("luaossl's openssl.pkcs12", function()
  luaossl.compare(it, pending, setup, {
    "pkcs12", "pkcs12.parse(FULL, 'secret')", "parse(FULL, 'secret')", "parse(OPEN)", "parse(OPEN, '')",
    "parse(NO_KEY, 'secret')", "parse(NO_CERTS, 'secret')", "parse(NO_MAC, 'wrong')",
    "parse(FULL)", "parse(FULL, 'wrong')", "parse(OPEN, 'wrong')", "parse(FULL:sub(1, -2), 'secret')", "parse(A)",
    "parse(FULL:sub(1, 199) .. string.char((FULL:byte(200) + 1) % 256) .. FULL:sub(201), 'secret')",
    "parse()", "parse(FULL, {})",
    "through { key = pkey.new(A_KEY), certs = chain(B, A, C), password = 'p\\195\\164ss' }",
    "through { key = pkey.new(A_KEY), certs = chain(A) }", "through { certs = chain(C, A, C), password = 'x' }",
    "local file = pkcs12.new { certs = chain(A) } return file, file:tostring() == tostring(file)",
    "through { key = pkey.new(A_KEY), certs = chain(B) }", "through { key = pkey.new(A_KEY) }", "through {}",
    "(pcall(pkcs12.new))", "(pcall(pkcs12.new, { key = A_KEY }))", "(pcall(pkcs12.new, { certs = { x509.new(A) } }))",
    "(pcall(pkcs12.new, { certs = chain(A), password = {} }))",
    "through { key = x509.new(A):getPublicKey(), certs = chain(A) }",
    { "pkcs12.new { certs = chain(A), password = 'a\\0b' }", ours = 'raises "pkcs12.new"' },
    { "(pkcs12.parse(FULL, 'secret\\0more'))", ours = 'raises "pkcs12.parse"' },
    "pkcs12.interpose('extra', function() return 1 end), pkcs12.new { certs = chain(A) }:extra()",
    -- What holds a key keeps it when the key's object changes.
    [[local key, certificate = pkey.new(A_KEY), x509.new()
      certificate:setPublicKey(key) key:setPrivateKey(B_KEY)
      return tostring(certificate:getPublicKey()), tostring(key)]],
    [[local certificate = x509.new(A)
      certificate:getPublicKey():setPublicKey(tostring(pkey.new(B_KEY)))
      return tostring(certificate:getPublicKey())]],
    [[local key = pkey.new(A_KEY)
      local file = pkcs12.new { key = key, certs = chain(A) }
      key:setParameters(pkey.new(B_KEY):getParameters())
      return parse(tostring(file))]],
    { [[local key, certificate = pkey.new { type = "EC", curve = "prime256v1" }, x509.new()
        certificate:setPublicKey(key)
        local before = tostring(key)
        key:setParameters(pkey.new(B_KEY):getParameters())
        return tostring(certificate:getPublicKey()) == before, tostring(key) == before, key.priv_key ~= nil]],
      ours = "true, false, true" },
    { [[local key = pkey.new(A_KEY)
        key.group = pkey.new { type = "EC", curve = "secp384r1" }.group
        local certificate = x509.new(A)
        return (pcall(certificate.setPublicKey, certificate, key)), (pcall(certificate.sign, certificate, key))]],
      ours = "false, false" },
  })

  it("writes a file that the openssl command opens, with its password only", function()
    local path = shell.file()
    local key = luaossl.ours(setup() .. ([[
      local file = assert(io.open(%q, "wb"))
      file:write(tostring(pkcs12.new { key = pkey.new(A_KEY), certs = chain(B, A), password = "secret" }))
      file:close()
      io.write(A_KEY)
    ]]):format(path))
    local text = shell.run("openssl pkcs12 -nodes -passin pass:secret -in " .. path)
    assert.truthy(text:find(key, 1, true))
    assert.equal(2, select(2, text:gsub("BEGIN CERTIFICATE", "")))
    assert.falsy((shell.try("openssl pkcs12 -nodes -passin pass:wrong -in " .. path)))
  end)
end)
