# Each package, installed and used from outside the checkout.

BETTER_SQLITE3 := build/node/node_modules/better-sqlite3/build/Release/better_sqlite3.node

# Unoptimised, it compiles in a fraction of the time.
$(BETTER_SQLITE3): | $(SETUP)
	CFLAGS=-O0 CXXFLAGS=-O0 npm_config_build_from_source=true \
	  npm install --loglevel=error --prefix build/node better-sqlite3@12.11.1

test-orms: $(BETTER_SQLITE3)

.PHONY: test-packages

test-packages: amalgamation dist wheel npm $(STATIC_LIBRARY) $(BETTER_SQLITE3) $(NODE_TOOLS)
test-packages: build/hosts/3.29/libsqlite3.so.0 $(HOST_SHELL)
test-packages: ## Test make install, the source archive, the amalgamation, and the Python and Node packages
	@$(RUN_TESTS) $(or $(T),packaging)
