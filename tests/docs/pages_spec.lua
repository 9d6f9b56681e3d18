local markdown = require "support.markdown"
local shell = require "support.shell"

-- The recipes need files and a server, and the drop-in for luaossl needs its path. Each has a spec of its own.
local RUN_ELSEWHERE = { ["docs/guides/recipes.md"] = true, ["docs/drop-ins/luaossl.md"] = true }

local function pages(patterns)
  return shell.run("ls " .. patterns):gmatch "[^\n]+"
end

local function resolves(page, link)
  local file, anchor = link:match "^([^#]*)#?(.*)"
  local path = file == "" and page or page:gsub("[^/]*$", "") .. file
  local found = io.open(path)
  if not found then return false end
  found:close()
  return anchor == "" or markdown.anchors(shell.read(path))[anchor] == true
end

describe("the docs", function()
  -- A page's examples build on each other, so they run as one program.
  for page in pages "README.md docs/*.md docs/guides/*.md docs/drop-ins/*.md" do
    local examples = markdown.blocks(shell.read(page), "lua")
    if #examples > 0 and not RUN_ELSEWHERE[page] then
      it("have examples that run in " .. page, function()
        local output = shell.lua(table.concat(examples) .. "io.write '\\nfinished'", "cd " .. shell.folder() .. " &&")
        assert.equal("finished", output:match "[^\n]*$")
      end)
    end
  end

  it("have a reference that matches the annotations", function()
    for path, text in pairs(dofile "docs/reference/pages.lua"()) do
      assert(shell.read(path) == text, path .. " is out of date: run `make docs`")
    end
  end)

  it("link only to files and headings that exist #posix", function()
    assert.is_true(resolves("docs/guides/keys.md", "../../README.md#lua-openssl-rs"))
    assert.is_false(resolves("docs/guides/keys.md", "README.md"))
    assert.is_false(resolves("docs/guides/keys.md", "#no-such-heading"))

    local broken = {}
    for page in pages "README.md .github/*.md docs/*.md docs/*/*.md" do
      for _, link in ipairs(markdown.links(shell.read(page))) do
        if not link:find "^%a+:" and not resolves(page, link) then broken[#broken + 1] = page .. ": " .. link end
      end
    end
    assert.same({}, broken)
  end)

  it("are each in the index, once", function()
    local rows = {}
    for link in shell.read "docs/README.md":gmatch "\n| %b[]%(([^)]*)%)" do
      rows["docs/" .. link] = (rows["docs/" .. link] or 0) + 1
    end
    for page in pages "docs/*.md docs/guides/*.md docs/drop-ins/*.md docs/reference/README.md" do
      if page ~= "docs/README.md" then
        assert(rows[page] == 1, ("docs/README.md lists %s %d times"):format(page, rows[page] or 0))
      end
    end
  end)
end)
