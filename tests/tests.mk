# The test suite, against the real build and against its variants in build/VARIANT/.

# The first Python whose sqlite3 module can load extensions.
PYTHON ?= $(shell for python in /usr/bin/python3 python3 /opt/homebrew/bin/python3; do \
  $$python -c 'import sqlite3; sqlite3.Connection.enable_load_extension' 2>/dev/null \
  && echo $$python && exit; done; echo python3)
# Some targets put another shell in SQLITE3, but a few tests need the real one's dot commands.
STOCK_SHELL := $(SQLITE3)
RUN_TESTS = LIBRARYSORT_SHELL='$(SQLITE3)' LIBRARYSORT_STOCK_SHELL='$(STOCK_SHELL)' \
  $(PYTHON) -B tests/run.py

SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -DLIBRARYSORT_DEBUG
TINY := -DLIBRARYSORT_TINY -DLIBRARYSORT_PORTABLE -DLIBRARYSORT_DEBUG

PROGRAMS := $(basename $(wildcard tests/*/test_*.c))
SUPPORT := $(wildcard tests/*/*.h)
ARRAY_SOURCES := $(filter ext/array/% ext/sort/% ext/base/buffer.c,$(SOURCES))

# $(call unit_tests,FOLDER,FLAGS,SUFFIX): unit tests whose names end so link the array alone.
define unit_tests
$(ARRAY_SOURCES:%.c=$1/%$3.o): $1/%$3.o: %.c $(HEADERS) | build/all.c
	@mkdir -p $$(@D)
	@$$(COMPILE) $2 -Iext -c $$< -o $$@
$1/tests/unit/%$3: tests/unit/%$3.c $(ARRAY_SOURCES:%.c=$1/%$3.o) $(SUPPORT)
	@mkdir -p $$(@D)
	@$$(COMPILE) $2 -Iext -Itests $$(filter %.c %.o,$$^) -lm -o $$@
endef

# $(call variant,FOLDER,FLAGS) gives the rules for one build of the test programs. All but the unit
# tests link SQLite, and load the extension from LIBRARYSORT_BUILD.
define variant
$1/tiny/librarysort.$(SO): build/all.c
	@mkdir -p $$(@D)
	$$(COMPILE) $2 $(TINY) $$(SHARED) $$< $$(LDFLAGS) -o $$@
$(call unit_tests,$1,$2 $(TINY),_tiny)
$(call unit_tests,$1,$2,)
$1/tests/%: tests/%.c $(SUPPORT) | build/all.c
	@mkdir -p $$(@D)
	$$(COMPILE) $2 -Iext -Itests $$< $$(LDFLAGS) -lsqlite3 -pthread -lm -o $$@
ifneq ($1,build)
$1/librarysort.$(SO): build/all.c
	@mkdir -p $$(@D)
	$$(COMPILE) $2 $$(SHARED) $$< $$(LDFLAGS) -o $$@
endif
endef
suite = $1/librarysort.$(SO) $1/tiny/librarysort.$(SO) $(addprefix $1/,$(PROGRAMS))

$(eval $(call variant,build,))
$(eval $(call variant,build/asan,$(SANITIZE)))

.PHONY: test test-asan

test: $(call suite,build) ## Run the tests, or some: make test T="sql/scan unit"
	@$(RUN_TESTS) $(T)

test-asan: ASAN_RUNTIME = $(shell $(CC) -print-file-name=libasan.so)
test-asan: SQLITE3 := env LD_PRELOAD=$(shell $(CC) -print-file-name=libasan.so) $(SQLITE3)
test-asan: $(call suite,build/asan) ## Run the tests under ASan and UBSan
	@LIBRARYSORT_BUILD=build/asan LIBRARYSORT_PRELOAD=$(ASAN_RUNTIME) $(RUN_TESTS) $(T)
