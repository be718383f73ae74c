"""The Python package, from its wheel and from a git URL."""
import os
import sys
import sysconfig

from job import VERSION, Case, attempt, manual_example, run, unpack_source
from support import ROOT

PLATFORM = sysconfig.get_platform().replace("-", "_").replace(".", "_")
WHEEL = ROOT / f"build/dist/librarysort-{VERSION}-py3-none-{PLATFORM}.whl"

WITH_SQLITE3 = """
import sqlite3, sys, librarysort
db = sqlite3.connect("scores.db")
librarysort.load(db)
db.executescript(sys.argv[1])
print(*db.execute(sys.argv[2]).fetchone())
"""
WITH_APSW = """
import apsw, sys, librarysort
db = apsw.Connection("scores.db")
db.config(apsw.SQLITE_DBCONFIG_ENABLE_LOAD_EXTENSION, 0)
librarysort.load(db)
db.cursor().execute(sys.argv[1])
print(*db.cursor().execute(sys.argv[2]).fetchone())
"""
WITH_SWITCH = """
import sqlite3, sys, librarysort
db = sqlite3.connect(":memory:")
db.enable_load_extension(sys.argv[1] == "on")
librarysort.load(db)
print(*db.execute("SELECT librarysort_version()").fetchone())
db.load_extension(librarysort.loadable_path())
"""
WITHOUT_LOADING = """
import sqlite3, librarysort
class Connection(sqlite3.Connection):
    def __getattribute__(self, name):
        if "load_extension" in name:
            raise AttributeError(name)
        return super().__getattribute__(name)
librarysort.load(Connection(":memory:"))
"""
TYPED = """
import sqlite3, librarysort
librarysort.load(sqlite3.connect(":memory:"))
path: str = librarysort.loadable_path()
librarysort.load("scores.db")
"""


class Installed(Case):
    def install(self, source, **settings):
        self.site = self.folder / "site"
        run(sys.executable, "-m", "pip", "install", "--no-index", "--no-build-isolation",
            "--no-cache-dir", "--target", self.site, source, cwd=self.folder, **settings)

    def python(self, *arguments):
        return attempt(sys.executable, *arguments, cwd=self.folder, PYTHONPATH=self.site)


class FromGit(Installed):
    def test_it_builds_and_loads(self):
        source = unpack_source(self.folder)
        run("git", "init", cwd=source)
        run("git", "add", ".", cwd=source)
        run("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid",
            "-c", "commit.gpgsign=false", "commit", "-m", "Import", cwd=source)
        self.install(f"git+{source.as_uri()}#subdirectory=ext/packaging/python", CFLAGS="-O0")
        self.check_program(sys.executable, "-c", WITH_SQLITE3, PYTHONPATH=self.site)


class VirtualEnvironment(Case):
    def test_the_manuals_commands_and_pool(self):
        (self.folder / "python3").symlink_to(sys.executable)
        self.follow_manual("A virtual environment", PIP_NO_INDEX=1,
                           PATH=f"{self.folder}{os.pathsep}{os.environ['PATH']}")
        python = self.folder / ".venv/bin/python"
        self.check_program(python, "-c", WITH_SQLITE3)
        example = manual_example("Every connection", "python")
        self.assertEqual(run(python, "-c", example, cwd=self.folder), "[1,2,3]\n")


class FromWheel(Installed):
    def setUp(self):
        super().setUp()
        self.install(WHEEL)

    def test_sqlite3(self):
        self.check_program(sys.executable, "-c", WITH_SQLITE3, PYTHONPATH=self.site)

    def test_apsw(self):
        self.check_program(sys.executable, "-c", WITH_APSW, PYTHONPATH=self.site)

    def test_the_manuals_example(self):
        done = self.python("-c", manual_example("Python", "python"))
        self.assertEqual((done.stdout, done.stderr), ("cy\n", ""))

    def test_the_path_serves_other_programs(self):
        path = self.python("-c", "import librarysort as l; print(l.loadable_path(), end='')").stdout
        self.assertEqual(path, str(self.site / "librarysort/librarysort.so"))
        self.check_shell(path)

    def test_the_switch_is_left_as_it_was(self):
        on, off = (self.python("-c", WITH_SWITCH, state) for state in ("on", "off"))
        self.assertEqual([on.stdout, off.stdout], [VERSION + "\n"] * 2)
        self.assertEqual(on.stderr, "")
        self.assertIn("not authorized", off.stderr)

    def test_a_python_that_cannot_load_is_told_what_to_do(self):
        self.assertRegex(self.python("-c", WITHOUT_LOADING).stderr,
                         "RuntimeError: .*without extension loading.*pip install apsw")

    def test_a_wrong_argument_is_named(self):
        self.assertIn("TypeError: expected a sqlite3 or APSW connection, not str",
                      self.python("-c", TYPED).stderr)

    def test_its_types_reach_the_user(self):
        report = attempt("mypy", "--strict", "-c", TYPED, cwd=self.folder, PYTHONPATH=self.site)
        self.assertRegex(report.stdout, r'^<string>:5: error: .* type "str".*\nFound 1 error')
