"""What the planner does to avoid reading rows must never change an answer."""
import itertools
import sqlite3
import unittest

from support import HOST, TINY_EXTENSION, connect, series

REFUSAL = "IN compares a number with the text in t.code"


class Pair(unittest.TestCase):
    """Table t is ours in one database, and ordinary in the other."""

    def create(self, columns, order, rows):
        self.ours, self.twin = connect(extension=TINY_EXTENSION), connect(extension=TINY_EXTENSION)
        self.ours.execute(f"CREATE VIRTUAL TABLE t USING librarysort({columns}{order})")
        self.twin.execute(f"CREATE TABLE t({columns})")
        for db in self.ours, self.twin:
            self.addCleanup(db.close)
        self.both(f"INSERT INTO t SELECT {rows}")

    def both(self, script):
        self.ours.executescript(script)
        self.twin.executescript(script)

    def assert_same(self, sql, twin_sql=None):
        rows = self.twin.execute(twin_sql or sql).fetchall()
        self.assertEqual(self.ours.execute(sql).fetchall(), rows, sql)
        return rows

    def plan(self, sql):
        return " ".join(row[3] for row in self.ours.execute(f"EXPLAIN QUERY PLAN {sql}"))


class Ties(Pair):
    """In the tiny build, a dozen ties are too many to sort at once."""

    def setUp(self):
        self.create("part INTEGER, id INTEGER, game TEXT, score, name TEXT COLLATE NOCASE, v, "
                    "PRIMARY KEY (part, id)", ", ORDER BY game, score DESC",
                    "i % 4, i, substr('005', 1 + i % 3), nullif(i * i % 7, 2), "
                    "char(65 + i % 5 + i % 2 * 32) || printf('%.*c', i % 3 * 30, 'x'), "
                    f"CASE i % 3 WHEN 0 THEN i % 8 WHEN 1 THEN 0.5 END {series(1, 300)}")

    def test_every_way_to_break_them(self):
        starts = {"": ["game", "game DESC", "game, score DESC", "game DESC, score", "part DESC"],
                  "WHERE game = '05'": ["score", "score DESC"],
                  "WHERE game = CAST(5 AS INTEGER)": ["score", "score DESC"],
                  "WHERE game = '5' AND score > 0": ["score"]}
        for budget, where in itertools.product([1 << 20, 0], starts):
            self.ours.execute("SELECT librarysort_config('cache_size', ?)", [budget])
            for start, rest in itertools.product(starts[where], ["name", "v DESC, name DESC"]):
                sql = f"SELECT * FROM t {where} ORDER BY {start}, {rest}, id LIMIT 250 OFFSET 3"
                with self.subTest(sql):
                    self.assertGreater(len(self.assert_same(sql)), 50)
                    if HOST >= (3, 38):
                        self.assertIn("sorting ties", self.plan(sql))

    def test_rows_may_go_meanwhile(self):
        sql = "SELECT id FROM t ORDER BY game, name, id"
        self.assertIn("sorting ties", self.plan(sql))
        rows = self.ours.execute(sql)
        first = rows.fetchmany(5)
        self.both("DELETE FROM t WHERE id % 2")
        rest = [row for row in self.twin.execute(sql) if row not in first]
        self.assertEqual([row for i, row in enumerate(rows) if i or row[0] % 2 == 0], rest)

    def test_a_replaced_collation_is_left_to_sqlite(self):
        for db in self.ours, self.twin:
            db.create_collation("NOCASE", lambda a, b: (a < b) - (a > b))
        self.assert_same("SELECT * FROM t ORDER BY game, name, id LIMIT 20")


class UnreadRows(Pair):
    def setUp(self):
        self.create("id INTEGER PRIMARY KEY, a INTEGER", ", ORDER BY a",
                    f"i, i % 5 {series(1, 500)}")

    def test_counts_and_offsets(self):
        for where in "", "WHERE a IN (0, 3, 9)", "WHERE a > 1", "WHERE id BETWEEN 40 AND 333":
            self.assert_same(f"SELECT count(*) FROM t {where}")
            for order, offset in itertools.product(["a, id", "a DESC, id DESC", "id"],
                                                   [31, 32, 33, 99, 100, 101, 170, 499, 500]):
                self.assert_same(
                    f"SELECT rowid, a FROM t {where} ORDER BY {order} LIMIT 2 OFFSET abs({offset})")

    def test_a_write_under_the_scan(self):
        for asked in "1", "CASE WHEN late() THEN rowid END":
            calls = itertools.count(1)
            self.ours.create_function("late", 0, lambda: next(calls) > 200)
            self.ours.execute("INSERT OR IGNORE INTO t SELECT i, i % 5 " + series(1, 500))
            rows = self.ours.execute(f"SELECT {asked} FROM t")
            rows.fetchmany(150)
            self.ours.execute("DELETE FROM t WHERE a IN (0, 3)")
            rest = rows.fetchall()
            self.assertEqual(len(rest), 250)
        self.assertEqual(rest[50:], [(i,) for a in (2, 4) for i in range(a, 501, 5)])


class HiddenKey(Pair):
    def test_only_a_whole_key_finds_a_row(self):
        for order in "", ", ORDER BY v":
            self.create("a, b, v, PRIMARY KEY (a, b)", order, f"i % 3, i, -i {series(1, 40)}")
            (key,), (other,) = self.ours.execute("SELECT _key_ FROM t WHERE b IN (7, 8) ORDER BY b")
            listed = "SELECT b FROM t WHERE _key_ IN (?, ?, ?) ORDER BY a DESC, b DESC"
            for stranger in key[:2], key + b"\0", b"", b"\xff", key.decode(), 7, None:
                found = self.ours.execute("SELECT b FROM t WHERE _key_ = ?", [stranger])
                self.assertEqual(found.fetchall(), [])
                found = self.ours.execute(listed, [key, stranger, other])
                self.assertEqual(found.fetchall(), [(8,), (7,)])


class SubqueryAffinity(Pair):
    """A number in a row value's IN matches '7' only if the subquery's affinity says so."""

    SOURCES = ["s, plain FROM m", "s, number FROM m", "s, word FROM m", "s, +number FROM m"]

    def fill(self, code, others, spellings="('7'), ('007')"):
        self.create(f"shelf INTEGER, code {code}, PRIMARY KEY (shelf, code)", "",
                    f"1, column1 FROM (VALUES {spellings}) "
                    f"UNION ALL SELECT 2, 'c' || i {series(1, others)}")
        self.both("CREATE TABLE m(s, plain, number INTEGER, word TEXT);"
                  "INSERT INTO m VALUES (1, 7, 7, 7)")

    def is_refused(self, test):
        """Or else it gives the right rows."""
        right = f"SELECT * FROM t WHERE +({test}) ORDER BY 2"
        self.assert_same(right)
        try:
            self.assert_same(f"SELECT * FROM t WHERE {test} ORDER BY 2", right)
        except sqlite3.OperationalError as error:
            self.assertIn(REFUSAL, str(error))
            return True
        return False

    def refusals(self):
        return [self.is_refused(f"(shelf, code) IN (SELECT {source})") for source in self.SOURCES]

    def test_a_small_table_is_right(self):
        for code in "TEXT", "":
            self.fill(code, 5)
            self.assertEqual(self.refusals(), [False] * 4)
            self.ours.execute("DELETE FROM t WHERE (shelf, code) IN (SELECT s, plain FROM m)")
            self.assertEqual(self.ours.execute("SELECT changes()").fetchall(), [(0,)])

    def test_a_large_one_is_refused_only_where_it_would_be_wrong(self):
        new = HOST >= (3, 38)
        for code, spellings, refusals in [("TEXT", "('7'), ('007')", [True, new, False, False]),
                                          ("TEXT", "('7')", [True, False, False, False]),
                                          ("TEXT", "('8')", [False] * 4),
                                          ("", "('7'), (7)", [not new, new, False, not new])]:
            with self.subTest(code=code, spellings=spellings):
                self.fill(code, 100, spellings)
                self.assertEqual(self.refusals(), refusals)
                for source in "plain", "number", "word":
                    self.assertLessEqual(self.is_refused(f"code IN (SELECT {source} FROM m) "
                                                         "AND shelf = 1"), not new)
                    self.assert_same("SELECT t.* FROM m CROSS JOIN t "
                                     f"ON shelf = s AND code = {source} ORDER BY 2")

    def test_text_that_only_prints_as_the_number(self):
        for number in "9e999", "-9e999", "0.1 + 0.2":
            with self.subTest(number=number):
                self.fill("TEXT", 100, f"({number})")
                self.both(f"UPDATE m SET plain = {number}, number = {number}, word = {number}")
                self.assertEqual(self.refusals()[2:], [False, False])
                self.is_refused("shelf = 1 AND code IN (SELECT number FROM m)")

    def test_a_common_table_is_seen_through(self):
        self.fill("", 100, "('7'), (7)")
        sql = "WITH c AS (SELECT s, plain FROM m) SELECT * FROM t WHERE (shelf, code) IN c"
        if HOST >= (3, 38):
            self.assertEqual(self.assert_same(sql), [(1, 7)])

    def test_in_a_view_or_a_trigger(self):
        self.fill("TEXT", 100)
        test = '(t.shelf, t."code") IN (SELECT s, plain FROM m)'
        for definition, use in [
            (f"VIEW x AS SELECT * FROM t WHERE {test}", "SELECT * FROM x"),
            (f"TRIGGER x AFTER UPDATE ON m BEGIN DELETE FROM t WHERE {test.replace('t.', '')}; END",
             "UPDATE m SET s = 1"),
        ]:
            self.ours.execute(f"CREATE {definition}")
            self.assertRaisesRegex(sqlite3.OperationalError, REFUSAL, self.ours.execute, use)
            self.ours.execute(f"DROP {definition.split()[0]} x")
        self.assert_same("SELECT count(*) FROM t")


class UpdateByTextKey(Pair):
    """A number may find several spellings, so SQLite cannot be promised one row."""

    UPDATE = "UPDATE t SET v = v + 1 WHERE k = (SELECT n FROM m)"

    def fill(self):
        self.create("k TEXT PRIMARY KEY, v", "", "column1, 0 FROM (VALUES ('a'), ('b'))")
        self.both("CREATE TABLE m(n INTEGER); INSERT INTO m VALUES (7)")

    def test_it_sees_the_counters_of_the_statement_before(self):
        self.fill()
        self.both(f"""INSERT INTO t VALUES ('7', 0), ('07', 0); CREATE TABLE log(x);
            CREATE TRIGGER bump AFTER INSERT ON log BEGIN {self.UPDATE} AND changes() > 0; END;
            INSERT INTO log(rowid) VALUES (500); INSERT INTO log VALUES (last_insert_rowid())""")
        self.assertEqual(self.assert_same("SELECT max(x) FROM log"), [(500,)])
        self.assertEqual(self.assert_same("SELECT sum(v) FROM t"), [(4,)])

    def test_a_statement_prepared_before_the_spellings_came(self):
        self.fill()
        for db in self.ours, self.twin:
            db.execute("BEGIN")
            self.assertEqual(db.execute(self.UPDATE).rowcount, 0)
            db.execute("INSERT INTO t VALUES ('7', 0), ('07', 0), ('7.0', 0)")
            self.assertEqual(db.execute(self.UPDATE).rowcount, 3)
            db.execute("COMMIT")
        self.assert_same("SELECT * FROM t ORDER BY k")

    def test_a_trigger_takes_effect_once(self):
        for begin, clause in itertools.product(["", "BEGIN;"], ["", "OR FAIL", "OR ROLLBACK"]):
            with self.subTest(begin=begin, clause=clause):
                self.fill()
                self.both(f"""CREATE TABLE log(x); CREATE TRIGGER add_both AFTER INSERT ON log BEGIN
                    UPDATE t SET v = v + 10 WHERE k = 'a'; INSERT INTO t VALUES ('7', 0), ('07', 0);
                    {self.UPDATE}; END;
                    {begin} INSERT INTO t VALUES ('c', 0); INSERT {clause} INTO log VALUES (1)""")
                self.assertEqual(self.assert_same("SELECT sum(v), count(*) FROM t"), [(12, 5)])
                self.assertEqual(self.assert_same("SELECT * FROM log"), [(1,)])


class Patterns(Pair):
    def test_a_replaced_function_has_its_own_rules(self):
        for operator, arity, collation in itertools.product(["like", "glob"], [2, -1],
                                                            ["BINARY", "NOCASE"]):
            self.create(f"k TEXT COLLATE {collation}", "",
                        "* FROM (VALUES ('ab'), ('xab'), ('12'), ('912'), ('c'), (NULL))")
            for db in self.ours, self.twin:
                db.create_function(operator, arity, lambda pattern, text:
                                   None in (pattern, text) or pattern[:-1] in text)
            for pattern in "'ab%'", "'ab*'", "'12%'", "'12*'", "NULL":
                rows = self.assert_same(f"SELECT k FROM t WHERE k {operator} {pattern} ORDER BY k")
                self.assertGreaterEqual(len(rows), 3)

    def test_a_prefix_finds_the_numbers_that_print_so(self):
        for declared in "", "NUMERIC COLLATE NOCASE", "REAL":
            self.create(f"k {declared}", "", "* FROM (VALUES (9e999), (-9e999), (1e20), (1e-20), "
                                             "(-1e20), (5), ('Ink'), ('1.0ex'), ('z'))")
            for prefix in "I", "In", "Inf", "-I", "1.0e", "1.0e-", "-1.0e+":
                for test in f"GLOB '{prefix}*'", f"LIKE '{prefix.lower()}%'":
                    self.assertTrue(self.assert_same(f"SELECT k FROM t WHERE k {test} ORDER BY k"))
                self.assert_same(f"SELECT k FROM t WHERE k >= '{prefix}' AND k < 'j' ORDER BY k")
