"""Random histories of writes, failures, savepoints and schema changes, against ordinary tables.

LIBRARYSORT_SEEDS=FIRST-LAST chooses other histories.
"""
import random

from support import EXTENSION, TINY_EXTENSION, seeds, series
from twins import TwinTest, ordinary, outcome

STEPS = 250
NAMES = ("t", "u", "w")
# With and without a second library, a rowid, and long keys. All take the same statements.
SHAPES = {
    "k TEXT PRIMARY KEY, a INTEGER NOT NULL, v, ORDER BY a": "a, k",
    "k INTEGER PRIMARY KEY, a INTEGER NOT NULL, v, ORDER BY a DESC": "a DESC, k",
    "k INTEGER PRIMARY KEY, a INTEGER NOT NULL, v": "k",
    "k TEXT PRIMARY KEY, a INTEGER NOT NULL, v": "k",
    "k TEXT PRIMARY KEY, a INTEGER NOT NULL, v, ORDER BY v, a": "v, a, k",
}


def run_quietly(db, sql):
    outcome(db, sql)


class History:
    """Makes up statements. One that fails changes nothing, whatever order it visits rows in."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.shape = self.random.choice(list(SHAPES))
        self.keys = self.random.choice((60, 400, 3000))
        self.long = self.random.choice((50, 600))

    def create(self, table):
        return f"CREATE VIRTUAL TABLE {table} USING librarysort({self.shape})"

    def key(self, number):
        if "k INTEGER" in self.shape:
            return f"({number})"
        return f"printf('%.*c%d', 1 + (({number}) % 5 = 0) * {self.long // 2}, 'k', {number})"

    def row(self, i):
        pick = self.random.randrange
        number = f"({i} * {self.random.choice((1, 37))} + {pick(self.keys)}) % {self.keys}"
        value = self.random.choice((i, i, i, f"printf('%.{self.long}c%d', 'v', {i})"))
        return f"{self.key(number)}, ({i} * {pick(9)} + {pick(100)}) % 100, {value}"

    def write(self, table):
        pick = self.random.randrange
        verb = self.random.choice(("INSERT", "INSERT OR IGNORE", "REPLACE", "REPLACE"))
        one = f"k = {self.key(pick(self.keys))}"
        low = pick(100)
        some = f"a BETWEEN {low} AND {low + self.random.choice((2, 10, 70))}"
        rows = f"SELECT {self.row('i')} {series(1, self.random.choice((2, 9, 70)))}"
        return self.random.choice((
            *[f"{verb} INTO {table} VALUES ({self.row(str(pick(100)))})"] * 5,
            *[f"{verb} INTO {table} {rows}"] * 3,
            f"REPLACE INTO {table} {rows} UNION ALL SELECT {self.key(0)}, NULL, 0",
            f"INSERT OR FAIL INTO {table} {rows}",
            f"INSERT OR IGNORE INTO {table} SELECT * FROM {self.random.choice(NAMES)} WHERE {some}",
            f"UPDATE {table} SET a = {pick(100)} WHERE {one}",
            f"UPDATE {table} SET v = {pick(100)} WHERE {one}",
            f"UPDATE OR REPLACE {table} SET k = {self.key(pick(self.keys))} WHERE {one}",
            f"UPDATE {table} SET a = (a * 7 + 1) % 100 WHERE {some}",
            f"UPDATE {table} SET a = nullif(a, {low + 2}), v = a WHERE {some}",
            f"DELETE FROM {table} WHERE {one}",
            f"DELETE FROM {table} WHERE {some}",
        ))

    def indirect_write(self, table):
        """A write from a function, inside a statement that may then fail."""
        inner = self.write(table).replace("'", "''")
        clash = self.random.choice(("NULL", "'taken'"))
        return self.random.choice((
            f"INSERT INTO plain VALUES (run('{inner}')), ({clash})",
            f"SELECT run('{inner}')",
            f"INSERT INTO plain VALUES (NULL), ({clash})",
            *(f"INSERT INTO {target} SELECT NULL FROM {table} WHERE a = 7 UNION ALL SELECT {clash}"
              for target in ("plain", "apart", "apart")),
            f"INSERT INTO feed VALUES ({self.row('1')}), ({self.row('2')})",
        ))

    def control(self, _table):
        name = self.random.choice("pq")
        return self.random.choice((
            "BEGIN", "BEGIN", "BEGIN", "COMMIT", "COMMIT", "ROLLBACK", f"SAVEPOINT {name}",
            f"SAVEPOINT {name}", f"RELEASE {name}", f"ROLLBACK TO {name}", f"ROLLBACK TO {name}"))

    def upheaval(self, table):
        return self.random.choice((
            self.create(table), self.create(table), self.create(table), f"DROP TABLE {table}",
            f"ALTER TABLE {table} RENAME TO {self.random.choice(NAMES)}",
            "PRAGMA writable_schema = RESET", "CREATE TABLE spare(x)", "DROP TABLE spare",
            f"INSERT OR ROLLBACK INTO {table} VALUES ({self.key(1)}, NULL, 1)"))

    def read(self, table):
        return self.random.choice((
            f"SELECT * FROM {table} WHERE k = {self.key(self.random.randrange(self.keys))}",
            f"SELECT count(*), sum(a), sum(length(v)) FROM {table}"))

    def statement(self):
        kind, = self.random.choices((self.write, self.indirect_write, self.control, self.upheaval,
                                     self.read), (50, 10, 22, 6, 8))
        return kind(self.random.choice(("t", *NAMES)))


class Histories(TwinTest):
    def start(self, history, seed):
        self.extension = EXTENSION if seed % 4 == 3 else TINY_EXTENSION
        self.db, self.twin = self.open(":memory:", self.extension), self.open(":memory:")
        budget = history.random.choice((0, 3000, 10000, 40000, 1 << 26))
        self.db.execute("SELECT librarysort_config('cache_size', ?)", [budget]).fetchall()
        for db in (self.db, self.twin):
            db.create_function("run", 1, lambda sql, db=db: run_quietly(db, sql))
        self.both("PRAGMA legacy_alter_table = ON", history.create("t"), history.create("u"),
                  "CREATE TABLE plain(x UNIQUE)", "INSERT INTO plain VALUES ('taken')",
                  "CREATE TEMP TABLE apart(x UNIQUE)", "INSERT INTO apart VALUES ('taken')",
                  "CREATE VIEW feed(k, a, v) AS SELECT 1, 2, 3",
                  """CREATE TRIGGER feeding INSTEAD OF INSERT ON feed BEGIN
                       INSERT INTO t VALUES (new.k, new.a, new.v);
                       DELETE FROM u WHERE a = new.a;
                     END""")

    def compare_all(self, order):
        for table, in self.twin.execute("SELECT name FROM sqlite_master").fetchall():
            if table in NAMES:
                self.compare(table, order)

    def play(self, seed):
        history = History(seed)
        self.start(history, seed)
        for step in range(STEPS):
            sql = history.statement()
            self.assertEqual(outcome(self.db, sql), outcome(self.twin, ordinary(sql)), (step, sql))
            self.assertEqual(self.db.in_transaction, self.twin.in_transaction, (step, sql))
            # Comparing loads and saves, so to do it often would hide faults.
            if history.random.random() < 0.02:
                self.compare_all(SHAPES[history.shape])
        if self.db.in_transaction:
            self.both("COMMIT")
        self.compare_all(SHAPES[history.shape])
        writer, self.db = self.db, self.open(":memory:", self.extension)
        writer.backup(self.db)
        self.compare_all(SHAPES[history.shape])
        for db in (writer, self.db, self.twin):
            db.close()

    def test_histories(self):
        for seed in seeds(24):
            with self.subTest(seed=seed):
                self.play(seed)
