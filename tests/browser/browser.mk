# The WebAssembly builds, their loader and the playground, in headless Chromium.

TINY_WASM := $(subst wasm/,wasm/tiny/,$(WASM))
build/wasm/tiny/librarysort.wasm: WASM_FLAGS := $(TINY)

BROWSER_SHELL := node $(abspath tests/browser/shell.mjs)
BROWSER_TESTS := test-browser-sql test-browser-async test-browser-pages

.PHONY: test-browser $(BROWSER_TESTS)

test-browser: $(BROWSER_TESTS) ## Run the SQL tests, the npm package and the playground in Chromium

test-browser-sql: SQLITE3 := $(BROWSER_SHELL)
test-browser-async: SQLITE3 := $(BROWSER_SHELL) --async
test-browser-sql test-browser-async: $(WASM) $(TINY_WASM) $(WEB_TOOLS)
test-browser-sql test-browser-async: $(EXTENSION) build/tiny/librarysort.$(SO)
	@node tests/browser/shell_server.mjs $(RUN_TESTS) $(or $(T),sql portability/exchange)

test-browser-pages: npm playground $(EXTENSION)
	@$(RUN_TESTS) $(or $(T),browser)
