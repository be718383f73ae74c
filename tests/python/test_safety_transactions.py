"""Transactions, savepoints and failing statements leave what they leave in an ordinary table."""
import itertools
import sqlite3

from support import EXTENSION, HOST
from twins import KEYED, TwinTest, keyed_rows, outcome

# Each makes SQLite connect to the table anew, while the old instance stays in the transaction.
RECONNECTIONS = (
    ["ALTER TABLE other ADD COLUMN c{}"],
    ["SAVEPOINT ddl", "CREATE TABLE undone(x)", "ROLLBACK TO ddl", "RELEASE ddl"],
    ["PRAGMA writable_schema = RESET"],
)


class Transactions(TwinTest):
    def setUp(self):
        super().setUp()
        self.create(rows=80)
        self.both("CREATE TABLE other(x UNIQUE)")

    def insert(self, *keys):
        self.both(*(f"INSERT INTO t VALUES ('{key}', 50, NULL)" for key in keys))

    def test_nested_rollbacks(self):
        for sql in ("BEGIN", "DELETE FROM t WHERE a < 30", "SAVEPOINT p",
                    f"INSERT INTO t {keyed_rows(100, 200)}", "SAVEPOINT q", "UPDATE t SET a = -a",
                    "ROLLBACK TO q", "DELETE FROM t", "ROLLBACK TO q", "ROLLBACK TO p", "ROLLBACK"):
            self.both(sql)
            self.compare()

    def test_rollback_to_a_level_that_the_table_never_saw(self):
        self.both("BEGIN", "SAVEPOINT p", "SAVEPOINT q")
        self.insert("x")
        self.both("ROLLBACK TO p")
        self.insert("y")
        self.both("COMMIT")
        self.compare_stored()

    def test_savepoint_that_opens_the_transaction(self):
        self.both("SAVEPOINT p")
        self.insert("x")
        self.both("ROLLBACK TO p")
        self.insert("y")
        self.both("SAVEPOINT p", "DELETE FROM t WHERE a < 50", "RELEASE p", "RELEASE p")
        self.compare_stored()

    def test_table_created_and_rolled_back(self):
        for ending in (["ROLLBACK TO s", "COMMIT"], ["ROLLBACK"]):
            self.both("BEGIN", "SAVEPOINT s")
            self.create("u", rows=70)
            self.both("INSERT INTO u VALUES ('x', 1, 1)", *ending)
            self.both("SELECT name FROM sqlite_master WHERE name LIKE 'u%'")

    def test_table_created_again_after_a_rollback(self):
        self.both("BEGIN", "SAVEPOINT s")
        self.create("u", rows=70)
        self.both("ROLLBACK TO s")
        self.create("u", rows=5)
        self.both("COMMIT")
        self.compare_stored("u")

    def test_new_table_with_savepoints_on_either_side(self):
        self.both("BEGIN", "SAVEPOINT p", "SAVEPOINT q")
        self.create("u", rows=30)
        self.both("RELEASE p", "INSERT INTO u VALUES ('x', 1, 1)", "SAVEPOINT r",
                  "INSERT INTO u VALUES ('y', 1, 1)", "ROLLBACK TO r")
        self.both_refuse("INSERT INTO u VALUES ('z', 1, 1), ('x', 1, 1)")
        self.both("COMMIT")
        self.compare_stored("u")

    def test_statement_that_fails_halfway(self):
        self.both("BEGIN")
        for i, sql in enumerate((f"INSERT INTO t {keyed_rows(99, 200)} UNION ALL SELECT 'k1', 1, 1",
                                 "UPDATE t SET a = nullif(a, 74) - 200 WHERE a < 90",
                                 "UPDATE t SET k = 'same'",
                                 "INSERT INTO other VALUES ('z'), ('z')",
                                 "INSERT OR FAIL INTO t VALUES ('kept', 1, 1), ('k1', 1, 1)")):
            self.insert(f"before{i}")
            self.both_refuse(sql)
            self.compare()
        self.both("COMMIT")
        self.compare_stored()

    def test_conflict_that_rolls_back(self):
        for table, rows in (("t", "('y', 1, 1), ('k1', 1, 1)"), ("other", "(1), (1)")):
            self.both("BEGIN")
            self.insert("x")
            self.both_refuse(f"INSERT OR ROLLBACK INTO {table} VALUES {rows}")
            self.compare_stored()

    def test_trigger_that_fails_after_writing(self):
        self.both("""CREATE TRIGGER feed AFTER INSERT ON other BEGIN
                       INSERT INTO t VALUES ('fed' || new.x, new.x, NULL);
                       DELETE FROM t WHERE a = new.x + 1;
                       SELECT RAISE(ABORT, 'no') WHERE new.x = 13;
                     END""", "BEGIN", "INSERT INTO other VALUES (1), (2)")
        self.both_refuse("INSERT INTO other VALUES (11), (12), (13)")
        self.both_refuse("INSERT INTO other VALUES (13)")
        self.both("INSERT INTO other VALUES (20)", "SELECT last_insert_rowid(), changes()",
                  "COMMIT", "SELECT last_insert_rowid()")
        self.compare_stored()

    def test_statements_nested_in_a_function(self):
        for db in (self.db, self.twin):
            db.create_function("run", 1, lambda sql, db=db: str(outcome(db, sql)))
        good = "run('INSERT INTO t VALUES (''in' || a || ''', 1, 1), (''on' || a || ''', 2, 2)')"
        bad = "run('INSERT INTO t VALUES (''lost'', 1, 1), (''k1'', 2, 2)')"
        self.both("CREATE TABLE source AS SELECT a FROM t WHERE a < 9", "BEGIN")
        self.insert("x")
        self.both_refuse(f"INSERT INTO other SELECT {good} || {bad} FROM source")
        self.compare()
        self.both(f"INSERT INTO t SELECT 'out' || a, 3, {bad} || {good} FROM source")
        self.compare()
        self.both_refuse(f"INSERT INTO t SELECT 'twice', 3, {good.replace('in', 'up')} FROM source")
        self.both("COMMIT")
        self.compare_stored()

    def test_writes_after_a_busy_commit(self):
        reader = self.open(extension=self.extension)
        for ending in ("ROLLBACK", "COMMIT"):
            reader.execute("BEGIN")
            reader.execute("SELECT count(*) FROM t").fetchall()
            self.both("BEGIN", "SAVEPOINT s")
            self.insert("undone")
            self.assertRaisesRegex(sqlite3.OperationalError, "locked", self.db.execute, "COMMIT")
            self.both("ROLLBACK TO s")
            self.insert("x")
            self.assertRaisesRegex(sqlite3.OperationalError, "locked", self.db.execute, "COMMIT")
            self.both_refuse("INSERT INTO t VALUES ('z', 1, 1), ('k1', 1, 1)")
            self.insert("y")
            reader.execute("COMMIT")
            self.both(ending)
            self.compare_stored()

    def test_commit_refused_by_a_foreign_key(self):
        self.both("PRAGMA foreign_keys = ON",
                  "CREATE TABLE child(x REFERENCES other(x) DEFERRABLE INITIALLY DEFERRED)",
                  "BEGIN", "INSERT INTO child VALUES (1)")
        self.insert("x")
        self.both_refuse("COMMIT")
        self.insert("y")
        self.both("INSERT INTO other VALUES (1)", "COMMIT")
        self.compare_stored()

    def test_second_instance(self):
        count = 0
        for reconnection in RECONNECTIONS:
            for newcomer_writes in (False, True):
                for ending in (["COMMIT"], ["ROLLBACK"], ["ROLLBACK TO s", "COMMIT"]):
                    count += 1
                    self.both("BEGIN")
                    self.insert(f"x{count}")
                    self.both("SAVEPOINT s",
                              f"INSERT INTO t VALUES ('y{count}', 1, 1), ('w{count}', 2, 2)",
                              *(sql.format(count) for sql in reconnection))
                    self.compare()
                    if newcomer_writes:
                        self.insert(f"z{count}")
                        self.both_refuse("INSERT INTO t VALUES ('lost', 1, 1), ('k1', 1, 1)")
                    self.both(*ending)
                    self.compare_stored()

    def test_failed_attach_amid_writes(self):
        (self.folder / "junk").write_text("no database " * 100)
        self.both("BEGIN")
        self.insert("x")
        self.both_refuse(f"ATTACH '{self.folder}/junk' AS junk", sqlite3.DatabaseError)
        self.compare()
        self.insert("y")
        self.both("COMMIT")
        self.compare_stored()

    def test_rename_amid_writes(self):
        for ending, name in ((["ROLLBACK"], "t"), (["ROLLBACK TO s", "ROLLBACK"], "t"), ([], "u")):
            self.both("BEGIN")
            self.insert("x")
            self.both("SAVEPOINT s", "DELETE FROM t WHERE a < 9", "ALTER TABLE t RENAME TO u",
                      "INSERT INTO u VALUES ('y', 1, 1)", *ending)
            self.compare(name)
        self.both("ROLLBACK TO s")
        self.insert("z")
        self.both("ALTER TABLE t RENAME TO w", "COMMIT")
        self.compare_stored("w")

    def test_two_tables_swap_names(self):
        self.create("u", rows=5)
        for ending in ("ROLLBACK", "COMMIT"):
            self.both("BEGIN", "INSERT INTO t VALUES ('x', 1, 1)",
                      "INSERT INTO u VALUES ('y', 1, 1)", "ALTER TABLE t RENAME TO w",
                      "ALTER TABLE u RENAME TO t", "ALTER TABLE w RENAME TO u",
                      "INSERT INTO t VALUES ('z', 1, 1)", ending)
            self.compare_stored("t")
            self.compare_stored("u")

    def test_drop_amid_writes(self):
        self.both("BEGIN")
        self.insert("x")
        self.both("SAVEPOINT s", "DELETE FROM t WHERE a < 9", "DROP TABLE t",
                  "CREATE VIRTUAL TABLE t USING librarysort(p INTEGER PRIMARY KEY, q)",
                  "INSERT INTO t VALUES (1, 2), (3, 4)")
        self.compare(order="p")
        self.both("ROLLBACK TO s")
        self.compare()
        self.insert("y")
        self.both("COMMIT")
        self.compare_stored()
        self.both("BEGIN", "DELETE FROM t WHERE a < 50", "DROP TABLE t",
                  f"CREATE VIRTUAL TABLE t USING librarysort({KEYED})", "COMMIT")
        self.compare_stored()

    def test_replacement_of_another_shape_that_is_rolled_back(self):
        others = f"{KEYED}, epsilon=2", "k TEXT PRIMARY KEY, a, v"
        for n, (other, later) in enumerate(itertools.product(others, ([], ["x", "y", "z"]))):
            create = f"CREATE VIRTUAL TABLE {{}} USING librarysort({other})"
            for m, swap in enumerate((["DROP TABLE t", create.format("t")],
                                      [create.format("u"), "DROP TABLE t",
                                       "ALTER TABLE u RENAME TO t"])):
                self.both("PRAGMA secure_delete = ON", "BEGIN", "SAVEPOINT s", *swap)
                self.insert("p", "q")
                self.both("DELETE FROM t WHERE k = 'p'", "ROLLBACK TO s")
                if later:
                    self.both("DELETE FROM t WHERE k = (SELECT min(k) FROM t)")
                self.insert(*(f"{key}{n}{m}" for key in later))
                self.both("COMMIT")
                self.compare_stored()

    def test_declaration_edited_while_rows_are_unsaved(self):
        self.both("BEGIN")
        self.insert("x", "y", "z")
        self.db.execute("PRAGMA writable_schema = ON")
        self.db.execute("UPDATE sqlite_master SET sql = substr(sql, 1, length(sql) - 1) || "
                        "', epsilon=2)' WHERE name = 't'")
        self.insert("u", "v")
        self.db.execute("PRAGMA writable_schema = RESET")
        self.insert("w")
        self.both("COMMIT")
        self.compare_stored()

    def test_rename_that_is_rolled_back_and_made_again(self):
        self.both("BEGIN", "DELETE FROM t WHERE a < 9", "SAVEPOINT s", "ALTER TABLE t RENAME TO u",
                  "ROLLBACK TO s", "ALTER TABLE t RENAME TO u", "COMMIT")
        self.compare_stored("u")

    def test_one_table_read_while_another_has_unsaved_rows(self):
        self.create("u", rows=300)
        self.both("BEGIN", f"INSERT INTO t {keyed_rows(100, 140)}")
        self.insert("x")
        self.both_refuse("INSERT INTO other SELECT a FROM u")
        self.both_refuse("INSERT INTO u SELECT k || '+', a, v FROM u UNION ALL SELECT 'k1', 1, 1")
        self.insert("y")
        self.both("SELECT sum(a) FROM u", "COMMIT")
        self.compare_stored("t")
        self.compare_stored("u")

    def test_failing_statement_that_writes_only_another_database(self):
        """SQLite opens the statement's savepoint in that one, yet tells every virtual table."""
        self.create("u", rows=300)
        self.both("CREATE TEMP TABLE apart(x UNIQUE)", "BEGIN")
        for budget in (1000, 4000, 8000, 16000, 32000):
            self.db.execute("SELECT librarysort_config('cache_size', ?)", [budget]).fetchall()
            self.both(f"INSERT INTO t VALUES ('x{budget}', 1, 1), ('y{budget}', 99, 1)")
            self.both_refuse("INSERT INTO apart SELECT k FROM u UNION ALL SELECT 'k1'")
            self.compare()
        self.both("COMMIT")
        self.compare_stored()

    def test_function_that_writes_inside_a_failing_statement_on_another_database(self):
        """An ordinary table keeps such a write. Ours may or may not, but keeps all or none."""
        self.db.create_function("run", 1, lambda sql: self.db.execute(sql).rowcount)
        self.both("CREATE TEMP TABLE apart(x UNIQUE)", "BEGIN")
        for first, rows in ((100, 1), (200, 3), (300, 60)):
            self.both(f"INSERT INTO t VALUES ('x{first}', 1, 1), ('y{first}', 99, 1)")
            inner = f"INSERT INTO t {keyed_rows(first, first + rows)}"
            self.assertRaises(sqlite3.IntegrityError, self.db.execute,
                              "INSERT INTO apart VALUES (run(?)), (0), (0)", [inner])
            if self.db.execute(f"SELECT * FROM t WHERE k = 'k{first}'").fetchall():
                self.twin.execute(inner)
            self.compare()
        self.both("COMMIT")
        self.compare_stored()

    def test_failing_statement_that_opens_its_savepoint_in_two_databases(self):
        self.both("CREATE TEMP TABLE log(x)", "INSERT INTO other VALUES (1)",
                  "CREATE TEMP TRIGGER logs AFTER INSERT ON other BEGIN"
                  "  INSERT INTO log VALUES (1); END")
        for budget in (4000, 1 << 14, 1 << 16, 1 << 20):
            self.db.execute("SELECT librarysort_config('cache_size', ?)", [budget]).fetchall()
            self.both("BEGIN", *["UPDATE t SET v = v % 100 + 1 WHERE typeof(v) = 'integer'"] * 3)
            self.both_refuse("INSERT INTO other VALUES (1)")
            self.both("COMMIT")
            self.compare_stored()

    def test_large_row_deleted_inside_a_failing_statement_on_another_database(self):
        self.db.create_function("run", 1, lambda sql: self.db.execute(sql).rowcount)
        self.both("CREATE TEMP TABLE apart(x UNIQUE)", "BEGIN", "INSERT INTO t VALUES ('x', 1, 1)",
                  "INSERT INTO t VALUES ('y', 99, zeroblob(999))")
        self.assertRaises(sqlite3.IntegrityError, self.db.execute,
                          "INSERT INTO apart VALUES (run(?)), (0), (0)",
                          ["DELETE FROM t WHERE k = 'y'"])
        self.db.execute("COMMIT")
        self.assert_sound(self.db)

    def test_one_transaction_over_two_files(self):
        self.db.execute("ATTACH ? AS aux", [str(self.folder / "aux.db")])
        self.twin.execute("ATTACH ':memory:' AS aux")
        self.create("aux.u")
        for ending in ("ROLLBACK", "COMMIT"):
            self.both("BEGIN", "INSERT INTO u SELECT * FROM t", "DELETE FROM t WHERE a < 50")
            self.both_refuse("INSERT INTO t SELECT * FROM u ORDER BY a")
            self.both(ending)
            self.compare_stored("t")
            self.compare("u", db=self.open("aux.db", self.extension))

    def test_returning_abandoned_after_one_row(self):
        if HOST < (3, 35):
            self.skipTest("no RETURNING")
        self.both("BEGIN", "INSERT INTO other(rowid, x) VALUES (77, 1)")
        for db in (self.db, self.twin):
            cursor = db.execute(f"INSERT INTO t {keyed_rows(100, 130)} RETURNING k")
            self.assertEqual(cursor.fetchone(), ("k100",))
            cursor.close()
        self.both("COMMIT", "SELECT last_insert_rowid()")
        self.compare_stored()

    def test_last_insert_rowid_outlives_saving(self):
        self.both("CREATE VIRTUAL TABLE r USING librarysort(a, v)", "BEGIN")
        for sql in ("INSERT INTO r(rowid, a, v) VALUES (500, 1, zeroblob(999))", "SAVEPOINT s",
                    f"INSERT INTO t {keyed_rows(100, 200)}", "INSERT INTO r VALUES (1, 1)",
                    "UPDATE r SET v = zeroblob(999)", "DELETE FROM t", "COMMIT",
                    "INSERT INTO r VALUES (2, 2)", "INSERT INTO t VALUES ('x', 1, zeroblob(999))"):
            self.both(sql, "SELECT last_insert_rowid()")

    def test_closing_rolls_back(self):
        writer = self.open(extension=self.extension)
        writer.execute("BEGIN")
        writer.execute("DELETE FROM t WHERE a < 50")
        writer.close()
        self.compare_stored()


class TransactionsWithoutCache(Transactions):
    budget = 0


class TransactionsInTheRealBuild(Transactions):
    extension = EXTENSION
