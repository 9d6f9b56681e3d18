local shell = require "support.shell"

describe("the docs", function()
  -- A page's examples build on each other, so they run as one program.
  for page in shell.run "ls README.md docs/*.md":gmatch "[^\n]+" do
    local examples = {}
    for example in shell.read(page):gmatch "\n```lua\n(.-\n)```" do
      examples[#examples + 1] = example
    end
    if #examples > 0 then
      it("have examples that run in " .. page, function()
        local output = shell.lua(table.concat(examples) .. "io.write '\\nfinished'", "cd " .. shell.folder() .. " &&")
        assert.equal("finished", output:match "[^\n]*$")
      end)
    end
  end

  it("have a reference that matches the annotations", function()
    for path, markdown in pairs(dofile "docs/reference/pages.lua"()) do
      assert(shell.read(path) == markdown, path .. " is out of date: run `make docs`")
    end
  end)
end)
