local new_tree = require "support.luarocks"
local shell = require "support.shell"
local support = require "support"

local RELEASE = "lua-openssl-rs-scm-1"

--- Runs a target of rocks.mk in `checkout`, and gives the path of the one file that it made.
local function pack(target, checkout)
  local rocks = shell.folder()
  local luarocks = shell.quote(new_tree "lua5.4".command)
  shell.run(("make -C %s %s ROCKS=%s LUAROCKS=%s"):format(checkout or ".", target, rocks, luarocks))
  return assert(shell.run("ls -d " .. rocks .. "/*"):match "^([^\n]+)\n$")
end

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
  shell.run(("diff -r --exclude=types lua %s/share/lua/%s"):format(tree.root, tree.version))
end

--- The paths of the OpenSSL libraries that the installed module loads.
local function loaded_openssl(tree)
  local maps = tree:lua [[-e 'require "openssl" io.write(io.open "/proc/self/maps":read "*a")']]
  return maps:match "%S+/libcrypto%.so%S*", maps:match "%S+/libssl%.so%S*"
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
    end)
  end

  it("installs a binary rock, but not for another Lua", function()
    local rock, tree = pack "binary-rock", new_tree "lua5.4"
    tree:install(rock)
    assert_works(tree)

    local ok, output, errors = new_tree "luajit":try_install(rock)
    assert.is_false(ok)
    support.contains(output .. errors, "lua ~> 5.4")
  end)

  it("installs from a git URL, with the OpenSSL that OPENSSL_DIR names", function()
    -- A clone has only what was committed, so commit the working tree's files somewhere else.
    local folder, prefix, tree = shell.folder(), copy_of_openssl(), new_tree "lua5.4"
    shell.run(([[
      set -e; cd %s; unzip -p %s '*.tar.gz' | tar xz; cd %s
      git init; git add --all; git -c user.name=test -c user.email=test@example.com commit --no-gpg-sign -m Test
    ]]):format(folder, pack "source-rock", RELEASE))
    tree:install(pack("git-rockspec", folder .. "/" .. RELEASE) .. " OPENSSL_DIR=" .. prefix)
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
