# The oldest Rust that Cargo.toml allows.
STATED_RUST := $(shell sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
OLD_RUST := $(TARGET)/rust-$(STATED_RUST)

.PHONY: test-rust
test-rust: need-build
	.ci/conda '$(OLD_RUST)/toolchain' 'rust=$(STATED_RUST).0'
	RUSTC='$(OLD_RUST)/toolchain/bin/rustc' '$(OLD_RUST)/toolchain/bin/cargo' build --locked --profile test \
	  --all-targets --target-dir '$(OLD_RUST)/build'
