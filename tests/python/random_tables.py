"""Random declarations, and awkward values to fill them with."""
import math

NUMBERS = [0, 1, -1, 2, 5, 10, 127, 128, -129, 2**31, 2**53 - 1, 2**53, 2**53 + 1, -2**53 - 1,
           2**62, 2**63 - 1, -2**63, 0.0, -0.0, 1.0, 2.0, 5.0, 0.5, -0.5, 2.5, 0.1, 1e15, 1e-300,
           2.0**53, 2.0**53 + 2, 2.0**63, -2.0**63, -2.0**64, 1e300, math.inf, -math.inf]
NUMERIC_TEXT = ["0", "1", "2", "5", "05", "5.0", " 5", "5 ", "+5", "-1", ".5", "5.", "2.5", "1e1",
                "1E1", "10", "9", "-0.0", "9007199254740993", "9223372036854775808", "1e999"]
TEXT = ["", " ", "-", ".", "!", "5x", "1e", "0x10", ":", "@", "[", "_", "%", "a", "A", "a ", "a  ",
        "a\t", "ab", "aB", "Ab", "abc", "a%", "a_c", "a*", "b", "B", "z", "Z", "a1", "A2", "a2",
        "a02", "a10", "Inf", "it's", "a\0", "a\0b", "a\0c", "a\1", "\x7f", "é", "É", "ÿ", "Ā", "aĀ",
        "\ufffd", "\U00010000"]
BLOBS = [b"", b"\0", b"\0\0", b"\1", b"5", b"a", b"ab", b"a\0", b"\xff", b"\xff\xff"]
AWKWARD = [None] * 6 + NUMBERS + NUMERIC_TEXT + TEXT + BLOBS
# Around the sizes at which keys and payloads leave their cells, in the tiny and the real build.
LONG_SIZES = [19, 21, 23, 38, 235, 237, 239, 518, 3000]
# Not the largest integer, after which rowids are random, nor the least, which an ordinary table
# fails to find by its value as a real.
ROWIDS = [None, 0, -1, 1 - 2**63, 2**53 + 1, 2**62, 7.0, "8", " 9 ", "1e1"]
NOT_ROWIDS = [2.5, "x", b"1"]

TYPES = ["", "", "INTEGER", "INT", "TEXT", "TEXT", "VARCHAR(8)", "REAL", "DECIMAL(10,2)", "BLOB"]
COLLATIONS = ["BINARY", "NOCASE", "RTRIM", "NATSORT", "NATSORT_UNICODE"]


def long_value(rng):
    text = "k" * rng.choice(LONG_SIZES) + rng.choice(["", "", " ", "a", "A", "b", "9", "10"])
    return text.encode() if rng.random() < 0.2 else text


def spelled_number(rng):
    n = rng.choice([1, 5, 10, 12, 100, 125, 1250, 999, 123456789012345, -12, rng.randrange(200)])
    return rng.choice([n, n, n, n / 1, n / 8, str(n), f"{n:05}", f" {n:+} ", f"{n / 8}", f"{n}x",
                       f"{n:.15e}", f"{n}0E-1", f"{n - 1}.{'9' * 20}", f"{n}.{'0' * 20}1"])


# Each column draws most of its values from one of these.
SOURCES = [
    lambda rng: rng.choice(AWKWARD),
    lambda rng: rng.choice(AWKWARD),
    lambda rng: rng.choice(NUMBERS),
    lambda rng: rng.choice(NUMERIC_TEXT + TEXT),
    lambda rng: rng.randrange(4),
    lambda rng: rng.randrange(-50, 1000),
    lambda rng: rng.randrange(-40, 40) / 4,
    lambda rng: "".join(rng.choices("abAB 019", k=rng.randrange(5))),
    long_value,
    spelled_number,
]


def maybe(rng, chance, text):
    return text if rng.random() < chance else ""


def collate(rng, chance):
    return maybe(rng, chance, f" COLLATE {rng.choice(COLLATIONS)}")


class Table:
    """A random declaration. `terms` is its order, as pairs of an expression and `is descending`."""

    def __init__(self, rng):
        self.rng = rng
        self.names = list("abcd"[:rng.randint(1, 4)])
        self.sources = {name: rng.choice(SOURCES) for name in self.names}
        kind = rng.choice(["rowid", "alias", "key", "key"])
        self.alias = rng.choice(self.names) if kind == "alias" else None
        self.key = self.some_names() if kind == "key" else []
        self.row_key = self.key or [self.alias or "rowid"]
        self.stored = self.names + ["rowid"] * (kind == "rowid")
        self.types = {name: rng.choice(TYPES) for name in self.names}
        self.columns = ", ".join(map(self.define, self.names))
        if len(self.key) > 1:
            self.columns += f", PRIMARY KEY ({', '.join(self.key)})"
        self.options = ""
        self.terms = [(name, False) for name in (self.names[:1] if kind == "rowid"
                                                 else self.row_key)]
        if rng.random() < 0.8:
            self.terms = [(name + collate(rng, 0.2), rng.random() < 0.4)
                          for name in self.some_names()]
            self.options = f", ORDER BY {order_by(self.terms)}"
        self.options += maybe(rng, 0.5, f", epsilon={rng.choice([0.05, 0.3, 1, 4])}")
        self.ordered = [term[0] for term, _ in self.terms]

    def some_names(self):
        return self.rng.sample(self.names, min(len(self.names), self.rng.choice([1, 1, 2, 2, 3])))

    def define(self, name):
        if name == self.alias:
            return f"{name} INTEGER PRIMARY KEY"
        declared, is_key = self.types[name], self.key == [name]
        return (f"{name} {'BIGINT' if is_key and declared == 'INTEGER' else declared}"
                + maybe(self.rng, 0.2, " NOT NULL") + collate(self.rng, 0.3)
                + " PRIMARY KEY" * is_key)

    def is_numeric(self, name):
        return name == self.alias or self.types.get(name, "INT").startswith(("INT", "REAL", "DEC"))

    def value(self, name):
        is_odd = self.rng.random() < 0.1
        if name in ("rowid", self.alias):
            return self.rng.choice(ROWIDS) if is_odd else self.rng.randrange(-20, 2000)
        if name == "position":
            near = self.rng.randrange(-1, self.rng.choice([8, 60, 600]))
            return self.rng.choice([near, near, near, float(near), near + 0.5, str(near)])
        return self.rng.choice(AWKWARD) if is_odd else self.sources[name](self.rng)


def order_by(terms, reverse=False):
    return ", ".join(term + " DESC" * (descending != reverse) for term, descending in terms)
