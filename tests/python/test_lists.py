"""Tables with a MANUAL column, against plain lists.

LIBRARYSORT_SEEDS=FIRST-LAST chooses other histories.
"""
import itertools
import random
import sqlite3

from list_model import KEEP, Lists, Refused
from support import EXTENSION, HOST, TINY_EXTENSION, FileTest, seeds, series

STEPS = 60
COLUMNS = ("id", "list", "place", "note")
SHAPES = [
    "id INTEGER PRIMARY KEY, list INTEGER, place INTEGER, note NOT NULL, "
    "ORDER BY list, place MANUAL",
    "note NOT NULL, place, id PRIMARY KEY, list TEXT, ORDER BY list COLLATE NOCASE, place MANUAL",
    "id INTEGER PRIMARY KEY, list, place INTEGER, note NOT NULL, "
    "total AS (sum(id) OVER (PARTITION BY list ORDER BY place)), "
    "lists AS (dense_rank() OVER (ORDER BY list)), ORDER BY list, place MANUAL",
    "id INT PRIMARY KEY, void, list, note NOT NULL, place INT NOT NULL, "
    "ORDER BY void DESC, list, place MANUAL",
]
CONFLICTS = ["ABORT", "ABORT", "ABORT", "FAIL", "IGNORE", "REPLACE", "ROLLBACK"]
VERBS = ["SAVEPOINT", "ROLLBACK TO", "RELEASE", "COMMIT", "ROLLBACK"]


def literal(value):
    return "NULL" if value is None else repr(value)


def values(rows):
    return "VALUES " + ", ".join(f"({', '.join(map(literal, row))})" for row in rows)


class Watcher:
    """An open cursor. It must give each row that no write names, once and in order."""

    def __init__(self, db, model, rng):
        rows = model.rows()
        condition, order = "1", rng.choice(["position", "position DESC", "list, id", "id"])
        if rows and rng.random() < 0.5:
            name = rng.choice(rows)[1]
            condition = f"list = {name!r}"
            rows = [row for row in rows if row[1] == name]
        if order in ("id", "list, id"):
            rows.sort(key=lambda row: (row[1] if order != "id" else 0, row[0]))
        self.expected = [row[0] for row in (rows[::-1] if "DESC" in order else rows)]
        self.sql = f"SELECT id FROM t WHERE {condition} ORDER BY {order}"
        self.cursor, self.seen, self.touched = db.execute(self.sql), [], set()

    def step(self, count):
        self.seen += [id for id, in self.cursor.fetchmany(count)]

    def finish(self):
        self.step(10_000)
        return [[id for id in ids if id not in self.touched] for ids in (self.seen, self.expected)]


class History:
    def __init__(self, test, seed, extension):
        self.test, self.rng = test, random.Random(seed)
        name = f"{seed}.db"
        self.db, self.other = test.open(name, extension), test.open(name, extension)
        self.db.execute(f"PRAGMA encoding = '{self.rng.choice(['UTF-8'] * 3 + ['UTF-16le'])}'")
        self.db.execute("PRAGMA journal_mode = WAL")
        self.shape = shape = self.rng.choice(SHAPES)
        self.db.execute(f"CREATE VIRTUAL TABLE t USING librarysort({shape})")
        self.db.execute("SELECT librarysort_config('cache_size', ?)",
                        [self.rng.choice([0, 20_000, 1 << 26])]).fetchall()
        self.names = self.rng.choice([["a"], ["a", "b", "c"], ["a", "b" * 300]])
        self.model, self.saved = Lists(), []  # for the transaction, then each savepoint
        self.committed, self.watchers = Lists(), []
        self.named = set()  # by the writes of the transaction
        self.spot = self.rng.choice([1, 2, 9])

    def place(self):
        pick = self.rng
        if pick.random() < 0.01:
            return pick.choice([0, -1, 1.5, "x"])
        return pick.choice([None, self.spot, self.spot + pick.randrange(3), 2**63 - 1,
                            pick.randint(1, len(self.model.notes) + 2)])

    def note(self):
        return self.rng.choices([self.rng.randrange(100), "n" * 700, None], [90, 9, 1])[0]

    def some_ids(self, count):
        return self.rng.sample(sorted(self.model.notes), min(count, len(self.model.notes)))

    def new_id(self):
        return self.rng.choice(self.some_ids(self.rng.random() < 0.03) or range(1, 10**9))

    def run(self, sql, ids, conflict, change):
        before = self.model.copy()
        self.touch(ids)
        try:
            change()
        except Refused as refusal:
            self.test.assertRaises(sqlite3.DatabaseError, self.db.execute, sql)
            if not refusal.is_conflict or conflict != "FAIL":
                self.model = before
            if refusal.is_conflict and conflict == "ROLLBACK" and self.saved:
                self.roll_back(0)
                self.saved = []
        else:
            self.db.execute(sql)
        self.last = sql

    def touch(self, ids):
        self.named |= set(ids)
        for watcher in self.watchers:
            watcher.touched |= set(ids)

    def insert_rows(self, rows, conflict):
        self.run(f"INSERT OR {conflict} INTO t({', '.join(COLUMNS)}) {values(rows)}",
                 [row[0] for row in rows], conflict, lambda: self.model.insert(rows, conflict))

    def insert(self):
        self.insert_rows([(self.new_id(), self.rng.choice(self.names), self.place(), self.note())
                          for _ in range(self.rng.choice([1, 1, 3, 25]))],
                         self.rng.choice(CONFLICTS))

    def crowd(self):
        """Uses up the labels around a cursor, and perhaps moves that and takes the rows back."""
        ids = [id for watcher in self.watchers for id in watcher.seen[-1:]] + self.some_ids(1)
        rows = [row for row in self.model.rows() if row[0] in ids]
        if not rows:
            return
        _, name, place, _ = self.rng.choice(rows)
        self.transact("SAVEPOINT")
        self.insert_rows([(self.new_id(), name, place + self.rng.randrange(5), 0)
                          for _ in range(30)], "IGNORE")
        self.watch()
        self.transact(self.rng.choice(["ROLLBACK TO", "RELEASE"]), len(self.saved) - 1)

    def delete(self):
        ids = self.some_ids(self.rng.choice([1, 1, 6]))
        self.run(f"DELETE FROM t WHERE id IN ({', '.join(map(str, ids))})", ids, "",
                 lambda: list(map(self.model.delete, ids)))

    def new_values(self, ids, conflict):
        """Moves, a swap or shuffle of the rows' own places, or no change of place at all."""
        rows = {row[0]: row for row in self.model.rows()}
        own = [rows[id][2] for id in ids]
        places = self.rng.choice([[self.place() for _ in ids], self.rng.sample(own, len(own)),
                                  self.rng.sample(own, len(own)), own, [KEEP] * len(ids)])
        if conflict in ("FAIL", "ROLLBACK"):  # the model has no order among errors
            places = [place if place is KEEP or isinstance(place, int) and place > 0 else None
                      for place in places]
        rekeys, relists, renotes = (self.rng.random() < chance for chance in (0.15, 0.3, 0.4))
        rivals = sorted(rows.keys() - ids) if conflict == "REPLACE" else sorted(rows)
        fresh = [self.rng.choice([self.rng.randrange(1, 10**9)] * 4 + rivals[:1] + rivals[-1:])
                 for _ in ids]
        if conflict == "REPLACE" and len(set(fresh)) < len(fresh):
            rekeys = False
        return {id: (new if rekeys else KEEP, self.rng.choice(self.names) if relists else KEEP,
                     place, self.note() if renotes or places[0] is KEEP else KEEP)
                for id, new, place in zip(ids, fresh, places)}

    def update(self):
        ids = self.some_ids(self.rng.choice([1, 1, 1, 2, 2, 2, 5, 5, 9, 1000]))
        if not ids:
            return
        conflict = self.rng.choice(CONFLICTS)
        changes = self.new_values(ids, conflict)
        assigned = [i for i, value in enumerate(changes[ids[0]]) if value is not KEEP]
        if HOST >= (3, 33) and self.rng.random() < 0.5:
            rows = [(id, *(changes[id][i] for i in assigned)) for id in ids]
            sets = ", ".join(f"{COLUMNS[i]} = column{k}" for k, i in enumerate(assigned, 2))
            tail = f"FROM ({values(rows + rows[:self.rng.randrange(2)])}) WHERE id = column1"
        else:
            sets = ", ".join(f"{COLUMNS[i]} = CASE id " + " ".join(
                f"WHEN {id} THEN {literal(changes[id][i])}" for id in ids) + " END"
                for i in assigned)
            tail = f"WHERE {self.rng.choice(['id', '+id'])} IN ({', '.join(map(str, ids))})"
        self.run(f"UPDATE OR {conflict} t SET {sets} {tail}",
                 ids + [new[0] for new in changes.values()], conflict,
                 lambda: self.model.update(changes, conflict))

    def roll_back(self, depth):
        self.touch(self.named)
        self.model, self.saved = self.saved[depth].copy(), self.saved[:depth + 1]

    def transact(self, verb=None, depth=None):
        verb = verb or self.rng.choice(VERBS)
        depth = self.rng.randrange(len(self.saved) or 1) if depth is None else depth
        if not self.saved or verb == "SAVEPOINT":
            self.last = f"SAVEPOINT s{len(self.saved)}"
            self.saved.append(self.model.copy())
        elif verb in ("COMMIT", "ROLLBACK"):
            self.last = verb
            if verb == "ROLLBACK":
                self.roll_back(0)
            self.saved = []
        else:
            self.last = f"{verb} s{depth}"
            if verb == "RELEASE":
                del self.saved[depth:]
            else:
                self.roll_back(depth)
        self.db.execute(self.last)

    def watch(self):
        for watcher in self.watchers:
            watcher.step(self.rng.randrange(4))
        if len(self.watchers) < 3:
            self.watchers.append(Watcher(self.db, self.model, self.rng))
        else:
            watcher = self.watchers.pop(0)
            self.test.assertEqual(*watcher.finish(), watcher.sql)

    def compare(self):
        query = f"SELECT {', '.join(COLUMNS)} FROM t"
        self.test.assertEqual(self.db.execute(query).fetchall(), self.model.rows(), self.last[:900])
        if "total" in self.shape:
            lists = [ids for _, ids in sorted(self.model.lists.items()) if ids]
            self.test.assertEqual(self.db.execute("SELECT lists, total FROM t").fetchall(),
                                  [(rank, total) for rank, ids in enumerate(lists, 1)
                                   for total in itertools.accumulate(ids)])
        if not self.saved:
            self.committed, self.named = self.model.copy(), set()
        self.test.assertEqual(self.other.execute(query).fetchall(), self.committed.rows())

    def live(self):
        self.last = ""
        for step in range(STEPS):
            self.rng.choice([self.insert] * 4 + [self.update] * 4 + [self.transact] * 3
                            + [self.delete, self.watch, self.crowd, self.crowd])()
            for watcher in self.watchers:
                watcher.step(self.rng.randrange(3))
            self.compare()
            if step % 20 == 19:
                self.test.assert_sound(self.db)
            if not self.saved and not self.watchers and self.rng.random() < 0.3:
                self.db, self.other = self.other, self.db
        for watcher in self.watchers:
            self.test.assertEqual(*watcher.finish(), watcher.sql)


class Histories(FileTest):
    def run_histories(self, extension, count):
        for seed in seeds(count):
            with self.subTest(seed=seed):
                history = History(self, seed, extension)
                try:
                    history.live()
                finally:
                    history.db.close()
                    history.other.close()

    def test_tiny_labels(self):
        self.run_histories(TINY_EXTENSION, 14)

    def test_real_labels(self):
        self.run_histories(EXTENSION, 4)


class Long(FileTest):
    def setUp(self):
        super().setUp()
        self.db = self.open(extension=EXTENSION)
        self.db.execute("CREATE VIRTUAL TABLE t USING librarysort("
                        "id INTEGER PRIMARY KEY, place INTEGER, ORDER BY place MANUAL)")

    def crowd(self, count, place=1):
        """Inserts near one place, in an order that no run predicts."""
        self.db.execute(f"INSERT INTO t(place) SELECT {place} + i * i / 7 % 10 {series(1, count)}")

    def test_a_cursor_keeps_its_place_through_relabellings_and_their_rollback(self):
        for ending in "COMMIT", "ROLLBACK":
            for query in "ORDER BY place", "ORDER BY place DESC", "WHERE place BETWEEN 3 AND 30":
                with self.subTest(ending=ending, query=query):
                    self.db.execute("DELETE FROM t")
                    self.crowd(300)
                    self.db.execute("DELETE FROM t WHERE place > 40")
                    self.db.execute("UPDATE t SET id = -id")
                    sql = f"SELECT id FROM t {query}"
                    expected = self.db.execute(sql).fetchall()
                    self.assertEqual(self.read_while_crowding(sql, ending), expected)

    def test_ties_sorted_in_batches_outlast_relabellings(self):
        db = self.open("tiny.db", TINY_EXTENSION)
        db.execute("CREATE VIRTUAL TABLE t USING librarysort("
                   "id INTEGER PRIMARY KEY, list, place, note, ORDER BY list, place MANUAL)")
        for order in "id", "note", "note, position", "note DESC, place":
            with self.subTest(order=order):
                db.executescript(f"DELETE FROM t; INSERT INTO t SELECT -i, 1, NULL, i % 2 "
                                 f"{series(1, 30)}")
                seen = []
                for id, in db.execute(f"SELECT id FROM t ORDER BY list, {order}"):
                    seen.append(id)
                    db.execute(f"INSERT INTO t(list, place) SELECT 1, {len(seen)} + i * i / 7 % 10 "
                               f"{series(1, 200)}")
                    db.execute("DELETE FROM t WHERE note IS NULL")
                    self.assertLessEqual(len(seen), 30)
                self.assertEqual(sorted(seen), list(range(-30, 0)))

    def read_while_crowding(self, sql, ending):
        """The rows that were there at first, which have negative ids."""
        self.db.execute("INSERT INTO t(id) VALUES (0)")
        seen = []
        for id, in self.db.execute(sql):
            if id >= 0:
                continue
            self.assertNotIn((id,), seen)
            seen.append((id,))
            (place,), = self.db.execute("SELECT place FROM t WHERE id = ?", [id])
            self.db.execute("BEGIN")
            self.crowd(300, max(place - 4, 1))
            self.db.execute("DELETE FROM t WHERE id > 0")
            self.db.execute(ending)
        return seen

    def test_or_fails_if_a_rollback_undoes_more_than_were_logged(self):
        self.crowd(50)
        cursor = self.db.execute("SELECT id FROM t")
        self.db.execute("BEGIN")
        self.crowd(60_000)
        self.db.execute("ROLLBACK")
        self.assertRaisesRegex(sqlite3.OperationalError, "ROLLBACK", cursor.fetchall)
        self.assertEqual(self.db.execute("SELECT count(*), max(place) FROM t").fetchall(),
                         [(50, 50)])


class StoredLabels(FileTest):
    """A plain table of blobs is stored as a list is, so its declaration can be changed to one."""

    def list_of(self, *numbers):
        """A stored label is an even number, in eight digits of base 254 that count from 2."""
        labels = [bytes(2 + n // 254**i % 254 for i in range(7, -1, -1))
                  if isinstance(n, int) else n for n in numbers]
        name = f"{len(list(self.folder.iterdir()))}.db"
        db = self.open(name, EXTENSION)
        db.execute("CREATE VIRTUAL TABLE t USING librarysort("
                   "id INTEGER PRIMARY KEY, place INTEGER, ORDER BY place)")
        db.executemany("INSERT INTO t(place) VALUES (?)", zip(labels))
        db.executescript("PRAGMA writable_schema = ON; UPDATE sqlite_master "
                         "SET sql = replace(sql, 'BY place', 'BY place MANUAL') WHERE name = 't'")
        return self.open(name, EXTENSION)

    def test_labels_with_no_gaps_make_room(self):
        for first in 2, 2**62, 2**63 - 204:
            db = self.list_of(*range(first, first + 202, 2))
            db.execute("INSERT INTO t VALUES (0, 51)")
            self.assertEqual([id for id, in db.execute("SELECT id FROM t")],
                             [*range(1, 51), 0, *range(51, 102)])
            self.assert_sound(db)

    def test_malformed_labels_are_damage(self):
        for second in 1000, 1001, 0, 2**63, b"short", b"\1" * 8, "text", None:
            with self.subTest(second=second):
                db = self.list_of(1000, second)
                (report,), = db.execute("SELECT librarysort_check('t')")
                self.assertIn("labels are malformed", report)
                with self.assertRaisesRegex(sqlite3.DatabaseError, "malformed|damaged"):
                    db.execute("INSERT INTO t VALUES (0, 2)")
