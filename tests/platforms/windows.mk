# Windows: built here with mingw-w64, and run under wine in Lua 5.4.
SPECS ?= tests
WINDOWS := $(TARGET)/windows
WINDOWS_TRIPLE := x86_64-pc-windows-gnu

# conda-forge's DLLs, or with FEATURES=vendored an OpenSSL that is compiled here.
WINDOWS_OPENSSL := $(WINDOWS)/openssl/Library
WINDOWS_LINKING := $(if $(filter vendored,$(FEATURES)),,OPENSSL_DIR='$(WINDOWS_OPENSSL)' OPENSSL_STATIC=0)

.PHONY: build-windows test-windows

$(WINDOWS)/lua/lua.exe: $(wildcard tests/lua55/*.* tests/lua55/modules/* tests/platforms/windows/*)
	tests/platforms/windows/build '$(WINDOWS)/lua'

# There is no ready-made standard library, so Debian's compiler builds one from its sources.
build-windows: need-windows $(if $(WINDOWS_LINKING),,need-vendored)
	$(if $(WINDOWS_LINKING),@.ci/conda '$(WINDOWS)/openssl' --platform win-64 --no-deps openssl=3.6)
	$(WINDOWS_LINKING) CARGO_PROFILE_DEV_DEBUG=0 RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo build --locked \
	  -Zbuild-std=std,panic_unwind --target $(WINDOWS_TRIPLE) --target-dir '$(WINDOWS)' \
	  --no-default-features --features 'lua54 $(FEATURES)'
	install -D '$(WINDOWS)/$(WINDOWS_TRIPLE)/debug/lua_openssl.dll' '$(WINDOWS)/stage/lua5.4/openssl/native.dll'

test-windows: need-demo need-test build-windows $(WINDOWS)/lua/lua.exe
	tests/platforms/windows/specs '$(WINDOWS)' $(SPECS)
