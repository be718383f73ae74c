"""An UPDATE writes each row once, in the order of its key, and all or none."""
import sqlite3
import unittest

from support import EXTENSION, HOST, series
from twins import TwinTest, outcome

needs_from = unittest.skipIf(HOST < (3, 33), "there is no UPDATE FROM")
CONFLICTS = ["", "OR FAIL", "OR IGNORE", "OR REPLACE", "OR ROLLBACK"]
# Each kind of key, in one library and in two, with the table's order for and against it.
SHAPES = {
    "id INTEGER PRIMARY KEY, v, w": "id",
    "id INTEGER PRIMARY KEY, v, w, ORDER BY id DESC": "id DESC",
    "id INTEGER PRIMARY KEY, v, w, ORDER BY v DESC": "v DESC, id",
    "id PRIMARY KEY, v, w, ORDER BY v DESC": "v DESC, id",
    "id INT PRIMARY KEY DESC, v, w, ORDER BY v": "v, id DESC",
    "id INT, v, w, PRIMARY KEY (w, id), ORDER BY w, id DESC": "w, id DESC",
}


class Updates(TwinTest):
    def make(self, shape, rows="VALUES (1, 'a', 0), (2, 'b', 0), (3, 'c', 0)", mapping=()):
        self.order = SHAPES.get(shape, "id")
        for db in self.db, self.twin:
            db.rollback()
        self.both("DROP TABLE IF EXISTS t", "DROP TABLE IF EXISTS m", "CREATE TABLE m(old, new)",
                  f"CREATE VIRTUAL TABLE t USING librarysort({shape})", f"INSERT INTO t {rows}",
                  *[f"INSERT INTO m VALUES {pair}" for pair in mapping], "BEGIN")

    def update(self, sql, counts=True):
        self.alike(sql)
        if counts:
            self.both("SELECT changes()")
        self.compare(order=self.order)

    def rows(self, sql="SELECT * FROM t"):
        return self.db.execute(sql).fetchall()

    def test_keys_change_in_key_order(self):
        for shape in SHAPES:
            for conflict in CONFLICTS:
                for change in "id - 1", "id + 1", "id * 2 WHERE v > 'a'", "5 WHERE v IN ('c', 'a')":
                    with self.subTest(shape=shape, conflict=conflict, change=change):
                        self.make(shape)
                        self.update(f"UPDATE {conflict} t SET id = {change}")

    def test_so_they_do_when_each_term_is_searched_for(self):
        self.make("id INTEGER PRIMARY KEY, v, w, ORDER BY v DESC")
        self.update("UPDATE t SET id = id - 1 WHERE v = 'c' OR id = 2 OR v = 'a'")
        self.assertEqual(self.rows("SELECT id FROM t"), [(2,), (1,), (0,)])

    def test_and_in_a_table_too_wide_to_tell_an_update_from_a_query(self):
        others = "".join(f", c{i}" for i in range(70))
        self.make(f"id INTEGER PRIMARY KEY, v{others}, ORDER BY v DESC",
                  "(id, v) VALUES (1, 1), (2, 2), (3, 3)")
        self.order = "v DESC"
        self.update("UPDATE t SET id = id - 1")
        self.update("UPDATE t SET id = id + 1")

    @needs_from
    def test_a_join_may_give_the_rows_in_any_order(self):
        mappings = [[(2, 1), (1, 0)], [(2, 9), (1, 2)], [(1, 10), (2, 3)], [(3, 7), (1, 7)],
                    [(2, 3), (1, 2)], [(1, 7), (2, 1), (1, 8)], []]
        for shape in SHAPES:
            for conflict in CONFLICTS:
                for mapping in mappings:
                    with self.subTest(shape=shape, conflict=conflict, mapping=mapping):
                        self.make(shape, mapping=mapping)
                        in_order = sorted(dict(mapping).items(), reverse="KEY DESC" in shape)
                        self.update(f"UPDATE {conflict} t SET id = new FROM m WHERE id = old",
                                    counts=mapping == in_order)

    @needs_from
    def test_changes_counts_each_match(self):
        self.make("id INTEGER PRIMARY KEY, v, w", mapping=[(1, 5), (1, 6)])
        self.assertEqual(self.db.execute("UPDATE t SET v = new FROM m WHERE id = old").rowcount, 2)

    @needs_from
    def test_a_failure_of_any_kind_undoes_the_earlier_rows(self):
        self.make("id INTEGER PRIMARY KEY, v NOT NULL, w", mapping=[(1, 5), (2, "x")])
        self.both("INSERT INTO t VALUES (4, 'd', 0)")
        for change in "v = nullif(new, 'x')", "id = new", "v = 0, position = 1":
            with self.assertRaises(sqlite3.DatabaseError):
                self.db.execute(f"UPDATE t SET {change} FROM m WHERE id = old")
            self.compare(order="id")
        self.both("COMMIT")
        self.compare_stored(order="id")

    @needs_from
    def test_window_functions(self):
        changes = ["w = max(v) OVER () - v", "w = v, v = rank() OVER (ORDER BY v DESC)",
                   "v = sum(w + id) OVER (ORDER BY new, id DESC)", "v = lag(v) OVER (ORDER BY id)",
                   "id = row_number() OVER (ORDER BY v DESC) + 3 * (id < 3)"]
        for shape in SHAPES:
            for change in changes:
                with self.subTest(shape=shape, change=change):
                    self.make(shape, "VALUES (1, 10, 0), (2, 30, 0), (3, 20, 0)",
                              [(1, 0), (2, 0), (3, 0)])
                    self.update(f"UPDATE t SET {change} FROM m WHERE id = old")

    @needs_from
    def test_position_beside_a_window_function(self):
        self.make("id INTEGER PRIMARY KEY, v, w, ORDER BY v DESC", mapping=[(1, 0), (3, 0)])
        self.rows("UPDATE t SET w = position, v = rank() OVER (ORDER BY v) FROM m WHERE id = old")
        self.assertEqual(self.rows(), [(2, "b", 0), (3, 2, 1), (1, 1, 3)])

    @needs_from
    def test_or_fail_stops_in_key_order_though_only_some_rows_test_their_position(self):
        self.make("id INTEGER PRIMARY KEY, v, w NOT NULL",
                  "VALUES (1, 0, 0), (2, 0, 0), (3, NULL, 0), (4, 0, 0), (5, 0, 0)", [(1, 0)])
        self.assertIn("NOT NULL", outcome(self.db, """
            UPDATE OR FAIL t SET w = v + rank() OVER (ORDER BY id DESC) + 0 * position
            FROM m WHERE v IS NOT NULL OR position > 0"""))
        self.assertEqual(self.rows("SELECT w FROM t"), [(5,), (4,), (0,), (0,), (0,)])

    @needs_from
    def test_window_columns_go_by_the_table_as_it_was(self):
        self.db.executescript("""
            CREATE VIRTUAL TABLE b USING librarysort(id INTEGER PRIMARY KEY, v, w,
              total AS (sum(v) OVER (ORDER BY v)), ORDER BY v);
            INSERT INTO b VALUES (1, 1, 0), (2, 2, 0), (3, 4, 0);
            CREATE TABLE copy AS SELECT id AS k, total AS was FROM b ORDER BY id DESC;
            UPDATE b SET v = -v, total = was FROM copy WHERE id = k;
            UPDATE b SET w = total, v = rank() OVER (ORDER BY was) FROM copy WHERE id = k""")
        self.assertEqual(self.rows("SELECT *, total FROM b"),
                         [(1, 1, -7, 1), (2, 2, -6, 3), (3, 3, -4, 6)])

    @needs_from
    def test_an_aggregate_of_no_matches_changes_nothing(self):
        for shape in SHAPES:
            for mapping in [], [(9, 9)]:
                with self.subTest(shape=shape, mapping=mapping):
                    self.make(shape, mapping=mapping)
                    self.both("INSERT INTO m(rowid) VALUES (77)", "DELETE FROM m WHERE rowid = 77")
                    self.update("UPDATE t SET v = sum(new) FROM m WHERE id = old", counts=False)
                    self.both("SELECT last_insert_rowid()")

    @needs_from
    def test_but_an_insert_after_an_update_of_nothing_is_kept(self):
        self.make("id INTEGER PRIMARY KEY, v NOT NULL, w")
        self.both("CREATE TABLE log(v)", """CREATE TRIGGER g AFTER INSERT ON log BEGIN
                    UPDATE t SET v = m.new FROM m WHERE id = m.old;
                    INSERT INTO t(v) VALUES (new.v);
                    UPDATE t SET v = count(*) FROM m WHERE id = m.old AND 0 = 1 + w;
                  END""")
        self.update("INSERT INTO log VALUES (5), (6)")
        self.assertEqual(self.rows("SELECT id, v FROM t WHERE id > 3"), [(4, 5), (5, 6)])
        self.update("INSERT INTO log VALUES (NULL)")

    @needs_from
    def test_each_update_of_a_trigger_is_its_own(self):
        self.make("id INTEGER PRIMARY KEY, v, w, ORDER BY v DESC", mapping=[(2, 1), (1, 0)])
        self.both("CREATE TABLE log(v)", """CREATE TRIGGER g AFTER INSERT ON log BEGIN
                    UPDATE t SET id = m.new FROM m WHERE id = m.old;
                    UPDATE t SET w = w + 1 WHERE id = 1;
                    UPDATE t SET id = id - 1;
                    DELETE FROM t WHERE id = 2;
                  END""")
        self.update("INSERT INTO log VALUES (1)")

    @needs_from
    def test_a_limit_that_sqlite_would_drop_is_refused(self):
        if not self.rows("SELECT sqlite_compileoption_used('ENABLE_UPDATE_DELETE_LIMIT')")[0][0]:
            self.skipTest("UPDATE takes no LIMIT")
        self.make("id INTEGER PRIMARY KEY, v, w", mapping=[(1, 5), (2, 6)])
        for start in "UPDATE t", 'WITH c AS (SELECT 1) /* */ update or fail main."T"':
            self.assertRaisesRegex(sqlite3.OperationalError, "ignore the LIMIT", self.rows,
                                   f"{start} SET v = new FROM m WHERE id = old LIMIT 1")
        self.update("UPDATE t SET v = new FROM (SELECT * FROM m LIMIT 1) WHERE id = old")
        self.update("UPDATE t SET v = v IS DISTINCT FROM 'limit' ORDER BY id DESC LIMIT 2")

    def test_a_conflict_is_reported_though_every_column_is_set(self):
        for shape in "id INTEGER PRIMARY KEY, v, w", "id PRIMARY KEY, v, w, ORDER BY v DESC":
            self.make(shape, mapping=[(3, 1), (2, 2), (1, 3)])
            updates = ["position = position WHERE id > 0"]
            updates += ["position = t.position FROM m WHERE id = old",
                        "position = 2 + (id - 2) * (SELECT 1 FROM t WHERE position = 1 AND id = 1"
                        " UNION ALL SELECT -1) FROM m WHERE id = old"] * (HOST >= (3, 33))
            for update in updates:
                with self.assertRaisesRegex(sqlite3.IntegrityError, "UNIQUE", msg=update):
                    self.db.execute(f"UPDATE t SET id = 9, v = v, w = w, {update}")
                self.compare(order=self.order)

    def test_and_though_the_rows_are_found_by_several_searches(self):
        self.make("id INTEGER PRIMARY KEY, v, w", f"SELECT i, 0, 0 {series(1, 200)}")
        with self.assertRaisesRegex(sqlite3.IntegrityError, "UNIQUE"):
            self.db.execute("UPDATE t SET id = id + 1, v = v, w = w, position = position "
                            "WHERE id = 200 AND position % 1000 OR id = 199")
        self.compare(order="id")

    @needs_from
    def test_positions_written_back_from_a_copy(self):
        self.make("id INTEGER PRIMARY KEY, v, w, ORDER BY v DESC", mapping=[(3, 1), (1, 3), (2, 2)])
        update = "UPDATE t SET v = -id, position = new FROM m WHERE id = old"
        self.rows(update)
        self.assertEqual(self.rows("SELECT id, v FROM t"), [(1, -1), (2, -2), (3, -3)])
        self.assertRaisesRegex(sqlite3.OperationalError, "position is read-only", self.rows, update)


class Large(TwinTest):
    """More rows than an UPDATE puts in order at once, or logs if it need not."""
    extension = EXTENSION
    budget = 200_000

    def test_long_updates(self):
        self.both("CREATE VIRTUAL TABLE t USING librarysort("
                  "k TEXT PRIMARY KEY, a INTEGER NOT NULL, v, ORDER BY a DESC)",
                  f"INSERT INTO t SELECT printf('%0230d', i), i, 0 {series(1, 10_000)}", "BEGIN",
                  "UPDATE t SET k = printf('%0230d', k - 1) WHERE a BETWEEN 0 AND 1e6")
        self.both_refuse("UPDATE t SET a = nullif(a, 9999), v = 1")
        if HOST >= (3, 33):
            self.both_refuse("UPDATE t SET a = nullif(a, n), v = 2 FROM (SELECT 9999 AS n)")
        self.both("COMMIT")
        self.compare_stored(order="a DESC")
