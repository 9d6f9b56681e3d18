local luaossl = require "support.luaossl"
local markdown = require "support.markdown"
local shell = require "support.shell"
local absence = require "support.luaossl_tls".absence

local plain, tls = shell.read "docs/drop-ins/luaossl.md":match "(.*)(\n## cqueues.*)"
local function examples(text) return table.concat(markdown.blocks(text, "lua")) end

describe("the guide to the drop-in for luaossl", function()
  it("has examples that run", function()
    assert.equal("true", (luaossl.ours(examples(plain) .. "io.write(tostring(store:verify(cert)))")))
  end)

  it("has a client on cqueues that refuses another host's certificate", function()
    if absence() then return pending(absence()) end
    local program = examples(plain) .. examples(tls)
    assert.equal("hello", (luaossl.ours(program .. "io.write(line)")))
    local mistaken = program:gsub('setHost "localhost"', 'setHost "other.test"')
    assert.matches("^false", (luaossl.ours("print(pcall(function() " .. mistaken .. " end))")))
  end)
end)
