"""Tables come whole through VACUUM, copies, renames, attachment and defensive mode."""
import sqlite3
import unittest

from support import EXTENSION, HOST, series, shell
from twins import KEYED, TwinTest, keyed_rows


class Maintenance(TwinTest):
    extension = EXTENSION

    def compare_file(self, name):
        copy = self.open(name, self.extension)
        self.compare(db=copy)
        copy.execute("DELETE FROM t WHERE a > 50")
        self.assert_sound(copy)

    def size(self, db):
        db.execute("VACUUM")
        return db.execute("PRAGMA page_count").fetchone()[0]

    def test_vacuum_after_creating_writing_and_reading(self):
        for step, sql in enumerate((f"CREATE VIRTUAL TABLE t USING librarysort({KEYED})",
                                    f"INSERT INTO t {keyed_rows(1, 900)}",
                                    "INSERT INTO t VALUES ('x', 1, 1)", "SELECT sum(a) FROM t")):
            self.both(sql)
            self.db.execute("VACUUM INTO ?", [str(self.folder / f"{step}.db")])
            self.db.execute("VACUUM")
            self.compare_stored()
            self.compare_file(f"{step}.db")

    def test_vacuum_keeps_rowids(self):
        self.both("CREATE VIRTUAL TABLE t USING librarysort(a, v)",
                  f"INSERT INTO t SELECT i % 7, i {series(1, 50)}", "DELETE FROM t WHERE v % 3")
        self.db.execute("VACUUM")
        self.both("SELECT rowid, * FROM t ORDER BY rowid")

    def test_deleting_gives_space_back(self):
        rows = f"SELECT i * 7919 % 30011, i % 1000, 'some payload' {series(1, 30000)}"
        fresh = self.open("fresh.db", self.extension)
        for db in (self.db, fresh):
            db.execute(f"CREATE VIRTUAL TABLE t USING librarysort({KEYED})")
        self.db.execute(f"INSERT INTO t {rows}")
        self.db.execute("DELETE FROM t WHERE k * 31 % 20")
        fresh.execute(f"INSERT INTO t {rows} WHERE i * 7919 % 30011 * 31 % 20 = 0")
        self.assertEqual(*(db.execute("SELECT * FROM t").fetchall() for db in (self.db, fresh)))
        self.assertLess(self.size(self.db), 1.5 * self.size(fresh))

    def test_queue_does_not_grow(self):
        self.db.execute("CREATE VIRTUAL TABLE t USING librarysort(k INTEGER PRIMARY KEY, v)")
        sizes = []
        for first in range(100000, 160000, 500):
            self.db.execute("INSERT INTO t SELECT i, zeroblob(20 + (i % 100 = 0) * 900) " +
                            series(first, first + 499))
            self.db.execute("DELETE FROM t WHERE k < ?", [first - 1500])
            sizes.append(self.db.execute("PRAGMA page_count").fetchone()[0])
        self.assertLess(sizes[-1], 1.25 * sizes[20])
        self.assert_sound(self.db)

    def test_awkward_names(self):
        names = ['it"s', "it's", "two words", "main.t", "select", "%s%w", "t_stacks", "é[`]", ""]
        quoted = ['"' + name.replace('"', '""') + '"' for name in names]
        for name, table, renamed in zip(names, quoted, quoted[1:] + quoted):
            self.create(table, rows=20)
            self.assert_sound(self.db, name)
            self.both(f"ALTER TABLE {table} RENAME TO {renamed}",
                      f"DELETE FROM {renamed} WHERE a > 50", f"SELECT * FROM {renamed} ORDER BY k",
                      f"DROP TABLE {renamed}", "SELECT name FROM sqlite_master")

    def test_name_of_a_shadow_table_is_taken(self):
        self.create(rows=20)
        self.db.execute("CREATE TABLE u_shelves AS SELECT 'mine' AS owner")
        schema = self.db.execute("SELECT * FROM sqlite_master").fetchall()
        for opening, closing in (("SELECT 1", "SELECT 1"), ("BEGIN", "COMMIT")):
            self.both(opening, "REPLACE INTO t SELECT k, a + 1, v FROM t")
            for sql in ("CREATE VIRTUAL TABLE u USING librarysort", "ALTER TABLE t RENAME TO u"):
                self.assertRaisesRegex(sqlite3.OperationalError, "already", self.db.execute, sql)
            self.both("UPDATE t SET v = a", closing)
            self.assertEqual(self.db.execute("SELECT * FROM sqlite_master").fetchall(), schema)
            self.assertEqual(self.db.execute("SELECT * FROM u_shelves").fetchall(), [("mine",)])
            self.compare_stored()

    def counts(self, name):
        return self.db.execute("""
            SELECT librarysort_count(?1), librarysort_count(?1, 0, 999), librarysort_check(?1),
                   (SELECT rows FROM librarysort_stats(?1)),
                   (SELECT count(position) FROM librarysort_slots(?1))""", [name]).fetchone()

    def test_one_name_in_three_schemas(self):
        self.db.execute("ATTACH ? AS aux", [str(self.folder / "aux.db")])
        for schema, rows in (("aux", 3), ("main", 5), ("temp", 8)):
            self.db.execute(f"CREATE VIRTUAL TABLE {schema}.t USING librarysort({KEYED})")
            self.db.execute(f"INSERT INTO {schema}.t {keyed_rows(1, rows)}")
            self.assertEqual(self.counts("t"), (rows, rows, "ok", rows, rows))
        for name, rows in (("aux.t", 3), ("MAIN.T", 5), ("temp.t", 8)):
            self.assertEqual(self.counts(name), (rows, rows, "ok", rows, rows))
        self.db.execute("DETACH aux")
        self.assertRaisesRegex(sqlite3.OperationalError, "no such table", self.counts, "aux.t")
        self.db.execute("ATTACH ? AS aux", [str(self.folder / "test.db")])
        self.assertEqual(self.counts("aux.t"), (5, 5, "ok", 5, 5))

    def test_dump(self):
        self.create(rows=900)
        self.both("INSERT INTO t VALUES ('x', 1, 1)")
        shell(shell(".dump", self.folder / "test.db"), self.folder / "restored.db")
        self.compare_file("restored.db")

    def test_clone_is_refused_and_backup_works(self):
        """The shell opens a clone's second connection without extensions."""
        self.create(rows=900)
        with self.assertRaisesRegex(AssertionError, "no such module: librarysort"):
            shell(f".clone '{self.folder}/clone.db'", self.folder / "test.db")
        shell(f".backup '{self.folder}/backup.db'", self.folder / "test.db")
        self.compare_file("backup.db")

    def test_backup_over_a_cached_table(self):
        self.create(rows=300)
        copy = self.open("copy.db", self.extension)
        for sql in ("DELETE FROM t WHERE a = 1", "UPDATE t SET v = 5"):
            self.both(sql)
            self.db.backup(copy)
            self.compare(db=copy)

    @unittest.skipUnless(hasattr(sqlite3.Connection, "serialize"), "no serialize()")
    def test_deserialize_over_a_cached_table(self):
        self.create(rows=300)
        copy = self.open(":memory:", self.extension)
        for sql in ("DELETE FROM t WHERE a = 1", "UPDATE t SET v = 5", "UPDATE t SET v = 6"):
            self.both(sql)
            copy.deserialize(self.db.serialize())
            self.compare(db=copy)

    def test_file_without_the_extension(self):
        self.create(rows=900)
        self.both("CREATE TABLE other AS SELECT 1 AS x")
        bare = sqlite3.connect(self.folder / "test.db", isolation_level=None)
        self.addCleanup(bare.close)
        bare.execute("UPDATE other SET x = 2")
        bare.execute("VACUUM")
        self.assertEqual(bare.execute("PRAGMA integrity_check").fetchall(), [("ok",)])
        self.assertRaisesRegex(sqlite3.OperationalError, "no such module", bare.execute,
                               "SELECT * FROM t")
        self.compare_stored()

    @unittest.skipIf(HOST < (3, 37), "no pragma_table_list")
    def test_backing_tables_are_shadow_tables(self):
        self.create()
        for db in (self.db, self.open(extension=self.extension)):
            db.execute("PRAGMA writable_schema = RESET")
            types = db.execute("SELECT name, type FROM pragma_table_list WHERE name GLOB 't*'")
            self.assertEqual(dict(types), {"t": "virtual", "t_stacks": "shadow",
                                           "t_shelves": "shadow", "t_overflow": "shadow"})

    def test_views_and_triggers_in_an_untrusted_schema(self):
        self.create(rows=20)
        self.both("CREATE VIEW low AS SELECT * FROM t WHERE a < 50", "CREATE TABLE feed(x)",
                  """CREATE TRIGGER feeding AFTER INSERT ON feed
                     BEGIN INSERT INTO t VALUES (new.x, 1, 1); END""",
                  "PRAGMA trusted_schema = OFF", "INSERT INTO feed VALUES ('x')",
                  "SELECT * FROM low ORDER BY k")
