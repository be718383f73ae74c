# The Rust crate, used from a project outside the checkout.

# Where Debian keeps crates. Nothing is downloaded.
CRATES ?= /usr/share/cargo/registry
CARGO_OFFLINE := CARGO_HOME=$(abspath build/rust) CARGO_TARGET_DIR=$(abspath build/rust/target)

build/rust/config.toml: | $(SETUP)
	@mkdir -p $(@D)
	@printf '%s\n' 'source.crates-io.replace-with = "local"' 'source.local.directory = "$(CRATES)"' \
	  'net.offline = true' 'profile.dev.debug = false' > $@

.PHONY: test-rust

test-rust: build/rust/config.toml $(EXTENSION) ## Test the Rust crate, with rusqlite
	@$(CARGO_OFFLINE) $(RUN_TESTS) rust
