"""The job that every package must do, and the means to run it far from the checkout."""
import os
import re
import shlex
import subprocess

from support import EXTENSION, ROOT, FileTest

CC = shlex.split(os.environ.get("CC", "cc"))
SHELL = "sqlite3", "-batch", "-bail", "-init", os.devnull
VERSION = re.search(r'LIBRARYSORT_VERSION "(.*)"', (ROOT / "ext/librarysort.h").read_text())[1]

SCRIPT = """
CREATE VIRTUAL TABLE board USING librarysort(
  player TEXT PRIMARY KEY, score INTEGER NOT NULL, ORDER BY score DESC);
INSERT INTO board VALUES ('ada', 90), ('bo', 70), ('cy', 80);
UPDATE board SET score = score + 25 WHERE player = 'bo';
"""
QUERY = """
SELECT printf('%s %s %s %s %s', group_concat(position || ':' || player),
  (SELECT position FROM board WHERE player = 'cy'), librarysort(score),
  librarysort_check('board'), librarysort_version()) FROM board;
"""
ANSWER = f"1:bo,2:ada,3:cy 3 [80,90,95] ok {VERSION}\n"


def attempt(*command, cwd=None, stdin="", **settings):
    """Run a command as a user would: outside our own make, and without the tests' modules."""
    ours = ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "PYTHONPATH")
    environment = {k: v for k, v in os.environ.items() if k not in ours}
    environment.update({k: str(v) for k, v in settings.items()})
    return subprocess.run([str(word) for word in command], cwd=cwd, input=stdin, env=environment,
                          capture_output=True, encoding="utf-8")


def run(*command, **options):
    """What a command prints. A failure raises."""
    done = attempt(*command, **options)
    if done.returncode:
        raise AssertionError(f"{command} exited with {done.returncode}:\n"
                             f"{done.stdout}{done.stderr}")
    return done.stdout


def symbols(*arguments):
    """The names that nm lists."""
    return sorted(re.findall(r"^\w* +\w (\S+)$", run("nm", *arguments), re.M))


def manual_example(heading, language, page="installing"):
    """The first example in a language after a heading of the manual, with the checkout's path."""
    text = (ROOT / f"docs/{page}.md").read_text("utf-8")
    example = re.search(f"^#+ {heading}$.*?^```{language}\n(.*?)^```", text, re.M | re.S)[1]
    return example.replace("path/to/librarysort", str(ROOT))


def unpack_source(folder):
    """Unpack what `make dist` made, and return its top folder."""
    run("tar", "xzf", ROOT / f"build/dist/librarysort-{VERSION}.tar.gz", cwd=folder)
    return folder / f"librarysort-{VERSION}"


class Case(FileTest):
    """Runs the job in the test's own folder."""

    def check_program(self, *command, **settings):
        self.assertEqual(run(*command, SCRIPT, QUERY, cwd=self.folder, **settings), ANSWER)

    def follow_manual(self, heading, **settings):
        """Run the commands under a heading, but for `make`, which has run already."""
        commands = re.sub(r"^make .*", "", manual_example(heading, "sh"), flags=re.M)
        run("sh", "-ec", commands, cwd=self.folder, **settings)

    def check_file(self):
        """The shell finds the same in the file that a program left."""
        script = f".load '{EXTENSION}'\n{QUERY}"
        self.assertEqual(run(*SHELL, "scores.db", cwd=self.folder, stdin=script), ANSWER)

    def check_shell(self, *libraries, **settings):
        loads = "".join(f".load '{library}'\n" for library in libraries)
        output = run(*SHELL, cwd=self.folder, stdin=loads + SCRIPT + QUERY, **settings)
        self.assertEqual(output, ANSWER)
