local shell = require "support.shell"
local support = require "support"

describe("examples/protect_file.lua", function()
  local function command(path) return shell.interpreter .. " examples/protect_file.lua " .. shell.quote(path) end

  it("has its hash and signature accepted by the openssl command", function()
    for _, content in ipairs { "", ("\0\1\2"):rep(100000) } do
      local output = shell.run(command(shell.write(shell.folder() .. "/it's a file", content)))
      support.contains(output, support.hex(shell.openssl "dgst -sha256 -binary"(content)))
      support.contains(output, "\nVerified OK\n")
    end
  end)

  it("streams a file that is larger than the memory it may use #capped", function()
    local path = shell.file()
    shell.run("truncate -s 96M " .. path)
    support.contains(shell.run("ulimit -d 49152; " .. command(path)), "Verified OK")
  end)

  it("says so when the file is missing", function()
    local ok, _, errors = shell.try(command "no-such-file")
    assert.is_false(ok)
    support.contains(errors, "no-such-file: No such file or directory")
  end)
end)
