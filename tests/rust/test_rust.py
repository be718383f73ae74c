"""The Rust crate, added to a new project as the manual says."""
import os
from pathlib import Path

from job import Case, manual_example, run, symbols
from support import ROOT

PACKAGE = '[package]\nname = "example"\nversion = "0.0.0"\nedition = "2021"\n'
PROGRAM = Path(os.environ["CARGO_TARGET_DIR"], "debug/example")


class Project(Case):
    def build(self, source):
        (self.folder / "Cargo.toml").write_text(PACKAGE + manual_example("Rust", "toml"))
        (self.folder / "src").mkdir()
        (self.folder / "src/main.rs").write_text(source)
        run("cargo", "build", cwd=self.folder)

    def test_every_connection_has_it(self):
        self.build((ROOT / "tests/rust/job.rs").read_text())
        self.check_program(PROGRAM)
        self.check_file()

    def test_the_manuals_example(self):
        self.build(manual_example("Rust", "rust"))
        self.assertEqual(run(PROGRAM), "cy\n")

    def test_it_defines_one_name(self):
        self.build("fn main() {}")
        library = max(PROGRAM.parent.glob("build/librarysort-*/out/liblibrarysort.a"),
                      key=os.path.getmtime)
        self.assertEqual(symbols("-g", "--defined-only", library), ["sqlite3_librarysort_init"])
