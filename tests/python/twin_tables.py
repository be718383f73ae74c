"""A librarysort table and an ordinary twin, both named t, in two databases that get the same SQL.

The twin has a real `position` column, renumbered with row_number() before anything reads it.
"""
import re
import sqlite3
from collections import Counter

from support import EXTENSION, connect

# Stands before a condition in parentheses. SQLite's optimizer has faults of its own, so a twin that
# disagrees is asked again with a + here, which makes it test every row.
OPTIMIZABLE = "/*+*/"
# A test that SQLite would get wrong is refused, and the message says to write that +.
REFUSED_IN = "librarysort: IN compares a number"


def exact(row):
    """Tells 2 from 2.0, and 0.0 from -0.0."""
    return repr(row)


def alike(row):
    """Equal for rows that may tie, where SQLite is free to return either."""
    return tuple(value.split("\0")[0].lower().rstrip(" ") if isinstance(value, str) else value
                 for value in row)


def outcome(db, sql, bindings):
    try:
        return db.execute(sql, bindings).fetchall()
    except sqlite3.Error as error:
        return f"{getattr(error, 'sqlite_errorname', type(error).__name__)}: {error}"


def differences(ours, twin, ordered, form):
    """Two outcomes, less much of what they share."""
    if isinstance(ours, str) or isinstance(twin, str):
        return ours, twin
    ours, twin = list(map(form, ours)), list(map(form, twin))
    if not ordered:
        return Counter(ours) - Counter(twin), Counter(twin) - Counter(ours)
    first = next((i for i, (a, b) in enumerate(zip(ours, twin)) if a != b), 0)
    return ours[first:], twin[first:]


def abridged(text):
    return re.sub(r"(.)\1{9,}", lambda run: f"<{len(run[0])} {run[1]}>", text)


class Twins:
    def __init__(self, columns, order, key=(), options="", extension=EXTENSION, encoding="UTF-8"):
        """`key` names the primary key, if it is no rowid. `order` is the text of ORDER BY."""
        self.ours, self.twin = connect(extension=extension), connect(extension=extension)
        self.key = ", ".join(key or ["rowid"])
        self.order = f"{order}, {self.key}"
        self.declaration = f"CREATE VIRTUAL TABLE t USING librarysort({columns}{options})"
        self.is_numbered = False
        self.last_write = None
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

    def expect(self, actual, expected, sql, bindings=()):
        if actual != expected:
            raise AssertionError(abridged(
                f"{self.declaration}\nlast write: {self.last_write!s:.3000}\n{sql}\n"
                f"with {bindings!s:.2000}\nours: {actual!s:.2000}\ntwin: {expected!s:.2000}"))

    def query(self, sql, bindings=(), ordered=False, form=exact, twin_sql=None):
        """Both give the same rows, seen through `form`, or the same error."""
        twin_sql = twin_sql or sql
        if "position" in twin_sql and not self.is_numbered:
            self.renumber()
        result = outcome(self.ours, sql, bindings)
        if isinstance(result, str) and REFUSED_IN in result and OPTIMIZABLE in sql:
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
        result = self.query(sql, bindings)
        if counts:
            self.query("SELECT changes()" + ", last_insert_rowid()" * (result == []))
        self.is_numbered = False
        self.expect(self.ours.in_transaction, self.twin.in_transaction, sql, bindings)
        return result

    def compare_all(self, columns, check=True):
        """A plain SELECT gives the twin's rows in order, and the table is sound."""
        self.query(f"SELECT position, {columns} FROM t", ordered=True, twin_sql=(
            f"SELECT row_number() OVER (ORDER BY {self.order}), {columns} FROM t ORDER BY 1"))
        if check:
            self.query("SELECT librarysort_count('t'), librarysort_check('t')",
                       twin_sql="SELECT count(*), 'ok' FROM t")
