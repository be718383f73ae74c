"""Window columns against SQLite's own window functions, and their sums against exact arithmetic."""
import math
import random
import sqlite3
import unittest

from support import EXTENSION, TINY_EXTENSION, FileTest, seeds, series
from window_twins import RANKS, WindowTwins, exact_sum

COLUMNS = "id, w0, w1, w2, w3"
NUMBERS = [None, -1, 0, 1, 1, 2, 2, 3, 5, 8, 20, 2.5, 3.0, "2", 1e300, 2**40]


class History:
    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.twins = WindowTwins(self.rng)
        self.size = self.rng.choice([8, 60, 60, 250])

    def run(self):
        twins = self.twins
        if self.rng.random() < 0.3:
            twins.ours.execute("SELECT librarysort_config('cache_size', 0)")
        twins.write("BEGIN")
        for row_id in self.rng.sample(range(self.size), self.size):
            twins.insert(row_id)
        for _ in range(3):
            self.change()
            twins.write("SAVEPOINT s")
            self.change()
            if self.rng.random() < 0.5:
                twins.write("ROLLBACK TO s")
            self.read()
        twins.write("COMMIT")
        self.read()

    def change(self):
        twins, rng = self.twins, self.rng
        for _ in range(6):
            twins.insert(rng.randrange(self.size))
            column = rng.choice(list(twins.values))
            twins.write(f"UPDATE {{}} SET {column} = ? WHERE id % 29 = ?",
                        [twins.value(column), rng.randrange(29)])
            twins.write("DELETE FROM {} WHERE id % 41 = ?", [rng.randrange(41)])

    def read(self):
        twins = self.twins
        twins.compute()
        for order in "position", "position DESC", "id":
            twins.compare(f"SELECT {COLUMNS} FROM t ORDER BY {order}")
        twins.compare(f"SELECT {COLUMNS} FROM t WHERE id % 3 = 1 ORDER BY position")
        for window in twins.windows:
            for _ in range(2):
                self.seek(window)
        assert twins.ours.execute("SELECT librarysort_check('t')").fetchone() == ("ok",)

    def seek(self, window):
        twins, rng = self.twins, self.rng
        tests, bindings = [], []
        for term, _ in twins.terms[:rng.choice([window.partition] * 3 + [0, 1, 2])]:
            test = rng.choice(["= ?", "= CAST(? AS NUMERIC)", "IS ?", "IN (?, ?)"])
            tests.append(f"{term} {test}")
            bindings += [twins.value(term[0]) for _ in range(test.count("?"))]
        if window.call in RANKS or window.call.startswith("sum"):
            for test in rng.sample(["= ?", "> ?", ">= ?", "< ?", "<= ?", "IS ?", "IN (?, ?)",
                                    "BETWEEN ? AND ?"], rng.choice([0, 1, 1, 2])):
                tests.append(f"{window.name} {test}")
                bindings += [rng.choice(NUMBERS) for _ in range(test.count("?"))]
        where = " AND ".join(tests or ["1"])
        way = rng.choice(["", " DESC"])
        twins.compare(f"SELECT {COLUMNS} FROM t WHERE {where} ORDER BY position{way}", bindings)
        if window.call in RANKS:
            limit = rng.choice(["", "LIMIT 5 OFFSET 2"])
            other = rng.choice(["id", "n DESC, id", "position"])
            for terms in window.name, f"{window.name}{way}, {other}":
                twins.compare(f"SELECT {terms.replace(' DESC', '')} FROM t WHERE {where} "
                              f"ORDER BY {terms}{way} {limit}", bindings)


class Histories(unittest.TestCase):
    def test_against_window_functions(self):
        for seed in seeds(25):
            history = History(seed)
            with self.subTest(seed=seed):
                try:
                    history.run()
                finally:
                    history.twins.close()


def create(db, windows, rows=""):
    db.execute(f"CREATE VIRTUAL TABLE t USING librarysort(k INTEGER PRIMARY KEY, x, {windows})")
    if rows:
        db.execute(f"INSERT INTO t SELECT {rows}")


class Sums(FileTest):
    def test_reals_against_exact_arithmetic(self):
        for seed in seeds(6):
            rng, db, model = random.Random(seed), self.open(":memory:"), {}
            create(db, "s AS (sum(x) OVER (ROWS BETWEEN 5 PRECEDING AND 2 FOLLOWING)), "
                       "r AS (sum(x) OVER (ORDER BY k))")
            for _ in range(600):
                k = rng.randrange(150)
                model[k] = rng.choice([
                    None, 0.1, -0.1, 5e-324, rng.randrange(-2**55, 2**55), 1e300, -1e300,
                    *(rng.uniform(-1, 1) * 10.0**rng.randint(-20, 20) for _ in range(9)),
                    *[math.inf, -math.inf] * (k > 130)])
                db.execute("REPLACE INTO t VALUES (?, ?)", [k, model[k]])
            xs = [model[k] for k in sorted(model)]
            sums = [(exact_sum(xs[max(i - 5, 0):i + 3]), exact_sum(xs[:i + 1]))
                    for i in range(len(xs))]
            with self.subTest(seed=seed):
                self.assertEqual(db.execute("SELECT s, r FROM t").fetchall(), sums)
                self.assertEqual(db.execute("SELECT s, r FROM t ORDER BY k DESC").fetchall(),
                                 sums[::-1])
                self.assertEqual([db.execute("SELECT s, r FROM t WHERE k = ?", [k]).fetchone()
                                  for k in sorted(model)], sums)
                self.assert_sound(db)

    def test_a_null_sum_is_in_no_list(self):
        db = self.open()
        db.executescript("""
            CREATE VIRTUAL TABLE t USING librarysort(k INTEGER PRIMARY KEY, x,
                                                     total AS (sum(x) OVER (ORDER BY k)));
            INSERT INTO t VALUES (1, NULL), (2, 5), (3, -2), (4, 1)""")
        self.assertEqual(db.execute("SELECT k FROM t WHERE total IN (3, 4) ORDER BY k").fetchall(),
                         [(3,), (4,)])

    def test_a_seek_tells_huge_integers_apart(self):
        db = self.open()
        create(db, "r AS (sum(x) OVER (ORDER BY k))",
               f"i, 1 + (i = 1) * (1 << 60) {series(1, 600)}")
        for test, k in (">", 301), (">=", 300), ("=", 300), ("<", 299), ("<=", 300):
            found = db.execute(f"SELECT k FROM t WHERE r {test} ? ORDER BY abs(k - 300) LIMIT 1",
                               [2**60 + 300])
            self.assertEqual(found.fetchall(), [(k,)], test)

    def test_text_and_blobs_in_every_encoding(self):
        values = ["12", " 7 ", "3.0", "1e3", "0x10", "9223372036854775808", "4 men", "", b"", b"25",
                  b"2\x005\x00", b"\x002\x005", "1e999", "-0", "6\x00"]
        for encoding in "UTF-8", "UTF-16le", "UTF-16be":
            db = self.open(":memory:")
            db.execute(f"PRAGMA encoding = '{encoding}'")
            create(db, "s AS (sum(x) OVER (ROWS CURRENT ROW))")
            db.execute("CREATE TABLE n(k INTEGER PRIMARY KEY, x)")
            for table in "tn":
                db.executemany(f"INSERT INTO {table} VALUES (?, ?)", enumerate(values))
            self.assertEqual(repr(db.execute("SELECT s FROM t").fetchall()),
                             repr(db.execute("SELECT sum(x) FROM n GROUP BY k").fetchall()))
            self.assert_sound(db)


class LargeTables(FileTest):
    def test_ties_by_the_thousand(self):
        calls = ["rank()", "dense_rank()", "cume_dist()", "percent_rank()", "sum(x)", "count(x)"]
        windows = [f"{call} OVER (PARTITION BY g ORDER BY k DESC)" for call in calls]
        names = ", ".join(f"w{i}" for i in range(len(calls)))
        for extension, rows in (EXTENSION, 20_000), (TINY_EXTENSION, 4_000):
            db = self.open(f"{rows}.db", extension)
            db.executescript(f"""
                CREATE VIRTUAL TABLE t USING librarysort(id INTEGER PRIMARY KEY, g, k, x,
                  {"".join(f"w{i} AS ({w}), " for i, w in enumerate(windows))} ORDER BY g, k DESC);
                CREATE TABLE n(id INTEGER PRIMARY KEY, g, k, x);
                INSERT INTO n SELECT i, i % 2, i * i % 5, nullif(i % 9, 3) {series(1, rows)};
                INSERT INTO t SELECT * FROM n;
                DELETE FROM t WHERE id < 300; DELETE FROM n WHERE id < 300;""")
            expected = db.execute(f"SELECT id, {', '.join(windows)} FROM n ORDER BY id").fetchall()
            db = self.open(f"{rows}.db", extension)
            self.assertEqual(sorted(db.execute(f"SELECT id, {names} FROM t")), expected)
            self.assertEqual(db.execute(f"SELECT id, {names} FROM t WHERE id % 97 = 0 ORDER BY id")
                             .fetchall(), [row for row in expected if row[0] % 97 == 0])
            self.assertEqual(sorted(db.execute("SELECT id FROM t WHERE g = 1 AND w1 = 2")),
                             [row[:1] for row in expected if row[0] % 2 and row[2] == 2])
            self.assert_sound(db)


class Lists(FileTest):
    def test_windows_follow_a_manual_order(self):
        db, rng, lists = self.open(), random.Random(1), {0: [], 1: []}
        db.execute("""CREATE VIRTUAL TABLE t USING librarysort(list, x, place INTEGER,
            upto AS (sum(x) OVER (PARTITION BY list ORDER BY place)),
            nth AS (dense_rank() OVER (ORDER BY list)), ORDER BY list, place MANUAL)""")
        for x in range(1, 400):
            rows = lists[x % 2]
            place = rng.choice([2, 2, 2, rng.randint(1, x)])  # one spot, so that labels run out
            db.execute("INSERT INTO t VALUES (?, ?, ?)", [x % 2, x, place])
            rows.insert(place - 1, x)
            if x % 7 == 0:
                db.execute("UPDATE t SET place = NULL WHERE list = ? AND place = 1", [x % 2])
                rows.append(rows.pop(0))
        self.assertEqual(db.execute("SELECT nth, place, upto FROM t").fetchall(),
                         [(key + 1, i, sum(rows[:i]))
                          for key, rows in lists.items() for i in range(1, len(rows) + 1)])
        self.assert_sound(db)


class OpenCursors(FileTest):
    def test_each_row_shows_the_table_as_it_is(self):
        db = self.open()
        create(db, "r AS (sum(x) OVER (ORDER BY k)), n AS (count(*) OVER ())",
               f"10 * i, 1 {series(1, 60)}")
        writes = {100: "BEGIN", 120: "INSERT INTO t VALUES (1, 500)", 200: "SAVEPOINT s",
                  210: "DELETE FROM t WHERE k < 50", 300: "ROLLBACK TO s",
                  350: "UPDATE t SET x = 2", 400: "ROLLBACK"}

        def afresh(k):
            db.execute(writes.get(k, "SELECT 1"))
            return str(db.execute("SELECT sum(x) FILTER (WHERE k <= ?), count(*) FROM t",
                                  [k]).fetchone())

        db.create_function("afresh", 1, afresh)
        rows = db.execute("SELECT afresh(k), r, n FROM t").fetchall()
        self.assertEqual(len(rows), 60)
        self.assertEqual([row[0] for row in rows], [str(row[1:]) for row in rows])


class Damage(FileTest):
    def test_the_check_compares_what_is_stored_with_the_declaration(self):
        """Each edit leaves sound pieces, whose numbers or marks are now the wrong ones."""
        for number, (old, new, problem) in enumerate([
            ("sum(a)", "sum(b)", "what a row adds to a sum"),
            ("sum(a)", "count(a)", "what a row adds to a sum"),
            ("(ORDER BY a, b)", "(ORDER BY a)", "count of distinct values"),
            ("(ORDER BY a, b)", "(ORDER BY a, b, c)", "count of distinct values"),
        ]):
            self.open(f"{number}.db").executescript(f"""
                CREATE VIRTUAL TABLE t USING librarysort(a, b, c, s AS (sum(a) OVER ()),
                  d AS (dense_rank() OVER (ORDER BY a, b)), ORDER BY a, b, c);
                INSERT INTO t SELECT i % 2, i % 3, i % 5 {series(1, 50)};
                PRAGMA writable_schema = ON;
                UPDATE sqlite_master SET sql = replace(sql, '{old}', '{new}')""")
            verdict, = self.open(f"{number}.db").execute("SELECT librarysort_check('t')").fetchone()
            self.assertIn(problem, verdict)

    def test_too_many_totals_are_refused(self):
        db = self.open()
        columns = [f"c{i}, s{i} AS (sum(c{i}) OVER ())" for i in range(33)]
        with self.assertRaisesRegex(sqlite3.OperationalError, "at most 32 .* compute s32 in"):
            db.execute(f"CREATE VIRTUAL TABLE t USING librarysort({', '.join(columns)})")
        db = self.open(extension=EXTENSION)
        db.execute(f"CREATE VIRTUAL TABLE t USING librarysort({', '.join(columns[:32])})")
        db.execute(f"INSERT INTO t SELECT {', '.join(['i + 0.5'] * 32)} {series(1, 100)}")
        self.assertEqual(db.execute("SELECT s0, s31 FROM t LIMIT 1").fetchall(), [(5100, 5100)])
        self.assert_sound(db)
