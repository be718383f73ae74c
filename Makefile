# `make` builds the extension and installs nothing. `make help` lists the other targets.

VERSION := $(shell sed -n 's/^.define LIBRARYSORT_VERSION "\(.*\)"/\1/p' ext/librarysort.h)
SYSTEM := $(shell uname -s)

CFLAGS ?= -O2
SQLITE3 ?= sqlite3
SO := so
# SQLite unloads a library whose loading failed half way, but keeps what it had registered.
SHARED := -shared -fPIC -fvisibility=hidden -Wl,-z,nodelete
ifeq ($(SYSTEM),Darwin)
  # Apple's own SQLite cannot load extensions, so prefer Homebrew's.
  BREW_SQLITE := $(shell brew --prefix sqlite 2>/dev/null)
  SO := dylib
  SHARED := -dynamiclib -fvisibility=hidden
  ifneq ($(BREW_SQLITE),)
    SQLITE3 := $(BREW_SQLITE)/bin/sqlite3
    CPPFLAGS += -I$(BREW_SQLITE)/include
    LDFLAGS += -L$(BREW_SQLITE)/lib
  endif
else ifneq ($(filter MINGW% MSYS%,$(SYSTEM)),)
  SO := dll
  SHARED := -shared -static-libgcc
endif

WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
COMPILE = $(CC) -std=c11 $(CPPFLAGS) $(CFLAGS)

LAYERS := base value array sort store schema query table view functions
SOURCES := ext/librarysort.c $(foreach layer,$(LAYERS),$(sort $(wildcard ext/$(layer)/*.c)))
HEADERS := ext/librarysort.h $(foreach layer,$(LAYERS),$(wildcard ext/$(layer)/*.h))
EXTENSION := build/librarysort.$(SO)

# With `make -j setup test`, nothing starts before the packages are there.
SETUP := $(filter setup,$(MAKECMDGOALS))

.DELETE_ON_ERROR:
.PHONY: all setup demo clean help

all: $(EXTENSION) ## Build the loadable extension (the default)

# Every build compiles the sources as one file, so the compiler can inline across them.
build/all.c: ext/amalgamate.awk $(SOURCES) $(HEADERS) | $(SETUP)
	@mkdir -p $(@D)
	@awk -v lines=1 -f $< $(SOURCES) > $@

$(EXTENSION): build/all.c
	$(COMPILE) $(SHARED) $< $(LDFLAGS) -o $@

setup: ## Install the system packages that other targets lack: make setup test, or make setup FOR=test
	@CC='$(CC)' CPPFLAGS='$(CPPFLAGS)' SQLITE3='$(SQLITE3)' PYTHON='$(PYTHON)' \
	  sh ext/packaging/setup.sh $(FOR) $(filter-out setup,$(MAKECMDGOALS))

demo: $(EXTENSION) ## Show a table, its gaps and the aggregate
	@$(SQLITE3) -bail -init /dev/null :memory: < sql/demo.sql

clean: ## Remove everything built
	rm -rf build

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  %-18s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

include $(wildcard ext/packaging/*.mk tests/*.mk tests/*/*.mk)
