"""A project made of the files that docs/orms.md gives for one ORM, and the life that each leads."""
import re
import shutil
import sqlite3

from job import attempt, run
from support import BUILD, ROOT, FileTest

BLOCK = re.compile(r"^```\w+\n((?:#|//|--) (\S+)\n.*?)^```", re.M | re.S)
PLAYERS = [("ada", 90), ("bo", 70), ("cy", 80), ("di", 80), ("ed", 10)]


class Project(FileTest):
    heading = ""  # of the manual's section
    source = "players"

    def setUp(self):
        super().setUp()
        page = (ROOT / "docs/orms.md").read_text("utf-8")
        section = page.split(f"\n## {self.heading}\n")[1].split("\n## ")[0]
        self.manual = {name: text for text, name in BLOCK.findall(section)}
        self.unused = set(self.manual)

    def tearDown(self):
        self.assertEqual(self.unused, set())

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")

    def copy(self, *names):
        for name in names:
            self.write(name, self.manual[name])
            self.unused.discard(name)

    def edit(self, name, old, new):
        text = (self.folder / name).read_text("utf-8")
        self.assertIn(old, text)
        self.write(name, text.replace(old, new))

    def install(self, package, into):
        """Puts our package, with the build under test, where the project finds it."""
        shutil.copytree(ROOT / "ext/packaging" / package, self.folder / into)
        for module in BUILD.glob("librarysort.*"):
            shutil.copy(module, self.folder / into)

    def install_for_node(self):
        self.write("package.json", '{"type": "module"}')
        self.install("npm", "node_modules/librarysort")
        modules = [*(ROOT / "build/node/orms/node_modules").iterdir(),
                   ROOT / "build/node/node_modules/better-sqlite3"]
        for module in modules:
            (self.folder / "node_modules" / module.name).symlink_to(module)

    def call(self, *command, **settings):
        return run(*command, cwd=self.folder, **settings)

    def call_to_fail(self, *command, **settings):
        done = attempt(*command, cwd=self.folder, **settings)
        self.assertNotEqual(done.returncode, 0)
        return done.stdout + done.stderr

    def definition(self):
        db = sqlite3.connect(self.folder / "game.db")
        self.addCleanup(db.close)
        return db.execute("SELECT rootpage, sql FROM sqlite_master WHERE name = ?",
                          [self.source]).fetchall()

    def live(self):
        """Each ORM's test has these methods, and has migrated as far as the view."""
        self.add_players(PLAYERS)
        self.assertEqual(self.read(), "cy di\n2\n")
        self.assertEqual(self.proposals(), [])
        self.assertRegex(self.write_to_view(), f"read-only; write to its source, {self.source}")
        before = self.definition()
        self.alter_column()
        self.assertNotEqual(self.definition()[0][0], before[0][0], "the table was not rebuilt")
        self.add_players([("flo", 85), ("gus", 95)])
        self.assertEqual(self.read(), "ada flo\n4\n")
        self.assertEqual(self.proposals(), [])
        self.assert_sound(self.open("game.db", str(BUILD / "librarysort")), "standings")
