"""The application's own code, running in the midst of a statement: functions, handlers, hooks."""
import itertools
import sqlite3
import unittest

from support import EXTENSION, HOST
from twins import TwinTest, keyed_rows, outcome

CALLING = ("INSERT INTO t SELECT column1, f(column1), 0"
           " FROM (VALUES ('x'), ('y'), ('z'), ('k1'))")


def on_shadow_tables(action, answer):
    """An authorizer."""
    return lambda asked, table, *_: answer if asked == action and table[1:2] == "_" else 0


class Callbacks(TwinTest):
    def setUp(self):
        super().setUp()
        self.create(rows=10)

    def call_at_y(self, sql):
        for db in self.db, self.twin:
            db.create_function("f", 1, lambda k, db=db: len(db.execute(sql).fetchall())
                               if k == "y" else 0)

    def assert_fails(self, sql, message):
        self.assertRaisesRegex(sqlite3.DatabaseError, message, self.db.execute, sql)

    def test_rollback_stops_the_statement_that_called_it(self):
        self.call_at_y("ROLLBACK")
        self.both("BEGIN")
        self.assert_fails(CALLING, "abort due to ROLLBACK")
        self.twin.execute("ROLLBACK")
        self.both("INSERT INTO t VALUES ('later', 1, 1)")
        self.compare_stored()

    def test_rows_that_outlive_their_statements_savepoint_are_not_committed(self):
        self.call_at_y("ROLLBACK TO s")
        self.both("BEGIN", "INSERT INTO t VALUES ('kept', 1, 1)", "SAVEPOINT s")
        self.assert_fails(CALLING, "UNIQUE")
        self.assert_fails("SELECT * FROM t", "an earlier write failed")
        self.both("ROLLBACK TO s", "COMMIT")
        self.compare_stored()

    def test_rename_inside_a_statement_that_fails(self):
        self.call_at_y("ALTER TABLE t RENAME TO u")
        self.both("CREATE TABLE n(x UNIQUE)", "BEGIN", f"INSERT INTO t {keyed_rows(11, 12)}",
                  "INSERT INTO t VALUES ('new', 1, 1)")
        self.assertRaises(sqlite3.DatabaseError, self.db.execute,
                          "INSERT INTO n VALUES (0), (f('y'))")
        self.both("COMMIT")
        self.compare_stored()

    def test_ignored_write_is_an_error(self):
        self.db.set_authorizer(on_shadow_tables(sqlite3.SQLITE_INSERT, sqlite3.SQLITE_IGNORE))
        self.assert_fails("INSERT INTO t VALUES ('new', 1, 1)", "ignored a write")
        self.db.set_authorizer(lambda *_: 0)
        self.compare_stored()

    def test_new_table_that_cannot_be_read_fails_the_commit(self):
        self.db.executescript("BEGIN; CREATE VIRTUAL TABLE u USING librarysort;"
                              "INSERT INTO u VALUES (1, 1)")
        self.db.set_authorizer(on_shadow_tables(sqlite3.SQLITE_READ, sqlite3.SQLITE_IGNORE))
        self.assert_fails("COMMIT", "librarysort table u")

    def test_second_instance_that_cannot_save_still_rolls_back(self):
        self.both("BEGIN", "SAVEPOINT s", "INSERT INTO t VALUES ('x', 1, 1)")
        self.assert_fails(f"ATTACH '{self.folder}/none/x' AS x", "unable to open")
        self.db.set_authorizer(on_shadow_tables(sqlite3.SQLITE_INSERT, sqlite3.SQLITE_DENY))
        self.both("INSERT INTO t VALUES ('y', 1, 1)")
        self.db.set_authorizer(lambda *_: 0)
        self.both("ROLLBACK TO s", "COMMIT")
        self.compare_stored()

    def test_query_stopped_anywhere_after_a_failed_statement_loses_nothing(self):
        for steps in itertools.count():
            self.both("BEGIN", "UPDATE t SET v = 0 WHERE k < 'k4'",
                      f"INSERT INTO t VALUES ('n{steps}', 1, 1)")
            self.both_refuse("INSERT INTO t VALUES ('x', 1, 1), ('k1', 1, 1)")
            calls = itertools.count()
            self.db.set_progress_handler(lambda: next(calls) >= steps, 1)
            answer = outcome(self.db, "SELECT 1 FROM t LIMIT 1")
            self.db.set_progress_handler(None, 1)
            self.both("COMMIT")
            self.compare()
            if answer == [(1,)]:
                break
        self.assertGreater(steps, 10)

    def test_stopped_query_that_has_to_save_rolls_back_whole(self):
        """A difference from an ordinary table, where only a write's interruption does."""
        rolled_back = 0
        for steps in range(100):
            self.db.executescript("BEGIN; INSERT INTO t VALUES ('x', 1, 1);"
                                  "INSERT INTO t VALUES ('y', 1, 1)")
            calls = itertools.count()
            self.db.set_progress_handler(lambda: next(calls) == steps, 1)
            outcome(self.db, "SELECT librarysort_check('t')")
            self.db.set_progress_handler(None, 1)
            rolled_back += not self.db.in_transaction
            self.db.rollback()
            self.compare()
        self.assertGreater(rolled_back, 0)

    def test_replaced_collation_is_refused(self):
        def unicode_order(a, b):
            a, b = a.casefold().rstrip(), b.casefold().rstrip()
            return (a > b) - (a < b)

        for name in "NOCASE", "RTRIM", "NATSORT":
            self.db.execute(f"CREATE VIRTUAL TABLE {name} USING librarysort(k COLLATE {name})")
            other = self.open()
            other.create_collation(name, unicode_order)
            self.assertRaisesRegex(sqlite3.OperationalError, f"replaced the collation {name}",
                                   other.execute, f"SELECT * FROM {name}")
            self.compare(db=other)

    @unittest.skipUnless(hasattr(sqlite3.Connection, "serialize"), "no serialize()")
    def test_deserialize_inside_a_transaction_keeps_the_image(self):
        db = self.open(":memory:")
        db.executescript("CREATE VIRTUAL TABLE t USING librarysort; BEGIN;"
                         "INSERT INTO t VALUES (1, 1)")
        try:
            db.deserialize(self.db.serialize())
        except sqlite3.OperationalError:
            self.assertGreater(HOST, (3, 45))
            self.skipTest("this SQLite refuses")
        db.execute("COMMIT")
        self.compare(db=db)


class Helpers(TwinTest):
    extension = EXTENSION

    def test_listing_of_slots_does_not_feed_on_itself(self):
        self.create(rows=1000)
        slots, = self.db.execute("SELECT slots FROM librarysort_stats('t')").fetchone()
        insert = "INSERT INTO t SELECT 'z' || slot, 999, 0 FROM librarysort_slots('t') LIMIT 99999"
        self.assertEqual(self.db.execute(insert).rowcount, slots)

    def test_table_that_another_module_reads_is_not_mistaken_for_it(self):
        self.create(rows=3)
        if outcome(self.db, "CREATE VIRTUAL TABLE f USING fts4(content=t)") != []:
            self.skipTest("no fts4")
        self.assertRaisesRegex(sqlite3.OperationalError, "f is not a librarysort table",
                               self.open(extension=EXTENSION).execute,
                               "SELECT librarysort_count('f')")

    def test_statement_after_a_comment_saves_no_more_than_without(self):
        self.create(rows=8)
        self.db.execute("BEGIN")
        writes = []
        for comment in "", "", "-- name: bump\n", "/* bump */ ":
            before = self.db.total_changes
            self.db.execute(comment + "UPDATE t SET a = a + 1 WHERE v <> 'x' AND k < 'k7'")
            writes.append(self.db.total_changes - before)
        self.assertEqual(writes[1:], [6, 6, 6])
