"""Random declarations, writes and queries give what an ordinary table gives.

LIBRARYSORT_SEEDS=FIRST-LAST runs other seeds, or more.
"""
import random
import unittest

from random_sql import JOINED, Queries
from random_tables import AWKWARD, Table, order_by
from random_writes import Writes
from support import EXTENSION, TINY_EXTENSION, seeds
from twins import Twins

STEPS = 30
QUERIES_A_STEP = 4
TRANSACTIONS = ["BEGIN", "BEGIN", "COMMIT", "ROLLBACK", "SAVEPOINT p", "SAVEPOINT p", "SAVEPOINT q",
                "RELEASE p", "RELEASE q", "ROLLBACK TO p", "ROLLBACK TO p", "ROLLBACK TO q"]


class History:
    """One table's life."""

    def __init__(self, seed, extension):
        self.rng = rng = random.Random(f"{seed} {extension == EXTENSION}")
        self.table = table = Table(rng)
        self.twins = Twins(table.columns, order_by(table.terms), table.key, table.options,
                           extension, rng.choice(["UTF-8"] * 4 + ["UTF-16le", "UTF-16be"]))
        self.twins.ours.execute("SELECT librarysort_config('cache_size', ?)",
                                [rng.choice([0, 20_000, 1 << 26])])
        self.rows = []

    def sample(self):
        return self.rng.choice(self.rows or [{}])

    def compare_all(self, check=True):
        columns = ", ".join(self.table.stored)
        self.twins.compare_all(columns, check)
        self.rows = [dict(zip(self.table.stored, row))
                     for row in self.twins.twin.execute(f"SELECT {columns} FROM t")]

    def load(self, batches):
        for _ in range(batches):
            writes = Writes(self.table)
            self.twins.write(writes.insert(40, "OR IGNORE"), writes.bindings)
        self.compare_all()
        self.twins.write(f"CREATE TABLE j({', '.join(map(' '.join, JOINED.items()))})")
        for _ in range(6):
            values = [*self.sample().values(), self.rng.choice(AWKWARD)]
            self.twins.write("INSERT INTO j VALUES (?, ?, ?, ?, ?, ?)",
                             self.rng.choices(values, k=len(JOINED)))

    def write(self):
        if self.rng.random() < 0.3:
            self.twins.write(self.rng.choice(TRANSACTIONS))
            self.compare_all(check=False)
        writes = Writes(self.table, self.rows)
        self.twins.write(writes.any(), writes.bindings, counts=writes.is_counted)

    def run(self, batches):
        self.load(self.rng.choice(batches))
        for step in range(STEPS):
            self.write()
            self.compare_all(check=step % 5 == 0)
            for _ in range(QUERIES_A_STEP):
                self.twins.query(**Queries(self.table, self.sample()).any())
        self.twins.write("COMMIT")
        self.compare_all()


class Differential(unittest.TestCase):
    def run_histories(self, extension, count, batches):
        for seed in seeds(count):
            with self.subTest(seed=seed):
                history = History(seed, extension)
                try:
                    history.run(batches)
                finally:
                    history.twins.close()

    def test_tiny_shelves(self):
        self.run_histories(TINY_EXTENSION, 60, batches=[0, 1, 2, 4])

    def test_real_shelves(self):
        self.run_histories(EXTENSION, 20, batches=[1, 2, 8, 20])
