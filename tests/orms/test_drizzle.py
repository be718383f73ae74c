import json
import unittest

import project


class Drizzle(project.Project):
    heading = "Drizzle"

    def kit(self, *arguments):
        return self.call("node", "node_modules/drizzle-kit/bin.cjs", *arguments,
                         NODE_OPTIONS="--require ./preload.cjs")

    def script(self, code):
        self.write("job.mjs", 'import { db } from "./db.mjs";'
                              f'import {{ players, standings }} from "./schema.mjs"; {code}')
        return "node", "job.mjs"

    def add_players(self, players):
        rows = json.dumps([{"name": name, "score": score} for name, score in players])
        self.call(*self.script(f"db.insert(players).values({rows}).returning().all()"))

    def read(self):
        self.copy("read.mjs")
        return self.call("node", "read.mjs")

    def write_to_view(self):
        return self.call_to_fail(*self.script("db.delete(standings).run()"))

    def proposals(self):
        answers = {"No schema changes": self.kit("generate"),
                   "No changes detected": self.kit("push")}
        return [answer for wanted, answer in answers.items() if wanted not in answer]

    def alter_column(self):
        self.edit("schema.mjs", "score: integer()", "score: integer().notNull()")
        self.kit("generate")
        self.call("node", "migrate.mjs")

    def test_life(self):
        self.install_for_node()
        self.copy("schema.mjs", "drizzle.config.js", "db.mjs", "migrate.mjs", "preload.cjs")
        self.kit("generate")
        self.kit("generate", "--custom", "--name", "standings")
        self.assertTrue((self.folder / "migrations/0001_standings.sql").exists())
        self.copy("migrations/0001_standings.sql")
        self.call("node", "migrate.mjs")
        self.live()


if __name__ == "__main__":
    unittest.main()
