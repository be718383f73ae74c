"""The Go module, added to a new project by the manual's commands."""
import os

from job import Case, manual_example, run
from support import ROOT


class Project(Case):
    def build(self, source):
        (self.folder / "main.go").write_text(source)
        run("go", "mod", "init", "example", cwd=self.folder)
        run("go", "mod", "edit", "-replace",
            f"github.com/mattn/go-sqlite3={os.environ['GO_SQLITE3']}", cwd=self.folder)
        self.follow_manual("Go")
        run("go", "build", "-trimpath", "-o", "program", cwd=self.folder)

    def test_every_connection_of_a_pool_has_it(self):
        self.build((ROOT / "tests/go/job.go").read_text())
        self.check_program("./program")
        self.check_file()

    def test_the_manuals_example(self):
        self.build(manual_example("Go", "go"))
        self.assertEqual(run("./program", cwd=self.folder), "cy\n")
