"""Several connections and processes share one file, and each cache notices the others' commits."""
import multiprocessing
import random
import sqlite3

from support import EXTENSION, connect
from twins import KEYED, TwinTest, keyed_rows


def take_turns(path, extension, seed):
    """Change t and the ordinary table `mirror` alike, and compare them, while others do too."""
    db = connect(path, extension, timeout=0.002)
    rng = random.Random(seed)
    commits = 0
    while commits < 30:
        row = f"k{rng.randrange(200)}", rng.randrange(100)
        try:
            db.execute("PRAGMA synchronous = OFF")
            db.execute("BEGIN")
            assert (db.execute("SELECT position, k FROM t").fetchall() == db.execute(
                "SELECT row_number() OVER (ORDER BY a, k), k FROM mirror").fetchall())
            for table in ("t", "mirror"):
                db.execute(f"REPLACE INTO {table} VALUES (?, ?, NULL)", row)
            db.execute("UPDATE progress SET commits = commits + 1")
            db.execute("COMMIT")
            commits += 1
        except sqlite3.OperationalError as error:
            assert str(error) == "database is locked", error
            db.rollback()
    db.close()


class Connections(TwinTest):
    journal_mode = "DELETE"

    def setUp(self):
        super().setUp()
        self.both(f"PRAGMA journal_mode = {self.journal_mode}")
        self.create(rows=100)
        self.other = self.open(extension=self.extension)

    def swap(self):
        self.db, self.other = self.other, self.db

    def test_taking_turns(self):
        rng = random.Random(1)
        for turn in range(60):
            self.both(rng.choice((f"INSERT INTO t VALUES ('new{turn}', {turn}, NULL)",
                                  f"UPDATE t SET v = {turn} WHERE k = 'k{turn}'",
                                  f"UPDATE t SET a = {turn} WHERE k = 'k{turn}'",
                                  f"DELETE FROM t WHERE a = {turn}",
                                  f"REPLACE INTO t {keyed_rows(turn, turn + 20)}")))
            if rng.random() < 0.6:
                self.swap()
            if rng.random() < 0.5:
                self.compare()
        self.compare_stored()

    def test_commit_that_takes_the_place_of_a_rolled_back_one(self):
        """A count of changes would be the same for both."""
        for ending in (["ROLLBACK"], ["ROLLBACK TO s", "COMMIT"]):
            self.both("BEGIN", "SAVEPOINT s", "UPDATE t SET v = 'mine' WHERE k = 'k1'",
                      "SAVEPOINT saves", "SELECT v FROM t WHERE k = 'k1'", *ending)
            self.swap()
            self.both(f"UPDATE t SET v = {len(ending)} WHERE k = 'k1'")
            self.swap()
            self.compare()

    def test_large_row_that_takes_the_place_of_a_rolled_back_one(self):
        """It gets the same id, so only its checksum differs."""
        insert = "INSERT INTO t VALUES ('big', 1, printf('%.{}c', '{}'))"
        size = 1000 if self.extension == EXTENSION else 70
        self.both("BEGIN", insert.format(size, "a"), "SELECT v FROM t WHERE k = 'big'", "ROLLBACK")
        self.swap()
        self.both(insert.format(size, "b"))
        self.swap()
        self.both("SELECT v FROM t WHERE k = 'big'")

    def test_table_made_anew_by_another(self):
        for rows, declaration in ((100, KEYED), (7, "k TEXT PRIMARY KEY, a, v, ORDER BY a, k")):
            self.compare()
            self.swap()
            self.both("DROP TABLE t", f"CREATE VIRTUAL TABLE t USING librarysort({declaration})",
                      f"INSERT INTO t {keyed_rows(2, rows + 1)}")
            self.swap()
        self.compare()

    def test_helpers_notice_schema_changes_by_another(self):
        self.compare()
        self.other.execute("ALTER TABLE t RENAME TO u")
        self.assertEqual(self.db.execute("SELECT librarysort_count('u')").fetchall(), [(100,)])
        self.assertRaisesRegex(sqlite3.OperationalError, "no such table", self.db.execute,
                               "SELECT librarysort_count('t')")

    def test_helpers_notice_commits_by_another(self):
        for rows, query in enumerate(("SELECT librarysort_count('t')",
                                      "SELECT librarysort_count('t', -1, 999)",
                                      "SELECT rows FROM librarysort_stats('t')",
                                      "SELECT count(position) FROM librarysort_slots('t')"), 101):
            self.db.execute(query).fetchall()
            self.other.execute("INSERT INTO t VALUES (?, 1, 1)", [rows])
            self.assertEqual(self.db.execute(query).fetchall(), [(rows,)])

    def test_no_lock_outlives_its_statement(self):
        for sql in ("SELECT * FROM t", "SELECT v FROM t WHERE k = 'k7'",
                    "SELECT librarysort_count('t', 1, 50)", "SELECT librarysort_check('t')",
                    "SELECT * FROM librarysort_stats('t')", "SELECT * FROM librarysort_slots('t')",
                    "INSERT INTO t VALUES ('x', 1, zeroblob(999))", "DELETE FROM t WHERE a < 9",
                    "INSERT OR IGNORE INTO t VALUES ('k1', 1, 1)", "PRAGMA integrity_check"):
            cursor = self.db.execute(sql)
            cursor.fetchone()
            cursor.close()
            self.other.execute("BEGIN EXCLUSIVE")
            self.other.execute("UPDATE t SET v = ? WHERE k = 'k2'", [sql])
            self.other.execute("COMMIT")
            busy, *_ = self.other.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
            self.assertEqual(busy, 0, sql)

    def test_planning_takes_no_lock(self):
        """A connection that had read could not wait for a writer, nor see its commit."""
        self.other.execute("BEGIN")
        self.other.execute("EXPLAIN UPDATE t SET v = 1 WHERE a = 5").fetchall()
        self.both("DELETE FROM t WHERE a = 7")
        self.other.execute("UPDATE t SET v = v WHERE a = 5")
        self.other.execute("COMMIT")
        self.compare(db=self.other)

    def test_write_refused_as_busy_leaves_no_trace(self):
        self.other.execute("BEGIN IMMEDIATE")
        self.assertRaisesRegex(sqlite3.OperationalError, "locked", self.db.execute, "DELETE FROM t")
        self.other.execute("ROLLBACK")
        self.compare_stored()

    def test_processes(self):
        self.db.execute("CREATE TABLE mirror(k PRIMARY KEY, a, v)")
        self.db.execute("INSERT INTO mirror SELECT * FROM t")
        self.db.execute("CREATE TABLE progress AS SELECT 0 AS commits")
        with multiprocessing.get_context("spawn").Pool(3) as pool:
            pool.starmap(take_turns, [(self.folder / "test.db", self.extension, seed)
                                      for seed in range(3)], chunksize=1)
        self.assertEqual(self.db.execute("SELECT commits FROM progress").fetchall(), [(90,)])
        self.assertEqual(self.db.execute("SELECT * FROM t").fetchall(),
                         self.db.execute("SELECT * FROM mirror ORDER BY a, k").fetchall())
        self.assert_sound(self.db)

    def test_read_only(self):
        self.both("INSERT INTO t VALUES ('x', 1, 1)")
        self.other.execute("PRAGMA query_only = ON")
        opened_to_read = self.open(f"file:{self.folder}/test.db?mode=ro", self.extension)
        for reader in (opened_to_read, self.other):
            reader.execute("SELECT librarysort_config('cache_size', 0)").fetchall()
            for sql in ("DELETE FROM t", "DROP TABLE t",
                        "CREATE VIRTUAL TABLE u USING librarysort"):
                self.assertRaisesRegex(sqlite3.OperationalError, "readonly", reader.execute, sql)
            self.compare(db=reader)

    def test_one_file_attached_twice(self):
        self.db.execute("ATTACH ? AS again", [str(self.folder / "test.db")])
        for turn, schema in enumerate(("main", "again") * 2):
            self.db.execute(f"DELETE FROM {schema}.t WHERE a = ?", [turn + 1])
            self.twin.execute("DELETE FROM t WHERE a = ?", [turn + 1])
            self.compare()
            self.assertEqual(*(self.db.execute(f"SELECT * FROM {name}.t").fetchall()
                               for name in ("main", "again")))


class ConnectionsInWal(Connections):
    journal_mode = "WAL"

    def test_snapshot_held_across_commits(self):
        self.other.execute("SELECT librarysort_config('cache_size', 0)").fetchall()
        before = self.twin.execute("SELECT * FROM t ORDER BY a, k").fetchall()
        self.other.execute("BEGIN")
        cursor = self.other.execute("SELECT * FROM t")
        self.both("DELETE FROM t WHERE a > 10", f"INSERT INTO t {keyed_rows(200, 300)}")
        self.assertEqual(cursor.fetchall(), before)
        self.assertEqual(self.other.execute("SELECT * FROM t").fetchall(), before)
        self.assertRaisesRegex(sqlite3.OperationalError, "locked", self.other.execute,
                               "DELETE FROM t")
        self.other.execute("COMMIT")
        self.compare(db=self.other)

    def test_helpers_keep_to_their_statements_snapshot(self):
        self.db.create_function("commit_elsewhere", 0, lambda: self.other.execute(
            "DELETE FROM t WHERE position = 1").rowcount)
        rows = self.db.execute("SELECT commit_elsewhere(), librarysort_count('t') FROM t LIMIT 3")
        self.assertEqual(rows.fetchall(), [(1, 100)] * 3)


class ConnectionsInTheRealBuild(ConnectionsInWal):
    extension = EXTENSION


class SharedCache(TwinTest):
    def setUp(self):
        super().setUp()
        self.db, self.other = (self.open(f"file:{self.folder}/test.db?cache=shared") for _ in "12")
        self.create(rows=100)

    def test_commits_are_seen(self):
        for turn in range(6):
            self.both(f"UPDATE t SET a = {turn} WHERE k = 'k{turn + 1}'")
            self.db, self.other = self.other, self.db
            self.compare()

    def test_uncommitted_rows_are_not_seen(self):
        before = self.other.execute("SELECT * FROM t").fetchall()
        self.both("BEGIN", "DELETE FROM t WHERE a < 50", "SAVEPOINT saves")
        try:
            self.assertEqual(self.other.execute("SELECT * FROM t").fetchall(), before)
        except sqlite3.OperationalError as error:
            self.assertIn("locked", str(error))
        self.both("COMMIT")
        self.compare(db=self.other)

    def test_writer_and_open_cursor_exclude_each_other(self):
        cursor = self.other.execute("SELECT * FROM t")
        self.assertRaisesRegex(sqlite3.OperationalError, "locked", self.db.execute,
                               "DELETE FROM t WHERE a > 50")
        self.assertEqual(len(cursor.fetchall()), 100)
        self.compare_stored()

    def test_cursor_of_the_creator_keeps_writers_out(self):
        """It has read nothing from the file, so only a deliberate read takes the lock."""
        cursor = self.db.execute("SELECT * FROM t")
        self.assertRaisesRegex(sqlite3.OperationalError, "locked", self.other.execute,
                               "DELETE FROM t")
        self.assertEqual(len(cursor.fetchall()), 100)

    def test_reading_uncommitted_rows_is_refused(self):
        """The writer's cache holds part of them, so the shared pages are no whole table."""
        self.other.execute("PRAGMA read_uncommitted = ON")
        self.both("BEGIN", "DELETE FROM t WHERE a < 50", "SAVEPOINT saves")
        self.assertRaisesRegex(sqlite3.OperationalError, "read_uncommitted", self.other.execute,
                               "SELECT * FROM t")
        self.both("ROLLBACK")
        self.other.execute("PRAGMA read_uncommitted = OFF")
        self.compare(db=self.other)
