# The interpreters that `make test` covers, or `all`; and extra cargo features such as `vendored`.
LUAS ?= lua5.4
# Specs tagged `huge` take a minute and 10 GiB.
LEFT_OUT := hosts,install,huge
ifeq ($(LUAS),all)
LEFT_OUT := hosts,install
override LUAS := lua5.1 lua5.2 lua5.3 lua5.4 lua5.5 luajit
endif
FEATURES ?=
FILE ?= README.md

TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
ifeq ($(OS),Windows_NT)
LIBRARY := $(TARGET)/release/lua_openssl.dll
NATIVE := native.dll
else
LIBRARY := $(TARGET)/release/liblua_openssl.$(if $(filter Darwin,$(shell uname -s)),dylib,so)
NATIVE := native.so
endif
SOURCES := Cargo.toml Cargo.lock $(shell find src -name '*.rs')
LUA55 := $(TARGET)/lua55/bin/lua5.5

# LuaRocks gives ROCK_OPENSSL_DIR. Unless told otherwise it names one of these, whether OpenSSL is there or not.
GUESSES := /usr/local /opt/homebrew
GUESSED_DIR := $(if $(wildcard $(ROCK_OPENSSL_DIR)/include/openssl/ssl.h),$(ROCK_OPENSSL_DIR))
CHOSEN_DIR := $(or $(filter-out $(GUESSES),$(ROCK_OPENSSL_DIR)),$(OPENSSL_DIR),$(GUESSED_DIR))
# The system's own OpenSSL is left to pkg-config, since its libraries need not be in /usr/lib.
override OPENSSL_DIR := $(filter-out /usr,$(abspath $(CHOSEN_DIR)))
ifeq ($(OPENSSL_DIR),)
unexport OPENSSL_DIR
else
export OPENSSL_DIR
endif

# The build for each OpenSSL and interpreter is kept in a folder of its own, laid out for `require`.
export STAGE := $(TARGET)/stage$(addprefix -,$(FEATURES))$(subst /,-,$(OPENSSL_DIR))
staged = $(1:%=$(STAGE)/%/openssl/$(NATIVE))
run = LUA_PATH='$(CURDIR)/lua/?.lua;;' LUA_CPATH='$(STAGE)/$(1)/?$(suffix $(NATIVE));;' $(1)

# Where .ci/need puts the packages that it must not install.
export UNPACKED := $(TARGET)/unpacked

.PHONY: build demo test test-hosts memcheck soak fuzz lint bench docs clean
# Every build passes through $(LIBRARY).
.NOTPARALLEL:

build: need-build $(call staged,lua5.4)

demo: need-demo build
	$(call run,lua5.4) examples/protect_file.lua '$(FILE)'

.PHONY: specs test-vendored test-install
test: specs
	cargo test --locked --features '$(FEATURES)'

specs: need-build need-demo need-test $(LUAS:%=need-%) $(if $(filter lua5.5,$(LUAS)),$(LUA55)) $(call staged,$(LUAS))
	@for lua in $(LUAS); do echo "== $$lua"; tests/spread $$lua $(LEFT_OUT) || exit; done

# Only the specs, since the Rust tests would compile OpenSSL a second time.
test-vendored: need-vendored
	$(MAKE) specs FEATURES=vendored LUAS=lua5.4

test-install: need-build need-demo need-test need-luajit need-install $(call staged,lua5.4)
	tests/run lua5.4 tests/install

$(LUA55): $(wildcard tests/lua55/*.* tests/lua55/modules/*) tests/lua55/build
	tests/lua55/build $(TARGET)/lua55

# Programs that embed Lua, run on this library. Some are servers, so `test` does not install them.
test-hosts: need-build need-demo need-hosts $(call staged,lua5.4 luajit)
	tests/run lua5.4 tests/hosts

memcheck: need-build need-demo need-test need-memcheck $(call staged,lua5.4)
	tests/memcheck lua5.4

# The soak holds a thousand connections open, which is near the usual limit on descriptors.
soak: need-demo build
	ulimit -n 2048 && $(call run,lua5.4) tests/soak/connections.lua
	$(call run,lua5.4) tests/soak/objects.lua

FUZZ_TARGETS ?= $(basename $(notdir $(wildcard tests/fuzz/targets/*.rs)))
FUZZ_SECONDS ?= 60
FUZZ := $(TARGET)/fuzz

# Sanitizers need a nightly compiler.
fuzz: need-demo need-fuzz build tests/fuzz/Cargo.lock
	cargo fuzz --version >/dev/null 2>&1 || cargo install --locked cargo-fuzz --version 0.13.2
	rm -rf '$(FUZZ)/scratch' && mkdir -p '$(FUZZ)/scratch'
	TEST_SCRATCH='$(FUZZ)/scratch' $(call run,lua5.4) -e 'package.path = "tests/?.lua;" .. package.path' \
	  tests/fuzz/seeds.lua '$(FUZZ)/corpus'
	for target in $(FUZZ_TARGETS); do \
	  cargo fuzz run --fuzz-dir tests/fuzz --target-dir '$(FUZZ)' --sanitizer none --codegen-units 16 \
	    $$target '$(FUZZ)/corpus/'$$target -- -max_total_time=$(FUZZ_SECONDS) -timeout=20 || exit; \
	done

tests/fuzz/Cargo.lock: Cargo.lock
	cp $< $@

lint: need-build need-demo need-lint tests/fuzz/Cargo.lock
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	cargo fmt --check --manifest-path tests/fuzz/Cargo.toml
	cargo clippy --manifest-path tests/fuzz/Cargo.toml --target-dir '$(TARGET)' --no-default-features -- -D warnings
	lua5.4 tests/layers/check.lua
	luacheck --quiet .
	command -v emmylua_check >/dev/null || cargo install --locked emmylua_check --version 0.25.1
	emmylua_check --config .emmyrc.json --warnings-as-errors lua
	$(MAKE) lint-crates lint-workflow

.PHONY: linters lint-crates lint-workflow advisories
LINTERS := $(TARGET)/linters/bin

linters:
	@.ci/conda '$(TARGET)/linters' actionlint=1.7.12 cargo-deny=0.19.0 shellcheck=0.11.0

# As errors, the warnings also catch an exception in .cargo/deny.toml that is not needed any more.
lint-crates: linters
	'$(LINTERS)/cargo-deny' --locked check --deny warnings licenses bans

lint-workflow: linters
	'$(LINTERS)/actionlint' -shellcheck '$(LINTERS)/shellcheck' .github/workflows/*.yml

# Apart from `lint`, since it downloads RustSec's database, and its verdict can change without a commit.
advisories: linters
	'$(LINTERS)/cargo-deny' --locked check advisories

# docs/performance.md explains PEERS, ROWS, ROUNDS, PARTS and VENDORED.
BENCH_LUAS := $(if $(filter file,$(origin LUAS)),lua5.4 luajit,$(LUAS))
PARTS ?= run $(if $(ROWS),,scaling filters)
VENDORED ?= $(TARGET)/stage-vendored

bench: need-build need-demo need-bench $(call staged,$(sort lua5.4 $(BENCH_LUAS)))
	$(if $(VENDORED),$(MAKE) FEATURES=vendored STAGE='$(VENDORED)' $(BENCH_LUAS:%=$(VENDORED)/%/openssl/native.so))
	@for part in $(PARTS); do LUAS='$(BENCH_LUAS)' VENDORED='$(VENDORED)' lua5.4 tests/bench/$$part.lua || exit; done

docs:
	lua5.4 docs/reference/generate.lua

clean:
	cargo clean

need-%:
	@.ci/need $*

$(STAGE)/%/openssl/$(NATIVE): $(SOURCES)
	cargo build --locked --release --no-default-features --features '$(subst .,,$*) $(FEATURES)'
	mkdir -p $(@D)
	rm -f $@ && cp $(LIBRARY) $@

include rocks/rocks.mk
include $(wildcard tests/platforms/*.mk)
