"""setup.sh on make-believe machines, whose PATH holds only the programs that a test puts there."""
import shutil

from job import Case, attempt
from support import ROOT


class Setup(Case):
    def provide(self, name, body=""):
        (self.folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (self.folder / name).chmod(0o755)

    def provide_all_but_sqlite(self, user=0):
        (self.folder / "grep").symlink_to(shutil.which("grep"))
        self.provide("cc", 'read -r line; [ "$line" != "#include <sqlite3ext.h>" ]')
        self.provide("python3")
        self.provide("id", f"echo {user}")

    def provide_recorder(self, name):
        self.provide(name, f'echo "ran {name} $*"')

    def setup(self, *targets):
        return attempt("/bin/sh", ROOT / "ext/packaging/setup.sh", *targets, PATH=self.folder,
                       CC="cc", PYTHON="python3", SQLITE3="sqlite3",
                       GO_SQLITE3="none", CRATES="none")

    def commands(self, *targets):
        done = self.setup(*targets)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return [line[4:] for line in done.stdout.splitlines() if line.startswith("ran ")]

    def test_each_manager_installs_what_is_missing(self):
        self.provide_all_but_sqlite()
        (self.folder / "env").symlink_to(shutil.which("env"))
        for manager, expected in {
            "brew": ["brew install sqlite"],
            "apk": ["apk add sqlite-dev sqlite"],
            "dnf": ["dnf install -y sqlite-devel sqlite"],
            "apt-get": ["apt-get -qq update",
                        "apt-get -qq install --no-install-recommends libsqlite3-dev sqlite3"],
        }.items():
            self.provide_recorder(manager)
            self.assertEqual(self.commands("demo"), expected)
            (self.folder / manager).unlink()

    def test_only_the_tests_need_python(self):
        self.provide_all_but_sqlite()
        self.provide("python3", "exit 1")
        self.provide_recorder("apk")
        self.assertEqual(self.commands("demo"), ["apk add sqlite-dev sqlite"])
        self.assertEqual(self.commands("test"), ["apk add sqlite-dev sqlite python3"])

    def test_each_toolchain_comes_only_with_its_targets(self):
        self.provide_all_but_sqlite()
        (self.folder / "env").symlink_to(shutil.which("env"))
        self.provide_recorder("apt-get")
        for target, expected in {
            "go": "",
            "wasm": "emscripten binaryen",
            "playground": "npm emscripten binaryen",
            "test-browser": "npm emscripten binaryen chromium",
            "test-go": "golang-go golang-github-mattn-go-sqlite3-dev",
            "test-rust": "cargo pkg-config librust-rusqlite-dev librust-cc-dev",
        }.items():
            installed = self.commands(target)[-1].partition("libsqlite3-dev sqlite3")[2]
            self.assertEqual(installed.strip(), expected)

    def test_a_prepared_machine_is_left_alone(self):
        self.provide_all_but_sqlite(user=1000)
        self.provide("cc")
        self.provide("sqlite3", "echo load_extension")
        self.provide_recorder("dnf")
        self.assertEqual(self.commands("test"), [])

    def test_a_user_goes_through_sudo(self):
        self.provide_all_but_sqlite(user=1000)
        self.provide_recorder("apk")
        self.assertIn("as root, install: sqlite-dev sqlite", self.setup("demo").stderr)
        self.provide_recorder("sudo")
        self.assertEqual(self.commands("demo"), ["sudo apk add sqlite-dev sqlite"])

    def test_without_a_manager_the_packages_are_named(self):
        self.provide_all_but_sqlite()
        done = self.setup("demo")
        self.assertEqual(done.returncode, 1)
        self.assertIn("libsqlite3-dev sqlite3", done.stderr)
