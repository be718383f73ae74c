# The table benchmarks. Progress goes to stderr and a Markdown table to stdout.
#
#   make bench N=100000                  a smaller table
#   make bench ONLY=lookup SHAPE=text    names that contain these; commas separate alternatives
#   make bench ROUNDS=9 EPSILON=1        more rounds; another epsilon for our tables
#   make bench CPU=1                     processor time only: steadier on a busy machine
#   make bench ALONE=1                   only our side, as for a profile
#   make bench CONTROL=1                 an ordinary table on both sides, to show the noise
#
# The programs take the same arguments: perf record build/bench/table ONLY=deletes ALONE=1

BENCH_ARGUMENTS = $(strip $(foreach name,N ONLY SHAPE ROUNDS EPSILON CPU ALONE CONTROL, \
  $(if $($(name)),"$(name)=$($(name))")))
BENCH_COMMON := $(addprefix tests/bench/,options.c report.c shapes.c side.c) \
  $(wildcard tests/bench/*.h) tests/support/check.h

build/bench/table: $(addprefix tests/bench/,table.c reads.c writes.c)
build/bench/large: $(addprefix tests/bench/,large.c load.c traffic.c)
build/bench/table build/bench/large: $(BENCH_COMMON) | build/all.c
	@mkdir -p $(@D)
	@$(COMPILE) -Itests $(filter %.c,$^) $(LDFLAGS) -lsqlite3 -o $@

.PHONY: bench bench-large

bench: $(EXTENSION) build/bench/table ## Compare with ordinary tables: make bench N=100000 ONLY=lookup
	@build/bench/table $(BENCH_ARGUMENTS)
	@if [ -z "$(ONLY)$(SHAPE)$(ALONE)$(CONTROL)" ]; then $(MAKE) --no-print-directory bench-windows bench-view bench-lists bench-sort; fi

bench-large: $(EXTENSION) build/bench/large ## Measure memory, I/O and the worst cases at ten million rows
	@build/bench/large $(BENCH_ARGUMENTS)
