# Everything to do with LuaRocks: the rocks that users pack, and the steps that the rockspec runs.
.PHONY: source-rock binary-rock git-rockspec rock install

LUAROCKS ?= luarocks
ROCKS ?= $(TARGET)/rocks
ROCKSPEC := $(wildcard lua-openssl-rs-*.rockspec)
RELEASE := $(ROCKSPEC:.rockspec=)
# Packing happens here, because LuaRocks wants each copy of the rockspec under the same name.
PACKING := $(abspath $(ROCKS))/packing
with_source = sed 's|^source = .*|source = { $(1) }|' $(ROCKSPEC)

# A private index lets git archive the files as they are now, without those that it ignores.
# A source rock is a zip of the two. `luarocks pack` would need an absolute path in the rockspec.
source-rock:
	rm -rf '$(PACKING)' && mkdir -p '$(PACKING)'
	export GIT_INDEX_FILE='$(PACKING)/index' && git add --all && \
	  git archive --prefix=$(RELEASE)/ --output='$(PACKING)/$(RELEASE).tar.gz' $$(git write-tree)
	$(call with_source,url = "$(RELEASE).tar.gz") >'$(PACKING)/$(ROCKSPEC)'
	cd '$(PACKING)' && zip --quiet rock.zip $(ROCKSPEC) $(RELEASE).tar.gz && mv rock.zip ../$(RELEASE).src.rock
	rm -r '$(PACKING)'

# A rock's name does not tell which Lua it was compiled for, so its rockspec must.
# `luarocks make --pack-binary-rock` would leave the rock empty (LuaRocks 3.8).
binary-rock:
	rm -rf '$(PACKING)' && mkdir -p '$(PACKING)'
	version=$$($(LUAROCKS) config lua_version) && \
	  sed "s|^dependencies = .*|dependencies = { \"lua ~> $$version\" }|" $(ROCKSPEC) >'$(PACKING)/$(ROCKSPEC)'
	$(LUAROCKS) --tree '$(PACKING)/tree' make '$(PACKING)/$(ROCKSPEC)'
	cd '$(PACKING)' && $(LUAROCKS) --tree '$(PACKING)/tree' pack lua-openssl-rs && mv *.rock ..
	rm -r '$(PACKING)'

GIT_URL ?= git+file://$(CURDIR)

git-rockspec:
	mkdir -p '$(ROCKS)'
	$(call with_source,url = "$(GIT_URL)") >'$(ROCKS)/$(ROCKSPEC)'

# The rockspec's two steps. LuaRocks gives LUA, LIBDIR and LUADIR.
ROCK_LUA = $(shell '$(LUA)' -e 'io.write(jit and "luajit" or "lua" .. _VERSION:match "%d.%d")')
SHIMS = $(shell cd lua && find . -name '*.lua' ! -path './types/*')

# Unpacked files can look older than another version's build in a shared CARGO_TARGET_DIR.
rock:
	@NO_INSTALL=1 .ci/need $(if $(filter vendored,$(FEATURES)),vendored,build)
	$(if $(wildcard .git),,touch src/lib.rs src/build.rs)
	$(MAKE) $(call staged,$(ROCK_LUA))

install:
	mkdir -p '$(LIBDIR)/openssl'
	cp $(call staged,$(ROCK_LUA)) '$(LIBDIR)/openssl/'
	for shim in $(SHIMS); do mkdir -p '$(LUADIR)'/$$(dirname $$shim) && cp lua/$$shim '$(LUADIR)'/$$shim || exit; done
