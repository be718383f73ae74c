"""Write a database of each table shape in the current format: write.py FOLDER EARLIER.

Run it once for each new format version, with tests/python in PYTHONPATH. EARLIER is the extension
as last released. Files of a released version are never written again.

Each describes itself: `about` holds the table's order and row key, and the view `expected` computes
its rows without the extension. Those in FOLDER/features instead have `proofs`: a query, one that
must agree with it, and a write after which they still must.
"""
import sys
from pathlib import Path
from typing import NamedTuple

from support import EXTENSION, connect, series

SCATTERED = "(i * 7919 % 10007 - 5000)"
WORD = "substr('apple  Apple  APPLE  img2   img10  IMG02  ärm    Āb     𝄞      ', i % 9 * 7 + 1, 6)"
ANY_VALUE = f"""CASE i % 12 WHEN 0 THEN NULL WHEN 1 THEN {SCATTERED} WHEN 2 THEN {SCATTERED} / 8.0
  WHEN 3 THEN i % 5 * 1.0 WHEN 4 THEN i % 5 WHEN 5 THEN (i % 7 - 3) << (i % 61)
  WHEN 6 THEN (i % 7 - 3) * 18446744073709551616.0 WHEN 7 THEN '' || i WHEN 8 THEN {WORD}
  WHEN 9 THEN char(97, i / 12 % 3, 98) WHEN 10 THEN zeroblob(i % 5) ELSE x'0001ff' END"""
LONG_KEY = "replace(hex(zeroblob(CASE WHEN i % 4 THEN 115 + i % 8 ELSE 200 END)), '0', 'k') || i"
LONG_VALUE = "zeroblob(CASE WHEN i = 7 THEN 33000 ELSE 505 + i END)"


class Shape(NamedTuple):
    declaration: str
    order: str  # with ties broken
    key: str
    values: str  # of row i
    rows: int = 600
    encoding: str = "UTF-8"


SHAPES = {
    "keyed": Shape("k INTEGER PRIMARY KEY, v", "k", "k", f"{SCATTERED} k, {ANY_VALUE} v"),
    "indexed": Shape("k INTEGER, v INTEGER PRIMARY KEY, ORDER BY k", "k, v", "v",
                     f"{SCATTERED} / 100 k, i v"),
    "text": Shape("k TEXT PRIMARY KEY, v REAL", "k", "k",
                  f"'account:' || {SCATTERED} k, i / 4.0 v"),
    "rowid": Shape("k, v, ORDER BY k DESC, v", "k DESC, v", "v", f"{ANY_VALUE} k, i v"),
    "composite": Shape(
        "a TEXT COLLATE NOCASE, b INTEGER, c TEXT, d TEXT, PRIMARY KEY (a, b), "
        "ORDER BY c COLLATE NATSORT DESC, d COLLATE RTRIM, b DESC",
        "c COLLATE NATSORT DESC, d COLLATE RTRIM, b DESC", "b",
        f"{WORD} a, i b, rtrim({WORD}) || (i % 4) c, substr('x   ', 1, i % 5) d"),
    "large": Shape("k TEXT PRIMARY KEY, n INTEGER, v BLOB, ORDER BY n", "n, k", "k",
                   f"{LONG_KEY} k, i % 5 n, {LONG_VALUE} v", rows=24),
    "stacks": Shape("k INTEGER PRIMARY KEY, epsilon=4", "k", "k", f"{SCATTERED} k", rows=10000),
    "unicode": Shape("k TEXT COLLATE NATSORT_UNICODE PRIMARY KEY", "k COLLATE NATSORT_UNICODE", "k",
                     f"{WORD} || char(233 + i % 3, 65296 + i % 10) || i k", 200),
    "utf16le": Shape("k TEXT PRIMARY KEY", "k", "k", f"{WORD} || i k", 200, "UTF-16le"),
    "utf16be": Shape("k TEXT PRIMARY KEY", "k", "k", f"{WORD} || i k", 200, "UTF-16be"),
}


ENTRIES = (f"SELECT i id, i % 3 g, {SCATTERED} / 400 d, {ANY_VALUE} x, "
           f"CASE i % 50 WHEN 0 THEN zeroblob(600) END v {series(1, 400)}")
BY_DAY = "PARTITION BY g ORDER BY d"
WINDOWS = [f"dense_rank() OVER ({BY_DAY})", "count(x) OVER (PARTITION BY g)",
           f"sum(id) OVER ({BY_DAY}, id ROWS UNBOUNDED PRECEDING)",
           f"sum(x) OVER ({BY_DAY}, id ROWS CURRENT ROW)"]
VIEW = "SELECT id, d * 2 AS twice, rank() OVER (ORDER BY d * 2 DESC) AS place FROM s WHERE g"

# The statements that make each file, and its proof.
FEATURES = {
    "windows": (
        f"""CREATE VIRTUAL TABLE t USING librarysort(id INTEGER PRIMARY KEY, g, d, x, v,
              {", ".join(f"w{i} AS ({call})" for i, call in enumerate(WINDOWS))}, ORDER BY g, d);
            INSERT INTO t {ENTRIES}; UPDATE t SET d = d + 1 WHERE id % 40 = 0""",
        "SELECT id, w0, w1, w2, w3 FROM t ORDER BY id",
        f"SELECT id, {', '.join(WINDOWS)} FROM t ORDER BY id", "DELETE FROM t WHERE id % 7 = 0"),
    "list": (
        f"""CREATE VIRTUAL TABLE t USING librarysort(
              id INTEGER PRIMARY KEY, g, place INTEGER, ORDER BY g, place MANUAL);
            INSERT INTO t SELECT i, i % 3, CASE WHEN i % 3 THEN i % 3 END {series(1, 900)}""",
        "SELECT id, place FROM t ORDER BY id",
        """SELECT id, row_number() OVER (PARTITION BY g ORDER BY
             CASE WHEN g = 0 THEN id WHEN id = 2 THEN -9999 ELSE -id END) FROM t ORDER BY id""",
        "INSERT INTO t VALUES (901, 1, 1), (902, 2, 2), (903, 0, NULL)"),
    "view": (
        f"""CREATE TABLE s(id INTEGER PRIMARY KEY, g, d, x, v); INSERT INTO s {ENTRIES};
            CREATE UNIQUE INDEX u ON s(id + 1000);
            CREATE VIRTUAL TABLE t USING librarysort({VIEW} ORDER BY twice DESC);
            UPDATE s SET d = d + 1 WHERE id % 40 = 0""",
        "SELECT * FROM t", f"{VIEW} ORDER BY twice DESC, id",
        "UPDATE s SET d = -d, g = id % 2 WHERE id % 7 = 0"),
}


def write_feature(path, script, *proof):
    db = connect(path)
    db.executescript(f"PRAGMA page_size = 512; CREATE TABLE proofs(ours, theirs, write); {script}")
    db.execute("INSERT INTO proofs VALUES (?, ?, ?)", proof)
    db.execute("VACUUM")
    db.close()


def write_upgraded(path, earlier):
    """Part of it is still in the earlier format, and its logs have every kind of change."""
    write(path, Shape("k INTEGER PRIMARY KEY, epsilon=4", "k", "k", "i k", rows=32000), earlier)
    db = connect(path)
    db.execute("PRAGMA secure_delete = OFF")
    keys = db.execute("SELECT k FROM t WHERE position <= 600").fetchall()
    for key in keys[100:]:
        db.execute("UPDATE t SET k = -99999 WHERE k = ?", key)
        db.execute("UPDATE t SET k = ? WHERE k = -99999", key)
    db.execute("UPDATE t SET k = k WHERE position = 1")
    db.execute("PRAGMA secure_delete = ON")
    key = db.execute("SELECT k FROM t WHERE position = 910").fetchone()
    db.execute("DELETE FROM t WHERE k = ?", key)
    db.execute("INSERT INTO t VALUES (?)", key)
    db.execute("VACUUM")
    db.close()


def write(path, shape, extension=EXTENSION):
    db = connect(path, extension)
    db.executescript(f"""
      PRAGMA page_size = 512; PRAGMA encoding = '{shape.encoding}';
      CREATE TABLE about(ordering, key);
      CREATE VIEW expected AS SELECT {shape.values} {series(1, shape.rows)};
      CREATE VIRTUAL TABLE t USING librarysort({shape.declaration});
      INSERT INTO t SELECT * FROM expected LIMIT {shape.rows - 2};
      -- Small commits, which leave changes in the head.
      INSERT INTO t SELECT * FROM expected LIMIT 1 OFFSET {shape.rows - 2};
      DELETE FROM t WHERE {shape.key} = (SELECT {shape.key} FROM expected LIMIT 1 OFFSET
        {shape.rows - 2});
      INSERT INTO t SELECT * FROM expected LIMIT 2 OFFSET {shape.rows - 2};""")
    db.execute("INSERT INTO about VALUES (?, ?)", [shape.order, shape.key])
    db.execute("VACUUM")
    db.close()


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir()
    for name, shape in SHAPES.items():
        write(folder / f"{name}.db", shape)
    write_upgraded(folder / "upgraded.db", sys.argv[2])
    (folder / "features").mkdir()
    for name, feature in FEATURES.items():
        write_feature(folder / "features" / f"{name}.db", *feature)
