local shell = require "support.shell"
local support = require "support"

describe("the rockspec's build step #install", function()
  --- A PATH with the tools that run before the compiler does, less one.
  local function path_without(absent)
    local folder = shell.folder()
    for tool in ("cargo cc cut dirname find lua5.4 make perl pkg-config sed uname"):gmatch "%S+" do
      if tool ~= absent then shell.run(('ln -s "$(command -v %s)" %s'):format(tool, folder)) end
    end
    return folder
  end

  local function refusal(variables, arguments)
    local command = "%s make rock LUA=lua5.4 ROCK_OPENSSL_DIR=/usr/local %s"
    local ok, _, errors = shell.try(command:format(variables, arguments or ""))
    assert.is_false(ok)
    return errors
  end

  it("says where to get cargo", function()
    support.contains(refusal("PATH=" .. path_without "cargo"), "cargo is missing: install Rust from https://rustup.rs")
  end)

  it("says which Rust it needs", function()
    local path = path_without "cargo"
    shell.run("chmod +x " .. shell.write(path .. "/cargo", "#!/bin/sh\necho cargo 1.65.0\n"))
    assert.matches("cargo 1%.65%.0 is too old: install Rust 1%.%d+ or later", refusal("PATH=" .. path))
  end)

  it("names the package of a missing compiler, header or Perl", function()
    support.contains(refusal("PATH=" .. path_without "cc"), "(Debian's names): gcc\n")
    support.contains(refusal("PKG_CONFIG_PATH= PKG_CONFIG_LIBDIR=" .. shell.folder()), "(Debian's names): libssl-dev\n")
    support.contains(refusal("FEATURES=vendored PATH=" .. path_without "perl"), "(Debian's names): perl\n")
  end)

  it("refuses an OPENSSL_DIR without headers, from the environment or from LuaRocks", function()
    local empty = shell.folder()
    local message = ("OPENSSL_DIR=%s has no include/openssl/ssl.h: install OpenSSL 3.0"):format(empty)
    support.contains(refusal("OPENSSL_DIR=" .. empty), message)
    support.contains(refusal("OPENSSL_DIR=/usr", "ROCK_OPENSSL_DIR=" .. empty), message)
  end)

  it("does not take the build for one OpenSSL for that of another", function()
    assert.not_matches("cargo build", (shell.run "make --dry-run build"))
    support.contains(shell.run("make --dry-run build OPENSSL_DIR=" .. shell.folder()), "cargo build")
  end)
end)

-- It learns everything from variables, so it can be asked about systems other than this one.
describe("the build script #install", function()
  local script = shell.file()
  lazy_setup(function() shell.run("rustc --edition 2024 src/build.rs -o " .. script) end)

  local function instructions(variables) return (shell.run(("env -i %s %s"):format(variables, script))) end
  local OPENSSL_3 = "DEP_OPENSSL_VERSION_NUMBER=30000000"

  it("stops at OpenSSL 1.1.1 and at LibreSSL, and says what to install", function()
    local message = "cargo::error=lua-openssl-rs needs OpenSSL 3.0 or later. Install it (Debian: libssl-dev)"
    support.contains(instructions "DEP_OPENSSL_VERSION_NUMBER=1010117f", message)
    support.contains(instructions "DEP_OPENSSL_LIBRESSL_VERSION_NUMBER=4000000f", message)
    assert.not_matches("cargo::error", instructions(OPENSSL_3))
  end)

  it("leaves Lua's symbols to the host on macOS, without GNU's flags", function()
    local output = instructions(OPENSSL_3 .. " CARGO_CFG_TARGET_OS=macos")
    support.contains(output, "link-arg=-Wl,-undefined,dynamic_lookup\n")
    assert.not_matches("nodelete", output)
  end)

  it("records a chosen OpenSSL's folder, unless one is embedded", function()
    local prefix = shell.folder()
    shell.run("mkdir " .. prefix .. "/lib64")
    local chosen = OPENSSL_3 .. " OPENSSL_DIR=" .. prefix
    assert.equal(prefix .. "/lib64\n", instructions(chosen):match "%-rpath,(.*)")
    assert.equal("/elsewhere\n", instructions(chosen .. " OPENSSL_LIB_DIR=/elsewhere"):match "%-rpath,(.*)")
    assert.not_matches("rpath", instructions(chosen .. " DEP_OPENSSL_VENDORED=1"))
  end)
end)
