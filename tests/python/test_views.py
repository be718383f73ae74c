"""Sorted views: what a SELECT may say, what makes a view out of date, and untrusted files."""
import contextlib
import sqlite3
import unittest

import stored
from support import HOST, FileTest, connect, series, shell

SOURCE = """
CREATE TABLE t(id INTEGER PRIMARY KEY, name VARCHAR(9) COLLATE NOCASE UNIQUE, n INT, r REAL, b,
               "end" TEXT COLLATE RTRIM, "a ""q" DATE);
INSERT INTO t VALUES (1, 'b', 5, 1, '5', '5 ', '2020-01-02'), (2, 'A', 10, 2.5, 5, 'x', NULL),
  (3, 'C', 5, NULL, x'00', '10', '2019-05-05'), (4, '5', NULL, 5, 2.0, 'X', '2020-01-02');
"""
VIEW = "CREATE VIRTUAL TABLE v USING librarysort({})"
PLAIN = "SELECT id, n FROM t ORDER BY n DESC"
OUT_OF_DATE = r"^librarysort view v is out of date: .+; run SELECT librarysort_rebuild\('v'\)$"


class ViewTest(FileTest):
    def setUp(self):
        super().setUp()
        self.db = self.open()
        self.db.executescript(SOURCE)

    def rows(self, sql, db=None):
        return (db or self.db).execute(sql).fetchall()

    def create(self, select=PLAIN):
        self.db.execute(VIEW.format(select))

    def assert_holds(self, select=PLAIN, db=None):
        self.assertEqual(repr(self.rows("SELECT * FROM v ORDER BY position", db)),
                         repr(self.rows(f"{select}, id", db)))

    def assert_fails(self, sql, pattern, db=None):
        with self.assertRaisesRegex(sqlite3.Error, pattern):
            self.rows(sql, db)

    def assert_out_of_date(self, db=None):
        self.assert_fails("SELECT * FROM v", OUT_OF_DATE, db)

    def triggers(self):
        return self.rows("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'")

    def migrate(self, columns, copied, put_back=True):
        """Rebuilds the source as migration tools do: create, copy, drop and rename."""
        triggers = "".join(f"{sql};" for _, sql in self.triggers() if put_back)
        self.db.executescript(f"""
            BEGIN; CREATE TABLE new({columns}); INSERT INTO new SELECT {copied} FROM t;
            DROP TABLE t; ALTER TABLE new RENAME TO t; {triggers} COMMIT""")


class Selects(ViewTest):
    ACCEPTED = [
        "SELECT * FROM t ORDER BY name",
        "select all x.*, n+1 from main.t x order by n+1 desc, X.name",
        "SELECT t.rowid, t.n AS \"a b\", r 'c', b [d] FROM \"T\" "
        "ORDER BY \"A B\" ASC NULLS FIRST, 3",
        "SELECT id AS position2, n AS r, r AS n FROM t AS q ORDER BY n DESC, q.n",
        "SELECT id, name COLLATE BINARY, (\"end\"), +name FROM t ORDER BY 2",
        "SELECT id, name FROM t ORDER BY (name) COLLATE BINARY DESC",
        "SELECT id, name COLLATE BINARY AS x FROM t ORDER BY name",
        "SELECT id, CAST(name AS TEXT) c, CAST(b AS INTEGER), CAST(n AS REAL) FROM t ORDER BY c",
        "SELECT id, name || '' AS a, \"end\" COLLATE NOCASE || name COLLATE RTRIM AS b, "
        "(name COLLATE RTRIM || '') COLLATE NOCASE AS c FROM t ORDER BY a",
        "SELECT id, CASE WHEN n > 5 THEN name COLLATE BINARY ELSE 'c' END COLLATE NOCASE FROM t "
        "ORDER BY 2",
        "SELECT id, n -- a comment, with FROM\n FROM t /* ORDER BY id */ WHERE b <> x'00' "
        "AND name <> 'ORDER BY' AND n IN (5, 10) -- another\n ORDER BY n",
        "SELECT id, \"a \"\"q\", strftime('%Y', \"a \"\"q\", '+1 day') y, 'now' FROM t ORDER BY y",
        "SELECT id, 1 AS one, NULL, -n, n ISNULL, 1.5e+3 FROM t WHERE name <> \"none\" ORDER BY -n",
        "SELECT n, row_number() OVER (ORDER BY n DESC, id) AS a, id, rank() OVER w b, "
        "count(*) OVER (w ROWS 1 PRECEDING) c FROM t WINDOW w AS (ORDER BY t.n DESC) ORDER BY b",
        "SELECT id, n % 2 AS odd, name, cume_dist() OVER (PARTITION BY n % 2 ORDER BY name), "
        "ntile(2) OVER (ORDER BY n % 2, name) FROM t ORDER BY odd, name",
    ]
    REFUSED = [
        ("SELECT id, n FROM t, t u ORDER BY n", "cannot have a join"),
        ("SELECT t.id FROM t LEFT JOIN t u USING (id) ORDER BY 1", "cannot have a join"),
        ("SELECT id FROM t GROUP BY id ORDER BY id", "cannot have GROUP BY"),
        ("SELECT DISTINCT id FROM t ORDER BY id", "cannot have DISTINCT"),
        ("SELECT id FROM t ORDER BY id LIMIT 3", "cannot have LIMIT"),
        ("SELECT id FROM t UNION SELECT 1 ORDER BY id", "cannot have UNION"),
        ("SELECT id FROM (SELECT id FROM t) ORDER BY id", "one ordinary table"),
        ("SELECT 1 ORDER BY 1", "needs FROM"),
        ("SELECT * FROM t", "needs FROM and ORDER BY"),
        ("SELECT id FROM t ORDER BY", "nothing follows BY"),
        ("SELECT id FROM nowhere ORDER BY id", "no ordinary table nowhere"),
        ("SELECT id FROM sql_view ORDER BY id", "no ordinary table sql_view"),
        ("SELECT id FROM gapped ORDER BY id", "no ordinary table gapped"),
        ("SELECT id FROM temp.t ORDER BY id", "in one database"),
        ("SELECT rowid FROM keyless ORDER BY 1", "keyless has no declared primary key"),
        ("SELECT k FROM named WHERE rowid > 1 ORDER BY k", "VACUUM may change it"),
        ("SELECT n FROM t ORDER BY n", "add id to the SELECT list"),
        ("SELECT id FROM t ORDER BY n + 1", r"add n \+ 1 to the SELECT list"),
        ("SELECT id, nn FROM t ORDER BY id", "no such column: nn"),
        ("SELECT id, u.n FROM t ORDER BY id", "no such column: u.n"),
        ("SELECT id, * FROM t ORDER BY id", "duplicate column name: id"),
        ("SELECT id, n + 1 AS m FROM t WHERE \"m\" ORDER BY id", "cannot use the alias m"),
        ("SELECT id, n FROM t ORDER BY n NULLS LAST", "cannot move NULL"),
        ("SELECT id, name FROM t ORDER BY name COLLATE mine", "COLLATE mine is not supported"),
        ("SELECT id, random() FROM t ORDER BY id", "could not be in an index: non-deterministic"),
        ("SELECT id, max(n) FROM t ORDER BY id", "could not be in an index: misuse of aggregate"),
        ("SELECT id FROM t WHERE n IN (SELECT 1) ORDER BY id", "subqueries prohibited"),
        ("SELECT id FROM t WHERE n = ? ORDER BY id", "parameters prohibited"),
        ("SELECT id FROM t WHERE 0 AND $n ORDER BY id", "parameters prohibited"),
        ("SELECT id, current_date FROM t ORDER BY id", "non-deterministic"),
        *((f"SELECT k FROM named WHERE {call} ORDER BY k", "the clock or the time zone")
          for call in ["date()", "julianday('NOW') > 1", "strftime('%s')", "time(k, 'localtime')",
                       "abs(\"datetime\"(k, '+1 day', 'utc'))", "date(coalesce(k, 'now'))",
                       "date('n' || 'ow')"]),
        ("SELECT id, rank() OVER (ORDER BY id) + 1 FROM t ORDER BY id", "must be a whole column"),
        ("SELECT id, rank() OVER (ORDER BY n) FROM t ORDER BY id", "add n to the SELECT list"),
        ("SELECT id, n, rank() OVER (ORDER BY n) FROM t ORDER BY n DESC", "does not follow"),
        ("SELECT id, lag(id) OVER () FROM t ORDER BY id", r"lag\(\) cannot be"),
        ("SELECT id, count(*) FILTER (WHERE n) OVER () FROM t ORDER BY id", "FILTER"),
        ("SELECT id, count(*) OVER () c FROM t ORDER BY c", "ordered by its window column c"),
    ]

    def comparisons(self, table):
        """Each column's name and answers to comparisons, which show its affinity and collation."""
        names = [column[0] for column in self.db.execute(f"SELECT * FROM {table}").description]
        tests = ", ".join(f'"{quoted}" {test}' for name in names
                          for quoted in [name.replace('"', '""')]
                          for test in ["= '5'", "= 5", "= 'a'", "= 'x  '", "> 'a'", "< '7'"])
        return sorted(self.rows(f"SELECT {tests} FROM {table}"), key=repr)

    def test_a_view_has_the_selects_rows_names_affinities_and_collations(self):
        for select in self.ACCEPTED:
            with self.subTest(select):
                self.db.execute("BEGIN")
                try:
                    self.create(select)
                    self.db.execute("REPLACE INTO t(name, n, b) VALUES ('a', '5', 1)")
                    self.assert_holds(select)
                    self.assertEqual(self.db.execute("SELECT * FROM v").description,
                                     self.db.execute(select).description)
                    self.assertEqual(self.comparisons("v"), self.comparisons(f"({select}\n)"))
                finally:
                    self.db.execute("ROLLBACK")

    def test_what_is_refused_leaves_nothing(self):
        self.db.create_collation("mine", lambda a, b: 0)
        self.db.executescript("""
            CREATE VIEW sql_view AS SELECT * FROM t; CREATE TABLE keyless(a);
            CREATE TABLE named(k TEXT PRIMARY KEY);
            CREATE VIRTUAL TABLE gapped USING librarysort(id PRIMARY KEY)""")
        before = self.rows("SELECT * FROM sqlite_master")
        for begin in "SELECT 1", "BEGIN":
            self.rows(begin)
            for select, message in self.REFUSED:
                with self.subTest(select):
                    self.assert_fails(VIEW.format(select), message)
                    self.assertEqual(self.rows("SELECT * FROM sqlite_master"), before)

    def test_the_sum_of_a_range(self):
        self.create("SELECT id, n, sum(n) OVER (ORDER BY n) FROM t ORDER BY n")
        self.db.executescript("""
            CREATE TABLE sums(total);
            CREATE TRIGGER logs AFTER INSERT ON t BEGIN
              INSERT INTO sums VALUES (librarysort_sum('v', 'n', 5, 8)); END;
            INSERT INTO t(n) VALUES (7), (9), (6)""")
        self.assertEqual(self.rows("SELECT * FROM sums"), [(17,), (17,), (23,)])

    def test_a_table_may_still_have_columns_named_select_and_from(self):
        self.create('select TEXT, from INT, ORDER BY "from"')
        self.db.execute("INSERT INTO v VALUES (1, '2')")
        self.assertEqual(self.rows("SELECT * FROM v"), [("1", 2)])

    def test_a_column_named_position(self):
        self.create("SELECT id, n AS position FROM t ORDER BY position")
        self.db.execute("DELETE FROM t WHERE id = 1")
        self.assertEqual(self.rows("SELECT _position_, * FROM v"),
                         [(1, 4, None), (2, 3, 5), (3, 2, 10)])

    @unittest.skipIf(HOST < (3, 37), "no STRICT tables")
    def test_any_has_no_affinity_in_a_strict_table(self):
        self.db.execute("CREATE TABLE s(id INTEGER PRIMARY KEY, a ANY) STRICT")
        self.create("SELECT * FROM s ORDER BY a")
        self.db.execute("INSERT INTO s(a) VALUES ('007'), (8.0)")
        self.assert_holds("SELECT * FROM s ORDER BY a")

    def test_temporary_and_attached_databases(self):
        self.db.execute("ATTACH ? AS 'a b'", [str(self.folder / "attached.db")])
        for schema in "temp", '"a b"':
            self.db.executescript(f"""
                CREATE TABLE {schema}.t(id INTEGER PRIMARY KEY, n);
                CREATE VIRTUAL TABLE {schema}.v USING librarysort({PLAIN});
                INSERT INTO {schema}.t(n) VALUES (1), (2);
                CREATE UNIQUE INDEX {schema}.u ON t(n)""")
        self.assert_fails('SELECT * FROM "a b".v', r"librarysort_rebuild\('a b.v'\)")
        self.assertEqual(self.rows("SELECT librarysort_rebuild()"), [(2,)])
        other = self.open("attached.db")
        other.execute("REPLACE INTO t(n) VALUES (1)")
        self.assertEqual(self.rows('SELECT * FROM "a b".v'), [(2, 2), (3, 1)])
        self.assertEqual(self.rows("SELECT * FROM temp.v"), [(2, 2), (1, 1)])

    def test_utf16(self):
        self.db = self.open("utf16.db")
        self.db.executescript(f"PRAGMA encoding = 'UTF-16le'; {SOURCE}")
        self.create("SELECT id, b FROM t ORDER BY b")
        self.db.execute("INSERT INTO t(b) VALUES ('a'), (char(256))")
        self.assert_holds("SELECT id, b FROM t ORDER BY b")


class Writes(ViewTest):
    def test_reconnection_while_rows_are_unsaved(self):
        self.create()
        for sql in "PRAGMA writable_schema = RESET", "ALTER TABLE t ADD COLUMN later":
            self.db.executescript(f"""
                BEGIN; UPDATE t SET n = n + 1; UPDATE t SET n = n + 2; UPDATE t SET n = -n; {sql};
                UPDATE t SET n = n + 4 WHERE id = 1; COMMIT""")
            self.assert_holds(db=self.open())

    def test_statements_with_more_notes_than_are_kept(self):
        self.create()
        self.db.execute("CREATE TRIGGER skips AFTER INSERT ON t WHEN new.n % 7 = 0 "
                        "BEGIN SELECT RAISE(IGNORE); END")
        for sql in [f"INSERT INTO t(n) SELECT i % 100 {series(1, 20000)}",
                    "UPDATE t SET n = n + id % 2", "DELETE FROM t WHERE id % 9"]:
            self.db.execute(sql)
            self.assert_holds()

    def test_a_random_rowid_whose_after_trigger_is_skipped(self):
        self.create()
        self.db.executescript("""
            CREATE TRIGGER skips AFTER INSERT ON t BEGIN SELECT RAISE(IGNORE); END;
            INSERT INTO t(id) VALUES (9223372036854775805), (9223372036854775806),
                                     (9223372036854775807);
            INSERT INTO t(n) VALUES (7)""")
        self.assert_holds()

    def test_a_row_that_cannot_be_evaluated_fails_its_write(self):
        select = "SELECT id, abs(n), date(b) FROM t ORDER BY 2"
        self.create(select)
        self.db.execute("BEGIN")
        self.assert_fails("INSERT OR IGNORE INTO t(n) VALUES (1), (1 << 63)", "integer overflow")
        self.assert_fails("UPDATE OR FAIL t SET b = 'now'", "the clock or the time zone")
        self.db.execute("COMMIT")
        self.assertEqual(self.rows("SELECT count(*), sum(b = 'now') FROM t"), [(4, 0)])
        self.assert_holds(select)

    def test_a_null_key_that_skips_our_after_trigger_fails_the_commit(self):
        self.db.execute("CREATE TABLE s(id TEXT PRIMARY KEY, n)")
        self.create("SELECT * FROM s ORDER BY n")
        self.db.execute("CREATE TEMP TRIGGER skips AFTER INSERT ON s "
                        "BEGIN SELECT RAISE(IGNORE); END")
        self.assert_fails("INSERT INTO s VALUES (NULL, 1)", "key is NULL")
        self.db.executescript("BEGIN; INSERT INTO s VALUES ('a', 2), (NULL, 1), ('b', 0)")
        self.assert_fails("SELECT * FROM v", "key is NULL")
        self.assert_fails("COMMIT", "key is NULL")
        self.db.executescript("BEGIN; INSERT INTO s VALUES ('a', 2), (NULL, 1), ('b', 0);"
                              "DELETE FROM s WHERE id IS NULL; COMMIT")
        self.assertEqual(self.rows("SELECT * FROM v"), [("b", 0), ("a", 2)])

    def test_a_nested_statement_that_reads_the_view_and_fails(self):
        def nested():
            with self.assertRaises(sqlite3.IntegrityError):
                self.db.execute("INSERT INTO once SELECT 1 FROM v")

        self.create()
        self.db.create_function("nested", 0, nested)
        self.db.executescript("""
            CREATE TABLE once(a UNIQUE);
            CREATE TRIGGER calls AFTER UPDATE ON t BEGIN SELECT nested(); END;
            BEGIN; UPDATE t SET n = id""")
        self.assert_holds()

    def test_dropping_a_parent_cascades(self):
        self.db.executescript("PRAGMA foreign_keys = ON; CREATE TABLE p(id INTEGER PRIMARY KEY);"
                              "ALTER TABLE t ADD p REFERENCES p ON DELETE CASCADE;"
                              "INSERT INTO p VALUES (1); UPDATE t SET p = 1 WHERE id < 3")
        self.create()
        self.db.executescript("BEGIN; DROP TABLE p")
        self.assertEqual(self.rows("SELECT id FROM v"), [(3,), (4,)])

    def test_a_scan_carries_on_through_writes_to_the_source(self):
        self.db.execute(f"INSERT INTO t(n) SELECT i {series(20, 90)}")
        self.create()
        wanted, found = self.rows(f"{PLAIN}, id"), []
        for row in self.db.execute("SELECT * FROM v"):
            found.append(row)
            self.db.execute("DELETE FROM t WHERE id = ?", row[:1])
        self.assertEqual((found, self.rows("SELECT * FROM v")), (wanted, []))

    def test_a_view_that_is_rolled_away_unannounced(self):
        self.create()
        self.db.executescript(f"""
            BEGIN; SAVEPOINT s; DROP TABLE v; {VIEW.format("SELECT * FROM t ORDER BY r")};
            ALTER TABLE t ADD c; UPDATE t SET r = 0; ROLLBACK TO s; UPDATE t SET n = id; COMMIT""")
        self.assert_holds(db=self.open())

    def test_looking_for_victims_does_not_scan(self):
        self.db.executescript(f"""
            INSERT INTO t(name, n, r, b) SELECT i, i, i, i {series(100, 2000)};
            CREATE UNIQUE INDEX a ON t(lower(b) COLLATE NOCASE DESC, n) WHERE id > 9;
            CREATE UNIQUE INDEX b ON t(r) WHERE n > '99'""")
        self.create()
        self.db.execute("UPDATE t SET n = 1 WHERE id = 1")
        steps = []
        self.db.set_progress_handler(lambda: steps.append(1), 1)
        self.db.execute("REPLACE INTO t(name, n, r, b) VALUES (500, 600, 700, 600)")
        self.assertLess(len(steps), 1000)
        self.assert_holds()

    def test_defensive_and_untrusting_connections(self):
        script = (f".dbconfig defensive on\nPRAGMA trusted_schema = OFF; {SOURCE}"
                  f"{VIEW.format(PLAIN)}; UPDATE t SET n = id; SELECT librarysort_rebuild('v');"
                  "DELETE FROM t WHERE id = 4; SELECT group_concat(id) FROM v; DROP TABLE v;")
        self.assertEqual(shell(script).split()[-2:], ["1", "3,2,1"])

    def test_a_connection_without_the_extension(self):
        self.create()
        self.db.execute("CREATE TABLE other(a)")
        bare = sqlite3.connect(self.folder / "test.db")
        self.addCleanup(bare.close)
        self.assertEqual(self.rows("SELECT count(*) FROM t", bare), [(4,)])
        for sql in ["DELETE FROM t", "UPDATE t SET n = 1", "INSERT INTO t(n) VALUES (1)",
                    "ALTER TABLE other RENAME TO another"]:
            self.assert_fails(sql, "no such module: librarysort", bare)

    def test_a_hand_made_companion(self):
        self.db.executescript("""
            CREATE VIRTUAL TABLE v USING librarysort(
              id INTEGER PRIMARY KEY, n INT, ORDER BY n DESC);
            INSERT INTO v SELECT id, n FROM t;
            CREATE TRIGGER v_insert AFTER INSERT ON t BEGIN
              INSERT INTO v VALUES (new.id, new.n); END;
            CREATE TRIGGER v_update AFTER UPDATE OF id, n ON t BEGIN
              UPDATE v SET id = new.id, n = new.n WHERE id = old.id; END;
            CREATE TRIGGER v_delete AFTER DELETE ON t BEGIN DELETE FROM v WHERE id = old.id; END;
            PRAGMA recursive_triggers = ON;
            INSERT INTO t(name, n) VALUES ('b', 25) ON CONFLICT (name) DO UPDATE SET n = excluded.n;
            REPLACE INTO t(name, n) VALUES ('a', 15); DELETE FROM t WHERE id = 3""")
        self.assert_holds()
        self.assertEqual(self.rows("SELECT librarysort_rebuild()"), [(0,)])
        self.assert_fails("SELECT librarysort_rebuild('v')", "v is a librarysort table, not a view")


class Staleness(ViewTest):
    COLUMNS = "id INTEGER PRIMARY KEY, name COLLATE NOCASE UNIQUE, n INTEGER"

    def setUp(self):
        super().setUp()
        self.create()
        self.other = self.open()
        self.assert_holds(db=self.other)

    def work_of_first_read(self):
        """Whether a new connection reads the source."""
        db, tables = self.open(), set()
        db.set_authorizer(lambda action, table, *_: tables.add(table) or sqlite3.SQLITE_OK)
        self.rows("SELECT * FROM v", db)
        return "t" in tables

    def test_a_migration_that_drops_the_triggers(self):
        self.migrate(self.COLUMNS, "id, name, n", put_back=False)
        self.db.execute("UPDATE t SET n = id")
        for db in self.db, self.other:
            self.assert_out_of_date(db)
            self.assert_fails("SELECT librarysort_count('v')", OUT_OF_DATE, db)
            self.assert_fails("SELECT * FROM librarysort_stats('v')", OUT_OF_DATE, db)
            self.assertRegex(self.rows("SELECT librarysort_check('v')", db)[0][0], OUT_OF_DATE)
        self.assertEqual(self.rows("SELECT librarysort_rebuild('v')"), [(1,)])
        self.assert_holds(db=self.other)

    def test_a_migration_that_puts_them_back_is_checked_until_the_next_write(self):
        self.assertFalse(self.work_of_first_read())
        self.migrate(self.COLUMNS, "id, name, n")
        self.assert_holds(db=self.open(f"file:{self.folder}/test.db?mode=ro"))
        self.assertTrue(self.work_of_first_read())
        self.other.execute("REPLACE INTO t(name, n) VALUES ('a', 1)")
        self.assertFalse(self.work_of_first_read())
        self.assert_holds()

    def test_a_migration_that_changes_rows(self):
        self.migrate(self.COLUMNS, "id, name, coalesce(n, 0)")
        self.assert_out_of_date()
        self.other.execute("UPDATE t SET n = 3 WHERE id = 1")
        self.assertFalse(self.rows("SELECT 1 FROM t WHERE id = 1 AND n <> 3"))
        self.assert_out_of_date(self.open())
        self.assertEqual(self.rows("SELECT librarysort_rebuild()"), [(1,)])
        self.assert_holds(db=self.other)

    def test_a_migration_that_puts_back_the_triggers_before_the_rows(self):
        triggers = "".join(f"{sql};" for _, sql in self.triggers())
        self.db.executescript(f"""
            BEGIN; CREATE TABLE old AS SELECT id, name, n FROM t; DROP TABLE t;
            CREATE TABLE t({self.COLUMNS}); {triggers}
            INSERT INTO t SELECT * FROM old WHERE id < 3;
            INSERT INTO t SELECT * FROM old WHERE id >= 3; COMMIT""")
        self.assert_holds(db=self.other)

    def test_a_lapse_that_another_connection_records(self):
        self.db.execute("ALTER TABLE t ADD c")
        self.assert_holds(db=self.other)
        shell(".dbconfig enable_trigger off\nUPDATE t SET n = 7;", self.folder / "test.db")
        self.open().execute("UPDATE t SET n = 0 WHERE id = 1")
        self.assert_out_of_date(self.other)

    def test_a_column_that_is_gone_or_changed_needs_a_new_view(self):
        for columns, copied, why in [
                ("id INTEGER PRIMARY KEY, name COLLATE NOCASE UNIQUE", "id, name", "t.n is gone"),
                (self.COLUMNS[:-7] + "TEXT", "id, name, 1", "t.n has another affinity"),
                (self.COLUMNS + " COLLATE NOCASE", "id, name, n", "or collation"),
                ("id INT, name TEXT PRIMARY KEY, n INT", "id, name, n", "another primary key")]:
            with self.subTest(why):
                self.migrate(columns, copied)
                self.db.execute("UPDATE t SET name = name || 'x', id = id + 10")
                self.assert_out_of_date()
                self.assert_fails("SELECT librarysort_rebuild('v')", f"{why}.*DROP and CREATE")
                self.assert_fails("SELECT librarysort_rebuild()", f"{why}.*DROP and CREATE")
        self.db.execute("DROP TABLE v")
        self.assertEqual(self.rows("SELECT name FROM sqlite_master WHERE sql NOT NULL"), [("t",)])

    def test_a_source_that_is_renamed_or_dropped(self):
        self.db.execute("ALTER TABLE t RENAME n TO m")
        self.assert_out_of_date()
        self.db.execute("ALTER TABLE t RENAME m TO n")
        self.assert_holds()
        self.db.executescript("ALTER TABLE t RENAME TO u; DELETE FROM u WHERE id = 1")
        self.assert_out_of_date()
        self.db.execute("ALTER TABLE u RENAME TO t")
        self.assert_out_of_date()
        self.db.execute("DROP TABLE t")
        self.assert_out_of_date(self.open())
        self.open().executescript("ALTER TABLE v RENAME TO w; DROP TABLE w")
        self.assertEqual(self.rows("SELECT * FROM sqlite_master"), [])

    @unittest.skipIf(HOST < (3, 35, 5), "no DROP COLUMN")
    def test_drop_column(self):
        self.db.executescript("ALTER TABLE t DROP b; CREATE UNIQUE INDEX u ON t(r)")
        self.assert_fails("ALTER TABLE t DROP n", "no such column")
        self.assertEqual(self.rows("SELECT librarysort_rebuild()"), [(1,)])
        self.db.execute("DROP INDEX u")
        self.db.execute("UPDATE t SET n = 1")
        self.assert_fails("ALTER TABLE t DROP r", "no such column")
        self.assertEqual(self.rows("SELECT librarysort_rebuild()"), [(0,)])
        self.db.execute("ALTER TABLE t DROP r")
        self.assert_holds()

    def test_copies_need_no_rebuild(self):
        self.db.executescript(f"CREATE INDEX i ON t(n); VACUUM; VACUUM INTO '{self.folder}/1.db'")
        self.assertFalse(self.work_of_first_read())
        self.db.backup(self.open("2.db"))
        shell(shell(".dump", self.folder / "test.db"), self.folder / "3.db")
        for name in "1.db", "2.db":
            copy = self.open(name)
            copy.execute("REPLACE INTO t(name, n) VALUES ('a', 1)")
            self.assert_holds(db=copy)
        copy = self.open("3.db")
        self.assert_holds(db=copy)
        self.assertEqual(self.rows("SELECT librarysort_rebuild()", copy), [(0,)])

    def test_the_check_finds_what_no_trigger_saw(self):
        triggers = self.triggers()
        self.db.executescript("".join(f"DROP TRIGGER {name};" for name, _ in triggers)
                              + "UPDATE t SET n = 6 WHERE id = 1;"
                              + "".join(f"{sql};" for _, sql in triggers))
        self.assertRegex(self.rows("SELECT librarysort_check('v')")[0][0], OUT_OF_DATE)
        if HOST >= (3, 44):
            self.assertRegex(self.rows("PRAGMA integrity_check")[0][0], OUT_OF_DATE)
        self.rows("SELECT librarysort_rebuild('v')")
        self.assert_sound(self.db, "v")

    def test_a_rebuild_is_all_or_nothing(self):
        self.db.execute("CREATE VIRTUAL TABLE w USING librarysort(SELECT id, abs(b) FROM t "
                        "ORDER BY 2)")
        self.db.executescript("DROP TRIGGER w_librarysort_update;"
                              "DROP TRIGGER w_librarysort_updated;"
                              "UPDATE t SET b = 1 << 63 WHERE id = 4")
        for begin in "SELECT 1", "BEGIN":
            self.rows(begin)
            before = self.triggers(), self.rows("SELECT * FROM w_shelves")
            self.assert_fails("SELECT librarysort_rebuild('w')", "integer overflow")
            self.assertEqual((self.triggers(), self.rows("SELECT * FROM w_shelves")), before)
        self.assertTrue(self.db.in_transaction)

    def test_one_view_that_cannot_be_rebuilt_does_not_hold_up_another(self):
        self.db.execute("CREATE VIRTUAL TABLE w USING librarysort(SELECT id FROM t ORDER BY id)")
        self.migrate("id INTEGER PRIMARY KEY", "id", put_back=False)
        self.assert_fails("SELECT librarysort_rebuild()", "view v: it cannot be rebuilt")
        self.assertEqual(self.rows("SELECT count(*) FROM w"), [(4,)])

    def test_a_rebuild_needs_a_select_of_its_own(self):
        self.assert_fails("UPDATE t SET n = librarysort_rebuild('v')", "a SELECT of its own")
        self.db.execute("CREATE VIEW sly AS SELECT librarysort_rebuild()")
        self.assert_fails("SELECT * FROM sly", "unsafe use")
        self.assert_fails("SELECT librarysort_rebuild('t')", "not a librarysort table")
        self.assert_fails("SELECT librarysort_rebuild(NULL)", "must be text")

    def test_a_damaged_view_can_be_rebuilt_or_dropped(self):
        for damage in ["UPDATE v_shelves SET data = x'00'", "DELETE FROM v_stacks",
                       "UPDATE v_stacks SET data = x'00'"]:
            with self.subTest(damage):
                self.db.execute(damage)
                db = self.open()
                self.assert_fails("SELECT * FROM v", "damaged", db)
                self.assertIn("damaged", self.rows("SELECT librarysort_check('v')", db)[0][0])
                self.rows("SELECT librarysort_rebuild('v')", db)
                self.assert_holds(db=self.open())
        self.db.executescript("ALTER TABLE t RENAME TO u; DROP TABLE v_stacks")
        self.open().execute("DROP TABLE v")
        self.assertEqual(self.triggers(), [])


class UntrustedFiles(ViewTest):
    """Whatever a file says, it runs no function that an index in it could not."""

    def victim(self, deterministic, trusted=True):
        self.calls = []
        db = self.open()
        db.create_function("f", 1, self.calls.append, deterministic=deterministic)
        db.execute(f"PRAGMA trusted_schema = {int(trusted)}")
        return db

    def use_every_way(self, db):
        failures = 0
        for sql in ["SELECT * FROM v", "SELECT librarysort_check('v')", "UPDATE t SET n = n + 1",
                    "ALTER TABLE t ADD c", "SELECT * FROM v", "SELECT librarysort_rebuild()",
                    "SELECT librarysort_rebuild('v')", "INSERT INTO t(n) VALUES (1)"]:
            try:
                self.rows(sql, db)
            except sqlite3.DatabaseError:
                failures += 1
        self.assertEqual(self.calls, [])
        self.assertGreater(failures, 1)

    def plant(self):
        """Makes a view that calls f(), as an attacker's own f() allows."""
        self.db.create_function("f", 1, lambda n: n, deterministic=True)
        self.create("SELECT id, f(n) FROM t ORDER BY 2")

    def test_an_edited_declaration(self):
        self.create("SELECT id, abs(n) FROM t ORDER BY 2")
        self.db.executescript("PRAGMA writable_schema = ON; UPDATE sqlite_master "
                              "SET sql = replace(sql, 'abs(', 'f(') WHERE name = 'v'")
        db = self.victim(deterministic=False)
        self.assert_fails("SELECT * FROM v", "its declaration has been edited", db)
        self.use_every_way(db)
        self.db.execute("DELETE FROM v_stacks")  # so that only the declaration says what it is
        self.use_every_way(self.victim(deterministic=False))

    def test_an_edited_definition(self):
        self.create("SELECT id, abs(n) FROM t ORDER BY 2")
        (place, sealed), = self.rows("SELECT * FROM v_stacks WHERE instr(data, "
                                     "CAST('abs(n)' AS BLOB))")
        for expression in [b"f(n)", b"1); --\n, f(n", b"1) OR (1); SELECT (f(n)",
                           b"1) /* ; */; f(n", b"n) FROM t UNION SELECT 1, (f(1)"]:
            with self.subTest(expression):
                content = sealed[:-4].replace(b"abs(n)\0", expression + b"\0")
                self.db.execute("REPLACE INTO v_stacks VALUES (?, ?)",
                                [place, stored.sealed(content, "stacks", place)])
                db = self.victim(deterministic=False)
                self.assert_fails("DELETE FROM t", "could not be in an index", db)
                self.use_every_way(db)

    def test_a_call_that_the_parser_drops_before_an_index_can_object(self):
        db = self.victim(deterministic=False)
        with contextlib.suppress(sqlite3.OperationalError):
            db.execute(VIEW.format("SELECT id FROM t WHERE 0 AND date(f(1)) ORDER BY id"))
        self.assertEqual(self.calls, [])

    def test_a_function_that_is_not_deterministic_here(self):
        self.plant()
        self.use_every_way(self.victim(deterministic=False))

    def test_a_schema_that_is_not_trusted(self):
        self.plant()
        self.use_every_way(self.victim(deterministic=True, trusted=False))

    def test_trust_that_is_withdrawn(self):
        self.plant()
        db = self.victim(deterministic=True)
        db.execute("UPDATE t SET n = 1")
        self.assertIn(1, self.calls)
        self.calls.clear()
        db.execute("PRAGMA trusted_schema = OFF")
        self.use_every_way(db)

    def test_an_authorizer_that_would_skip_the_test(self):
        self.plant()
        db = self.victim(deterministic=False)
        db.set_authorizer(lambda action, *_: sqlite3.SQLITE_IGNORE
                          if action == sqlite3.SQLITE_CREATE_INDEX else sqlite3.SQLITE_OK)
        self.assert_fails("SELECT librarysort_check('v')", "authorizer", db)
        self.assertEqual(self.calls, [])

    def test_a_connection_that_lacks_the_function_reads_but_cannot_write(self):
        self.plant()
        db = self.open()
        self.assertEqual(self.rows("SELECT id FROM v", db), [(4,), (1,), (3,), (2,)])
        self.assert_fails("DELETE FROM t", "no such function: f", db)

    def test_a_function_that_uses_the_view(self):
        db = connect()
        self.addCleanup(db.close)
        db.create_function("f", 1, lambda n: len(self.rows("SELECT * FROM v", db)),
                           deterministic=True)
        db.executescript("CREATE TABLE t(id INTEGER PRIMARY KEY);"
                         + VIEW.format("SELECT id, f(id) FROM t ORDER BY id"))
        self.assert_fails("INSERT INTO t VALUES (1)", "raised exception", db)
        self.assertEqual(self.rows("SELECT * FROM t", db), [])


if __name__ == "__main__":
    unittest.main()
