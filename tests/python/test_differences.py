"""Where SQLite makes every virtual table differ from an ordinary one, and what to do instead.

Each workaround is checked against an ordinary table. sql/differences.sql has those whose messages
every version words alike.
"""
import sqlite3
import unittest

from support import EXTENSION, HOST
from twins import Twins, TwinTest, outcome


class Statements(unittest.TestCase):
    def setUp(self):
        self.twins = Twins("k TEXT PRIMARY KEY, v INTEGER", "k", ["k"])
        self.addCleanup(self.twins.close)
        self.twins.write("INSERT INTO t(k, v) VALUES ('05', 1), ('5', 2), ('50', 3), ('a', 4)")
        self.twins.write("CREATE TABLE j AS SELECT CAST(5 AS INTEGER) AS n, 1 AS v")

    def ours(self, sql):
        return outcome(self.twins.ours, sql, ())

    def values(self):
        return [v for v, in self.ours("SELECT v FROM t")]

    def assert_same_after(self, *statements):
        for sql in statements:
            self.twins.write(sql)
        self.twins.compare_all("k, v")

    def test_what_is_withheld(self):
        for sql, message in {
            "INSERT INTO t VALUES ('a', 0) ON CONFLICT DO NOTHING": "UPSERT not implemented",
            "CREATE INDEX i ON t(v)": "may not be indexed",
            "CREATE TRIGGER g AFTER INSERT ON t BEGIN SELECT 1; END": "cannot create triggers",
            "ALTER TABLE t ADD COLUMN w": "may not be altered",
            "ALTER TABLE t RENAME COLUMN v TO w": "cannot rename columns",
        }.items():
            self.assertIn(message, self.ours(sql))
        self.assert_same_after("INSERT OR IGNORE INTO t(k, v) VALUES ('a', 0)",
                               "UPDATE t SET v = v + 1 WHERE k = 'a'")

    def test_update_computes_every_row_before_it_writes_any(self):
        self.ours("UPDATE t SET v = (SELECT sum(v) FROM t AS x WHERE x.k <= t.k)")
        self.assertEqual(self.values(), [1, 3, 6, 10])

    @unittest.skipIf(HOST < (3, 33), "there is no UPDATE FROM")
    def test_an_aggregate_under_a_false_where_is_an_insert(self):
        twins = Twins("v", "v")
        self.addCleanup(twins.close)
        twins.write("CREATE TABLE j(n)")
        twins.write("UPDATE t SET v = (SELECT sum(n) FROM j) WHERE 0", counts=True)
        twins.ours.execute("UPDATE t SET v = sum(n) FROM j WHERE 0")
        self.assertEqual(outcome(twins.ours, "SELECT * FROM t"), [(None,)])

    @unittest.skipIf(HOST < (3, 33), "there is no UPDATE FROM")
    def test_a_conflict_that_is_found_too_late_fails_the_transaction(self):
        update = "UPDATE t SET k = iif(max(t.v), '5', 0) FROM j"
        self.assertIn("UPDATE failed", self.ours(update))
        self.twins.write("BEGIN")
        self.assertEqual(self.ours(update), [])
        for sql in "SELECT * FROM t", "INSERT OR IGNORE INTO t VALUES ('b', 1)", "SELECT k FROM t":
            self.assertIn("roll the transaction back", self.ours(sql))
        self.assert_same_after("ROLLBACK")

    def test_so_a_row_that_replaces_a_later_one_gets_its_changes(self):
        self.ours("UPDATE OR REPLACE t SET k = CASE v WHEN 1 THEN '5' ELSE 'z' END WHERE v < 3")
        self.assertEqual(self.ours("SELECT * FROM t"), [("50", 3), ("a", 4), ("z", 1)])

    @unittest.skipIf(HOST < (3, 38), "a table this small is scanned")
    def test_in_misses_a_collation_inside_its_subquery_as_with_any_index(self):
        inside = "SELECT k FROM t WHERE k IN (SELECT upper(k) COLLATE NOCASE FROM t WHERE v = 4)"
        self.assertEqual(self.twins.query(inside), [])
        outside = "SELECT k FROM t WHERE k COLLATE NOCASE IN (SELECT upper(k) FROM t WHERE v = 4)"
        self.assertEqual(self.twins.query(outside), [("a",)])

    def test_a_later_collate_in_a_row_value_may_mislead_as_with_any_index(self):
        twins = Twins("k COLLATE NOCASE, v", "k COLLATE BINARY", (), ", ORDER BY k COLLATE BINARY")
        self.addCleanup(twins.close)
        twins.write("INSERT INTO t(k, v) VALUES ('a', 1), ('B', 2), ('c', 3)")
        twins.twin.execute("CREATE INDEX i ON t(k COLLATE BINARY, v)")
        sql = "SELECT k FROM t WHERE (k, v) > ('a' {}, 1 COLLATE RTRIM)"
        twins.query(sql.format(""))  # the newest hosts miss 'B' in both
        self.assertEqual(twins.query(sql.format("COLLATE NOCASE")), [("B",), ("c",)])

    def test_an_integer_primary_key_has_a_collation(self):
        twins = Twins("id INTEGER PRIMARY KEY, name TEXT COLLATE RTRIM", "id")
        self.addCleanup(twins.close)
        twins.write("INSERT INTO t(id, name) VALUES (1, '1 ')")
        sql = "SELECT id FROM t WHERE CAST(id AS TEXT) = name"
        self.assertEqual((outcome(twins.ours, sql, ()), outcome(twins.twin, sql, ())), ([], [(1,)]))
        self.assertEqual(twins.query(sql + " COLLATE RTRIM"), [(1,)])
        self.assertEqual(twins.query("SELECT id FROM t WHERE name = CAST(id AS TEXT)"), [(1,)])


class Files(TwinTest):
    extension = EXTENSION

    def setUp(self):
        super().setUp()
        self.create()
        self.both("INSERT INTO t VALUES ('a', 1, 1), ('b', 2, 2)")

    def rows(self, sql):
        return self.db.execute(sql).fetchall()

    @unittest.skipIf(HOST < (3, 35), "no RETURNING")
    def test_returning_gives_what_was_offered(self):
        self.db.execute("CREATE VIRTUAL TABLE r USING librarysort(id INTEGER PRIMARY KEY, n INT)")
        self.assertEqual(self.rows("INSERT INTO r(n) VALUES (5) RETURNING id, rowid, position, n"),
                         [(None, -1, None, 5)])
        self.assertEqual(self.rows("SELECT id, position FROM r WHERE id = last_insert_rowid()"),
                         [(1, 1)])
        self.assertEqual(self.rows("INSERT INTO t VALUES ('c', 3, 8) RETURNING k, v, position"),
                         [("c", 8, None)])

    @unittest.skipIf(HOST < (3, 35), "no RETURNING")
    def test_update_and_delete_cannot_return(self):
        for sql in ("UPDATE t SET a = 9 RETURNING k", "DELETE FROM t RETURNING k"):
            self.assertRaisesRegex(sqlite3.OperationalError,
                                   "RETURNING is not available on virtual tables", self.rows, sql)
        self.compare()

    @unittest.skipUnless(hasattr(sqlite3.Connection, "serialize"), "no serialize()")
    def test_serialize_lacks_cached_rows_until_a_savepoint(self):
        copy = self.open(":memory:", self.extension)
        self.both("BEGIN", "INSERT INTO t VALUES ('c', 3, 3)", "INSERT INTO t VALUES ('d', 4, 4)")
        copy.deserialize(self.db.serialize())
        self.assertEqual(copy.execute("SELECT k FROM t").fetchall(), [("a",), ("b",), ("c",)])
        self.both("SAVEPOINT s", "RELEASE s")
        copy.deserialize(self.db.serialize())
        self.compare(db=copy)

    def test_query_only_fails_a_commit_unless_a_savepoint_came_first(self):
        self.db.executescript("BEGIN; INSERT INTO t VALUES ('c', 3, 3);"
                              "INSERT INTO t VALUES ('e', 5, 5); PRAGMA query_only = ON")
        self.assertRaisesRegex(sqlite3.OperationalError, "readonly", self.rows, "COMMIT")
        self.both("PRAGMA query_only = OFF", "BEGIN", "INSERT INTO t VALUES ('d', 4, 4)",
                  "SAVEPOINT s", "RELEASE s", "PRAGMA query_only = ON", "COMMIT")
        self.compare_stored()

    def test_utf16_noncharacters_come_back_as_from_utf8(self):
        db = self.open(":memory:", self.extension)
        db.executescript("PRAGMA encoding = 'UTF-16be'; CREATE VIRTUAL TABLE u USING librarysort;"
                         "INSERT INTO u VALUES (CAST(x'FFFF' AS TEXT), x'FFFF')")
        self.assertEqual(db.execute("SELECT hex(key), hex(value) FROM u").fetchall(),
                         db.execute("SELECT hex(?), 'FFFF'", ["\uffff"]).fetchall())

    def test_foreign_key_cannot_refer_to_the_table(self):
        self.both("PRAGMA foreign_keys = ON", "CREATE TABLE child(k REFERENCES t(k))")
        self.assertRaises(sqlite3.DatabaseError, self.rows, "INSERT INTO child VALUES ('a')")
        self.both("CREATE TABLE guarded(k)",
                  """CREATE TRIGGER guard BEFORE INSERT ON guarded
                     WHEN NOT EXISTS (SELECT 1 FROM t WHERE k = new.k)
                     BEGIN SELECT RAISE(ABORT, 'no such key'); END""",
                  "INSERT INTO guarded VALUES ('a')")
        self.both_refuse("INSERT INTO guarded VALUES ('z')")
        self.compare_stored()
