-- After a change to the scm rockspec, rocks/set-version writes the versioned one from it.
rockspec_format = "3.0"
package = "lua-openssl-rs-luaossl"
version = "scm-1"

-- `luarocks make` ignores the source. The targets of rocks/rocks.mk write copies of this file that name a real one.
source = { url = "git+file://." }

description = {
  summary = "A drop-in for luaossl, on lua-openssl-rs",
  detailed = [[
    luaossl's modules, such as openssl.x509 and openssl.ssl.context, for lua-http, cqueues and other programs.
    It takes the place of the luaossl rock. Install lua-openssl-rs first, from the same release.
  ]],
  license = "MIT",
}

-- The modules use parts of the native module that can change with any version.
dependencies = { "lua >= 5.1, < 5.6", "lua-openssl-rs == scm-1" }

build = {
  type = "make",
  makefile = "rocks/luaossl/install.mk",
  build_target = "alone",
  -- CFLAGS is named only because LuaRocks warns without it.
  variables = { CFLAGS = "$(CFLAGS)", PREFIX = "$(PREFIX)", LUADIR = "$(LUADIR)" },
  copy_directories = {},
}
