"""Random queries over a table t and an ordinary table j, which has every affinity.

Each has only one right answer, or is compared in a way that allows every right answer.
"""
import math
import re

from random_tables import AWKWARD, collate, maybe, order_by
from support import HOST
from twins import OPTIMIZABLE, alike

JOINED = {"i": "INTEGER", "r": "REAL", "n": "NUMERIC", "x": "TEXT", "y": "TEXT COLLATE NOCASE",
          "z": ""}
COMPARISONS = ["=", "=", "=", "<", "<=", ">", ">=", "IS", "<>", "IS NOT"]
# Not blobs as text, which may be malformed.
TWO_SPELLINGS = "SELECT z FROM j UNION ALL SELECT '' || z FROM j WHERE typeof(z) <> 'blob'"


def respelled(value, rng):
    """The same number, or the next, perhaps in another storage class."""
    try:
        number = float(value)
        whole = int(number) + rng.choice([0, 0, 1])
    except (TypeError, ValueError, OverflowError):
        return value
    return rng.choice([number, whole, whole, str(whole)]) if abs(whole) < 2**62 else number


class Expressions:
    """Makes the parts of one statement, and collects the values bound to them."""

    def __init__(self, table, sample):
        self.table, self.rng, self.bindings = table, table.rng, {}
        self.sample = sample  # a row that the table holds, or once held

    def constant(self, value):
        if self.rng.random() < 0.4 or "\0" in str(value) or value in (math.inf, -math.inf):
            name = f"v{len(self.bindings)}"
            self.bindings[name] = value
            return f":{name}"
        if isinstance(value, str):
            return "'" + value.replace("'", "''") + "'"
        if isinstance(value, bytes):
            return f"x'{value.hex()}'"
        return "NULL" if value is None else repr(value)

    def near(self, name):
        """A value that is likely to matter when compared with a column."""
        chance = self.rng.random()
        if chance < 0.55 and name in self.sample:
            return self.sample[name] if chance < 0.4 else respelled(self.sample[name], self.rng)
        return self.table.value(name) if chance < 0.85 else self.rng.choice(AWKWARD)

    def column(self):
        table = self.table
        return self.rng.choice(table.ordered[:1] * 2 + table.stored + table.row_key + ["position"])

    def joined(self):
        return self.rng.choice(list(JOINED))

    def operand(self, name, outer=()):
        chance = self.rng.random()
        if outer and chance < 0.7:
            plus, column = maybe(self.rng, 0.1, "+"), self.rng.choice(outer)
            # As text, an INTEGER PRIMARY KEY has a collation: see test_differences.py.
            return column if column == f"o.{self.table.alias}" else plus + column
        if chance > 0.96:
            return f"(SELECT {self.joined()} FROM j WHERE rowid = {self.rng.randint(1, 7)})"
        if chance > 0.9:
            affinity = self.rng.choice(["INTEGER", "REAL", "NUMERIC", "TEXT"])
            value = self.near(name)
            value = None if isinstance(value, bytes) else value  # it would be malformed text
            return f"CAST({self.constant(value)} AS {affinity})"
        return self.constant(self.near(name))

    def comparison(self, name, outer, operators=COMPARISONS):
        sides = [f"t.{name}", self.operand(name, outer) + collate(self.rng, 0.08)]
        if self.rng.random() < 0.2:
            sides.reverse()
        return f" {self.rng.choice(operators)} ".join(sides)

    def between(self, name, outer):
        return (f"t.{name}{collate(self.rng, 0.1)} BETWEEN {self.operand(name, outer)}"
                f" AND {self.operand(name, outer)}")

    def null_test(self, name, outer):
        return f"t.{name} IS {maybe(self.rng, 0.5, 'NOT ')}NULL"

    def membership(self, name, outer):
        items = ", ".join(self.operand(name, outer) for _ in range(self.rng.randrange(6)))
        if self.rng.random() < 0.4:
            items = f"SELECT {self.joined()} FROM j"
        return f"t.{name}{collate(self.rng, 0.1)} {maybe(self.rng, 0.1, 'NOT ')}IN ({items})"

    def pattern(self, name, outer):
        operator, wildcards = self.rng.choice([("LIKE", "%%%_"), ("GLOB", "***?")])
        value = self.near(name)
        text = value.decode("latin-1") if isinstance(value, bytes) else str(value)
        text = re.sub("^-?[iI]|\ufffd", "", text)  # any index misses infinity and U+FFFD
        text = text[:self.rng.choice([0, 1, 1, 2, 3, 300])]
        text = self.rng.choice([text, text, text.swapcase()]) + self.rng.choice(
            [*wildcards, "", wildcards[0] + "b", "[ab]*"])
        return f"t.{name} {operator} {self.constant(text)}"

    def row_value(self, name, outer):
        names = (self.rng.choice([self.table.ordered, self.table.row_key, [name]])
                 + [self.column()])[:self.rng.randint(2, 3)]
        left = ", ".join(f"t.{name}" for name in names)
        # A COLLATE in a later place alone misleads any index: see test_differences.py.
        first = collate(self.rng, 0.15)
        collations = [first] + [first and collate(self.rng, 0.5) for _ in names[1:]]
        right = ", ".join(self.operand(name, outer) + collation
                          for name, collation in zip(names, collations))
        if self.rng.random() < 0.3:
            joined = ", ".join(self.joined() for _ in names)
            near = ", ".join(self.constant(self.near(name)) for name in names)
            return f"({left}) IN (SELECT {self.rng.choice([near, f'{joined} FROM j'])})"
        return f"({left}) {self.rng.choice(COMPARISONS)} ({right})"

    def two_columns(self, name, outer):
        return f"t.{name} {self.rng.choice(COMPARISONS)} t.{self.column()}"

    def term(self, name, outer=()):
        makers = [self.comparison] * 7 + [self.between, self.membership] * 2 + [
            self.null_test, self.pattern, self.row_value, self.two_columns]
        return self.rng.choice(makers)(name, outer)

    def prefix(self, outer):
        """Equalities on the start of the order or of the key, then anything on the next column."""
        names = self.rng.choice([self.table.ordered + self.table.row_key, self.table.row_key])
        *equal, last = names[:self.rng.randint(1, len(names))]
        terms = [self.membership(name, outer) if self.rng.random() < 0.15
                 else self.comparison(name, outer, ["=", "=", "IS"]) for name in equal]
        return terms + [self.term(last, outer) for _ in range(self.rng.choice([1, 1, 2]))]

    def condition(self, outer=()):
        terms = self.prefix(outer) if self.rng.random() < 0.5 else []
        while not terms or self.rng.random() < 0.2:
            terms.append(self.term(self.column(), outer))
        self.rng.shuffle(terms)
        text = " AND ".join(terms)
        if self.rng.random() < 0.12:
            text += f" OR {self.condition(outer)}"
        return f"{OPTIMIZABLE}({text})"

    def where(self):
        return f"WHERE {self.condition()}" if self.rng.random() < 0.8 else ""

    def outputs(self):
        names = self.table.stored + ["position"]
        return ", ".join(f"t.{name}" for name in self.rng.choices(names, k=self.rng.randint(1, 3)))

    def terms(self):
        """An order that the table can often, but not always, serve without a sorter."""
        table = self.table
        key = [(name, False) for name in table.row_key]
        terms = self.rng.choice([table.terms + key] * 4 + [
            key, table.terms[1:] + key, [("position", False)], [(self.column(), False)] + key])
        terms = terms[:self.rng.randint(1, len(terms))]
        return [(term + collate(self.rng, 0.05), descending != (self.rng.random() < 0.1))
                for term, descending in terms]

    def limit(self):
        limit, offset = self.rng.choice([-1, 0, 1, 3, 10]), self.rng.choice([-2, 0, 1, 2, 7, 300])
        return f"LIMIT {self.constant(limit)} OFFSET {self.constant(offset)}"


class Queries(Expressions):
    """Each kind of query is a method that returns SQL, and options for Twins.query()."""

    def filtered(self):
        return f"SELECT {self.outputs()} FROM t {self.where()}", {}

    def partly_ordered(self):
        terms = self.terms()
        order = order_by(terms, self.rng.random() < 0.5)
        order += maybe(self.rng, 0.1, self.rng.choice([" NULLS FIRST", " NULLS LAST"]))
        return (f"SELECT {', '.join(term for term, _ in terms)} FROM t {self.where()}"
                f" ORDER BY {order} {maybe(self.rng, 0.5, self.limit())}",
                {"ordered": True, "form": alike})

    def page(self):
        whole = self.table.terms + [(name, False) for name in self.table.row_key]
        terms = self.rng.choice([whole, whole, self.terms() + whole, [("position", False)]])
        return (f"SELECT {self.outputs()} FROM t {self.where()}"
                f" ORDER BY {order_by(terms, self.rng.random() < 0.5)} {self.limit()}",
                {"ordered": True})

    def next_page(self):
        """Rows from a place in the order, as applications ask for them."""
        table = self.table
        whole = table.terms + [(name, False) for name in table.row_key]
        (first, _), (second, _) = whole[:2]
        one, two = self.constant(self.near(first[0])), self.operand(table.row_key[0])
        condition, terms = self.rng.choice([
            (f"{first} = {one}", whole[1:]),
            (f"{first} IN ({TWO_SPELLINGS})", whole),
            (f"{first} = {self.rng.choice(['+', ''])}CAST({one} AS NUMERIC)", whole[1:]),
            (f"({first}, {second}) {self.rng.choice('<>')} ({one}, {two})", whole)])
        return (f"SELECT position FROM t WHERE {OPTIMIZABLE}({condition})"
                f" ORDER BY {order_by(terms, self.rng.random() < 0.5)}"
                f" LIMIT 20 OFFSET {self.rng.randrange(3)}", {"ordered": True})

    def unordered_page(self):
        sql = f"SELECT {self.outputs()} FROM t {{}} {self.limit()}"
        return sql.format(""), {"ordered": True, "twin_sql": sql.format("ORDER BY position")}

    def distinct(self):
        terms = self.terms()
        self.rng.shuffle(terms)
        order = maybe(self.rng, 0.4, f"ORDER BY {order_by(terms)}")
        return (f"SELECT DISTINCT {', '.join(term for term, _ in terms)} FROM t {self.where()}"
                f" {order}", {"ordered": bool(order), "form": alike})

    def grouped(self):
        terms = self.terms()
        self.rng.shuffle(terms)
        groups = ", ".join(term for term, _ in terms)
        order = maybe(self.rng, 0.5, f"ORDER BY {order_by(terms, self.rng.random() < 0.5)}")
        return (f"SELECT {groups}, count(*), sum(position) FROM t {self.where()}"
                f" GROUP BY {groups} {order}", {"ordered": bool(order), "form": alike})

    def aggregate(self):
        call = self.rng.choice(["min({})", "max({})", "count(DISTINCT {})", "count(*)"])
        return (f"SELECT {call.format(self.column() + collate(self.rng, 0.1))} FROM t"
                f" {self.where()}", {"form": alike})

    def join(self):
        joins = ["j, t", "j CROSS JOIN t", "t CROSS JOIN j", "j LEFT JOIN t", "t LEFT JOIN j"]
        joins += ["j RIGHT JOIN t", "t FULL JOIN j"] * (HOST >= (3, 40))
        tables = self.rng.choice(joins)
        condition = self.condition([f"j.{name}" for name in JOINED])
        return f"SELECT j.rowid, {self.outputs()} FROM {tables} ON {condition}", {}

    def self_join(self):
        outer = [f"o.{name}" for name in self.table.stored + ["position"]]
        first = self.rng.randrange(40)
        return (f"SELECT o.position, count(t.position), sum(t.position) FROM t AS o"
                f" {self.rng.choice(['', 'CROSS', 'LEFT'])} JOIN t ON {self.condition(outer)}"
                f" WHERE o.position BETWEEN {first} AND {first + 3} GROUP BY 1", {})

    def three_tables(self):
        """SQLite derives constraints on t from those on the others."""
        name, link = self.column(), self.joined()
        first, second = (self.rng.choice([",", "CROSS JOIN", "LEFT JOIN"]) for _ in range(2))
        return (f"SELECT j.rowid, count(*), sum(o.position), sum(t.position) FROM j"
                f" {first} t AS o ON {OPTIMIZABLE}(o.{name} = j.{link}) AND o.position < 30"
                f" {second} t ON {OPTIMIZABLE}(t.{name} = o.{name}) AND {self.condition()}"
                f" GROUP BY 1", {})

    def nested(self):
        """SQLite flattens such subqueries, or moves conditions and limits into them."""
        columns = ", ".join(f"{name} AS {name}" for name in self.table.stored + ["position"])
        inner = f"SELECT {columns} FROM t {self.where()}" + self.rng.choice(
            ["", " ORDER BY position", f" ORDER BY position DESC {self.limit()}"])
        return (f"SELECT {self.outputs()} FROM ({inner}) AS t {maybe(self.rng, 0.6, self.where())}"
                f" ORDER BY position {maybe(self.rng, 0.5, 'DESC')} {self.limit()}",
                {"ordered": True})

    def windowed(self):
        terms = self.terms()
        cut = self.rng.randrange(len(terms))
        window = (f"PARTITION BY {', '.join(term for term, _ in terms[:cut])}" * (cut > 0)
                  + f" ORDER BY {order_by(terms[cut:], self.rng.random() < 0.5)}")
        return (f"SELECT position, rank() OVER w, sum(position) OVER w FROM t {self.where()}"
                f" WINDOW w AS ({window}) ORDER BY 1 {self.limit()}", {"ordered": True})

    def correlated(self):
        condition = self.condition([f"j.{name}" for name in JOINED])
        inner = self.rng.choice([
            "(SELECT count(*) FROM t WHERE {})", "(SELECT max(position) FROM t WHERE {})",
            "(SELECT min(position) FROM t WHERE {})", "EXISTS (SELECT 1 FROM t WHERE {})",
            "(SELECT position FROM t WHERE {} ORDER BY position DESC LIMIT 1 OFFSET 1)",
            f"{self.joined()} IN (SELECT {self.column()} FROM t WHERE {{}})"])
        return f"SELECT rowid, {inner.format(condition)} FROM j", {}

    def compound(self):
        operator = self.rng.choice(["UNION ALL", "UNION ALL", "UNION", "EXCEPT", "INTERSECT"])
        arms = f" {operator} ".join(f"SELECT position FROM t {self.where()}" for _ in range(2))
        if self.rng.random() < 0.4:
            return f"SELECT count(*) FROM ({arms} {self.limit()})", {}
        return f"{arms} ORDER BY 1 {maybe(self.rng, 0.5, 'DESC')} {self.limit()}", {"ordered": True}

    def counted(self):
        name, (term, _) = self.table.ordered[0], self.table.terms[0]
        low, high = self.constant(self.near(name)), self.constant(self.near(name))
        return (f"SELECT librarysort_count('t', {low}, {high})",
                {"twin_sql": f"SELECT count(*) FROM t WHERE {term} BETWEEN {low} AND {high}"})

    def any(self):
        sql, options = self.rng.choice([
            self.filtered, self.filtered, self.partly_ordered, self.page, self.page,
            self.next_page, self.next_page, self.unordered_page, self.distinct, self.grouped,
            self.aggregate, self.join, self.join, self.self_join, self.three_tables, self.nested,
            self.windowed, self.correlated, self.compound, self.counted])()
        return {"sql": sql, "bindings": self.bindings, **options}
