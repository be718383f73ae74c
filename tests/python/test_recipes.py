"""The demo and the recipes in sql/ print the right answers, and keep their promises of O(log n)."""
import re
import sqlite3
import statistics
import unittest

from support import ROOT, connect, shell

LOAD = ".load build/librarysort\n"
NUMBERS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 10000)"
STEPS = 1000  # of SQLite's machine; reading a tenth of 10,000 rows would take more

# For each recipe that promises O(log n), what makes its table large, on both sides of its own rows.
FILLERS = {
    "kanban": "INSERT INTO cards SELECT -i, CASE i % 2 WHEN 0 THEN 'todo' ELSE 'done' END, 1, '' "
              "FROM n",
    "leaderboard": "INSERT INTO board SELECT CASE i % 2 WHEN 0 THEN 'go' ELSE 'bridge' END, i, "
                   "i % 4 * 45 FROM n",
    "ledger": "INSERT INTO ledger SELECT -i, 'cash', (2020 + i % 2 * 9) || '-01-01', i "
              "FROM n",
    "nearest": "INSERT INTO prices SELECT (i - 5000) * 1000, 1 FROM n",
    "paging": None,
    "percentiles": None,
    "priority_queue": "INSERT INTO queue SELECT -i, i - 5000, '' FROM n",
    "random_row": None,
    "sorted_view": "INSERT INTO users SELECT -i, i, i - 5000 FROM n",
    "top_three": "INSERT INTO scorers SELECT CASE i % 2 WHEN 0 THEN 'red' ELSE 'blue' END, i, i "
                 "FROM n",
    "weighted_draw": "INSERT INTO prizes SELECT 'a' || i, i / 9000 FROM n",
}
UNPROMISED = ("CREATE VIRTUAL TABLE by_karma", "GROUP BY team", "COMMIT")


def source(name):
    return (ROOT / "sql" / f"{name}.sql").read_text("utf-8")


def run(name):
    """What a recipe prints. The shell loads the build under test in place of the recipe's."""
    before, after = source(name).split(LOAD)
    assert all(line.startswith("--") for line in before.splitlines()), "it must load first"
    return shell(after)


def statements(name):
    """A recipe's SQL statements, without the shell's commands."""
    pending = ""
    for line in source(name).splitlines(True):
        pending += "" if line.startswith((".", "--")) else line
        if sqlite3.complete_statement(pending):
            yield pending.strip()
            pending = ""


def rows_of(output):
    """Each line with single spaces, less the captions and the rules, which vary with the shell."""
    return [" ".join(line.split()) for line in output.splitlines() if not re.match("-+[- ]", line)]


def row(*values):
    return " ".join(map(str, values))


def percentile(values, p):
    cuts = statistics.quantiles(values, n=1000, method="inclusive")
    return round(cuts[round(10 * p) - 1], 3)


class Answers(unittest.TestCase):
    def assert_prints(self, name, *results):
        """A result is a list of rows, or one text with a slash between rows."""
        expected = [line for result in results
                    for line in (result.split(" / ") if isinstance(result, str) else result)]
        self.assertEqual(rows_of(run(name)), expected)

    def test_every_recipe_is_tested(self):
        for path in (ROOT / "sql").glob("*.sql"):
            self.assertTrue(hasattr(self, f"test_{path.stem}"), path)

    def test_demo(self):
        output = run("demo")
        self.assertLessEqual(len(output.splitlines()), 40)
        self.assertLessEqual(max(map(len, output.splitlines())), 80)

        board = [(f"p{i:06}", i * 7919 % 1000003) for i in range(1, 100000)] + [("ada", 750000)]
        board.sort(key=lambda entry: -entry[1])
        rank = board.index(("ada", 750000)) + 1
        lines = rows_of(output)
        self.assertIn("With 100,000 players", output)
        self.assertEqual([line for line in lines if re.match(r"\d\d", line)],
                         [row(rank), *(row(i, *board[i - 1]) for i in range(rank - 1, rank + 2))])

        pictures = re.findall(r"\+ \w   ((?:[a-z.] )*[a-z.])(   rebalanced)?$", output, re.M)
        self.assertEqual([re.findall(r"\w", picture) for picture, _ in pictures],
                         [sorted("librarysort"[:i + 1]) for i in range(11)])
        for (before, _), (after, rebalanced) in zip(pictures, pictures[1:]):
            self.assertEqual(len(after) > len(before), bool(rebalanced))
        self.assertTrue(any(rebalanced for _, rebalanced in pictures))

        self.assertEqual([line.split()[-1] for line in lines if line.startswith("librarysort")],
                         ["[5,12,70,300]", '["img1","img2","img9","img10"]', '["img1","img10"]',
                          "41.0"])

    def test_paging(self):
        posts = sorted(((i, i % 3, i * 7919 % 10007) for i in range(1, 10001)),
                       key=lambda post: (post[1], -post[2]))
        forum = [post for post in posts if post[1] == 1]
        self.assert_prints(
            "paging",
            "posts pages / 10000 2500",
            "position id forum votes", [row(i + 1, *posts[i]) for i in range(7996, 8000)],
            "posts pages", [row(len(forum), len(forum[::4]))],
            "id forum votes", [row(*post) for post in forum[1996:2000]])

    def test_leaderboard(self):
        self.assert_prints(
            "leaderboard",
            "place player score / 1 ada 90 / 1 cy 90 / 3 bo 70",
            "place players / 4 5",
            "place player score / 3 bo 70 / 4 di 65 / 5 ed 60",
            "place player score / 1 bo 65 / 2 di 55")

    def test_ledger(self):
        self.assert_prints(
            "ledger",
            "day cents balance / 2024-03-01 10000 10000 / 2024-03-04 -1200 8800 / "
            "2024-03-09 -2500 6300 / 2024-03-20 -4000 2300",
            "balance / 6300", "cash everything / 2300 52300")

    def test_weighted_draw(self):
        self.assertRegex(" / ".join(rows_of(run("weighted_draw"))),
                         "^name weight / hat 3 / name / (badge|hat|sword)$")
        *setup, _, draw = statements("weighted_draw")
        db = connect()
        self.addCleanup(db.close)
        db.executescript("".join(setup))
        tickets = iter(range(10))
        db.create_function("random", 0, lambda: -next(tickets))
        self.assertEqual([db.execute(draw).fetchone()[0] for _ in range(10)],
                         ["badge"] * 6 + ["hat"] * 3 + ["sword"])

    def test_random_row(self):
        self.assertRegex(" / ".join(rows_of(run("random_row"))),
                         r"^deck card / [0-3] \d+ / deck card / 2 \d+$")
        # With few cards, every draw gives one row, and all of them come up.
        *setup, any_card, from_deck = statements("random_row")
        db = connect()
        self.addCleanup(db.close)
        db.executescript("".join(setup) + "DELETE FROM cards WHERE card > 12")
        for query, cards in (any_card, range(1, 13)), (from_deck, (2, 6, 10)):
            self.assertEqual({tuple(db.execute(query)) for _ in range(500)},
                             {((card % 4, card),) for card in cards})

    def test_percentiles(self):
        before = [10.0 + 50000 // i for i in range(1, 10001)]
        after = before + [60000.0, 70000.0, 80000.0]
        self.assert_prints(
            "percentiles",
            *(["p ms", *(row(p, percentile(values, p)) for p in (50, 90, 99, 99.9))]
              for values in (before, after)),
            ["pct", row(round(100 * sum(ms <= 100 for ms in after) / len(after), 2))])

    def test_nearest(self):
        self.assert_prints(
            "nearest",
            "time price / 220 9.25",
            "time price / 400 10.5",
            "time amount price previous / 160 3 9.75 9.5 / 300 1 9.25 9.75 / 405 2 10.5 9.25")

    def test_priority_queue(self):
        self.assert_prints(
            "priority_queue",
            "id priority job / 3 9 alert",
            "ahead / 1",
            "id priority job / 1 7 sweep / 2 5 backup / 4 5 email")

    def test_top_three(self):
        self.assert_prints(
            "top_three",
            'team best / blue ["flo","ed"] / green ["hal","ivy","gus"] / red ["di","bo","ada"]',
            "team name goals / blue flo 4 / blue ed 1 / green hal 8 / green ivy 5 / green gus 2",
            "red di 9 / red bo 7 / red ada 3")

    def test_rolling_median(self):
        readings = {10: 20.0, 20: 22.0, 30: 21.0, 40: 950.0, 50: 23.0,
                    90: 24.0, 100: 0.0, 110: 26.0}
        expected = ["time value average median p75"]
        for now, value in readings.items():
            last_3 = [v for time, v in readings.items() if time <= now][-3:]
            recent = [v for time, v in readings.items() if now - 30 <= time <= now]
            expected.append(row(now, value, round(statistics.mean(last_3), 1),
                                statistics.median(last_3),
                                percentile(recent, 75) if len(recent) > 1 else value))
        self.assert_prints("rolling_median", expected)

    def test_natural_order(self):
        self.assert_prints(
            "natural_order",
            "position name / 1 img1.png / 2 img2.png / 3 IMG3.png / 4 img10.png / 5 img100.png",
            "name / IMG3.png / img10.png",
            "latest / 1.10.0",
            "versions / 1.2.0, 1.9.2, 1.9.12, 1.10.0")

    def test_kanban(self):
        self.assert_prints("kanban", "place title / 1 build / 2 test / 3 ship",
                           "place title / 1 fix / 2 test / 3 build / 4 ship",
                           "lane place title / todo 1 test / done 2 draw / doing 1 fix")

    def test_migrate(self):
        self.assert_prints(
            "migrate",
            "position id title year / 1 2 Emma 1815 / 2 7 Dracula 1897 / 3 1 Ulysses 1922",
            "checked / ok",
            "id title year / 1 Ulysses 1922 / 2 Emma 1815 / 7 Dracula 1897",
            "name / books")

    def test_sorted_view(self):
        self.assert_prints(
            "sorted_view",
            "position name karma / 1 bo 35 / 2 cy 20 / 3 ada 15 / 4 ed 0",
            "position / 2")

    def test_shelves(self):
        before, after = ("".join(re.findall("[#.]", text)) for text in run("shelves").split("\n\n"))
        self.assertEqual((before.count("#"), after.count("#")), (158, 159))
        # At epsilon 0.25 a round ends with 1.25 slots a row, and the next starts with twice that.
        self.assertAlmostEqual(len(before), 1.25 * 158, delta=1)
        self.assertAlmostEqual(len(after), 2.5 * 159, delta=1)
        self.assertEqual({len(gaps) for gaps in after.strip(".").split("#")[1:-1]}, {1, 2})


class Work(unittest.TestCase):
    def test_every_promise_is_tested(self):
        promising = {path.stem for path in (ROOT / "sql").glob("*.sql")
                     if "O(log n)" in path.read_text("utf-8")}
        self.assertEqual(promising - {"demo"}, set(FILLERS))

    def test_no_statement_scans(self):
        for name, filler in FILLERS.items():
            create, insert, *rest = statements(name)
            db = connect()
            self.addCleanup(db.close)
            db.executescript(f"{create} {insert} {f'{NUMBERS} {filler}' if filler else ''}")
            for sql in rest:
                steps = []
                db.set_progress_handler(lambda: steps.append(1), 1)
                db.execute(sql).fetchall()
                if not any(text in sql for text in UNPROMISED):
                    with self.subTest(name, sql=sql):
                        self.assertLess(len(steps), STEPS)
