# Other processors and C libraries. The specs run in Lua 5.5, the one interpreter that is built from source.
SPECS ?= tests
COMMA := ,
CROSS_RUST := $(TARGET)/rust-cross
# Debug builds without debug information are the quickest to make.
CROSS_CARGO := CARGO_PROFILE_DEV_DEBUG=0
CONDA_CARGO := $(CROSS_CARGO) RUSTC='$(CROSS_RUST)/bin/rustc' '$(CROSS_RUST)/bin/cargo'
# Where there is no ready-made standard library, Debian's compiler builds one from its sources.
DEBIAN_CARGO := $(CROSS_CARGO) RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo -Zbuild-std

# $(call stage_cross,NAME,TRIPLE) and $(call cross_specs,NAME,INTERPRETER,MORE TAGS TO LEAVE OUT)
stage_cross = install -D '$(TARGET)/$(1)/$(2)/debug/liblua_openssl.so' '$(TARGET)/$(1)/stage/lua5.5/openssl/native.so'
cross_specs = STAGE='$(TARGET)/$(1)/stage' tests/spread '$(TARGET)/$(1)/$(2)' hosts,install,huge$(3) $(SPECS)

.PHONY: cross-rust build-aarch64 test-aarch64 build-musl test-musl check-targets check-macos check-arm32

cross-rust:
	@.ci/conda '$(CROSS_RUST)' rust=1.93.1 rust-std-aarch64-unknown-linux-gnu=1.93.1 rust-std-aarch64-apple-darwin=1.93.1

$(TARGET)/aarch64/lua55/bin/lua5.5: CROSS_CC := aarch64-linux-gnu-gcc
$(TARGET)/musl/lua55/bin/lua5.5: CROSS_CC := musl-gcc
$(TARGET)/%/lua55/bin/lua5.5: $(wildcard tests/lua55/*.* tests/lua55/modules/*) tests/lua55/build
	CC='$(CROSS_CC)' tests/lua55/build '$(TARGET)/$*/lua55'

build-aarch64: need-aarch64 cross-rust $(TARGET)/aarch64/lua55/bin/lua5.5
	@.ci/conda '$(TARGET)/aarch64/openssl' --platform linux-aarch64 --no-deps openssl=3.6
	OPENSSL_DIR='$(TARGET)/aarch64/openssl' CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
	  $(CONDA_CARGO) build --locked --target aarch64-unknown-linux-gnu --target-dir '$(TARGET)/aarch64' \
	  --no-default-features --features lua55
	$(call stage_cross,aarch64,aarch64-unknown-linux-gnu)
	install tests/platforms/emulate-aarch64 '$(TARGET)/aarch64/lua5.5'

# The emulator itself does not fit in the memory that the `capped` specs allow.
test-aarch64: need-demo need-test build-aarch64
	TEST_SLOWDOWN=10 CC=aarch64-linux-gnu-gcc $(call cross_specs,aarch64,lua5.5,$(COMMA)slow$(COMMA)capped)

# Debian has no libgcc_s for musl, and its static unwinder calls into glibc. The one of conda-forge's gcc does not.
build-musl: need-vendored need-musl cross-rust $(TARGET)/musl/lua55/bin/lua5.5
	install -D '$(CROSS_RUST)'/lib/gcc/*/*/libgcc_eh.a '$(TARGET)/musl/unwinder/libgcc_s.a'
	CC_x86_64_unknown_linux_musl=musl-gcc CARGO_TARGET_X86_64_UNKNOWN_LINUX_MUSL_LINKER=musl-gcc \
	  CARGO_TARGET_X86_64_UNKNOWN_LINUX_MUSL_RUSTFLAGS='-C target-feature=-crt-static' \
	  $(DEBIAN_CARGO) rustc --locked --lib --target x86_64-unknown-linux-musl --target-dir '$(TARGET)/musl' \
	  --no-default-features --features 'lua55 vendored' -- -L '$(TARGET)/musl/unwinder'
	$(call stage_cross,musl,x86_64-unknown-linux-musl)

# The `preloaded` specs load a probe into the interpreter and into the shell, which has another C library.
test-musl: need-demo need-test build-musl
	TEST_LIBC=musl TEST_SLOWDOWN=4 CC=musl-gcc $(call cross_specs,musl,lua55/bin/lua5.5,$(COMMA)preloaded)

# Nothing is linked, so this machine's compiler and headers can tell openssl-sys which OpenSSL it has.
HOST_HEADERS := PKG_CONFIG_ALLOW_CROSS=1 CRATE_CC_NO_DEFAULTS=1 TARGET_CC=cc

check-targets: check-macos check-arm32

# Each check shares a folder, and so its build scripts and macros, with the build that has the same compiler.
check-macos: need-build cross-rust
	$(HOST_HEADERS) $(CONDA_CARGO) check --locked --target aarch64-apple-darwin --target-dir '$(TARGET)/aarch64'

check-arm32: need-build need-arm32
	$(HOST_HEADERS) $(DEBIAN_CARGO) check --locked --target armv7-unknown-linux-gnueabihf --target-dir '$(TARGET)/musl'
