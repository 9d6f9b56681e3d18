local new_tree = require "support.luarocks"
local pack = require "support.pack"
local shell = require "support.shell"
local support = require "support"

local RELEASE = "lua-openssl-rs-scm-1"
local VERSION = shell.read "Cargo.toml":match '\nversion = "(.-)"'
local VERSIONED = "lua-openssl-rs-" .. VERSION .. "-1"

local function assert_works(tree)
  local content = ("\0\1\2"):rep(100000)
  local output = tree:lua(tree:file "/examples/protect_file.lua" .. " " .. shell.file(content))
  support.contains(output, support.hex(shell.openssl "dgst -sha256 -binary"(content)))
  support.contains(output, "\nVerified OK\n")

  -- luaossl, LuaSec and others answer to the same names, further along the path.
  assert.equal("900150983cd24fb0d6963f7d28e17f72 YWJj", tree:lua(shell.file [[
    assert(require "_openssl", "luaossl is installed too")
    assert(require "openssl" == require "openssl.native")
    io.write(require "crypto".digest("md5", "abc"), " ", require "datafilter".base64_encode "abc")
  ]]))
  shell.run(("diff -r --exclude=types --exclude=luaossl lua %s/share/lua/%s"):format(tree.root, tree.version))
end

--- The paths of the OpenSSL libraries that the installed module loads.
local function loaded_openssl(tree)
  local maps = tree:lua [[-e 'require "openssl" io.write(io.open "/proc/self/maps":read "*a")']]
  return maps:match "%S+/libcrypto%.so%S*", maps:match "%S+/libssl%.so%S*"
end

--- A new repository with the working tree's files, since a clone of the checkout has only what was committed.
local function committed_copy()
  local folder = shell.folder()
  shell.run(([[
    set -e; cd %s; unzip -p %s '*.tar.gz' | tar xz; cd %s
    git init; git add --all; git -c user.name=test -c user.email=test@example.com commit --no-gpg-sign -m Test
  ]]):format(folder, pack "source-rock", RELEASE))
  return folder .. "/" .. RELEASE
end

--- A prefix that holds a copy of the system's OpenSSL.
local function copy_of_openssl()
  local prefix = shell.folder()
  shell.run(([[
    set -e; cd %s; mkdir include lib
    headers=$(pkg-config --variable=includedir openssl) libraries=$(pkg-config --variable=libdir openssl)
    cp -RL "$headers/openssl" include
    cp -P "$libraries"/libcrypto.so* "$libraries"/libssl.so* lib
  ]]):format(prefix))
  return prefix
end

describe("LuaRocks #install", function()
  for _, interpreter in ipairs { "lua5.4", "luajit" } do
    it("installs from the checkout for " .. interpreter, function()
      local tree = new_tree(interpreter)
      shell.run(tree.command .. " make")
      assert_works(tree)
      assert.equal("scm-1", tree:rock_version())
    end)
  end

  it("installs the versioned rockspec from the checkout, and its binary rock", function()
    local made, installed = new_tree "lua5.4", new_tree "lua5.4"
    shell.run(("%s make rocks/%s.rockspec"):format(made.command, VERSIONED))
    installed:install(pack "binary-rock VERSIONED=1")
    for _, tree in ipairs { made, installed } do
      assert_works(tree)
      assert.equal(VERSION .. "-1", tree:rock_version())
      assert.equal(VERSION, tree:lua [[-e 'io.write(require "openssl".implementation.version)']])
    end
  end)

  -- Unpacking is what installing does before the build, which is that of the scm rock.
  local function try_unpack(rock)
    local folder = shell.folder()
    return shell.try(("cd %s && %s unpack %s && ls */*/rocks"):format(folder, new_tree "lua5.4".command, rock))
  end

  it("unpacks a versioned source rock", function()
    local rock = pack "source-rock VERSIONED=1"
    assert.equal(VERSIONED .. ".src.rock", rock:match "[^/]*$")
    local ok, output, errors = try_unpack(rock)
    assert(ok, errors)
    support.contains(output, "\nrocks.mk\n")
  end)

  it("clones a version's tag, and nothing in its place", function()
    local repository = committed_copy()
    local rockspec = pack("git-rockspec VERSIONED=1", repository)
    local ok, output, errors = try_unpack(rockspec)
    assert.is_false(ok)
    support.contains(output .. errors, "v" .. VERSION)

    shell.run(("git -C %s tag --no-sign v%s"):format(repository, VERSION))
    ok, output, errors = try_unpack(rockspec)
    assert(ok, errors)
    support.contains(output, "\nrocks.mk\n")
  end)

  it("installs a binary rock, but not for another Lua", function()
    local rock, tree = pack "binary-rock", new_tree "lua5.4"
    tree:install(rock)
    assert_works(tree)

    local ok, output, errors = new_tree "luajit":try_install(rock)
    assert.is_false(ok)
    support.contains(output .. errors, "lua ~> 5.4")
  end)

  it("installs from a git URL, with the OpenSSL that OPENSSL_DIR names", function()
    local prefix, tree = copy_of_openssl(), new_tree "lua5.4"
    tree:install(pack("git-rockspec", committed_copy()) .. " OPENSSL_DIR=" .. prefix)
    assert_works(tree)

    local crypto, ssl = loaded_openssl(tree)
    support.contains(crypto, prefix .. "/lib/")
    support.contains(ssl, prefix .. "/lib/")
  end)

  it("installs a source rock, with the system's OpenSSL", function()
    local tree = new_tree "lua5.4"
    tree:install(pack "source-rock" .. " OPENSSL_DIR=/usr")
    assert_works(tree)
    assert.matches("^/usr/lib", (loaded_openssl(tree)))
  end)
end)
