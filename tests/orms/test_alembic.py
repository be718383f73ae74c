import re
import sys
import unittest

import project

TEMPLATE = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = ${repr(up_revision)}, ${repr(down_revision)}


def upgrade():
    ${upgrades or "pass"}
"""
START = "from sqlalchemy.orm import Session; from model import *; session = Session(engine)\n"


class Alembic(project.Project):
    heading = "SQLAlchemy and Alembic"

    def python(self, *arguments):
        return self.call(sys.executable, "-B", *arguments)

    def alembic(self, *arguments):
        return self.python("-m", "alembic", *arguments)

    def generate(self, name):
        self.alembic("revision", "--autogenerate", "--rev-id", name)
        return self.folder / f"migrations/versions/{name}_.py"

    def add_players(self, players):
        self.python("-c", f"{START}session.add_all(Player(name=n, score=s) for n, s in {players})\n"
                          "session.commit()")

    def read(self):
        self.copy("read.py")
        return self.python("read.py")

    def write_to_view(self):
        return self.call_to_fail(sys.executable, "-B", "-c",
                                 f"{START}session.get(Standing, 1).place = 2; session.commit()")

    def proposals(self):
        script = self.generate("proposed")
        operations = re.findall(r"op\.\w+\(.*", script.read_text("utf-8"))
        script.unlink()
        return operations

    def alter_column(self):
        self.edit("model.py", "String(20)", "String(40)")
        self.generate("longer")
        self.alembic("upgrade", "head")

    def test_life(self):
        self.install("python/librarysort", "librarysort")
        self.write("alembic.ini", "[alembic]\nscript_location = migrations\n")
        self.write("migrations/script.py.mako", TEMPLATE)
        self.write("migrations/versions/.keep", "")
        self.copy("model.py", "migrations/env.py")
        self.generate("players")
        self.copy("migrations/versions/standings.py")
        self.alembic("upgrade", "head")
        self.live()
        self.edit("migrations/env.py", '["standings"]', "[]")
        self.assertIn("op.drop_table('standings_shelves')", self.proposals())


if __name__ == "__main__":
    unittest.main()
