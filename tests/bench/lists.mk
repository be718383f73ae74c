# The benchmark of MANUAL lists. It takes the arguments of `make bench`.

build/bench/lists: tests/bench/lists.c $(BENCH_COMMON) | build/all.c
	@mkdir -p $(@D)
	@$(COMPILE) -Itests $(filter %.c,$^) $(LDFLAGS) -lsqlite3 -o $@

.PHONY: bench-lists

bench-lists: $(EXTENSION) build/bench/lists ## Compare a MANUAL list with renumbering: make bench-lists N=100000
	@build/bench/lists $(BENCH_ARGUMENTS)
