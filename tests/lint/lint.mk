# Linters over all code, and type checkers over the product. Only here is a warning an error.

C_FILES := $(wildcard ext/*.[ch] ext/*/*.[ch] ext/*/*/*.[ch] tests/*/*.[ch] tests/*/*.cc)
SHELL_FILES := $(wildcard .ci/run ext/*/*.sh tests/*/*.sh)
TIDIED := $(patsubst %.c,build/lint/%.tidy,$(filter %.c,$(C_FILES)))
LINTERS := lint-format lint-warnings lint-tidy lint-python lint-shell lint-js lint-go \
  lint-rust

NODE_BIN := build/tools/node_modules/.bin
NODE_TOOLS := $(NODE_BIN)/tsc

$(NODE_TOOLS): | $(SETUP)
	npm install --loglevel=error --prefix build/tools \
	  typescript@5.9.3 @types/node@20.19.43 oxlint@1.20.0

.PHONY: lint format $(LINTERS)

lint: $(LINTERS) ## Run the linters and the type checkers
$(LINTERS) $(TIDIED): | $(SETUP)

format: ## Format the C files
	@clang-format -i $(C_FILES)

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

# Some warnings appear only when optimising. Alone, each file shows that it includes what it uses.
lint-warnings: build/all.c
	$(COMPILE) $(WARNINGS) -Werror -S $< -o /dev/null
	$(COMPILE) $(WARNINGS) -Werror -fsyntax-only -DSQLITE_CORE $(TINY) $<
	@$(COMPILE) $(WARNINGS) -Werror -fsyntax-only -Iext $(SOURCES)

# How far the analyzer follows each function. Its own default, 225000, takes minutes.
TIDY_NODES ?= 20000

lint-tidy: $(TIDIED)

build/lint/%.tidy: %.c $(HEADERS) $(SUPPORT) .clang-tidy
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- -std=c11 $(CPPFLAGS) -Iext -Itests -fno-caret-diagnostics \
	  -Xclang -analyzer-config -Xclang max-nodes=$(TIDY_NODES)
	@touch $@

lint-python:
	flake8 ext tests
	mypy --config-file tests/lint/mypy.ini ext/packaging/python ext/value/unicode_table.py

lint-shell:
	shellcheck $(SHELL_FILES)

lint-js: $(NODE_TOOLS) $(WEB_TOOLS)
	$(NODE_BIN)/oxlint --deny-warnings -D correctness -D suspicious ext tests
	$(NODE_BIN)/tsc --strict --noEmit --checkJs --module node16 --skipLibCheck \
	  --typeRoots build/tools/node_modules/@types $(addprefix ext/packaging/npm/index.,js d.ts)
	$(NODE_BIN)/tsc --project tests/lint/tsconfig.json

# These two write beside the manifest, so they work on copies.
lint-go: go
	@! gofmt -d ext tests | grep .
	@rm -rf build/lint/go && mkdir -p build/lint && cp -R $(GO_MODULE) build/lint/go
	@mkdir build/lint/go/job && cp tests/go/*.go build/lint/go/job
	cd build/lint/go && go mod edit -replace github.com/mattn/go-sqlite3=$(GO_SQLITE3) && \
	  $(GO_OFFLINE) CGO_CFLAGS=-O0 go vet ./...

lint-rust: build/rust/config.toml
	rustfmt --edition 2021 --check $(wildcard ext/packaging/rust/*.rs ext/packaging/rust/src/*.rs tests/rust/*.rs)
	@rm -rf build/lint/rust && mkdir -p build/lint/rust && cp -R Makefile ext build/lint/rust
	@cd build/lint/rust/ext/packaging/rust && mkdir examples && cp $(abspath tests/rust)/*.rs examples
	cd build/lint/rust/ext/packaging/rust && $(CARGO_OFFLINE) cargo clippy --quiet --all-targets -- -D warnings
