"""Time the sorting functions beside SQLite's own and DuckDB's: sort.py ROWS SECTION...

The two sides' answers are compared first. Then they take turns, and each keeps its best CPU time.
"""
import hashlib
import json
import math
import random
import sqlite3
import subprocess
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python"))
from support import connect  # noqa: E402

RUNS = 3
# SQLite's sorter is at its best on shuffled rows with the default settings, whose short runs fit
# the processor's cache, and on rows nearly in order with all in memory. A larger page cache gives
# times between the two. Each side gets whichever suits it.
TEMP_STORES = ("DEFAULT", "MEMORY")
SUBQUERY = "json_group_array over a sorted subquery"
ARRAYS = ["SELECT librarysort(x) AS result FROM t",
          "SELECT json_group_array(x) AS result FROM (SELECT x FROM t ORDER BY x)"]


def database(columns, rows):
    db = connect()
    db.execute(f"CREATE TABLE t({', '.join(columns)})")
    db.execute("BEGIN")
    db.executemany(f"INSERT INTO t VALUES ({', '.join('?' * len(columns))})", rows)
    db.execute("COMMIT")
    return db


def seconds(db, query, temp_store):
    db.execute(f"PRAGMA temp_store = {temp_store}")
    start = time.process_time()
    db.execute(f"SELECT count(result) FROM ({query})").fetchall()
    return time.process_time() - start


def same(ours, theirs):
    """SQLite may write reals with 15 digits, so they need only be close."""
    if ours == theirs:
        return True
    if isinstance(ours, float):
        return math.isclose(ours, theirs, rel_tol=1e-13)
    if isinstance(ours, str) and ours.startswith("["):
        return same(json.loads(ours), json.loads(theirs))
    return isinstance(ours, list) and len(ours) == len(theirs) and all(map(same, ours, theirs))


def heading(title, peer):
    print(f"\n{title}, on SQLite {sqlite3.sqlite_version}. The peer is {peer}.\n")
    print(f"| {'ns a row':28} | {'ours':>6} | {'peer':>6} | peer/ours |")
    print(f"|{'':-<30}|{':':->8}|{':':->8}|{':':->11}|", flush=True)


def report(name, ours, theirs):
    print(f"| {name:28} | {ours:6.0f} | {theirs:6.0f} | {theirs / ours:9.2f} |", flush=True)


def race(name, db, queries, runs=RUNS):
    """Print one line, and return our time a row. Our query is first; each selects `result`."""
    db.execute("PRAGMA temp_store = DEFAULT")
    if not same(*([result for result, in db.execute(query)] for query in queries)):
        sys.exit(f"{name}: the answers differ")
    best = [min((seconds(db, query, store), store) for store in TEMP_STORES) for query in queries]
    for _ in range(runs - 1):
        best = [(min(least, seconds(db, query, store)), store)
                for query, (least, store) in zip(queries, best)]
    (rows,), = db.execute("SELECT count(*) FROM t")
    ours, theirs = (least * 1e9 / rows for least, _ in best)
    report(name, ours, theirs)
    return ours


def race_array(name, values, runs=RUNS):
    return race(name, database(["x"], zip(values)), ARRAYS, runs)


def random_integers(n, rng):
    return [rng.getrandbits(40) for _ in range(n)]


def arrays(n, rng):
    heading(f"librarysort(x) of {n:,} rows", SUBQUERY)
    values = random_integers(n, rng)
    race_array("40-bit integers", values)
    race_array("64-bit integers", [rng.getrandbits(64) - 2**63 for _ in range(n)], 2)
    race_array("reals", [rng.random() for _ in range(n)], 2)
    race_array("text with a shared prefix", [f"https://example.com/users/{x}" for x in values], 2)
    shapes = {"sorted": sorted(values), "reversed": sorted(values, reverse=True),
              "all equal": values[:1] * n, "two values": rng.choices(values[:2], k=n)}
    for name, shape in shapes.items():
        race_array(f"integers, {name}", shape, 2)


def integers(n, rng):
    heading(f"librarysort(x) of {n:,} rows", SUBQUERY)
    race_array("40-bit integers", random_integers(n, rng))


def duckdb(n, rng):
    values = random_integers(n, rng)
    db = database(["x"], zip(values))
    done = subprocess.run(["node", Path(__file__).with_name("sort_duckdb.mjs"), str(RUNS)],
                          input=json.dumps(values), stdout=subprocess.PIPE, text=True, check=True)
    peer = json.loads(done.stdout)
    (ours,), = db.execute(ARRAYS[0])
    if hashlib.md5(ours[1:-1].encode()).hexdigest() != peer["md5"]:
        sys.exit("DuckDB's answer differs")
    heading(f"librarysort(x) of {n:,} 40-bit integers", f"DuckDB {peer['version']} on one thread")
    least = min(seconds(db, ARRAYS[0], "DEFAULT") for _ in range(RUNS))
    for name, theirs in peer["seconds"].items():
        report(name, least * 1e9 / n, theirs * 1e9 / n)


def groups(n, rng):
    heading(f"librarysort(x) of {n:,} rows in groups of three", SUBQUERY)
    db = database(["g", "x"], ((i // 3, rng.getrandbits(40)) for i in range(n)))
    queries = ["SELECT librarysort(x) AS result FROM t GROUP BY g",
               "SELECT json_group_array(x) AS result FROM (SELECT * FROM t ORDER BY g, x) "
               "GROUP BY g"]
    race("no index", db, queries)
    db.execute("CREATE INDEX by_group ON t(g)")
    race("an index on the group", db, queries)


def medians(n, rng):
    heading(f"librarysort_median(x) of {n:,} rows", "median(x)")
    db = database(["x"], ([rng.random()] for _ in range(n)))

    def race_median(name, over="", runs=RUNS):
        race(name, db, [f"SELECT {function}(x) {over} AS result FROM t"
                        for function in ["librarysort_median", "median"]], runs)

    race_median("of all rows")
    race_median("rolling over 100 rows", "OVER (ROWS 99 PRECEDING)", 5)
    db.execute("DELETE FROM t WHERE rowid > ?", [n // 4])  # the peer takes long over the next
    heading(f"The same of {n // 4:,} rows", "median(x)")
    race_median("rolling over 100,000 rows", "OVER (ROWS 99999 PRECEDING)", 1)
    db.execute("UPDATE t SET x = rowid")
    race_median("rolling over 100 that rise", "OVER (ROWS 99 PRECEDING)", 5)


if __name__ == "__main__":
    sections = {job.__name__: job for job in (arrays, integers, duckdb, groups, medians)}
    for section in sys.argv[2:]:
        sections[section](int(sys.argv[1]), random.Random(1))
