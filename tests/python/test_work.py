"""Searches touch a few shelves and rows, however large the table. Work is counted, not timed."""
import unittest

from support import HOST, FileTest, connect, series

ROWS = 30_000
SEEK = 4  # shelves: two neighbours in each of a table's two libraries
STEPS = 200  # of SQLite's machine, those that read shelves included

SETUP = f"""
    CREATE VIRTUAL TABLE t USING librarysort(
      name TEXT PRIMARY KEY, game INTEGER NOT NULL, score INTEGER, ORDER BY game, score DESC);
    CREATE VIRTUAL TABLE r USING librarysort(word TEXT COLLATE NOCASE);
    CREATE VIRTUAL TABLE codes USING librarysort(code TEXT PRIMARY KEY);
    CREATE VIRTUAL TABLE lots USING librarysort(code TEXT PRIMARY KEY, n INTEGER, ORDER BY n);
    CREATE VIRTUAL TABLE pairs USING librarysort(a INTEGER, b INTEGER, v, PRIMARY KEY (a, b));
    CREATE VIRTUAL TABLE ten USING librarysort(code TEXT PRIMARY KEY, n INTEGER, ORDER BY n);
    CREATE VIRTUAL TABLE scores USING librarysort(id INTEGER PRIMARY KEY, score, v, ORDER BY score);
    CREATE VIRTUAL TABLE w USING librarysort(id INTEGER PRIMARY KEY, g TEXT, k INTEGER, x,
      n AS (row_number() OVER (PARTITION BY g ORDER BY k)),
      r AS (rank() OVER (PARTITION BY g ORDER BY k)),
      d AS (dense_rank() OVER (PARTITION BY g ORDER BY k)),
      s AS (sum(x) OVER (PARTITION BY g ORDER BY k ROWS UNBOUNDED PRECEDING)),
      c AS (cume_dist() OVER (PARTITION BY g ORDER BY k)), ORDER BY g, k);
    CREATE TABLE few(name TEXT, n INTEGER);
    WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < {ROWS})
    INSERT INTO t SELECT printf('p%05d', i), i % 3, nullif(i * 7919 % 30011, 5) FROM c;
    INSERT INTO r SELECT name FROM t;
    INSERT INTO codes SELECT substr(name, 2) FROM t;
    INSERT INTO lots SELECT code, -code FROM codes;
    INSERT INTO pairs SELECT n % 100, n, n FROM lots;
    INSERT INTO ten SELECT * FROM lots WHERE n % 3000 = 0;
    INSERT INTO scores SELECT -n, -n % 10000, n % 7 FROM lots;
    INSERT INTO w SELECT -n, char(98 + n % 2), n / 3000, -1 - n % 2 * 4 FROM lots;
    INSERT INTO few VALUES ('p12345', 12345), ('p23456', 23456);
"""


class Work(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.db = connect()
        cls.db.executescript(SETUP)

    @classmethod
    def tearDownClass(cls):
        cls.db.close()

    def measure(self, sql):
        """The shelves read and the steps taken, from an empty cache."""
        db, statements, steps = self.db, [], []
        db.execute("SELECT librarysort_config('cache_size', 0)")
        db.execute("SELECT librarysort_config('cache_size', 1 << 26)")
        db.set_trace_callback(statements.append)
        db.set_progress_handler(lambda: steps.append(1), 1)
        rows = db.execute(sql).fetchall()
        db.set_trace_callback(None)
        db.set_progress_handler(None, 1)
        found = rows if sql.startswith("SELECT") else db.execute("SELECT changes()").fetchall()
        self.assertNotIn(found, ([], [(None,)], [(0,)]))
        return sum("SELECT" in text and "_shelves" in text for text in statements), len(steps)

    def assert_cheap(self, *statements, seeks=1):
        """Each finds something cheaply, in a transaction that has already written."""
        for sql in statements:
            with self.subTest(sql):
                self.db.executescript("BEGIN; INSERT INTO t VALUES ('new', 1, 15000)")
                try:
                    shelves, steps = self.measure(sql)
                finally:
                    self.db.execute("ROLLBACK")
                self.assertLessEqual(shelves, SEEK * seeks)
                self.assertLessEqual(steps, STEPS * seeks)

    def test_a_scan_would_show(self):
        shelves, steps = self.measure("SELECT name FROM t WHERE +position = 20000")
        self.assertGreater(shelves, 20 * SEEK)
        self.assertGreater(steps, ROWS)

    def test_keys(self):
        self.assert_cheap(
            "SELECT * FROM t WHERE name = 'p12345'",
            "SELECT * FROM t WHERE name IS 'p12345'",
            "SELECT name FROM t WHERE name BETWEEN 'p12345' AND 'p12349'",
            "SELECT name FROM t WHERE name GLOB 'p1234*'",
            "SELECT max(name) FROM t",
            "SELECT * FROM r WHERE rowid = 12345",
            "SELECT word FROM r WHERE rowid > 29998",
            "SELECT * FROM r WHERE word = 'P12345'",
            "SELECT * FROM r WHERE word LIKE 'P1234%'")

    def test_ranges(self):
        self.assert_cheap(
            "SELECT * FROM t WHERE game = 1 LIMIT 3",
            "SELECT * FROM t WHERE game > 1 LIMIT 3",
            "SELECT * FROM t WHERE game = '1' AND score BETWEEN 15000 AND 15010",
            "SELECT * FROM t WHERE game = 1 AND score < 9000 ORDER BY score DESC LIMIT 3",
            "SELECT * FROM t WHERE game = 1 ORDER BY score LIMIT 3",
            "SELECT * FROM t ORDER BY game DESC, score, name DESC LIMIT 3",
            "SELECT max(score) FROM t WHERE game = 1")

    def test_lists_and_joins(self):
        self.assert_cheap(
            "SELECT * FROM t WHERE name IN ('p00005', 'p12345', 'p29000')",
            "SELECT * FROM t WHERE game IN (0, 1, 2) AND score IS NULL",
            "SELECT * FROM t WHERE (game, score) IN (SELECT 1, 15000)",
            "SELECT * FROM t WHERE name = 'p12345' OR game = 1 AND score = 15000",
            "SELECT * FROM t, few WHERE t.name = few.name",
            "SELECT * FROM few, t WHERE position = n",
            "SELECT * FROM r, few WHERE r.rowid = n",
            "SELECT * FROM t a, t b WHERE b.name = 'p12345' AND a.position = b.position + 1",
            seeks=3)

    def test_positions(self):
        self.assert_cheap(
            "SELECT * FROM t WHERE position = 20000",
            "SELECT * FROM t WHERE position = 20000.0",
            "SELECT * FROM t WHERE position BETWEEN 20000 AND 20004",
            "SELECT * FROM t WHERE position > 29998",
            "SELECT * FROM t WHERE position < 20000 ORDER BY position DESC LIMIT 3",
            "SELECT * FROM t WHERE game = 1 AND position >= 15000 LIMIT 3",
            "SELECT position FROM t WHERE name = 'p12345'",
            "SELECT position FROM r WHERE rowid = 12345",
            "SELECT max(position) FROM t",
            "SELECT position FROM t WHERE game = 1 AND score <= 9000 ORDER BY position LIMIT 1",
            "SELECT max(position) FROM t WHERE game < 2")
        self.assert_cheap(
            "SELECT * FROM t WHERE position IN (5, 15000, 29000)",
            "SELECT * FROM t WHERE position IN (5, 15000, 29000) AND game = 1", seeks=3)

    def test_counts(self):
        self.assert_cheap("SELECT librarysort_count('t')", "SELECT librarysort_count('t', 1, 1)",
                          "SELECT librarysort_count('r', 'P1', 'p2')")

    def test_rows_that_are_not_read_are_not_loaded(self):
        for sql in ["SELECT count(*) FROM t", "SELECT count(*) FROM pairs",
                    "SELECT count(*) FROM t WHERE game = 1",
                    "SELECT * FROM t LIMIT 3 OFFSET abs(20000)"]:
            with self.subTest(sql):
                self.assertLessEqual(self.measure(sql)[0], 2 * SEEK)

    def test_the_smaller_table_leads_a_join(self):
        self.assert_cheap("SELECT * FROM ten JOIN lots USING (code)",
                          "SELECT * FROM lots JOIN ten USING (code)",
                          "SELECT * FROM lots JOIN ten USING (n)", seeks=10)

    def test_the_hidden_key(self):
        key, = self.db.execute("SELECT quote(_key_) FROM pairs WHERE position = 9000").fetchone()
        self.assert_cheap(
            f"SELECT v FROM pairs WHERE _key_ = {key}",
            "DELETE FROM pairs WHERE _key_ IN (SELECT _key_ FROM pairs ORDER BY a, b LIMIT 1)")
        if ("ENABLE_UPDATE_DELETE_LIMIT",) in self.db.execute("PRAGMA compile_options"):
            self.assert_cheap("DELETE FROM pairs ORDER BY a DESC, b DESC LIMIT 1",
                              "UPDATE pairs SET v = 0 ORDER BY a, b LIMIT 1")

    def test_ties_are_broken_one_group_at_a_time(self):
        self.assert_cheap(
            "SELECT * FROM scores ORDER BY score DESC, id LIMIT 3",
            "SELECT * FROM scores WHERE score > 5000 ORDER BY score, v DESC LIMIT 4",
            "SELECT * FROM t WHERE game = 1 ORDER BY score, name LIMIT 3")

    def test_window_columns(self):
        """Partition a has 15,000 rows with x = 3, that tie in runs of 1,500. In b, x is -1."""
        self.assert_cheap(
            "SELECT n, r, d, s, c FROM w WHERE id = 12345",
            "SELECT id FROM w WHERE g = 'a' AND n BETWEEN 9000 AND 9002",
            "SELECT id FROM w WHERE g IN ('a', 'b') AND n = 9000",
            "SELECT id FROM w WHERE g = 'a' AND n IN (5, 14000)",
            "SELECT id FROM w WHERE g = 'a' AND r > 9000 ORDER BY r LIMIT 2",
            "SELECT id FROM w WHERE g = lower('A') AND d <= 7 ORDER BY d DESC, id DESC LIMIT 2",
            "SELECT id FROM w WHERE g = 'a' AND s > 30000 ORDER BY position LIMIT 1",
            "SELECT id FROM w WHERE g = 'a' AND s BETWEEN 30000 AND 30005",
            "SELECT id FROM w WHERE id = 12345 AND g = 'a' AND r > 2 ORDER BY r",
            "SELECT max(r) FROM w WHERE g = 'b'",
            "SELECT librarysort_sum('w', 'x', 'b', 'c')", seeks=2)

    def test_writes(self):
        self.assert_cheap(
            "INSERT INTO t VALUES ('p12345x', 2, 777)",
            "UPDATE t SET score = score + 9000 WHERE name = 'p12345'",
            "UPDATE t SET game = 0 WHERE position = 20000",
            "DELETE FROM t WHERE position > 29999",
            "DELETE FROM r WHERE rowid = 12345", seeks=2)

    def test_a_number_against_numeric_text(self):
        """Any spelling of the number might match, so it takes a few seeks for each digit."""
        self.assert_cheap("SELECT * FROM codes WHERE code = '12345'")
        self.assert_cheap("SELECT * FROM codes WHERE code = 12345",
                          "SELECT * FROM codes WHERE code = CAST(345 AS INTEGER)", seeks=20)

    @unittest.skipIf(HOST < (3, 38), "older hosts may keep these orders from a virtual table")
    def test_min_and_keyset_paging(self):
        self.assert_cheap(
            "SELECT min(position) FROM t WHERE game = 1 AND score <= 9000",
            "SELECT min(game), name FROM t",
            """SELECT * FROM t WHERE game = 1 AND score < 9000
               UNION ALL SELECT * FROM t WHERE game > 1 ORDER BY game, score DESC LIMIT 3""")

    @unittest.skipIf(HOST < (3, 46, 1), "older hosts offer OFFSET when it is not safe to take")
    def test_offset_jumps(self):
        self.assert_cheap(
            "SELECT * FROM t LIMIT 3 OFFSET 20000",
            "SELECT * FROM t ORDER BY game DESC, score LIMIT 3 OFFSET 20000",
            "SELECT name FROM t ORDER BY name LIMIT 3 OFFSET 20000",
            "SELECT * FROM t WHERE game = 1 AND score > 5 LIMIT 3 OFFSET 9000",
            "SELECT * FROM t WHERE game >= 1 LIMIT 3 OFFSET 15000",
            "SELECT * FROM t WHERE game >= 1 AND game < 3 LIMIT 3 OFFSET 15000",
            "SELECT * FROM t WHERE game = 1 AND score BETWEEN 5 AND 29000 LIMIT 3 OFFSET 9000")

    @unittest.skipIf(HOST < (3, 51, 1), "older hosts offer patterns when they are not safe to take")
    def test_pattern_that_starts_with_digits(self):
        self.assert_cheap("SELECT * FROM codes WHERE code LIKE '1234%'",
                          "SELECT * FROM lots WHERE code GLOB '1234*'",
                          seeks=10)  # planning reads the list of functions


class NewConnection(FileTest):
    def test_only_a_plan_that_needs_the_size_reads_it(self):
        self.open().executescript(f"""
            CREATE VIRTUAL TABLE lots USING librarysort(k INTEGER PRIMARY KEY);
            CREATE VIRTUAL TABLE ten USING librarysort(k INTEGER PRIMARY KEY);
            INSERT INTO lots SELECT i {series(1, 5000)};
            INSERT INTO ten SELECT i {series(1, 10)}""")
        for join in "ten JOIN lots", "lots JOIN ten":
            db, tables = self.open(), []
            db.set_authorizer(lambda *action: tables.append(action[1]) or 0)
            db.execute("EXPLAIN SELECT * FROM lots WHERE k = ?", [7])
            self.assertNotIn("lots_stacks", tables)
            plan = db.execute(f"EXPLAIN QUERY PLAN SELECT * FROM {join} USING (k)").fetchall()
            self.assertIn("lots_stacks", tables)
            self.assertIn("ten", plan[0][3].split())
