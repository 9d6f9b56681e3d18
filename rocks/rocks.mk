# Everything to do with LuaRocks: the rocks that users pack, and the steps that the rockspec runs.
.PHONY: source-rock luaossl-source-rock binary-rock git-rockspec rock install

LUAROCKS ?= luarocks
ROCKS ?= $(TARGET)/rocks
# VERSIONED=1 packs under the version's number. Its rockspec is kept where a bare `luarocks make` does not look.
ROCKSPEC := $(wildcard $(if $(filter-out 0,$(VERSIONED)),rocks/)lua-openssl-rs-*.rockspec)
ROCKSPEC_NAME := $(notdir $(ROCKSPEC))
RELEASE := $(ROCKSPEC_NAME:.rockspec=)
# Packing happens here, because LuaRocks wants each copy of the rockspec under the same name.
PACKING := $(abspath $(ROCKS))/packing

# A private index lets git archive the files as they are now, without those that it ignores.
# A source rock is a zip of the two. `luarocks pack` would need an absolute path in the rockspec.
source-rock:
	rm -rf '$(PACKING)' && mkdir -p '$(PACKING)'
	export GIT_INDEX_FILE='$(PACKING)/index' && git add --all && \
	  git archive --prefix=$(RELEASE)/ --output='$(PACKING)/$(RELEASE).tar.gz' $$(git write-tree)
	sed 's|^source = .*|source = { url = "$(RELEASE).tar.gz" }|' $(ROCKSPEC) >'$(PACKING)/$(ROCKSPEC_NAME)'
	cd '$(PACKING)' && zip --quiet rock.zip $(ROCKSPEC_NAME) $(RELEASE).tar.gz && mv rock.zip ../$(RELEASE).src.rock
	rm -r '$(PACKING)'

luaossl-source-rock:
	$(MAKE) source-rock ROCKSPEC=rocks/luaossl/$(ROCKSPEC_NAME:lua-openssl-rs-%=lua-openssl-rs-luaossl-%)

# A rock's name does not tell which Lua it was compiled for, so its rockspec must.
# `luarocks make --pack-binary-rock` would leave the rock empty (LuaRocks 3.8).
binary-rock:
	rm -rf '$(PACKING)' && mkdir -p '$(PACKING)'
	version=$$($(LUAROCKS) config lua_version) && \
	  sed "s|^dependencies = .*|dependencies = { \"lua ~> $$version\" }|" $(ROCKSPEC) >'$(PACKING)/$(ROCKSPEC_NAME)'
	$(LUAROCKS) --tree '$(PACKING)/tree' make '$(PACKING)/$(ROCKSPEC_NAME)'
	cd '$(PACKING)' && $(LUAROCKS) --tree '$(PACKING)/tree' pack lua-openssl-rs && mv *.rock ..
	rm -r '$(PACKING)'

GIT_URL ?= git+file://$(CURDIR)

# A versioned rockspec keeps its tag, or it would install the newest commit under that number.
git-rockspec:
	mkdir -p '$(ROCKS)'
	sed '/^source = /s|url = "[^"]*"|url = "$(GIT_URL)"|' $(ROCKSPEC) >'$(ROCKS)/$(ROCKSPEC_NAME)'

# The rockspec's two steps. LuaRocks gives LUA, LIBDIR and LUADIR.
ROCK_LUA = $(shell '$(LUA)' -e 'io.write(jit and "luajit" or "lua" .. _VERSION:match "%d.%d")')
SHIMS = $(shell cd lua && find . -name '*.lua' ! -path './types/*' ! -path './luaossl/*')

# Unpacked files can look older than another version's build in a shared CARGO_TARGET_DIR.
rock:
	@NO_INSTALL=1 .ci/need $(if $(filter vendored,$(FEATURES)),vendored,build)
	$(if $(wildcard .git),,touch src/lib.rs src/build.rs)
	$(MAKE) $(call staged,$(ROCK_LUA))

install:
	mkdir -p '$(LIBDIR)/openssl'
	cp $(call staged,$(ROCK_LUA)) '$(LIBDIR)/openssl/'
	for shim in $(SHIMS); do mkdir -p '$(LUADIR)'/$$(dirname $$shim) && cp lua/$$shim '$(LUADIR)'/$$shim || exit; done
