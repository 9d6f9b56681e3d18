local new_tree = require "support.luarocks"
local pack = require "support.pack"
local shell = require "support.shell"
local support = require "support"

local VERSION = shell.read "Cargo.toml":match '\nversion = "(.-)"'
local MAKE = " make rocks/luaossl/lua-openssl-rs-luaossl-scm-1.rockspec"

--- Installing from the checkout copies the staged build.
local function tree_with_main_rock(rockspec)
  local tree = new_tree "lua5.4"
  shell.run(tree.command .. " make " .. (rockspec or ""))
  return tree
end

local function modules(tree) return ("%s/share/lua/%s/openssl"):format(tree.root, tree.version) end

local function assert_answers(tree)
  assert.equal("900150983cd24fb0d6963f7d28e17f72", tree:lua(shell.file [[
    io.write(require "openssl".hex(require "openssl.digest".new "md5":final "abc"))
    assert(not package.loaded._openssl, "the original was loaded")
  ]]))
end

local function assert_installed(tree)
  assert_answers(tree)
  shell.run("diff -r lua/luaossl/openssl " .. modules(tree))
end

--- Makes a rock of one module. Gives what `shell.try` does.
local function try_stand_in(tree, name, module, dependency)
  local folder = shell.folder()
  shell.write(folder .. "/module.lua", "return 'stand-in'")
  shell.write(("%s/%s-20220711-0.rockspec"):format(folder, name), ([[
    package, version, source, dependencies = %q, "20220711-0", { url = "file://." }, { %q }
    build = { type = "builtin", modules = { [%q] = "module.lua" } }
  ]]):format(name, dependency or "lua", module))
  return shell.try(("cd %s && %s make"):format(folder, tree.command))
end

local function assert_fails(message, ok, output, errors)
  assert.is_false(ok)
  support.contains(output .. errors, message)
end

describe("the rock of the drop-in for luaossl #install", function()
  it("comes from the checkout by a command of its own, and leaves the main rock whole when it goes", function()
    local tree = tree_with_main_rock()
    assert.is_false((shell.try("test -e " .. modules(tree))))
    shell.run(tree.command .. MAKE)
    assert_installed(tree)

    shell.run(tree.command .. " remove lua-openssl-rs-luaossl")
    assert.is_false((shell.try("test -e " .. modules(tree))))
    assert.equal("lua-openssl-rs", tree:lua [[-e 'io.write(require "openssl".implementation.name)']])
  end)

  it("installs from a source rock", function()
    local tree, rock = tree_with_main_rock(), pack "luaossl-source-rock"
    assert.equal("lua-openssl-rs-luaossl-scm-1.src.rock", rock:match "[^/]*$")
    tree:install(rock)
    assert_installed(tree)
  end)

  it("installs under the version's number, and only on that version of the main rock", function()
    local tree = tree_with_main_rock "rocks/*.rockspec"
    assert_fails("Could not satisfy dependency lua-openssl-rs scm-1", shell.try(tree.command .. MAKE))
    local rock = pack "luaossl-source-rock VERSIONED=1"
    assert.equal("lua-openssl-rs-luaossl-" .. VERSION .. "-1.src.rock", rock:match "[^/]*$")
    tree:install(rock)
    assert_installed(tree)
  end)

  it("names the main rock if that is missing, and installs nothing", function()
    local tree = new_tree "lua5.4"
    assert_fails("Could not satisfy dependency lua-openssl-rs", shell.try(tree.command .. MAKE))
    assert.is_false((shell.try("test -e " .. modules(tree))))
  end)

  it("stands for luaossl in other rocks' dependencies, by the command in the docs", function()
    local tree = tree_with_main_rock()
    shell.run(tree.command .. MAKE)
    local function try_dependent() return try_stand_in(tree, "client", "client", "luaossl >= 20161208") end
    assert_fails("Could not satisfy dependency luaossl", try_dependent())

    shell.run(tree.command .. shell.read "docs/drop-ins/luaossl.md":match "\nluarocks( config [^\n#]*)")
    assert.is_true((try_dependent()))
    assert_installed(tree)
  end)

  it("refuses to join the luaossl rock, and keeps its modules if that comes later", function()
    local tree = tree_with_main_rock()
    assert.is_true((try_stand_in(tree, "luaossl", "openssl.digest")))
    assert_fails("Run 'luarocks remove --force luaossl' first", shell.try(tree.command .. MAKE))
    assert.equal("digest.lua\n", (shell.run("ls " .. modules(tree))))

    shell.run(tree.command .. " remove --force luaossl")
    shell.run(tree.command .. MAKE)
    assert_installed(tree)
    assert.is_true((try_stand_in(tree, "luaossl", "openssl.digest")))
    assert_answers(tree)
  end)
end)
