local shell = require "support.shell"
local support = require "support"

-- It compiles nothing, so it runs with the ordinary specs.
describe("rocks/set-version #posix", function()
  local PRESENT = shell.read "Cargo.toml":match '\nversion = "(.-)"'
  local CHANGELOG = "# Changelog\n\n## Unreleased\n\nNew.\n\n## " .. PRESENT .. "\n\nOld.\n\n## 0.0.1\n\nOlder.\n"

  local function copy(changelog)
    local folder = shell.folder()
    shell.run(("cp -R Cargo.toml Cargo.lock *.rockspec rocks %s && mkdir %s/docs"):format(folder, folder))
    shell.write(folder .. "/docs/changelog.md", changelog or CHANGELOG)
    return folder
  end

  local function contents(folder)
    return (shell.run(("cd %s && find . | sort && find . -type f | sort | xargs cksum"):format(folder)))
  end

  local function assert_refuses(folder, arguments, message)
    local before = contents(folder)
    local ok, _, errors = shell.try(folder .. "/rocks/set-version " .. arguments)
    assert.is_false(ok)
    support.contains(errors, message)
    assert.equal(before, contents(folder))
  end

  it("has written the versioned rockspec from today's scm one, for a version in the changelog", function()
    local folder = copy(shell.read "docs/changelog.md")
    local before = contents(folder)
    shell.run(folder .. "/rocks/set-version " .. PRESENT)
    assert(before == contents(folder), "the versions disagree: run rocks/set-version " .. PRESENT)
  end)

  it("sets the version in each file, and changes no other line", function()
    local folder = copy()
    shell.run(folder .. "/rocks/set-version 100.20.0")

    local function changes(old, new)
      local _, difference = shell.try(("diff %s %s/%s | grep '^[<>]'"):format(old, folder, new or old))
      return difference
    end
    local cargo = ('< version = "%s"\n> version = "100.20.0"\n'):format(PRESENT)
    assert.equal(cargo, changes "Cargo.toml")
    assert.equal(cargo, changes "Cargo.lock")
    support.contains(shell.read(folder .. "/Cargo.lock"), 'name = "lua-openssl-rs"\nversion = "100.20.0"\n')
    assert.equal((CHANGELOG:gsub("Unreleased", "100.20.0")), shell.read(folder .. "/docs/changelog.md"))

    local rockspec = "lua-openssl-rs-100.20.0-1.rockspec"
    assert.equal(rockspec .. "\nluaossl\nrocks.mk\nset-version\n", (shell.run("ls " .. folder .. "/rocks")))
    assert.equal("", changes "lua-openssl-rs-scm-1.rockspec")
    assert.equal(
      '< version = "scm-1"\n> version = "100.20.0-1"\n'
        .. '< source = { url = "git+file://." }\n> source = { url = "git+file://.", tag = "v100.20.0" }\n',
      changes("lua-openssl-rs-scm-1.rockspec", "rocks/" .. rockspec)
    )

    local scm, versioned = "lua-openssl-rs-luaossl-scm-1.rockspec", "lua-openssl-rs-luaossl-100.20.0-1.rockspec"
    assert.equal(("install.mk\n%s\n%s\n"):format(versioned, scm), (shell.run("ls " .. folder .. "/rocks/luaossl")))
    assert.equal("", changes("rocks/luaossl/" .. scm))
    local changed = changes("rocks/luaossl/" .. scm, "rocks/luaossl/" .. versioned)
    for _, text in ipairs { '> version = "100.20.0-1"', 'tag = "v100.20.0"', '"lua-openssl-rs == 100.20.0-1"' } do
      support.contains(changed, text)
    end
  end)

  it("refuses what is not a version", function()
    local folder = copy()
    for _, version in ipairs { "", "1.2", "1.2.3.4", "v1.2.3", "1.02.3", "1.2.3-rc1", "1.2.3\n", "1.2.9999999999" } do
      assert_refuses(folder, shell.quote(version), "is not a version")
    end
    assert_refuses(folder, "", "usage:")
    assert_refuses(folder, "1.2.3 4", "usage:")
  end)

  it("refuses an earlier release, and one without notes", function()
    assert_refuses(copy(), "0.0.1", "lists 0.0.1 as an earlier release")
    assert_refuses(copy "# Changelog\n", "100.20.0", "has no '## Unreleased'")
  end)

  it("writes no file if a later one has no place for the version", function()
    local folder = copy()
    shell.write(folder .. "/lua-openssl-rs-scm-1.rockspec", "")
    assert_refuses(folder, "100.20.0", "lua-openssl-rs-scm-1.rockspec has no place for")
    shell.write(folder .. "/Cargo.lock", 'name = "other"\nversion = "100.20.0"\n')
    assert_refuses(folder, "100.20.0", "Cargo.lock does not list lua-openssl-rs")
  end)
end)
