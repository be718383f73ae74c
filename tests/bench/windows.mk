# The benchmark of window columns. It takes the arguments that bench.mk lists.

build/bench/windows: tests/bench/windows.c $(BENCH_COMMON) | build/all.c
	@mkdir -p $(@D)
	@$(COMPILE) -Itests $(filter %.c,$^) $(LDFLAGS) -lsqlite3 -o $@

.PHONY: bench-windows

bench-windows: $(EXTENSION) build/bench/windows ## Time window columns: make bench-windows ONLY=Seek
	@build/bench/windows $(BENCH_ARGUMENTS)
