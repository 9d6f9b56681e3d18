-- What the whole tasks have in common: their inputs, the forgeries that must fail, and the form of their outputs.
local fixtures = require "fixtures"

local tasks = {}

---@param text string in base64 or base64url
---@param position integer
---@return string
local function with_other_digit(text, position)
  if text:sub(position, position) == "\n" then position = position - 1 end
  return text:sub(1, position - 1) .. (text:sub(position, position) == "A" and "B" or "A") .. text:sub(position + 1)
end

---@param name string in any binding's notation
---@return string
local function sorted_values(name)
  local values = {}
  for value in name:gmatch "=([^,/]+)" do
    values[#values + 1] = value
  end
  table.sort(values)
  return table.concat(values, ",")
end

---@generic T
---@param ways table<string, T>
---@param prepare fun(way: T): Operation
---@return table<string, Operation>
local function each(ways, prepare)
  local operations = {}
  for name, way in pairs(ways) do
    operations[name] = prepare(way)
  end
  return operations
end

---Each way gives the subject and the issuer as text, an array of the DNS names, and both dates in Unix seconds.
---@param ways table<string, fun(pem: string): string, string, string[], number, number>
---@return table<string, Operation>
---@return fun(...): string
function tasks.details(ways)
  local leaves = fixtures.pool "leaves"
  return each(ways, function(read)
    assert(not pcall(read, with_other_digit(leaves[1], #"-----BEGIN CERTIFICATE-----\nM")), "damage went unnoticed")
    return function(call) return read(leaves[call]) end
  end), function(subject, issuer, dns, not_before, not_after)
    return ("%s|%s|%s|%.0f|%.0f"):format(
      sorted_values(subject), sorted_values(issuer), table.concat(dns, ","), not_before, not_after)
  end
end

---@param verify fun(leaf: string, intermediate: string, root: string): any
---@return Operation
function tasks.chain(verify)
  local leaves, intermediates, roots = fixtures.pool "leaves", fixtures.pool "intermediates", fixtures.pool "roots"
  local function forged(pem) return with_other_digit(pem, #pem - 100) end
  assert(not verify(forged(leaves[1]), intermediates[1], roots[1]), "a forged leaf was accepted")
  assert(not verify(leaves[1], forged(intermediates[1]), roots[1]), "a forged intermediate was accepted")
  assert(not verify(leaves[1], intermediates[1], roots[2]), "another root was accepted")
  return function(call)
    return assert(verify(leaves[call], intermediates[call], roots[call]), "the chain was refused") and true
  end
end

---@alias TokenCheck fun(token: string, pem: string, algorithm: string, audience: string): table?

---One call verifies a token of each algorithm.
---@param ways table<string, TokenCheck>
---@return table<string, Operation>
---@return fun(...): string
function tasks.tokens(ways)
  local keys = { RS256 = fixtures.pool "RS256.keys", ES256 = fixtures.pool "ES256.keys" }
  local tokens = { RS256 = fixtures.pool "RS256.tokens", ES256 = fixtures.pool "ES256.tokens" }
  local audience = fixtures.AUDIENCE
  local function describe(claims)
    return ("%s %s %.0f"):format(claims.sub, claims.scope, claims.exp)
  end
  return each(ways, function(verify)
    for algorithm, pems in pairs(keys) do
      local token = tokens[algorithm][1]
      assert(not verify(with_other_digit(token, #token - 9), pems[1], algorithm, audience), "a forgery was accepted")
      assert(not verify(token, pems[2], algorithm, audience), "another key was accepted")
      assert(not verify(token, pems[1], algorithm, "other"), "another audience was accepted")
    end
    return function(call)
      return assert(verify(tokens.RS256[call], keys.RS256[call], "RS256", audience)),
        (assert(verify(tokens.ES256[call], keys.ES256[call], "ES256", audience)))
    end
  end), function(first, second) return describe(first) .. "|" .. describe(second) end
end

return tasks
