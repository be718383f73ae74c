"""Two database files, one of librarysort tables and one of ordinary ones, with one history.

For transactions, schema changes and connections. For queries on one table, see twin_tables.py.
"""
import re
import sqlite3

from support import TINY_EXTENSION, FileTest, series

KEYED = "k TEXT PRIMARY KEY, a INTEGER NOT NULL, v, ORDER BY a"
DECLARATION = re.compile(r"CREATE VIRTUAL TABLE (.+?) USING librarysort\((.*?)(, ORDER BY .*)?\)$")


def ordinary(sql):
    """The statement as the twin runs it."""
    match = DECLARATION.match(sql)
    if not match:
        return sql
    keyed = "PRIMARY KEY" in match[2] and "INTEGER PRIMARY KEY" not in match[2]
    return f"CREATE TABLE {match[1]}({match[2]})" + " WITHOUT ROWID" * keyed


def outcome(db, sql, parameters=()):
    """The rows that a statement gives, or the class of its error."""
    try:
        return db.execute(sql, parameters).fetchall()
    except sqlite3.Error as error:
        return type(error)


def keyed_rows(low, high):
    """Rows for KEYED. Some keys and values are long enough for the tiny build to store apart."""
    return ("SELECT CASE WHEN i % 9 THEN 'k' || i ELSE printf('%.40c%d', 'k', i) END, "
            "i * 37 % 101, CASE WHEN i % 7 THEN i ELSE printf('%.600c', 'v') END " +
            series(low, high))


class TwinTest(FileTest):
    """self.db holds librarysort tables, and self.twin the same tables as ordinary ones."""
    extension = TINY_EXTENSION
    budget = None

    def setUp(self):
        super().setUp()
        self.db = self.open(extension=self.extension)
        self.twin = self.open("twin.db", self.extension)
        if self.budget is not None:
            self.db.execute("SELECT librarysort_config('cache_size', ?)", [self.budget]).fetchall()

    def both(self, *statements):
        """Run statements that must succeed, with the same rows, in both databases."""
        for sql in statements:
            expected = self.twin.execute(ordinary(sql)).fetchall()
            self.assertEqual(self.db.execute(sql).fetchall(), expected, sql)

    def alike(self, sql):
        """Run a statement that gives the same rows, or class of error, in both databases."""
        expected = outcome(self.twin, ordinary(sql))
        self.assertEqual(outcome(self.db, sql), expected, sql)
        self.assertEqual(self.db.in_transaction, self.twin.in_transaction, sql)
        return expected

    def both_refuse(self, sql, error=sqlite3.IntegrityError):
        self.assertEqual(self.alike(sql), error, sql)

    def create(self, table="t", rows=0):
        self.both(f"CREATE VIRTUAL TABLE {table} USING librarysort({KEYED})")
        if rows:
            self.both(f"INSERT INTO {table} {keyed_rows(1, rows)}")

    def compare(self, table="t", order="a, k", db=None):
        """Rows, positions and the count are the twin's, and the table is sound."""
        db = db or self.db
        expected = self.twin.execute(f"SELECT row_number() OVER (ORDER BY {order}), * "
                                     f"FROM {table} ORDER BY {order}").fetchall()
        self.assertEqual(db.execute(f"SELECT position, * FROM {table}").fetchall(), expected)
        self.assertEqual(db.execute("SELECT librarysort_count(?)", [table]).fetchall(),
                         [(len(expected),)])
        self.assert_sound(db, table)

    def compare_stored(self, table="t", order="a, k"):
        """As compare(), and also for a new connection, which knows only what the file holds."""
        self.compare(table, order)
        fresh = self.open(extension=self.extension)
        self.compare(table, order, fresh)
        fresh.close()
