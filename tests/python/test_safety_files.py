"""What the file holds at each moment: a whole table, and nothing of the rows deleted from it."""
import random

from support import EXTENSION, series, shell
from twins import KEYED, TwinTest, keyed_rows

SHADOWS = ("t_stacks", "t_shelves", "t_overflow")


class Images(TwinTest):
    """An image taken inside a transaction holds the table as it was after some earlier row."""
    budget = 4000

    def image(self):
        copy = self.open(":memory:", self.extension)
        copy.execute(f"CREATE VIRTUAL TABLE t USING librarysort({KEYED})")
        for table in SHADOWS:
            copy.execute(f"DELETE FROM {table}")
            copy.executemany(f"INSERT INTO {table} VALUES (?, ?)",
                             self.db.execute(f"SELECT * FROM {table}").fetchall())
        return copy

    def test_every_image_is_whole_and_takes_writes(self):
        rng = random.Random(1)
        self.create(rows=150)
        self.both("BEGIN")
        pasts = []
        for step in range(120):
            key, other = (f"k{rng.randrange(200)}" for _ in "12")
            self.both(rng.choice((
                f"REPLACE INTO t VALUES ('{key}', {step}, zeroblob({rng.choice((1, 600))}))",
                f"REPLACE INTO t VALUES ('{key}', {step}, {step})",
                f"DELETE FROM t WHERE k = '{key}'", f"UPDATE t SET a = -a WHERE k = '{other}'",
                *["SAVEPOINT s"] * (step % 9 == 0))))
            pasts.append(self.twin.execute("SELECT * FROM t ORDER BY a, k").fetchall())
            copy = self.image()
            self.assert_sound(copy)
            self.assertIn(copy.execute("SELECT * FROM t").fetchall(), pasts)
            copy.execute(f"REPLACE INTO t {keyed_rows(step, step + 15)}")
            self.assert_sound(copy)
            copy.close()


class SecureDelete(TwinTest):
    rows = 300

    def setUp(self):
        super().setUp()
        self.both("PRAGMA secure_delete = ON")
        self.create()
        rng = random.Random(2)
        letters = "ABCDEFGHJKLMNPQRSTUVWXYZ"
        self.keys = ["".join(rng.choices(letters, k=12)) for _ in range(self.rows)]

    def add(self, keys):
        for key in keys:
            value = key.lower() * (60 if key[0] == "A" else 1)
            self.both(f"INSERT INTO t VALUES ('twin-{key}', {ord(key[1])}, '{value}')")

    def lingering(self, keys):
        """Keys are stored less what they share with a neighbour, so look for their ends."""
        self.db.execute("VACUUM")  # SQLite itself leaves copies behind when it balances a page
        content = (self.folder / "test.db").read_bytes()
        return [key for key in keys if key[4:].encode() in content or
                key.lower().encode() in content]

    def test_deleted_rows_leave_no_trace(self):
        self.both("BEGIN")
        self.add(self.keys[:-40])
        self.both("COMMIT")
        self.add(self.keys[-40:])  # these are still in a log
        for gone in (self.keys[-3:], self.keys[:3], self.keys[5::7], self.keys[1::2], self.keys):
            self.assertTrue(self.lingering(gone))
            self.both("DELETE FROM t WHERE substr(k, 6) IN ('%s')" % "', '".join(gone))
            self.assertEqual(self.lingering(gone), [])
            self.compare_stored()

    def test_deletes_amid_more_writes_than_the_budget_holds(self):
        self.both("BEGIN")
        self.add(self.keys[:100])
        self.db.execute("SELECT librarysort_config('cache_size', 0)").fetchall()
        self.both("COMMIT", "BEGIN")
        for key, new in zip(self.keys[:50], self.keys[100:]):
            self.both(f"DELETE FROM t WHERE k = 'twin-{key}'")
            self.add(new + end for end in "123456")
        self.both("COMMIT")
        self.assertEqual(self.lingering(self.keys[:50]), [])

    def test_deletes_before_a_savepoint_that_is_rolled_back(self):
        self.both("BEGIN")
        self.add(self.keys[:200])
        self.both("COMMIT", "BEGIN")
        for key in self.keys[:50]:
            self.both(f"DELETE FROM t WHERE k = 'twin-{key}'")
        self.add(self.keys[200:])  # these push the deletes out of the head
        self.both("SAVEPOINT s")
        self.add(key + "2" for key in self.keys[200:])
        self.both("SAVEPOINT inner_s", "ROLLBACK TO s", "COMMIT")
        self.assertEqual(self.lingering(self.keys[:50]), [])
        self.compare_stored()

    def test_separators_keep_nothing_of_deleted_keys(self):
        """Neighbours that differ only at their end make a separator of a whole key."""
        self.both("BEGIN")
        self.add(key + end for key in self.keys for end in "12")
        self.both("COMMIT", "BEGIN")
        for key in self.keys[::2]:
            self.both(f"DELETE FROM t WHERE k > 'twin-{key}' AND k < 'twin-{key}9'")
        self.both("SAVEPOINT s", "DELETE FROM t", "ROLLBACK TO s", "COMMIT")
        self.assertEqual(self.lingering(self.keys[::2]), [])
        self.compare_stored()

    def test_copying_the_table_purges_what_updates_left(self):
        self.add(self.keys[:60])
        self.both("UPDATE t SET v = 0, a = a + 100, k = 'new' || a || substr(k, 6, 3)", "BEGIN",
                  f"CREATE VIRTUAL TABLE u USING librarysort({KEYED})",
                  "INSERT INTO u SELECT * FROM t", "DROP TABLE t", "ALTER TABLE u RENAME TO t",
                  "COMMIT")
        self.assertEqual(self.lingering(self.keys), [])


class SecureDeleteInTheRealBuild(SecureDelete):
    extension = EXTENSION
    rows = 1500


class Tools(TwinTest):
    extension = EXTENSION

    def test_dump_from_python_without_the_shadow_tables(self):
        """As the manual has it."""
        self.create(rows=2000)
        sql, = self.db.execute("SELECT sql FROM sqlite_master WHERE name = 't'").fetchone()
        lines = [sql + ";"] + [line for line in self.db.iterdump()
                               if line.startswith('INSERT INTO "t" ')]
        shell("BEGIN;\n" + "\n".join(lines) + "\nCOMMIT;", self.folder / "copy.db")
        self.compare(db=self.open("copy.db", EXTENSION))

    def test_changes_outlives_the_commit(self):
        self.create(rows=400)
        for sql in ("UPDATE t SET v = 1 WHERE a < 3", "UPDATE t SET a = a + 1 WHERE a < 9",
                    "DELETE FROM t WHERE a > 90", f"INSERT INTO t {keyed_rows(1000, 3000)}",
                    "UPDATE t SET v = 0 WHERE 0", "UPDATE t SET v = 2 WHERE k = 'k1'"):
            for ending in (["COMMIT"], ["SAVEPOINT s", "SELECT changes()", "ROLLBACK"]):
                self.both("BEGIN", "REPLACE INTO t VALUES ('x', 1, 1)",
                          "REPLACE INTO t VALUES ('y', 1, 1)", sql.replace("INSERT", "REPLACE"),
                          *ending, "SELECT changes()")


class Traffic(TwinTest):
    """What the store reads and writes, counted by its own statements."""
    extension = EXTENSION

    def setUp(self):
        super().setUp()
        self.db.executescript(f"""
            PRAGMA journal_mode = WAL;
            CREATE VIRTUAL TABLE t USING librarysort(k INTEGER PRIMARY KEY, v);
            INSERT INTO t SELECT i * 7919 % 60013 * 100, i {series(1, 60000)}""")

    def count(self, db, verb, table, work):
        statements = []
        db.set_trace_callback(statements.append)
        work()
        db.set_trace_callback(None)
        return sum(verb in sql and f'"t_{table}' in sql for sql in statements)

    def commit_rows(self, first, count):
        for i in range(first, first + count):
            self.db.execute("INSERT INTO t VALUES (?, 0)", [i * 7919 % 60013 * 100 + 1])

    def test_one_row_commits_write_little_more_than_the_head(self):
        writes = self.count(self.db, "REPLACE", "", lambda: self.commit_rows(0, 3000))
        self.assertIn(writes, range(3000, 3900))
        self.assert_sound(self.db)

    def test_cache_outlives_the_commits_of_another(self):
        other = self.open(extension=EXTENSION)

        def scan():
            return other.execute("SELECT count(v) FROM t").fetchone()[0]

        self.assertGreater(self.count(other, "SELECT", "shelves", scan), 250)
        for first, count in ((0, 1), (1, 20), (21, 400)):
            self.commit_rows(first, count)
            self.assertEqual(self.count(other, "SELECT", "shelves", scan), 0)
            self.assertEqual(scan(), 60000 + first + count)

    def test_large_rows_are_read_once(self):
        self.db.execute("UPDATE t SET v = zeroblob(600 + k % 900) WHERE k < 30000")

        def scan():
            self.db.execute("SELECT v FROM t WHERE k < 30000").fetchall()

        self.assertGreater(self.count(self.db, "SELECT", "overflow", scan), 290)
        self.assertEqual(self.count(self.db, "SELECT", "overflow", scan), 0)

    def test_reading_never_writes(self):
        self.commit_rows(0, 700)
        reader = self.open(f"file:{self.folder}/test.db?mode=ro", EXTENSION)
        reader.execute("SELECT librarysort_config('cache_size', 0)").fetchall()
        self.assertEqual(reader.execute("SELECT count(v) FROM t").fetchall(), [(60700,)])
        self.assertEqual(reader.execute("SELECT count(position) FROM librarysort_slots('t')")
                         .fetchall(), [(60700,)])

    def test_slots_are_the_same_through_the_log(self):
        self.commit_rows(0, 700)
        slots = "SELECT * FROM librarysort_slots('t')"
        self.assertEqual(self.open(extension=EXTENSION).execute(slots).fetchall(),
                         self.db.execute(slots).fetchall())
