-- PEM as proxies and secret stores hand it over.
local openssl = require "support.openssl"
local pki = require "support.pki"
local shell = require "support.shell"
local support = require "support"
local x509 = openssl.x509

local first, second = pki.issue("First", pki.CA), pki.issue("Second", pki.CA)
local A, B, KEY = shell.read(first.path), shell.read(second.path), shell.read(first.key_path)

local function escaped(text, pattern)
  return (text:gsub(pattern, function(character) return ("%%%02X"):format(character:byte()) end))
end

local function nginx(text) return escaped(text, "[^%w%-]") end
local function form(text) return (escaped(text, "[^%w%- ]"):gsub(" ", "+")) end
local function base64(text) return (shell.openssl "base64 -A"(text)) end
local function sequence(pem) return ":" .. pem:gsub("%-%-%-[^\n]+", ""):gsub("\n", "") .. ":" end

local WRAPPINGS = {
  ["%20 for a space"] = nginx,
  ["+ for a space"] = form,
  ["+ left as it is"] = function(text) return escaped(text, "[^%w%-+/=]") end,
  ["every byte escaped"] = function(text) return escaped(text, ".") end,
  ["two rounds of escapes"] = function(text) return nginx(form(text)) end,
  ["base64"] = base64,
  ["base64 in lines"] = function(text) return (shell.openssl "base64"("x\n" .. text)) end,
  ["base64 of UTF-16"] = function(text) return base64((text:gsub(".", "%0\0"))) end,
  ["three layers"] = function(text) return nginx(base64(base64(text))) end,
}

--- Which of the two roots a trust file makes trusted.
local function trusted(text)
  local store = x509.store.new()
  local ok, message, code = store:load(shell.file(text))
  if not ok then return ok, message, code end
  return (x509.read(A):check(store) and "A" or "") .. (x509.read(B):check(store) and "B" or "")
end

for name, wrap in pairs(WRAPPINGS) do
  describe("PEM with " .. name, function()
    local wrapped = wrap(B)

    it("reads as it does without", function()
      assert.equal(B, assert(x509.read(wrapped)):export())
      assert.is_true(openssl.pkey.read(KEY) == openssl.pkey.read(wrap(KEY) .. "\n"))
      assert.equal("AB", assert(trusted(wrap("# Roots\n" .. A .. KEY .. B))))
      assert.equal("A", assert(trusted(wrap(A .. "#" .. B))))
    end)

    it("is refused if it is cut short", function()
      support.fails("truncated", x509.read(wrap(B:sub(1, 200))))
      support.fails("truncated", trusted(wrap(A .. B:sub(1, 200))))
    end)

    it("is never passed over among plain PEM", function()
      for _, text in ipairs { A .. wrapped, wrapped .. "\n" .. A, A .. "a note: " .. wrapped .. "\n" } do
        support.fails("block", trusted(text))
        if name ~= "+ for a space" then assert.equal(A, assert(x509.read(text)):export()) end
      end
    end)
  end)
end

describe("a wrapping", function()
  it("has at most three layers", function()
    local deep = base64(base64(base64(base64(B))))
    support.fails("more than 3 times", x509.read(deep))
    support.fails("more than 3 times", x509.read(nginx(nginx(nginx(nginx(B))))))
    support.fails("unlike the rest", trusted(A .. deep))
  end)

  it("stays struck in a comment", function()
    assert.equal("A", assert(trusted(A .. "# " .. base64(B) .. "\n")))
    assert.equal("A", assert(trusted("# " .. nginx("\n" .. B) .. "\n" .. nginx(A))))
  end)

  it("of something else does not spoil a bundle", function()
    assert.equal("AB", assert(trusted(A .. base64(KEY) .. "\nhttp://a/b%20c\n" .. nginx(KEY) .. "\n" .. B)))
  end)
end)

describe("RFC 9440", function()
  it("gives the client's certificate first", function()
    for _, text in ipairs {
      sequence(A),
      sequence(A) .. "," .. sequence(B),
      "client-cert: " .. sequence(A) .. "\r\n",
      "Client-Cert-Chain: " .. sequence(B) .. "\r\nClient-Cert:" .. sequence(A),
    } do
      assert.equal(A, assert(x509.read(text)):export())
    end
    assert.equal("AB", assert(trusted(sequence(A) .. ", " .. sequence(B))))
  end)

  it("fails whole for one bad member", function()
    support.fails("truncated", trusted(sequence(A) .. ", " .. sequence(B):sub(1, -2)))
    support.fails("truncated", trusted(sequence(A) .. ", " .. sequence(B):sub(1, 101) .. ":"))
    support.fails("is damaged", trusted(sequence(A) .. ", " .. sequence(KEY)))
    support.fails("takes only one", x509.read("Client-Cert: " .. sequence(A) .. ", " .. sequence(B)))
    support.fails("block 2 of 2", trusted(A .. sequence(B)))
  end)
end)
