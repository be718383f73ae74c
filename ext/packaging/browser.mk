# The extension as WebAssembly, and the playground that shows it.

EMCC ?= emcc
WASM_OPT ?= wasm-opt
WASM := build/wasm/librarysort.wasm build/wasm/librarysort-async.wasm

WEB := build/web/node_modules
WEB_TOOLS := $(WEB)/.bin/vite

$(WEB_TOOLS): | $(SETUP)
	npm install --loglevel=error --ignore-scripts --prefix build/web \
	  @journeyapps/wa-sqlite@2.0.6 vite@6.4.1 playwright-core@1.64.1

.PHONY: wasm playground

wasm: $(WASM) ## Build the extension for browsers, in build/wasm/ (needs emscripten)

# SQLite's headers are copied out from among the system's others, which are not for WebAssembly.
build/wasm/include/sqlite3ext.h: | $(SETUP)
	@mkdir -p $(@D)
	@cp $$(echo '#include <sqlite3ext.h>' | $(CC) $(CPPFLAGS) -M -x c - | \
	  grep -o '[^ ]*/sqlite3[ext]*\.h') $(@D)

# The tests ask for other builds in other folders.
%/librarysort.wasm: build/all.c ext/packaging/wasm/startup.c build/wasm/include/sqlite3ext.h
	@mkdir -p $(@D)
	$(EMCC) -std=c11 -O2 $(WASM_FLAGS) -Iext -Ibuild/wasm/include -sSIDE_MODULE=2 -sWASM_BIGINT \
	  -sEXPORTED_FUNCTIONS=_sqlite3_extension_init $(filter %.c,$^) -o $@

# For a SQLite that suspends in mid-statement, to wait for storage such as IndexedDB.
%/librarysort-async.wasm: %/librarysort.wasm
	$(WASM_OPT) --enable-mutable-globals --asyncify --pass-arg=asyncify-relocatable -Os $< -o $@

playground: build/playground/index.html ## Write a static site to try it in, build/playground/

# Bundled as an application would be, beside the recipes and the browsers' half of the npm package.
PLAYGROUND := $(wildcard ext/packaging/playground/*)
RECIPES := $(wildcard sql/*.sql)
LOADER := $(addprefix ext/packaging/npm/,package.json wasm.mjs)
SITE := build/web/playground

build/playground/index.html: $(PLAYGROUND) $(RECIPES) $(LOADER) $(WASM) $(WEB_TOOLS)
	@rm -rf $(SITE) && mkdir -p $(SITE)/sql $(SITE)/node_modules/librarysort
	@cp $(PLAYGROUND) $(SITE) && cp $(RECIPES) $(SITE)/sql
	@cp $(LOADER) $(WASM) $(SITE)/node_modules/librarysort
	$(WEB)/.bin/vite build $(SITE) --base ./ --target es2022 --outDir $(abspath $(@D)) \
	  --emptyOutDir --logLevel error
	@cp $(WEB)/@journeyapps/wa-sqlite/LICENSE $(@D)/wa-sqlite-LICENSE.txt
