-- After a change to the scm rockspec, rocks/set-version writes the versioned one from it.
rockspec_format = "3.0"
package = "lua-openssl-rs"
version = "scm-1"

-- `luarocks make` ignores the source. The targets of rocks/rocks.mk write copies of this file that name a real one.
source = { url = "git+file://." }

description = {
  summary = "OpenSSL for Lua, written in Rust",
  detailed = [[
    The lua-openssl API, with drop-ins for LuaCrypto, LuaSec and Lua-DataFilter.
    The drop-in for luaossl is the rock lua-openssl-rs-luaossl.
    Building it takes cargo and the headers of OpenSSL 3.0 or later.
  ]],
  license = "MIT",
}

dependencies = { "lua >= 5.1, < 5.6" }

-- Declares OPENSSL_DIR. The Makefile does the looking, since a vendored build needs no OpenSSL.
external_dependencies = { OPENSSL = {} }

build = {
  type = "make",
  build_target = "rock",
  -- CFLAGS is named only because LuaRocks warns without it.
  variables = { LUA = "$(LUA)", CFLAGS = "$(CFLAGS)", ROCK_OPENSSL_DIR = "$(OPENSSL_DIR)" },
  install_variables = { LIBDIR = "$(LIBDIR)", LUADIR = "$(LUADIR)" },
  copy_directories = { "docs", "examples" },
}
