# The benchmarks of the sorting functions, and the counts behind docs/algorithm.md.

SORT_ROWS = $(or $(N),1000000)
TIME_SORTS = $(PYTHON) -B tests/bench/sort.py $(SORT_ROWS)
NEWEST_HOST := build/hosts/newest
DUCKDB := build/bench/duckdb/node_modules/@duckdb/node-api

$(DUCKDB): | $(SETUP)
	npm install --loglevel=error --prefix build/bench/duckdb @duckdb/node-api@1.5.6-r.1

build/bench/sort_bare: tests/bench/sort_bare.c tests/bench/sort_peers.cc
build/bench/paper: tests/bench/paper.c tests/support/paper.h
build/bench/sort_bare build/bench/paper: $(HEADERS) $(wildcard ext/array/*.c ext/sort/*.c) | build/all.c

build/bench/sort_bare:
	@mkdir -p $(@D)
	@$(CXX) $(CFLAGS) -c tests/bench/sort_peers.cc -o $@.o
	@$(COMPILE) -DNDEBUG -Iext -Itests tests/bench/sort_bare.c \
	  $(addprefix ext/sort/,rounds.c vector.c words.c) $@.o -lhwy_contrib -lhwy -lstdc++ -o $@

# Without vector code, which takes other gaps, the counts are the same on any machine.
build/bench/paper:
	@mkdir -p $(@D)
	@$(COMPILE) -DLIBRARYSORT_PORTABLE -Iext -Itests tests/bench/paper.c $(ARRAY_SOURCES) -lm -o $@

.PHONY: bench-sort paper

bench-sort: $(EXTENSION) build/bench/sort_bare $(NEWEST_HOST)/libsqlite3.so.0 $(DUCKDB) ## Time the sorting functions: make bench-sort N=100000
	@build/bench/sort_bare $(SORT_ROWS)
	@$(TIME_SORTS) arrays duckdb groups
	@LD_LIBRARY_PATH='$(abspath $(NEWEST_HOST))' $(TIME_SORTS) integers groups medians

paper: build/bench/paper ## Count what the paper claims, and redraw docs/algorithm.md
	@$(PYTHON) -B tests/bench/paper.py $< docs/algorithm.md docs/algorithm.svg
