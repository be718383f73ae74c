"""Random histories of a pool of connections that take turns, against ordinary tables.

LIBRARYSORT_SEEDS=FIRST-LAST chooses other histories.
"""
import random

from support import TINY_EXTENSION, FileTest, seeds, series
from twins import Pair

STEPS = 250
CONNECTIONS = 3
BUDGETS = (0, 500, 2000, 20000, 1 << 26)
COLUMNS = "k TEXT PRIMARY KEY, a INTEGER NOT NULL, v"
SCHEMA = ("CREATE TABLE plain(x UNIQUE)", "INSERT INTO plain VALUES ('taken')",
          "CREATE VIEW feed(k, a, v) AS SELECT 1, 2, 3",
          """CREATE TRIGGER feeding INSTEAD OF INSERT ON feed BEGIN
               INSERT INTO t VALUES (new.k, new.a, new.v);
             END""")
# SQLite announces a statement's savepoint once for each database that it writes.
SETUP = ("CREATE TEMP TABLE noted(x)",
         """CREATE TEMP TRIGGER noting AFTER INSERT ON plain BEGIN
              INSERT INTO noted VALUES (new.x);
            END""")


class Client:
    """Makes up statements. One that fails changes nothing, whatever order it visits rows in."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.keys = self.random.choice((20, 150))

    def key(self, number=None):
        number = self.random.randrange(self.keys) if number is None else number
        return f"printf('%.*c%d', 1 + (({number}) % 7 = 0) * 30, 'k', {number})"

    def row(self, i):
        pick = self.random.randrange
        value = self.random.choice((i, i, f"printf('%.60c%d', 'v', {i})"))
        key = self.key(f"({i} * 37 + {pick(99)}) % {self.keys}")
        return f"{key}, {i} * {pick(9)} % 20, {value}"

    def write(self):
        pick = self.random.randrange
        rows = f"SELECT {self.row('i')} {series(1, self.random.choice((2, 30)))}"
        return self.random.choice((
            *[f"REPLACE INTO t VALUES ({self.row(pick(100))})"] * 3,
            f"INSERT INTO feed VALUES ({self.row(pick(100))})",
            f"INSERT OR IGNORE INTO t {rows}",
            f"REPLACE INTO t {rows} UNION ALL SELECT {self.key()}, NULL, 0",
            f"UPDATE t SET a = {pick(20)} WHERE k = {self.key()}",
            f"UPDATE t SET v = {pick(10, 99)} WHERE a > {pick(20)}",
            f"DELETE FROM t WHERE k = {self.key()}",
            f"DELETE FROM t WHERE a = {pick(20)}",
            *["INSERT INTO plain VALUES ('taken')"] * 2))

    def statement(self):
        control = ("BEGIN", "BEGIN", "COMMIT", "ROLLBACK", "SAVEPOINT p", "ROLLBACK TO p")
        return self.random.choices((self.write(), self.random.choice(control),
                                    f"SELECT * FROM t WHERE k = {self.key()}"), (6, 2, 1))[0]


class Pools(FileTest):
    def open_pair(self, client, seed):
        pair = Pair(self.open(f"{seed}.db", TINY_EXTENSION), self.open(f"{seed}-twin.db"))
        pair.query("SELECT librarysort_config('cache_size', ?)", [client.random.choice(BUDGETS)])
        pair.query(f"PRAGMA secure_delete = {client.random.randrange(2)}")
        pair.query("PRAGMA journal_mode = WAL")
        return pair

    def retry_elsewhere(self, client, first, second):
        """A row that one connection gave up is written by another, with a value of its size."""
        key = client.key()
        write = f"REPLACE INTO t VALUES ({key}, 1, printf('%.60c', ?))"
        read = f"SELECT * FROM t WHERE k = {key}"
        first.write("BEGIN")
        first.write(write, ["x"])
        first.query(read)
        first.write("ROLLBACK")
        second.write(write, ["y"])
        first.query(read)

    def play(self, seed):
        client = Client(seed)
        order = client.random.choice(("k", "a, k"))
        pool = [self.open_pair(client, seed) for _ in range(CONNECTIONS)]
        pair = pool[0]
        for sql in (f"CREATE VIRTUAL TABLE t USING librarysort({COLUMNS}, ORDER BY {order})",
                    *SCHEMA):
            self.assertEqual(pair.write(sql), [])
        for each in pool:
            self.assertEqual([each.write(sql) for sql in SETUP], [[], []])
        for _ in range(STEPS):
            if not pair.ours.in_transaction:
                if client.random.random() < 0.1:
                    self.retry_elsewhere(client, *client.random.sample(pool, 2))
                pair = client.random.choice(pool)
            pair.write(client.statement())
            # A check empties the cache, so it would hide faults.
            if client.random.random() < 0.05:
                client.random.choice(pool).compare_table("t", "*", order, check=False)
        pair.write("COMMIT")
        for each in pool:
            each.compare_table("t", "*", order)
        for each in pool:
            each.ours.close()
            each.twin.close()

    def test_pools(self):
        for seed in seeds(30):
            with self.subTest(seed=seed):
                self.play(seed)
