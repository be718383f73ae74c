"""An open cursor carries on through its connection's writes, commits and rollbacks."""
import random
import sqlite3

from support import EXTENSION, series
from twins import TwinTest, keyed_rows

# Each with the order in which it must give the rows that stay put.
SCANS = {
    "SELECT k, v FROM t": "ORDER BY a, k",
    "SELECT k, v FROM t ORDER BY position DESC": "ORDER BY a DESC, k DESC",
    "SELECT k, v FROM t WHERE a > 20 AND a <= 80": "WHERE a > 20 AND a <= 80 ORDER BY a, k",
    "SELECT k, v FROM t WHERE a < 70 ORDER BY a DESC": "WHERE a < 70 ORDER BY a DESC, k DESC",
    "SELECT k, v FROM t WHERE a IN (3, 37, 74) ORDER BY a": "WHERE a IN (3, 37, 74) ORDER BY a, k",
    "SELECT k, v FROM t WHERE k > 'k2' ORDER BY k": "WHERE k > 'k2' ORDER BY k",
}


class Cursors(TwinTest):
    def setUp(self):
        super().setUp()
        self.create(rows=150)

    def expected(self, clauses):
        return self.twin.execute(f"SELECT k, v FROM t {clauses}").fetchall()

    def disturb(self, rng):
        """Change anything but the first rows, which have no '+' in their keys."""
        first = rng.randrange(1000)
        ending = rng.choice(("COMMIT", "ROLLBACK", "ROLLBACK TO s"))
        self.db.execute(rng.choice((
            f"REPLACE INTO t SELECT 'k' || i || '+', i % 101, NULL {series(first, first + 20)}",
            f"REPLACE INTO t SELECT printf('%.40c%d+', 'k', i), {first % 101}, NULL {series(1, 9)}",
            f"REPLACE INTO t VALUES ('k{first}+', {first % 101}, NULL)",
            f"DELETE FROM t WHERE k LIKE '%+' AND a % 3 = {first % 3}",
            "DELETE FROM t WHERE k LIKE '%+'",
            ending if self.db.in_transaction else "SAVEPOINT s")))

    def test_rows_that_stay_put_come_once(self):
        for seed, (scan, clauses) in enumerate(SCANS.items()):
            with self.subTest(scan):
                rng = random.Random(seed)
                seen = []
                for row in self.db.execute(scan):
                    if not row[0].endswith("+"):
                        seen.append(row)
                        self.disturb(rng)
                self.assertEqual(seen, self.expected(clauses))
                self.assert_sound(self.db)

    def test_deleting_each_row_as_it_comes(self):
        for scan, clauses in SCANS.items():
            with self.subTest(scan):
                self.db.execute("BEGIN")
                seen = []
                for row in self.db.execute(scan):
                    seen.append(row)
                    self.db.execute("DELETE FROM t WHERE k = ?", row[:1])
                self.db.execute("ROLLBACK")
                self.assertEqual(seen, self.expected(clauses))

    def step_both(self, scan, *statements):
        """Rows ahead of the cursor come and go as they do ahead of one on an ordinary table."""
        cursors = [db.execute(scan) for db in (self.db, self.twin)]
        self.assertEqual(*(cursor.fetchmany(10) for cursor in cursors))
        self.both(*statements)
        self.assertEqual(*(cursor.fetchall() for cursor in cursors))

    def test_changes_ahead_of_the_cursor(self):
        self.twin.execute("CREATE INDEX by_a ON t(a, k, v)")
        scan = "SELECT * FROM t ORDER BY a, k"
        self.step_both(scan, f"INSERT INTO t {keyed_rows(200, 400)}")
        self.step_both(scan, "UPDATE t SET v = 'changed' WHERE a > 50")
        self.both("BEGIN", "DELETE FROM t WHERE a % 2")
        self.step_both(scan, "ROLLBACK")
        self.both("BEGIN", f"INSERT INTO t {keyed_rows(500, 700)}")
        self.step_both(scan, "ROLLBACK")
        self.step_both(scan, "DELETE FROM t WHERE a < 90")
        self.step_both(scan, "DELETE FROM t WHERE a >= 0")

    def test_columns_read_after_the_row_has_gone(self):
        """The function runs between the step to a row and the reading of its value."""
        self.db.create_function("remove", 1, lambda k: self.db.execute(
            "DELETE FROM t WHERE k = ?", [k]).rowcount)
        rows = self.db.execute("SELECT k, remove(k), v, position FROM t").fetchall()
        expected = self.twin.execute("SELECT k, v FROM t ORDER BY a, k").fetchall()
        self.assertEqual([row[:2] for row in rows], [(k, 1) for k, _ in expected])
        for row, (_, v) in zip(rows, expected):
            self.assertIn(row[2], (v, None))
        self.assert_sound(self.db)

    def test_positions_are_those_of_the_moment(self):
        self.db.create_function("grow", 1, lambda k: self.db.execute(
            "INSERT INTO t VALUES (? || '+', -1, NULL)", [k]).rowcount)
        rows = self.db.execute("SELECT grow(k), position FROM t").fetchall()
        self.assertEqual(rows, [(1, 2 * n) for n in range(1, 151)])

    def test_drop_waits_for_the_cursor(self):
        cursors = [db.execute("SELECT * FROM t") for db in (self.db, self.twin)]
        self.both_refuse("DROP TABLE t", sqlite3.OperationalError)
        self.assertEqual(*(sorted(cursor.fetchall()) for cursor in cursors))
        self.compare_stored()

    def test_rename_under_the_cursor(self):
        self.twin.execute("CREATE INDEX by_a ON t(a, k, v)")
        self.step_both("SELECT * FROM t ORDER BY a, k", "ALTER TABLE t RENAME TO u",
                       "DELETE FROM u WHERE a > 50")

    def test_cursor_on_a_table_whose_creation_is_rolled_back(self):
        self.both("BEGIN")
        self.create("u", rows=150)
        cursor = self.db.execute("SELECT * FROM u")
        self.both("ROLLBACK")
        self.assertRaises(sqlite3.DatabaseError, cursor.fetchall)

    def test_slots_listed_while_the_table_shrinks(self):
        cursor = self.db.execute("SELECT slot FROM librarysort_slots('t')")
        slots = cursor.fetchmany(100)
        self.both("DELETE FROM t WHERE a > 3")
        slots += cursor.fetchall()
        self.assertEqual(slots, sorted(set(slots)))


class CursorsWithoutCache(Cursors):
    budget = 0


class CursorsInTheRealBuild(Cursors):
    extension = EXTENSION
