local keys = require "support.keys"
local openssl = require "support.openssl"
local x509 = openssl.x509

local function garbage(finaliser)
  local proxy = rawget(_G, "newproxy")
  if not proxy then return setmetatable({}, { __gc = finaliser }) end
  getmetatable(proxy(true)).__gc = finaliser
end

--- Calls `use` until finalisers have run `change` many times in the middle of it.
local function interleave(use, change)
  local inside, runs, fault = false, 0, nil
  local function finaliser()
    if not inside then return end
    runs = runs + 1
    local ok, message = pcall(change)
    fault = fault or not ok and message
  end
  for _ = 1, 1e6 do
    garbage(finaliser)
    inside = true
    local ok, message = pcall(use)
    inside = false
    assert(ok and not fault, fault or message)
    if runs >= 200 then return end
  end
  error "the finalisers did not run"
end

describe("a finaliser may change an object during another call on", function()
  local ca = x509.issue { subject = { CN = "ca" }, key = keys.ec, ca = true }

  it("a CRL", function()
    local list = x509.crl.new({ { sn = 1 }, { sn = 2 } }, ca, keys.ec)
    local function use() return list:parse(), list:get(0, true), list:updateTime(), list:issuer { CN = "ca" } end
    interleave(use, function() assert(list:nextUpdate(2e9)) end)
  end)

  it("a stack", function()
    local stack = x509.sk_x509_new { ca }
    local function use() return stack:totable(), stack:get(1), stack:insert(ca, 1):sort():delete(1) end
    interleave(use, function() stack:set(1, ca) end)
  end)

  it("a request", function()
    local request = x509.req.new({ CN = "a" }, keys.ec)
    local function use() return request:subject(), request:extensions { keyUsage = "cRLSign" }, request:attribute(0) end
    interleave(use, function() assert(request:version(0)) end)
  end)

  it("a name, an extension, an attribute or an algorithm", function()
    local name, extension, algorithm = ca:subject(), ca:extensions()[1], ca:parse().sig_alg
    local attribute = x509.attribute.new_attribute { object = "challengePassword", value = "x" }
    interleave(function()
      return name:info(true), name:dup(), extension:info(), extension:data(), attribute:info(), algorithm:get()
    end, function()
      assert(name:add_entry("O", "x") and name:delete_entry(1) and extension:critical(true))
      assert(attribute:object "challengePassword" and algorithm:md "sha256")
    end)
  end)
end)
