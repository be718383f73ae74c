# Every form in which librarysort leaves this folder.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include

AMALGAMATION := build/amalgamation/librarysort.c build/amalgamation/librarysort.h
STATIC_LIBRARY := build/liblibrarysort.a
RELEASE := librarysort-$(VERSION)
RELEASE_FILES := $(wildcard Makefile README.md docs ext sql tests .ci .clang-* .flake8 .gitignore)

.PHONY: amalgamation install uninstall dist wheel npm go

amalgamation: $(AMALGAMATION) ## Join the source into build/amalgamation/librarysort.c and .h

build/amalgamation/librarysort.c: ext/amalgamate.awk $(SOURCES) $(HEADERS) | $(SETUP)
	@mkdir -p $(@D)
	awk -f $< $(SOURCES) > $@

build/amalgamation/librarysort.h: ext/librarysort.h
	@mkdir -p $(@D)
	cp $< $@

$(STATIC_LIBRARY): build/all.c
	$(COMPILE) -DSQLITE_CORE -fPIC -c $< -o build/librarysort.o
	$(AR) rcs $@ build/librarysort.o

install: $(EXTENSION) $(STATIC_LIBRARY) ## Install under PREFIX (/usr/local), within DESTDIR if set
	install -d '$(DESTDIR)$(LIBDIR)/pkgconfig' '$(DESTDIR)$(INCLUDEDIR)'
	install -m 755 $(EXTENSION) '$(DESTDIR)$(LIBDIR)'
	install -m 644 $(STATIC_LIBRARY) '$(DESTDIR)$(LIBDIR)'
	install -m 644 ext/librarysort.h '$(DESTDIR)$(INCLUDEDIR)'
	{ printf '%s\n' 'libdir=$(LIBDIR)' 'includedir=$(INCLUDEDIR)' 'suffix=$(SO)' \
	    'version=$(VERSION)'; cat ext/packaging/librarysort.pc.in; } \
	  > '$(DESTDIR)$(LIBDIR)/pkgconfig/librarysort.pc'
	chmod 644 '$(DESTDIR)$(LIBDIR)/pkgconfig/librarysort.pc'

uninstall: ## Remove what install put there
	rm -f '$(DESTDIR)$(LIBDIR)/$(notdir $(EXTENSION))' \
	  '$(DESTDIR)$(LIBDIR)/$(notdir $(STATIC_LIBRARY))' \
	  '$(DESTDIR)$(LIBDIR)/pkgconfig/librarysort.pc' '$(DESTDIR)$(INCLUDEDIR)/librarysort.h'

dist: ## Pack the source as build/dist/librarysort-VERSION.tar.gz
	@rm -rf build/stage/$(RELEASE) && mkdir -p build/stage/$(RELEASE) build/dist
	cp -R $(RELEASE_FILES) build/stage/$(RELEASE)
	tar -czf build/dist/$(RELEASE).tar.gz -C build/stage --exclude=__pycache__ \
	  --exclude='*.egg-info' --exclude=build $(RELEASE)

wheel: $(EXTENSION) ## Pack the Python package for this platform, in build/dist/
	$(PYTHON) -m pip wheel --quiet --no-index --no-build-isolation --wheel-dir build/dist \
	  ./ext/packaging/python

# Node itself needs no WebAssembly, so a machine without emscripten can still pack for Node.
NPM_WASM := $(if $(SETUP)$(shell command -v $(EMCC)),$(WASM))

npm: $(EXTENSION) $(NPM_WASM) ## Pack the package for Node on this platform and for browsers, in build/dist/
	@$(if $(NPM_WASM),,echo 'There is no $(EMCC), so this package will not serve browsers.')
	@rm -rf build/stage/npm && mkdir -p build/stage/npm build/dist
	cp ext/packaging/npm/* $^ build/stage/npm
	cd build/stage/npm && npm pkg set version=$(VERSION) "os[]=$$(node -p process.platform)" \
	  "cpu[]=$$(node -p process.arch)" && npm pack --loglevel=error
	mv build/stage/npm/$(RELEASE).tgz build/dist/$(RELEASE)-npm.tgz

# Go compiles only the C files that are in a package's own folder.
GO_MODULE := build/dist/librarysort-go

go: $(AMALGAMATION) ## Write the Go module, with its C source, to build/dist/librarysort-go/
	@mkdir -p $(GO_MODULE)
	cp ext/packaging/go/* $^ $(GO_MODULE)
