"""Random tables with window columns, beside an ordinary twin where SQLite computes them afresh."""
import math
from fractions import Fraction

from support import TINY_EXTENSION, connect

TERM_TYPES = ["INTEGER", "TEXT", "", "REAL"]
COLLATIONS = ["BINARY", "NOCASE", "RTRIM", "NATSORT"]
TERM_VALUES = [None, 0, 1, 2, 5, 2.5, -7, "5", "05", "a", "A", "a ", "b", "x9", "x10", b"\xff",
               "long" * 20, "LONG" * 20]
ADDENDS = [None, 0, 0, 1, 2, 3, 40, 2**40, 0.5, 2.25, "7", "1.5", "3 men", "none", b"12"]
RANKS = ["row_number()", "rank()", "dense_rank()"]
CALLS = [*RANKS, *RANKS, "percent_rank()", "cume_dist()", "ntile(3)", "ntile(500)", "count(*)",
         "count(x)", "count(a)", "sum(x)", "sum(x)", "sum(x)", "avg(x)", "sum(n)", "sum(b)"]
RANGE_FRAMES = ["", "", "RANGE CURRENT ROW", "RANGE BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING",
                "RANGE BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING"]
EDGES = [["UNBOUNDED PRECEDING"], ["0 PRECEDING", "1 PRECEDING", "(2 * 3 - 4 + 7) / 2 PRECEDING",
                                   "90 PRECEDING"],
         ["CURRENT ROW"], ["0 FOLLOWING", "2 FOLLOWING", "70 FOLLOWING"], ["UNBOUNDED FOLLOWING"]]


def rows_frame(rng):
    if rng.random() < 0.4:
        return "ROWS UNBOUNDED PRECEDING"
    start = rng.randrange(4)
    end = rng.randrange(max(start, 1), 5)
    return f"ROWS BETWEEN {rng.choice(EDGES[start])} AND {rng.choice(EDGES[end])}"


def exact_sum(values):
    """What sum() would give if it never rounded until the end."""
    values = [value for value in values if value is not None]
    if all(isinstance(value, int) for value in values):
        return sum(values) if values else None
    infinities = {value for value in values if math.isinf(value)}
    if infinities:
        return infinities.pop() if len(infinities) == 1 else None
    return float(sum(map(Fraction, values)))


class Window:
    def __init__(self, rng, name, terms):
        """`terms` is the table's whole order, as (column with any collation, direction)."""
        self.name = name
        self.call = rng.choice(CALLS)
        self.partition = rng.choice([0, 1, 1, 2])
        peers = rng.randint(self.partition, len(terms))
        frame = rng.choice([rng.choice(RANGE_FRAMES), rows_frame(rng)])
        self.declared = self.over(terms, peers, frame)
        # Ties go by the table's order, which SQLite must be told.
        counts_rows = self.call.startswith(("row_number", "ntile")) or (
            frame.startswith("ROWS") and self.call.startswith(("count", "sum", "avg")))
        self.computed = self.over(terms, len(terms) if counts_rows else peers, frame)

    def over(self, terms, peers, frame):
        partition = ", ".join(term for term, _ in reversed(terms[:self.partition]))
        order = ", ".join(map(" ".join, terms[self.partition:peers]))
        return (f"{self.call} OVER ({'PARTITION BY ' * bool(partition)}{partition} "
                f"{'ORDER BY ' * bool(order)}{order} {frame})")


class WindowTwins:
    """Table t is ours in one database, and in the other is computed from the table `rows`."""

    def __init__(self, rng, extension=TINY_EXTENSION):
        self.rng = rng
        columns = ", ".join(f"{name} {rng.choice(TERM_TYPES)} COLLATE {rng.choice(COLLATIONS)}"
                            for name in "ab") + ", n INTEGER, x, note"
        key = rng.choice(["id INTEGER PRIMARY KEY", "id INT PRIMARY KEY"])
        self.terms = [(name + rng.choice(["", "", "", " COLLATE NOCASE"]),
                       rng.choice(["ASC", "DESC"])) for name in "ab"]
        order = ", ".join(map(" ".join, self.terms))
        self.terms.append(("id", "ASC"))
        self.windows = [Window(rng, f"w{i}", self.terms) for i in range(4)]
        declared = "".join(f"{w.name} AS ({w.declared}), " for w in self.windows)
        self.declaration = f"{key}, {columns}, {declared}ORDER BY {order}"
        self.ours, self.twin = connect(extension=extension), connect(extension=extension)
        self.ours.execute(f"CREATE VIRTUAL TABLE t USING librarysort({self.declaration})")
        self.twin.execute(f"CREATE TABLE rows({key}, {columns})")
        computed = "".join(f", {w.computed} AS {w.name}" for w in self.windows)
        self.twin.execute(f"CREATE TABLE t({key}, {columns}, w0, w1, w2, w3, position INTEGER)")
        self.twin.execute(f"CREATE VIEW computed AS SELECT *{computed}, "
                          f"row_number() OVER (ORDER BY {order}, id) AS position FROM rows")
        self.values = {name: rng.sample(TERM_VALUES, rng.choice([1, 3, 6, 18])) for name in "ab"}
        if rng.random() < 0.3:
            self.values["a"] = ["5", "05", "5.0", 5]  # one number fixes several partitions
        self.values["n"] = [None, 0, 0, 1, 2, 9]
        self.values["x"] = rng.sample(ADDENDS, 6) + [-3] * (rng.random() < 0.3)
        self.values["note"] = [None, "short", "spilled" * 9]

    def close(self):
        self.ours.close()
        self.twin.close()

    def compute(self):
        self.twin.execute("DELETE FROM t")
        self.twin.execute("INSERT INTO t SELECT * FROM computed")

    def value(self, column):
        return self.rng.choice(self.values[column])

    def write(self, sql, bindings=()):
        self.ours.execute(sql.format("t"), bindings)
        self.twin.execute(sql.format("rows"), bindings)

    def insert(self, row_id):
        self.write("INSERT OR REPLACE INTO {} VALUES (?, ?, ?, ?, ?, ?)",
                   [row_id, *map(self.value, self.values)])

    def compare(self, sql, bindings=()):
        """The query must order its rows fully."""
        ours, twin = ([tuple(map(rounded, row)) for row in db.execute(sql, bindings)]
                      for db in (self.ours, self.twin))
        if ours != twin:
            first = next((i for i, (a, b) in enumerate(zip(ours, twin)) if a != b), 0)
            raise AssertionError(f"{self.declaration}\n{sql}\nwith {bindings}\nfrom row {first}\n"
                                 f"ours: {ours[first:]!s:.900}\ntwin: {twin[first:]!s:.900}")
        return twin


def rounded(value):
    """SQLite's sliding sums drift a little, and stay real after the last real has left."""
    return float(f"{value:.13g}") if isinstance(value, (int, float)) else value
