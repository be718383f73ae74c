"""A sorted view holds what its SELECT returns, after every statement of seeded histories.

Two connections take turns. Each history has its own source, views and triggers of the user's, and
mixes every kind of write with transactions and changes of schema.
"""
import random
import sqlite3
import unittest

from support import HOST, FileTest, seeds

STEPS = 120

# Each way to declare the key: the columns, what follows them, and the key's order.
KEYS = [
    ("id INTEGER PRIMARY KEY, k", "", "id"),
    ("id INTEGER PRIMARY KEY AUTOINCREMENT, k", "", "id"),
    ("id INTEGER PRIMARY KEY ON CONFLICT REPLACE, k", "", "id"),
    ("id INTEGER PRIMARY KEY, k", " WITHOUT ROWID", "id"),
    ("id TEXT COLLATE NOCASE PRIMARY KEY, k", "", "id"),
    ("id NOT NULL DEFAULT 3 PRIMARY KEY, k", "", "id"),
    ("id INT, k TEXT NOT NULL DEFAULT a", "", "id, k"),
    ("id TEXT, k INT", " WITHOUT ROWID", "k DESC, id COLLATE NOCASE"),
]
COLUMNS = ("name TEXT COLLATE NOCASE {name}, code INTEGER NOT NULL DEFAULT 7 {code}, "
           "score INTEGER, bonus, active, team INTEGER REFERENCES teams {actions}, note, "
           "total AS (score + code)")
WRITTEN = ["id", "k", "name", "code", "score", "bonus", "active", "team", "note"]
UNIQUE_INDEXES = ["(note)", "(note COLLATE NOCASE, team DESC)", "(lower(note) || team)",
                  "(score) WHERE active", "(abs(bonus)) WHERE t.team > 1", "(total)",
                  "(bonus + 0, name) WHERE code = '7'",
                  "(CASE WHEN code > '5' THEN note END)"]

# The list after the key, the rest up to ORDER BY, and the order.
VIEWS = [
    ("score", "", "score DESC"),
    ("name, score * 3 + bonus AS points", "WHERE active", "points, name DESC"),
    ("total, team", "WHERE t.team IS NOT NULL", "team, total"),
    ("upper(name) shout, CAST(bonus AS TEXT)", "WHERE abs(score) < 9", "4 DESC, shout"),
    ("bonus", "", "id DESC"),
    ("team, score, rank() OVER (PARTITION BY team ORDER BY score DESC) AS place, "
     "count(*) OVER (PARTITION BY team) AS size", "", "team, score DESC"),
    ("dense_rank() OVER w AS place, code, sum(code) OVER w AS running, score, count(score) OVER ()",
     "WHERE score IS NOT 1 WINDOW w AS (ORDER BY code)", "code"),
]

# The user's triggers. FAULT stands for a test of the views from inside the statement.
TRIGGERS = [
    "AFTER INSERT ON t WHEN new.score > 5 BEGIN UPDATE t SET score = 1 WHERE id IS new.id; END",
    "AFTER UPDATE OF score ON t WHEN new.score = 2 BEGIN UPDATE t SET score = 4, bonus = 1 "
    "WHERE team = new.team; END",
    "AFTER INSERT ON t WHEN new.score % 3 = 0 BEGIN SELECT RAISE(IGNORE); END",
    "AFTER INSERT ON t WHEN new.score = 4 BEGIN SELECT RAISE(FAIL, 'constraint'); END",
    "AFTER UPDATE ON t WHEN new.score % 2 BEGIN SELECT RAISE(IGNORE); END",
    "AFTER DELETE ON t WHEN old.score % 2 BEGIN SELECT RAISE(IGNORE); END",
    "AFTER DELETE ON t WHEN old.score = 6 BEGIN DELETE FROM t WHERE team = old.team; END",
    "BEFORE INSERT ON t WHEN new.score = 8 BEGIN SELECT RAISE(IGNORE); END",
    "BEFORE INSERT ON t WHEN new.score < 3 BEGIN DELETE FROM t WHERE id > 9; END",
    "BEFORE UPDATE OF bonus ON t WHEN new.bonus = 3 BEGIN SELECT RAISE(ABORT, 'constraint'); END",
    "BEFORE INSERT ON t BEGIN FAULT; END",
    "BEFORE UPDATE ON t BEGIN FAULT; END",
    "BEFORE DELETE ON t BEGIN FAULT; END",
    "AFTER INSERT ON t BEGIN FAULT; END",
    "AFTER UPDATE ON t BEGIN FAULT; END",
    "AFTER DELETE ON t BEGIN FAULT; END",
]
CLAUSES = ["", "", "OR REPLACE", "OR REPLACE", "OR REPLACE", "OR IGNORE", "OR FAIL", "OR ABORT",
           "OR ROLLBACK"]


def typed(rows):
    return [[(type(value), value) for value in row] for row in rows]


class History:
    def __init__(self, case, seed):
        self.case, self.random, self.log, self.faults = case, random.Random(seed), [], []
        self.connections = [self.connect(f"{seed}.db") for _ in range(2)]
        self.db = self.connections[0]
        self.key, self.options, self.key_order = self.pick(KEYS)
        self.constraints = {"name": self.pick(["", "UNIQUE", "UNIQUE ON CONFLICT REPLACE"]),
                            "code": self.pick(["", "", "UNIQUE"]),
                            "actions": self.pick(["ON DELETE CASCADE ON UPDATE CASCADE",
                                                  "ON DELETE SET NULL ON UPDATE SET NULL"])}
        self.views, self.added, self.serial = {}, "", 0

    def start(self):
        self.run("CREATE TABLE teams(id INTEGER PRIMARY KEY)")
        self.run("INSERT INTO teams VALUES (1), (2), (3), (4)")
        self.run(self.definition("t"))
        for _ in range(self.random.randrange(3)):
            self.add_unique_index()
        self.insert()
        self.add_triggers()
        self.create_view()
        self.add_triggers()

    def connect(self, name):
        db = self.case.open(name, cached_statements=self.pick([0, 100]))
        db.execute("PRAGMA journal_mode = MEMORY")
        db.execute("PRAGMA foreign_keys = ON")
        db.execute(f"PRAGMA recursive_triggers = {self.pick([0, 1])}")
        db.execute(f"SELECT librarysort_config('cache_size', {self.pick([0, 2000, 1 << 20])})")
        db.create_function("fault", 1, self.faults.append)
        return db

    def pick(self, choices):
        return self.random.choice(choices)

    def name(self, kind):
        self.serial += 1
        return f"{kind}{self.serial}"

    def run(self, sql):
        self.log.append(f"{sql}; -- {self.connections.index(self.db)}")
        return self.db.execute(sql).fetchall()

    def attempt(self, sql):
        """Runs a statement that the source's constraints, or a NULL key, may refuse."""
        try:
            self.run(sql)
            return True
        except sqlite3.IntegrityError:
            return False

    def definition(self, name):
        key = "" if "PRIMARY" in self.key else f", PRIMARY KEY ({self.key_order})"
        return (f"CREATE TABLE {name}({self.key}, {COLUMNS.format(**self.constraints)}"
                f"{self.added}{key}){self.options}")

    def value(self, column):
        if column == "team":
            return self.pick(["1", "2", "3", "4", "NULL"])
        if column in ("id", "rowid"):
            return self.pick([str(self.random.randrange(-1, 16))] * 6 + ["NULL", "NULL", "'4'"]
                             + ["'a'", "'A'"] * ("AUTO" not in self.key))
        if column in ("k", "name", "note"):
            return self.pick(["'a'", "'A'", "'b'", "'c'", "'d'", "'e'", "5", "NULL"])
        return self.pick([str(self.random.randrange(10))] * 6 + ["NULL", "2.0", "2.5", "'3'"])

    def columns(self, most):
        return self.random.sample(WRITTEN + ["rowid"] * (not self.options),
                                  self.random.randint(1, most))

    def where(self):
        column = self.pick(["id", "id", "score", "team", "name"])
        return f"WHERE {column} {self.pick(['=', '=', '>', '<', 'IS NOT'])} {self.value(column)}"

    def insert(self):
        columns = list(dict.fromkeys(["id", "k", "score"][self.pick([0, 0, 2]):] + self.columns(8)))
        rows = ", ".join(f"({', '.join(map(self.value, columns))})"
                         for _ in range(self.pick([1, 1, 2, 6])))
        upserts = ["", "", "", "ON CONFLICT DO NOTHING"]
        if self.constraints["name"]:
            upserts.append("ON CONFLICT (name) DO UPDATE SET score = score + excluded.code")
        returning = self.pick(["", "RETURNING id"]) if HOST >= (3, 35) else ""
        self.attempt(f"INSERT {self.pick(CLAUSES)} INTO t({', '.join(columns)}) VALUES {rows} "
                     f"{self.pick(upserts)} {returning}")

    def update(self):
        changes = ", ".join(f"{column} = {self.pick([self.value(column), column + ' + 1'])}"
                            for column in self.columns(self.pick([1, 1, 3])))
        self.attempt(f"UPDATE {self.pick(CLAUSES)} t SET {changes} {self.where()}")

    def write_from_query(self):
        view = self.pick(["t", *self.views])
        forms = [f"INSERT {self.pick(CLAUSES)} INTO t(id, k, score, note) "
                 f"SELECT {self.pick(['id', 'id + 1'])}, k, 5, k FROM {view} LIMIT 4",
                 f"DELETE FROM t WHERE id IN (SELECT id FROM {view} LIMIT 1)",
                 f"UPDATE {self.pick(CLAUSES)} t SET score = (SELECT count(*) FROM {view} AS o "
                 "WHERE o.id < t.id)"]
        if HOST >= (3, 33):
            forms.append(f"UPDATE {self.pick(CLAUSES)} t SET score = o.id, code = code + 1 "
                         "FROM teams AS o WHERE o.id = team")
        self.attempt(self.pick(forms))

    def delete(self):
        self.attempt(f"DELETE FROM t {self.pick([self.where()] * 9 + [''])}")

    def change_parent(self):
        team = self.random.randint(1, 4)
        self.attempt(self.pick([f"DELETE FROM teams WHERE id = {team}",
                                f"UPDATE teams SET id = id + 4 WHERE id = {team}"]))
        self.attempt(f"INSERT OR IGNORE INTO teams VALUES ({team})")

    def transaction(self):
        if not self.db.in_transaction:
            self.run(self.pick(["BEGIN", "SAVEPOINT a"]))
            return
        sql = self.pick(["COMMIT", "COMMIT", "ROLLBACK", "SAVEPOINT a", "SAVEPOINT b",
                         "ROLLBACK TO a", "ROLLBACK TO b", "RELEASE a", "RELEASE b",
                         "PRAGMA writable_schema = RESET"])
        try:
            self.run(sql)
        except sqlite3.OperationalError as error:
            self.case.assertIn("no such savepoint", str(error))

    def add_triggers(self):
        # A NULL key that gets past our AFTER trigger is refused late, which test_views.py covers.
        nullable = self.key.startswith(("id TEXT COLLATE", "id INT,"))
        for trigger in self.random.sample(TRIGGERS, self.pick([0, 1, 3])):
            if nullable and trigger.startswith("AFTER") and "RAISE" in trigger:
                continue
            if "FAULT" in trigger and not self.views:
                continue
            name, (select, _) = next(iter(self.views.items()), ("", ("", "")))
            test = (f"SELECT fault(id) FROM (SELECT * FROM {name} EXCEPT {select}) UNION ALL "
                    f"SELECT fault(0) WHERE librarysort_count('{name}') <> "
                    f"(SELECT count(*) FROM ({select}))")
            self.run(f"CREATE TRIGGER {self.name('user')} {trigger.replace('FAULT', test)}")

    def create_view(self):
        items, where, order = self.pick(VIEWS)
        select, name = f"SELECT id, k, {items} FROM t {where}", self.name("v")
        self.attempt("DELETE FROM t WHERE id IS NULL")
        if self.attempt(f"CREATE VIRTUAL TABLE {name} "
                        f"USING librarysort({select} ORDER BY {order})"):
            self.views[name] = select, order

    def add_unique_index(self):
        self.attempt(f"CREATE UNIQUE INDEX {self.name('u')} ON t {self.pick(UNIQUE_INDEXES)}")

    def entries(self, kind, pattern="%"):
        return self.db.execute("SELECT name, sql FROM sqlite_master WHERE type = ? AND name LIKE ? "
                               "AND tbl_name = 't' AND sql NOT NULL", [kind, pattern]).fetchall()

    def drop_users_triggers(self):
        for name, _ in self.entries("trigger", "user%"):
            self.run(f"DROP TRIGGER {name}")

    def migrate(self, puts_back, alters_rows):
        """Rebuilds the source, as migration tools do."""
        self.drop_users_triggers()
        kept = self.entries("index") + (self.entries("trigger") if puts_back else [])
        self.added += f", {self.name('c')}"
        self.run(self.definition("new_t"))
        columns = ", ".join(WRITTEN)
        self.run(f"INSERT INTO new_t({columns}) SELECT {columns} FROM t "
                 + "WHERE score IS NOT 1" * alters_rows)
        self.run("DROP TABLE t")
        self.run("ALTER TABLE new_t RENAME TO t")
        for _, sql in kept:
            self.run(sql)

    def change_harmlessly(self):
        kind = self.random.randrange(8)
        if kind == 0:
            self.run(f"CREATE INDEX {self.name('i')} ON t(score)")
        elif kind == 1:
            self.run(f"ALTER TABLE t ADD COLUMN {self.name('c')}")
        elif kind == 2:
            other = self.name("other")
            self.run(f"CREATE TABLE {other}(a UNIQUE)")
            self.run(f"ALTER TABLE {other} RENAME TO {other}x")
        elif kind == 3:
            for name, _ in self.entries("index")[:1]:
                self.run(f"DROP INDEX {name}")
        elif kind == 4:
            self.migrate(puts_back=True, alters_rows=False)
        elif kind == 5 and self.views:
            old, new = self.pick(list(self.views)), self.name("v")
            self.drop_users_triggers()
            self.run(f"ALTER TABLE {old} RENAME TO {new}")
            self.views[new] = self.views.pop(old)
        elif kind == 6:
            if len(self.views) > 1:
                self.drop_users_triggers()
                self.run(f"DROP TABLE {self.views.popitem()[0]}")
            self.create_view()
        elif self.views:
            self.case.assertEqual(self.run(f"SELECT librarysort_rebuild('{list(self.views)[0]}')"),
                                  [(1,)])
        self.add_triggers()

    def change_harmfully(self):
        """Each view must then be right or say that it is not, until it is rebuilt."""
        self.drop_users_triggers()
        kind = self.random.randrange(4)
        if kind == 0:
            self.add_unique_index()
        elif kind == 1:
            for name, _ in self.random.sample(self.entries("trigger"), bool(self.views)):
                self.run(f"DROP TRIGGER {name}")
        else:
            self.migrate(puts_back=kind == 2, alters_rows=True)
        for _ in range(self.pick([0, 0, 3])):
            self.attempt(f"UPDATE OR REPLACE t SET score = {self.value('score')}, "
                         f"note = {self.value('note')} {self.where()}")
            self.compare(may_refuse=True)
        if self.db.execute("SELECT 1 FROM t WHERE id IS NULL").fetchall():
            self.run("DELETE FROM t WHERE id IS NULL")  # which no view was there to refuse
        refused = self.compare(may_refuse=True)
        self.case.assertEqual(self.run("SELECT librarysort_rebuild()"), [(refused,)])

    def change_schema(self):
        if self.db.in_transaction:
            self.run("COMMIT")
        if self.random.random() < 0.1:
            self.run("VACUUM")
        views = dict(self.views)
        ending = self.pick(["", "COMMIT", "ROLLBACK"])
        if ending:
            self.run("BEGIN")
            self.attempt(f"UPDATE t SET bonus = 9 {self.where()}")
        self.pick([self.change_harmlessly, self.change_harmlessly, self.change_harmfully])()
        if ending:
            self.attempt(f"UPDATE t SET score = 7 {self.where()}")
            self.run(ending)
        if ending == "ROLLBACK":
            self.views = views

    def compare(self, may_refuse=False):
        """Returns how many views are out of date."""
        refused = 0
        for name, (select, order) in self.views.items():
            try:
                found = self.db.execute(f"SELECT * FROM {name} ORDER BY position").fetchall()
            except sqlite3.OperationalError as error:
                if not may_refuse or f"librarysort view {name} is out of date: " not in str(error):
                    raise
                refused += 1
                continue
            wanted = self.db.execute(f"{select} ORDER BY {order}, {self.key_order}").fetchall()
            self.case.assertEqual(typed(found), typed(wanted))
        self.case.assertEqual(self.faults, [])
        return refused

    def play(self):
        self.start()
        steps = ([self.insert] * 8 + [self.update] * 8 + [self.transaction] * 4
                 + [self.delete, self.write_from_query, self.change_parent, self.change_schema])
        for _ in range(STEPS):
            self.pick(steps)()
            if not self.db.in_transaction:
                self.db = self.pick(self.connections)
                self.db.execute("SELECT count(*) FROM sqlite_master").fetchall()
            self.compare()
        for name in self.views:
            self.case.assert_sound(self.db, name)


class Histories(FileTest):
    maxDiff = None

    def test_histories(self):
        for seed in seeds(24):
            history = History(self, seed)
            try:
                history.play()
            except (AssertionError, sqlite3.Error) as error:
                raise AssertionError("\n".join([f"seed {seed}:", *history.log])) from error
            for db in history.connections:
                db.close()


if __name__ == "__main__":
    unittest.main()
