# The manual's page on ORMs, run against the real ones.

ORM_MODULES := build/node/orms/node_modules/drizzle-kit/package.json

# Inside build/node, where they find the packaging tests' better-sqlite3.
$(ORM_MODULES): | $(SETUP)
	npm install --loglevel=error --prefix build/node/orms \
	  knex@3.3.0 drizzle-orm@0.45.4 drizzle-kit@0.31.11

.PHONY: test-orms

test-orms: $(EXTENSION) $(ORM_MODULES) ## Test sorted views in Django, SQLAlchemy, Knex and Drizzle
	@$(RUN_TESTS) $(or $(T),orms)
