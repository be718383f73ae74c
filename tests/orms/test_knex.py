import json
import unittest

import project

PLAYERS = """
export const up = (db) => db.schema.createTable("players", (table) => {
  table.increments();
  table.string("name", 20).unique();
  table.integer("score");
});
export const down = (db) => db.schema.dropTable("players");
"""
LONGER = """
export const up = (db) => db.schema.alterTable("players", (table) => {
  table.string("name", 40).alter();
});
export const down = () => {};
"""


class Knex(project.Project):
    heading = "Knex"

    def script(self, code):
        self.write("job.mjs", f'import {{ db }} from "./db.mjs"; {code}; await db.destroy();')
        return "node", "job.mjs"

    def add_players(self, players):
        rows = json.dumps([{"name": name, "score": score} for name, score in players])
        self.call(*self.script(f'await db("players").insert({rows}).onConflict("name").merge()'))

    def read(self):
        self.copy("read.mjs")
        return self.call("node", "read.mjs")

    def write_to_view(self):
        return self.call_to_fail(*self.script('await db("standings").delete()'))

    def proposals(self):
        """Knex compares no schemas. It can only say which migrations have yet to run."""
        return json.loads(self.call(*self.script(
            "console.log(JSON.stringify((await db.migrate.list())[1]))")))

    def alter_column(self):
        self.write("migrations/3_longer.mjs", LONGER)
        self.call("node", "migrate.mjs")

    def test_life(self):
        self.install_for_node()
        self.write("migrations/1_players.mjs", PLAYERS)
        self.copy("db.mjs", "migrations/2_standings.mjs", "migrate.mjs")
        self.call("node", "migrate.mjs")
        self.live()


if __name__ == "__main__":
    unittest.main()
