# The two steps of the drop-in's rockspec. LuaRocks gives LUADIR, and PREFIX, which is <installed rocks>/<name>/<version>.
.PHONY: alone install

# LuaRocks would install both rocks, and decide for each module which of them answers.
alone:
	@rocks=$$(dirname "$$(dirname '$(PREFIX)')"); if [ -d "$$rocks/luaossl" ]; then \
	  echo "The luaossl rock is installed in $$rocks, and has the same modules." \
	    "Run 'luarocks remove --force luaossl' first." >&2; exit 1; fi

install:
	mkdir -p '$(LUADIR)'
	cp -R lua/luaossl/openssl '$(LUADIR)/'
