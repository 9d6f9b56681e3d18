local annotations = dofile "docs/reference/annotations.lua"
local support = require "support"

-- By class: `advice` if it is deprecated, its `parent`, and `members`, each with its `advice` or its `type`.
local classes = {}
-- The advice for each deprecated name.
local deprecated = {}

for _, topic in ipairs(annotations.topics ".") do
  for _, block in ipairs((annotations.read(topic.paths))) do
    local class = classes[block.name] or { members = {} }
    classes[block.name] = class
    class.parent, class.advice = class.parent or block.parent, class.advice or annotations.deprecation(block)
    deprecated[block.name] = class.advice
    for _, entry in ipairs(block.tags) do
      local name, typed = annotations.split_name(entry.rest)
      if entry.tag == "field" and name then class.members[name] = { type = annotations.split_type(typed) } end
    end
    for _, func in ipairs(block.functions) do
      class.members[func.name] = { advice = annotations.deprecation(func) }
      deprecated[block.name .. func.separator .. func.name] = annotations.deprecation(func)
    end
  end
end

local function member(class, name)
  return class and (class.members[name] or member(classes[class.parent], name))
end

--- "current", "deprecated" or "missing", for `openssl.module.name` or `class:method`.
local function standing(path)
  local owner, rest = path:match "^(.-):(.*)"
  if not owner then owner, rest = path:match "^(.-)%.(.*)" end
  local class = classes[owner]
  for name in rest:gmatch "[^.]+" do
    local found = member(class, name)
    if not found then return "missing" end
    class = classes[found.type]
    if found.advice or class and class.advice then return "deprecated" end
  end
  return "current"
end

describe("a deprecated name", function()
  it("has a successor that exists and is not deprecated", function()
    assert.equal("missing", standing "openssl.x509.req.novel")
    assert.equal("missing", standing "openssl.x509:novel")
    assert.equal("deprecated", standing "openssl.csr")
    assert.equal("deprecated", standing "openssl.x509:get_public")

    assert.is_string(deprecated["openssl.mod.csr.new"])
    for name, advice in pairs(deprecated) do
      local successor = assert(advice:match "^Use `(openssl%.[%w_.:]+)`%.", name .. " names no successor")
      assert.equal("current", standing(successor), name .. ": " .. advice)
    end
  end)

  -- Editors strike out a call by its function's mark.
  it("is each function of a deprecated module", function()
    for owner, class in pairs(classes) do
      for name, found in pairs(class.advice and class.members or {}) do
        assert(found.advice, owner .. "." .. name .. " lacks @deprecated")
      end
    end
  end)
end)

describe("the reference", function()
  local pages = dofile "docs/reference/pages.lua"()
  local function page(name) return pages["docs/reference/" .. name .. ".md"] end

  it("marks a deprecated name, on its page and in the index", function()
    support.contains(page "request", "## Module openssl.csr\n\n**Deprecated.** Use `openssl.x509.req`.")
    support.contains(page "x509", "### `x509:get_public()`\n\n**Deprecated.** Use `openssl.x509:pubkey`.")
    support.contains(page "README", "| `openssl.csr` | Use `openssl.x509.req`. |")
  end)

  it("lists what a class inherits from each ancestor", function()
    local stream = page "tls":match "## Type openssl%.tls_stream\n(.-)\n###"
    support.contains(stream:match "Inherits from %[openssl%.TlsEndpoint%][^\n]*", "`current_cipher`")
    support.contains(stream:match "Inherits from %[openssl%.Object%][^\n]*", "`class`")
  end)
end)
