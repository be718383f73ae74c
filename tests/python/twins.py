"""Librarysort tables and their ordinary twins, in two databases that get the same SQL.

A Pair compares them. Twins are a pair in memory, for queries on one table. A TwinTest has a pair of
files, for transactions, schema changes and connections.
"""
import re
import sqlite3
from collections import Counter

from support import EXTENSION, TINY_EXTENSION, FileTest, connect, series

# Stands before a condition in parentheses. SQLite's optimizer has faults of its own, so a twin that
# disagrees is asked again with a + here, which makes it test every row.
OPTIMIZABLE = "/*+*/"
# A test that SQLite would get wrong is refused, and the message says to write that +.
REFUSED_IN = "librarysort: IN compares a number"
KEYED = "k TEXT PRIMARY KEY, a INTEGER NOT NULL, v, ORDER BY a"
DECLARATION = re.compile(r"CREATE VIRTUAL TABLE (.+?) USING librarysort\((.*?)(, ORDER BY .*)?\)$")


def ordinary(sql):
    """The statement as the twin runs it."""
    match = DECLARATION.match(sql)
    if not match:
        return sql
    keyed = "PRIMARY KEY" in match[2] and "INTEGER PRIMARY KEY" not in match[2]
    return f"CREATE TABLE {match[1]}({match[2]})" + " WITHOUT ROWID" * keyed


def keyed_rows(low, high):
    """Rows for KEYED. Some keys and values are long enough for the tiny build to store apart."""
    return ("SELECT CASE WHEN i % 9 THEN 'k' || i ELSE printf('%.40c%d', 'k', i) END, "
            "i * 37 % 101, CASE WHEN i % 7 THEN i ELSE printf('%.600c', 'v') END " +
            series(low, high))


def exact(row):
    """Tells 2 from 2.0, and 0.0 from -0.0."""
    return repr(row)


def alike(row):
    """Equal for rows that may tie, where SQLite is free to return either."""
    return tuple(value.split("\0")[0].lower().rstrip(" ") if isinstance(value, str) else value
                 for value in row)


class Failure(str):
    """An error's code and message. `kind` is its class."""

    def __new__(cls, error):
        failure = super().__new__(cls, f"{getattr(error, 'sqlite_errorname', '')}: {error}")
        failure.kind = type(error)
        return failure


def outcome(db, sql, bindings=()):
    """The rows that a statement gives, or its Failure."""
    try:
        return db.execute(sql, bindings).fetchall()
    except sqlite3.Error as error:
        return Failure(error)


def differences(ours, twin, ordered, form):
    """Two outcomes, less much of what they share."""
    if isinstance(ours, Failure) or isinstance(twin, Failure):
        return ours, twin
    ours, twin = list(map(form, ours)), list(map(form, twin))
    if not ordered:
        return Counter(ours) - Counter(twin), Counter(twin) - Counter(ours)
    first = next((i for i, (a, b) in enumerate(zip(ours, twin)) if a != b), 0)
    return ours[first:], twin[first:]


def abridged(text):
    return re.sub(r"(.)\1{9,}", lambda run: f"<{len(run[0])} {run[1]}>", text)


class Pair:
    def __init__(self, ours, twin, declaration=""):
        self.ours, self.twin, self.declaration = ours, twin, declaration
        self.last_write = None

    def expect(self, actual, expected, sql, bindings=()):
        if actual != expected:
            raise AssertionError(abridged(
                f"{self.declaration}\nlast write: {self.last_write!s:.3000}\n{sql}\n"
                f"with {bindings!s:.2000}\nours: {actual!s:.2000}\ntwin: {expected!s:.2000}"))

    def query(self, sql, bindings=(), ordered=False, form=exact, twin_sql=None):
        """Both give the same rows, seen through `form`, or the same error."""
        twin_sql = twin_sql or ordinary(sql)
        result = outcome(self.ours, sql, bindings)
        if isinstance(result, Failure) and REFUSED_IN in result and OPTIMIZABLE in sql:
            result = outcome(self.ours, sql.replace(OPTIMIZABLE, "+"), bindings)
        parts = differences(result, outcome(self.twin, twin_sql, bindings), ordered, form)
        if parts[0] != parts[1] and sql.startswith("SELECT"):
            literal = outcome(self.twin, twin_sql.replace(OPTIMIZABLE, "+"), bindings)
            parts = differences(result, literal, ordered, form)
        self.expect(*parts, sql, bindings)
        return result

    def write(self, sql, bindings=(), counts=False):
        """Both succeed or fail alike, and leave the transaction in the same state."""
        self.last_write = sql, bindings
        result = self.query(sql, bindings, ordered=True)
        if counts:
            self.query("SELECT changes()" + ", last_insert_rowid()" * (result == []))
        self.expect(self.ours.in_transaction, self.twin.in_transaction, sql, bindings)
        return result

    def compare_table(self, table, columns, order, check=True):
        """A plain SELECT gives the twin's rows in order, and the table is sound."""
        self.query(f"SELECT position, {columns} FROM {table}", ordered=True, twin_sql=(
            f"SELECT row_number() OVER (ORDER BY {order}), {columns} FROM {table} ORDER BY 1"))
        if check:
            self.query("SELECT librarysort_count(?1), librarysort_check(?1)", [table],
                       twin_sql=f"SELECT count(*), 'ok' FROM {table} WHERE ?1 NOTNULL")


class Twins(Pair):
    """The table is t. Its twin has a real `position`, renumbered before anything reads it."""

    def __init__(self, columns, order, key=(), options="", extension=EXTENSION, encoding="UTF-8"):
        """`key` names the primary key, if it is no rowid. `order` is the text of ORDER BY."""
        super().__init__(connect(extension=extension), connect(extension=extension),
                         f"CREATE VIRTUAL TABLE t USING librarysort({columns}{options})")
        self.key = ", ".join(key or ["rowid"])
        self.order = f"{order}, {self.key}"
        self.is_numbered = False
        for db in self.ours, self.twin:
            db.execute(f"PRAGMA encoding = '{encoding}'")
            db.execute("PRAGMA automatic_index = OFF")  # some hosts get RTRIM wrong with these
        self.ours.execute(self.declaration)
        self.twin.execute(f"CREATE TABLE t(position INTEGER, {columns})"
                          + " WITHOUT ROWID" * bool(key))

    def close(self):
        self.ours.close()
        self.twin.close()

    def renumber(self):
        rows = self.twin.execute(
            f"SELECT row_number() OVER (ORDER BY {self.order}), {self.key} FROM t").fetchall()
        marks = ", ".join("?" for _ in self.key.split(","))
        self.twin.executemany(f"UPDATE t SET position = ? WHERE ({self.key}) = ({marks})", rows)
        self.is_numbered = True

    def query(self, sql, *arguments, twin_sql=None, **options):
        if "position" in (twin_sql or sql) and not self.is_numbered:
            self.renumber()
        return super().query(sql, *arguments, twin_sql=twin_sql, **options)

    def write(self, *arguments, **options):
        result = super().write(*arguments, **options)
        self.is_numbered = False
        return result

    def compare_all(self, columns, check=True):
        self.compare_table("t", columns, self.order, check)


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

    def alike(self, sql):
        """Run a statement that has the same outcome in both databases."""
        return Pair(self.db, self.twin).write(sql)

    def both(self, *statements):
        """Run statements that must succeed."""
        for sql in statements:
            self.assertNotIsInstance(self.alike(sql), Failure, sql)

    def both_refuse(self, sql, error=sqlite3.IntegrityError):
        self.assertIs(getattr(self.alike(sql), "kind", None), error, sql)

    def create(self, table="t", rows=0):
        self.both(f"CREATE VIRTUAL TABLE {table} USING librarysort({KEYED})")
        if rows:
            self.both(f"INSERT INTO {table} {keyed_rows(1, rows)}")

    def compare(self, table="t", order="a, k", db=None):
        Pair(db or self.db, self.twin).compare_table(table, "*", order)

    def compare_stored(self, table="t", order="a, k"):
        """As compare(), and also for a new connection, which knows only what the file holds."""
        self.compare(table, order)
        fresh = self.open(extension=self.extension)
        self.compare(table, order, fresh)
        fresh.close()
