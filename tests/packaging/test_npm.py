"""The Node package, from its tarball."""
import json

from job import VERSION, Case, attempt, manual_example, run
from support import ROOT

JOB = """
const db = new Database("scores.db");
load(db);
db.exec(process.argv[2]);
console.log(db.prepare(process.argv[3]).pluck().get());
"""
REQUIRES = 'const Database = require("better-sqlite3"), { load } = require("librarysort");'
IMPORTS = 'import Database from "better-sqlite3"; import { load } from "librarysort";'
TYPED = """import { getLoadablePath, load } from "librarysort";
load({ loadExtension(path: string) {} });
load(getLoadablePath());
"""
TYPED_FOR_BROWSERS = """import { instantiate } from "librarysort/wasm.mjs";
instantiate(async () => ({ ready: true })).then((module) => module.ready);
instantiate("wa-sqlite");
"""


class FromTarball(Case):
    def setUp(self):
        super().setUp()
        (self.folder / "package.json").write_text("{}")
        run("npm", "install", "--offline", ROOT / f"build/dist/librarysort-{VERSION}-npm.tgz",
            cwd=self.folder)
        self.modules = self.folder / "node_modules"
        (self.modules / "better-sqlite3").symlink_to(
            ROOT / "build/node/node_modules/better-sqlite3")

    def test_commonjs(self):
        (self.folder / "job.cjs").write_text(REQUIRES + JOB)
        self.check_program("node", "job.cjs")

    def test_esm(self):
        (self.folder / "job.mjs").write_text(IMPORTS + JOB)
        self.check_program("node", "job.mjs")

    def test_the_manuals_example(self):
        (self.folder / "example.mjs").write_text(manual_example("Node", "js"))
        self.assertEqual(run("node", "example.mjs", cwd=self.folder), "cy\n")

    def test_the_path_serves_other_programs(self):
        path = run("node", "-p", 'require("librarysort").getLoadablePath()', cwd=self.folder)
        self.assertEqual(path.strip(), str(self.modules / "librarysort/librarysort.so"))
        self.check_shell(path.strip())

    def test_it_states_its_version_and_platform(self):
        package = json.loads((self.modules / "librarysort/package.json").read_text())
        self.assertEqual([package["version"], *package["os"], *package["cpu"]],
                         [VERSION, *run("node", "-p", "`${os.platform} ${os.arch}`").split()])

    def test_a_wrong_argument_is_named(self):
        done = attempt("node", "-e", 'require("librarysort").load()', cwd=self.folder)
        self.assertIn("TypeError: expected a SQLite connection", done.stderr)

    def test_its_types_reach_the_user(self):
        sources = {"browser.mts": TYPED_FOR_BROWSERS, "typed.cts": TYPED, "typed.mts": TYPED}
        for name, source in sources.items():
            (self.folder / name).write_text(source)
        report = attempt(ROOT / "build/tools/node_modules/.bin/tsc", "--strict", "--noEmit",
                         "--module", "node16", "--lib", "es2015", *sources, cwd=self.folder)
        self.assertEqual([line.split(": Argument")[0] for line in report.stdout.splitlines()],
                         ["browser.mts(3,13): error TS2345", "typed.cts(3,6): error TS2345",
                          "typed.mts(3,6): error TS2345"])
