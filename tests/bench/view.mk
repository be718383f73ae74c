# The benchmark of sorted views. It takes the arguments of `make bench`.

build/bench/view: tests/bench/view.c $(BENCH_COMMON) | build/all.c
	@mkdir -p $(@D)
	@$(COMPILE) -Itests $(filter %.c,$^) $(LDFLAGS) -lsqlite3 -o $@

.PHONY: bench-view

bench-view: $(EXTENSION) build/bench/view ## Compare a sorted view with an index: make bench-view N=100000
	@build/bench/view $(BENCH_ARGUMENTS)
