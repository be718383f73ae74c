# Other versions of SQLite, each a shared library in build/hosts/NAME/, and the suite run on them.
# The extension under test is the ordinary build, compiled against this machine's own headers.

HOSTS ?= 3.31 3.45 newest-debug

# npm's better-sqlite3 carries SQLite's amalgamation: these are the releases that hold each host.
CARRIER.3.29 := 5.4.1
CARRIER.3.31 := 6.0.1
CARRIER.3.45 := 9.4.3
CARRIER.newest := 13.2.0

HOST_OPTIONS := -w -DSQLITE_USE_URI \
  $(addprefix -DSQLITE_ENABLE_,DBSTAT_VTAB DESERIALIZE JSON1 MATH_FUNCTIONS PERCENTILE \
    PREUPDATE_HOOK SESSION)
HOST_FLAGS := -Og
build/hosts/newest/libsqlite3.so.0: HOST_FLAGS := -O2
build/hosts/newest-debug/libsqlite3.so.0: HOST_FLAGS += -DSQLITE_DEBUG -DSQLITE_STRICT_SUBTYPE

.PRECIOUS: build/hosts/%/sqlite3.c build/hosts/%/libsqlite3.so.0

build/hosts/%/sqlite3.c: | $(SETUP)
	@sh tests/hosts/fetch.sh '$(CARRIER.$(*:-debug=))' $(@D)

build/hosts/%/libsqlite3.so.0: build/hosts/%/sqlite3.c
	$(CC) $(HOST_FLAGS) $(HOST_OPTIONS) -shared -fPIC -fno-semantic-interposition \
	  -Wl,-soname,$(@F) $< -pthread -ldl -lm -o $@

# Linked like the C tests, so the version it reports is the one that they get.
HOST_SHELL := build/tests/hosts/shell

HOST_TESTS := $(addprefix test-host-,$(HOSTS))

.PHONY: test-hosts $(HOST_TESTS)

test-hosts: $(HOST_TESTS) ## Run the tests on other SQLites: HOSTS="3.31 3.45 newest-debug"

$(HOST_TESTS): SQLITE3 := $(abspath $(HOST_SHELL))
$(HOST_TESTS): test-host-%: build/hosts/%/libsqlite3.so.0 $(HOST_SHELL) $(call suite,build)
	$(CC) -std=c11 -Ibuild/hosts/$* $(WARNINGS) -Werror -fsyntax-only build/all.c
	@LD_LIBRARY_PATH='$(abspath build/hosts/$*)' \
	  LIBRARYSORT_HOST=$$(sed -n 's/^#define SQLITE_VERSION  *"\(.*\)"/\1/p' build/hosts/$*/sqlite3.h) \
	  $(RUN_TESTS) $(T)
