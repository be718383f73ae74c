"""Random writes to the table t of random_sql.py. Each has only one right outcome."""
from random_sql import JOINED, Expressions
from random_tables import NOT_ROWIDS, maybe, order_by
from support import HOST
from twins import OPTIMIZABLE

CONFLICTS = ["", "", "OR ABORT", "OR FAIL", "OR IGNORE", "OR IGNORE", "OR REPLACE", "OR ROLLBACK"]


class Writes(Expressions):
    """`rows` are some that the table holds, in the order of its key."""

    def __init__(self, table, rows=()):
        super().__init__(table, table.rng.choice(rows or [{}]))
        self.rows = rows
        self.is_counted = True  # whether changes() is an ordinary table's: see differences.md

    def new_value(self, name):
        is_repeat = name in self.sample and self.rng.random() < 0.1
        return self.constant(self.sample[name] if is_repeat else self.table.value(name))

    def insert(self, rows=None, conflict=None):
        table = self.table
        names = self.rng.choice([table.names] * 4 + [table.stored, table.some_names()])
        values = ", ".join(f"({', '.join(map(self.new_value, names))})"
                           for _ in range(rows or self.rng.choice([1, 1, 1, 3, 12])))
        return (f"INSERT {conflict or self.rng.choice(CONFLICTS)} INTO t({', '.join(names)})"
                f" VALUES {values}")

    def mismatch(self):
        """One row only: an ordinary table may keep the rows before a mismatch."""
        name, value = self.table.row_key[0], self.constant(self.rng.choice(NOT_ROWIDS))
        return self.rng.choice([f"INSERT INTO t({name}) VALUES ({value})",
                                f"UPDATE t SET {name} = {value} WHERE position = 1"])

    def copy(self):
        names = self.table.names
        values = ", ".join(self.new_value(name) if name in self.table.row_key else name
                           for name in names)
        return (f"INSERT {self.rng.choice(CONFLICTS)} INTO t({', '.join(names)}) SELECT {values}"
                f" FROM t {self.where()} ORDER BY position LIMIT 20")

    def update_one(self):
        names = self.rng.sample(self.table.stored, min(2, len(self.table.stored)))
        changes = ", ".join(f"{name} = {self.new_value(name)}"
                            for name in names[:self.rng.randint(1, 2)])
        key = self.rng.choice([self.table.row_key, ["position"]])
        row = " AND ".join(f"{name} = {self.constant(self.near(name))}" for name in key)
        return f"UPDATE {self.rng.choice(CONFLICTS)} t SET {changes} WHERE {row}"

    def free_column(self):
        """One outside the key, or None."""
        names = [name for name in self.table.names if name not in self.table.row_key]
        return self.rng.choice(names or [None])

    def subquery(self):
        """Not one on t that depends on the row, which would see an ordinary table change."""
        return self.rng.choice([
            f"(SELECT {self.joined()} FROM j WHERE rowid = t.position % 8)",
            f"(SELECT count(*) FROM j WHERE {self.joined()} < t.{self.column()})",
            f"(SELECT {self.column()} FROM t WHERE position = {self.rng.randint(1, 9)})"])

    def update_many(self):
        name = self.free_column()
        if not name:
            return self.rekey()
        value = self.rng.choice([self.new_value(name), self.column(), f"nullif({name}, 2)",
                                 f"CASE typeof({name}) WHEN 'integer' THEN {name} / -2 END",
                                 self.subquery()])
        change = self.rng.choice([f"{name} = {value}"] * 3 + [
            f"({name}, position) = (SELECT {value}, t.position)"])
        return self.update(self.rng.choice(CONFLICTS), change, f"WHERE {self.condition()}")

    def update(self, conflict, change, where):
        """SQLite may search for each term of an OR or an IN by itself, and so out of key order."""
        is_split = " OR " in where or " IN " in where and HOST < (3, 38)
        self.is_counted = not is_split or conflict not in ("OR IGNORE", "OR FAIL")
        return f"UPDATE {conflict} t SET {change} {where}"

    def shifted(self, name):
        """A key that is often a neighbour's. It is the same for keys that are equal."""
        step = self.rng.choice(["+ 1", "- 1", "- 2", "/ 2", "* -1", "% 7 + 3000"])
        return (f"CASE WHEN +{name} BETWEEN -1e9 AND 1e9 THEN CAST({name} AS INTEGER) {step}"
                f" ELSE {name} END")

    def rekey(self):
        name, conflict = self.rng.choice(self.table.row_key), self.rng.choice(CONFLICTS)
        values = [self.shifted(name)] * 2 + [self.new_value(name)]
        values += ["position", "position + 1", "99 - position"] * (conflict != "OR REPLACE")
        return self.update(conflict, f"{name} = {self.rng.choice(values)}", self.where())

    def write_back(self):
        """Every column, as an ORM sets them, so that SQLite marks none."""
        changed = self.rng.choice(self.table.names)
        value = self.shifted(changed) if changed in self.table.row_key else self.new_value(changed)
        changes = [f"{name} = {value if name == changed else name}" for name in self.table.names]
        self.is_counted = False
        return (f"UPDATE {self.rng.choice(['', 'OR FAIL', 'OR IGNORE'])} t"
                f" SET {', '.join(changes)}, position = position {self.where()}")

    def mapping(self, name):
        """A table m of row keys, each with a new value for a column, and its join with t."""
        key, count = self.table.row_key, min(len(self.rows), self.rng.choice([1, 3, 6, 20]))
        first = self.rng.randint(0, len(self.rows) - count)
        rows = self.rows[first:first + count] or [{column: 0 for column in self.table.stored}]
        entries = [[row[column] for column in key] + [self.rng.choice(
            [self.table.value(name), self.rng.choice(rows)[name]])] for row in rows]
        if name in ("rowid", self.table.alias):  # as in mismatch()
            entries = [[old, 7 if new is None else new] for old, new in entries]
        is_in_order = self.rng.random() < 0.4
        if not is_in_order:
            self.rng.shuffle(entries)
        if self.rng.random() < 0.2:
            entries += self.rng.choices(entries, k=2)
            self.is_counted = False
        listed = ", ".join(f"({', '.join(map(self.constant, entry))})" for entry in entries)
        return (f"WITH m({', '.join(f'old_{column}' for column in key)}, new) AS (VALUES {listed})",
                " AND ".join(f"t.{column} = old_{column}" for column in key), is_in_order)

    def update_from(self):
        name = self.rng.choice(self.table.row_key + self.table.stored)
        conflict = self.rng.choice(CONFLICTS)
        mapping, match, is_in_order = self.mapping(name)
        self.is_counted &= is_in_order or conflict not in ("OR IGNORE", "OR FAIL")
        return (f"{mapping} UPDATE {conflict} t SET {name} = new FROM m WHERE {match}"
                + maybe(self.rng, 0.2, f" AND {self.condition()}"))

    def update_joined(self):
        """Any number of matches, all of which ask for the same."""
        name = self.rng.choice(self.table.stored)
        value = self.shifted(f"t.{name}") if name in self.table.row_key else f"t.{self.column()}"
        self.is_counted = False
        return (f"UPDATE {self.rng.choice(CONFLICTS)} t SET {name} = {value} FROM j"
                f" WHERE {self.condition([f'j.{column}' for column in JOINED])}")

    def update_windowed(self):
        table, other = self.table, self.free_column()
        whole = order_by([(f"t.{name}", self.rng.random() < 0.5) for name in table.row_key])
        order = self.rng.choice(["", f"t.{self.column()}, ", "j.i, ", "-t.position, "]) + whole
        call = self.rng.choice(["row_number()", "sum(t.position)", f"count(t.{self.column()})"])
        name = self.rng.choice(table.stored)
        changes = [f"{name} = {call} OVER (ORDER BY {order})"]
        if other not in (None, name):
            changes.insert(self.rng.randrange(2), f"{other} = t.{self.column()}")
        conflict = self.rng.choice(["", "OR FAIL", "OR IGNORE"])
        self.is_counted = not conflict
        return (f"UPDATE {conflict} t SET {', '.join(changes)} FROM j"
                f" WHERE j.rowid = 1 AND {self.condition()}")

    def update_aggregated(self):
        """All of the matches are of one row, and there may be none."""
        name = self.free_column()
        if not name or not self.rows:
            return self.update_joined()
        match = " AND ".join(f"t.{column} = {self.constant(self.sample[column])}"
                             for column in self.table.row_key)
        call = self.rng.choice(["count(*)", "max(j.rowid)", "sum(j.rowid)"])
        highest = self.rng.choice([0, 1, 6])
        self.is_counted = highest > 0
        return f"UPDATE t SET {name} = {call} FROM j WHERE {match} AND +j.rowid <= {highest}"

    def delete(self):
        return f"DELETE FROM t WHERE {self.condition()}" + maybe(self.rng, 0.6, " AND position % 3")

    def through_cte(self):
        key = ", ".join(self.table.row_key)
        name = self.free_column()
        verb = "DELETE FROM t"
        if name and self.rng.random() < 0.7:
            verb = f"UPDATE t SET {name} = (SELECT count(*) FROM c)"
        return (f"WITH c({key.replace('rowid', 'r')}) AS (SELECT {key} FROM t {self.where()}"
                f" ORDER BY position {self.limit()}) {verb} "
                f"WHERE {OPTIMIZABLE}(({key}) IN c) AND position % 2")

    def any(self):
        kinds = [self.insert, self.update_one] * 5 + [self.mismatch, self.through_cte] + [
            self.write_back, self.copy, self.update_many, self.rekey, self.delete] * 2
        if HOST >= (3, 33):
            kinds += [self.update_from] * 4 + [self.update_joined, self.update_windowed,
                                               self.update_aggregated]
        return self.rng.choice(kinds)()
