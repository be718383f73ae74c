"""Run the tests, or those named: run.py [NAME...]. A name is `sql/scan`, `scan` or a folder, `sql`.

sql/NAME.sql         runs in the sqlite3 shell, and must print NAME.out
FOLDER/test_NAME.py  is a unittest module
FOLDER/test_NAME.c   is a program, built by make, that exits 0
FOLDER/test_NAME.mjs is a script for Node that exits 0

Each runs in a folder of its own, where `build` is the build under test and `tests` this folder.
The slow folders, in ON_REQUEST, have make targets of their own, and run only when named.

LIBRARYSORT_BUILD is the folder that holds that build, and LIBRARYSORT_SHELL the shell.
LIBRARYSORT_HOST, if set, is the version of SQLite that the shell and Python must be running.
"""
import concurrent.futures
import difflib
import functools
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TESTS = Path(__file__).resolve().parent
BUILD = Path(os.environ.get("LIBRARYSORT_BUILD", TESTS.parent / "build")).resolve()
SHELL = shlex.split(os.environ.get("LIBRARYSORT_SHELL", "sqlite3"))
TIME_LIMIT = 900
ON_REQUEST = ("browser/", "cluster/", "go/", "orms/", "packaging/", "portability/", "rust/",
              "unicode/")

# Shells word their errors differently from version to version; keep SQLite's message alone.
ERROR = re.compile(r"^(?:Parse error|Runtime error|Error:?) near line \d+[^:]*: "
                   r"(?:in prepare, |stepping, )?(.*?)(?: \(\d+\))?$", re.M)
ERROR_POINTER = re.compile(r"^  .*\n +(?:\^--- error here|error here ---\^)\n", re.M)


def execute(command, script="", **settings):
    """Run a command in an empty folder, and return its exit status and all that it printed."""
    environment = {**os.environ, "LIBRARYSORT_BUILD": str(BUILD), **settings}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "build").symlink_to(BUILD)
        Path(folder, "tests").symlink_to(TESTS)
        try:
            done = subprocess.run(command, input=script, cwd=folder, env=environment,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                  encoding="utf-8", errors="replace", timeout=TIME_LIMIT)
        except subprocess.TimeoutExpired:
            return -1, f"no result after {TIME_LIMIT} s\n"
        except OSError as error:
            return -1, f"{error}\n"
    return done.returncode, done.stdout


def run_shell(script):
    return execute([*SHELL, "-batch", "-init", os.devnull], script)


def run_script(path):
    preamble = ".load build/librarysort\n.nullvalue NULL\n"
    status, output = run_shell(preamble + path.read_text("utf-8"))
    output = ERROR.sub(r"Error: \1", ERROR_POINTER.sub("", output))
    expected = path.with_suffix(".out").read_text("utf-8")
    report = "".join(difflib.unified_diff(expected.splitlines(True), output.splitlines(True),
                                          "expected", "actual"))
    if status != int(bool(re.search("^Error: ", expected, re.M))):
        report += f"the shell exited with {status}\n"
    return report


def run_program(command, **settings):
    status, output = execute(command, **settings)
    return f"{output}exited with {status}\n" if status else ""


def run_module(path):
    # A sanitizer's runtime must load before Python, which leaks by design.
    preload = os.environ.get("LIBRARYSORT_PRELOAD")
    settings = {"LD_PRELOAD": preload, "ASAN_OPTIONS": "detect_leaks=0"} if preload else {}
    return run_program([sys.executable, "-B", "-m", "unittest", path.stem],
                       PYTHONPATH=f"{path.parent}{os.pathsep}{TESTS / 'python'}", **settings)


def all_tests():
    """Yield each test's name and a function that returns what went wrong, or nothing."""
    for path in sorted(TESTS.glob("*/test_*.c")):
        program = BUILD / "tests" / path.parent.name / path.stem
        yield f"{path.parent.name}/{path.stem[5:]}", functools.partial(run_program, [program])
    for path in sorted(TESTS.glob("*/test_*.py")):
        yield f"{path.parent.name}/{path.stem[5:]}", functools.partial(run_module, path)
    for path in sorted(TESTS.glob("*/test_*.mjs")):
        yield f"{path.parent.name}/{path.stem[5:]}", functools.partial(run_program, ["node", path])
    for path in sorted(TESTS.glob("sql/*.sql")):
        yield f"sql/{path.stem}", functools.partial(run_script, path)


def timed(test):
    start = time.monotonic()
    return test(), time.monotonic() - start


def check_host(version):
    """Stop if a statically linked SQLite or an rpath has put another host under the tests."""
    python = [sys.executable, "-c", "import sqlite3; print(sqlite3.sqlite_version)"]
    found = {"the shell": run_shell("SELECT sqlite_version();\n"), "Python": execute(python)}
    for name, (_, output) in found.items():
        if output.strip() != version:
            sys.exit(f"{name} should run SQLite {version}, but says: {output}")
    print(f"SQLite {version}")


def select(tests, wanted):
    if not wanted:
        return [name for name in tests if not name.startswith(ON_REQUEST)]
    matches = {word: [name for name in tests if word in (name, *name.split("/"))]
               for word in wanted}
    for word, names in matches.items():
        if not names:
            sys.exit(f"no test is named {word}; the tests are: {' '.join(tests)}")
    return [name for name in tests if any(name in names for names in matches.values())]


def main(wanted):
    tests = dict(all_tests())
    names = select(tests, wanted)
    if "LIBRARYSORT_HOST" in os.environ:
        check_host(os.environ["LIBRARYSORT_HOST"])
    failed = 0
    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        for name, (report, seconds) in zip(names, pool.map(timed, map(tests.get, names))):
            print(f"{'FAIL' if report else 'ok':4} {name} ({seconds:.1f} s)", flush=True)
            print(report, end="")
            failed += bool(report)
    print(f"{len(names) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
