"""The sorting aggregates on seeded random rows, against ORDER BY and Python's own arithmetic."""
import csv
import itertools
import json
import math
import os
import random
import re
import sqlite3
import statistics
import struct
import unittest
from fractions import Fraction

from support import EXTENSION, TINY_EXTENSION, connect

EDGES = [None, 0, 0.0, 1, 1.0, -1, 2.5, -2.5, 2**53, 2**53 + 1, 2.0**53, 2**63 - 1, 2.0**63,
         -2**63, -2.0**63, 1e300, math.inf, -math.inf, 5e-324, "", " ", "1",
         b"", b"\0", b"\1", b"a", b"\xff"]
COLLATIONS = ["BINARY", "NOCASE", "RTRIM", "NATSORT", "NATSORT_UNICODE"]
PIECES = ["a", "A", "b", "_", " ", "0", "1", "9", "10", "\1", "é", "\u0100", "\ue000", "\U00010000"]


def random_key(rng):
    kind = rng.randrange(6)
    if kind == 0:
        return rng.choice(EDGES)
    if kind == 1:
        return rng.randrange(-50, 50) * rng.choice([1, 0.5, 10**15])
    text = "".join(rng.choices(PIECES, k=rng.randrange(5)))
    return "long prefix " * rng.choice([1, 30]) + text if kind == 2 else text


def random_order(rng):
    """An order's text, and the same as it follows a term of ORDER BY."""
    parts = [rng.choice(["", *(f"COLLATE {name}" for name in COLLATIONS)]),
             rng.choice(["", "ASC", "DESC"]), rng.choice(["", "NULLS FIRST", "NULLS LAST"])]
    text = " ".join(rng.sample(parts, 3)).replace("COLLATE", rng.choice(["COLLATE", ""]))
    return rng.choice([text, text.lower()]), " ".join(parts)


def strict_json(text):
    def refuse(constant):
        raise ValueError(f"{constant} is not JSON")
    return json.loads(text, parse_constant=refuse)


def one(db, query, *parameters):
    (value,), = db.execute(query, parameters)
    return value


def filled(rows, extension=EXTENSION, encoding="UTF-8"):
    db = connect(extension=extension)
    db.execute(f"PRAGMA encoding = '{encoding}'")
    db.execute("CREATE TABLE t(id INTEGER PRIMARY KEY, a, b)")
    db.execute("BEGIN")
    db.executemany("INSERT INTO t(a, b) VALUES (?, ?)", rows)
    db.execute("COMMIT")
    return db


class Orders(unittest.TestCase):
    def compare(self, db, rng):
        (first, first_sql), (second, second_sql) = random_order(rng), random_order(rng)
        limit = rng.choice(["", "", "LIMIT 1", "LIMIT 7", "LIMIT 200"])
        for keys, order in [(f"a, '{first} {limit}'", f"a {first_sql}"),
                            (f"b, '{first}', a, '{limit} {second}'",
                             f"b {first_sql}, a {second_sql}")]:
            ids = [i for i, in db.execute(f"SELECT id FROM t ORDER BY {order}, id {limit}")]
            ours = one(db, f"SELECT librarysort_by(id, {keys}) FROM t")
            self.assertTrue(strict_json(ours) == ids, keys)
            ours = one(db, f"SELECT librarysort_concat(id, ' ', {keys}) FROM t")
            self.assertTrue(ours == " ".join(map(str, ids)), keys)

    def test_every_order_in_every_encoding(self):
        rng = random.Random(1)
        for encoding in ["UTF-8", "UTF-16le", "UTF-16be"]:
            for extension in [EXTENSION, TINY_EXTENSION]:
                rows = [(random_key(rng), rng.choice([None, 1, "x", "X"])) for _ in range(500)]
                db = filled(rows, extension, encoding)
                for _ in range(12):
                    self.compare(db, rng)

    def test_enough_rows_for_several_stacks(self):
        rng = random.Random(2)
        self.compare(filled([(random_key(rng), rng.randrange(3)) for _ in range(20000)]), rng)

    def test_limit_on_rising_and_falling_input(self):
        db = filled([(i // 3, None) for i in range(30000)])
        self.assertEqual(one(db, "SELECT librarysort_by(id, a, 'LIMIT 4') FROM t"), "[1,2,3,4]")
        self.assertEqual(one(db, "SELECT librarysort_by(id, a, 'DESC LIMIT 4') FROM t"),
                         "[29998,29999,30000,29995]")

    def test_groups_of_every_small_size(self):
        rng = random.Random(3)
        groups = [[rng.randrange(20) for _ in range(size)] for size in range(1, 70)]
        db = filled([(x, len(group)) for group in groups for x in group])
        ours = db.execute("SELECT librarysort(a), librarysort_median(a) FROM t GROUP BY b")
        self.assertEqual([(strict_json(array), median) for array, median in ours],
                         [(sorted(group), statistics.median(group)) for group in groups])

    def test_integers_and_what_may_come_after_them(self):
        """Integers and NULLs go a shorter way, until something else arrives."""
        rng = random.Random(9)
        for size, bits, last in itertools.product([0, 5, 16, 17, 1100], [2, 40, 64],
                                                  [7, None, 2**63 - 1, -2**63, 1.0, "x"]):
            values = [rng.getrandbits(bits) - 2**(bits - 1) for _ in range(size)]
            values[::9] = [rng.choice([x, None]) for x in values[::9]]
            db = filled([(a, None) for a in values + [last, 1]])
            text, order = random_order(rng)
            rows = db.execute(f"SELECT a FROM t ORDER BY a {order}, id")
            self.assertEqual(one(db, f"SELECT librarysort(a, '{text}') FROM t"),
                             json.dumps([a for a, in rows], separators=(",", ":")), text)

    def test_malformed_orders(self):
        db = connect()
        for order in ["DESCENDING", "ASC DESC", "NOCASE RTRIM", "COLLATE", "COLLATE DESC", "NULLS",
                      "FIRST", "NULLS FIRST NULLS FIRST", "LIMIT", "LIMIT 1.5", "LIMIT x", "3",
                      "LIMIT 1 LIMIT 1", "LIMIT3", "DISTINCT DISTINCT",
                      "DESC,", "DESC\0", b"DESC", 1, None]:
            with self.assertRaisesRegex(sqlite3.OperationalError, r"\[ASC\|DESC\].*librarysort_by"):
                one(db, "SELECT librarysort(1, ?)", order)


class Distinct(unittest.TestCase):
    def test_against_the_first_row_of_each_value(self):
        """The tiny build drops rows every few that it takes."""
        rng = random.Random(6)
        for encoding, extension in itertools.product(["UTF-8", "UTF-16le"],
                                                     [EXTENSION, TINY_EXTENSION]):
            values = [x for x in (random_key(rng) for _ in range(150)) if not isinstance(x, bytes)]
            db = filled([(rng.choice(values), random_key(rng)) for _ in range(500)], extension,
                        encoding)
            for _, key in itertools.product(range(8), "ab"):
                text, order = random_order(rng)
                collation = "".join(re.findall(r"COLLATE \w+", order))
                limit = rng.choice(["", "", "LIMIT 1", "LIMIT 7", "LIMIT 60"])
                firsts = db.execute(f"""SELECT a FROM (SELECT *, row_number() OVER (
                    PARTITION BY a {collation} ORDER BY {key} {order}, id) AS n FROM t)
                    WHERE n = 1 ORDER BY {key} {order}, id {limit}""")
                call = "librarysort(a" if key == "a" else "librarysort_by(a, b"
                ours = one(db, f"SELECT {call}, '{text} DISTINCT {limit}') FROM t")
                self.assertEqual(repr(strict_json(ours)), repr([a for a, in firsts]), (key, text))


class RealData(unittest.TestCase):
    def open(self, path):
        if not os.path.exists(path) and os.environ.get("CI") != "true":
            self.skipTest(f"{path} is not installed")
        return open(path, encoding="utf-8", newline="")

    def compare(self, values, collation):
        db = filled([(value, None) for value in values])
        ours = strict_json(one(db, "SELECT librarysort(a, ?) FROM t", collation))
        rows = db.execute(f"SELECT a FROM t ORDER BY a COLLATE {collation}, id")
        self.assertTrue(len(ours) > 10000 and ours == [a for a, in rows])

    def test_words_that_are_nearly_in_order(self):
        with self.open("/usr/share/dict/american-english-huge") as file:
            self.compare(file.read().splitlines(), "BINARY")

    def test_organisations_with_many_equal_names(self):
        with self.open("/usr/share/ieee-data/oui.csv") as file:
            self.compare([row["Organization Name"] for row in csv.DictReader(file)], "NOCASE")


class Rendering(unittest.TestCase):
    def render(self, values):
        return one(filled([(x, None) for x in values]), "SELECT librarysort_by(a, id) FROM t")

    def test_reals_read_back_exactly(self):
        rng = random.Random(4)
        reals = [x for x in struct.unpack("20000d", rng.randbytes(160000)) if not math.isnan(x)]
        reals += [rng.random() * 10.0**rng.randrange(-8, 20) for _ in range(10000)]
        for x in [2.0**e for e in range(-1074, 1024)] + [float(f"1e{e}") for e in range(-323, 309)]:
            reals += [math.nextafter(x, 0), x, math.nextafter(x, math.inf)]
        reals += [0.0, -0.0, math.inf, -math.inf, math.nextafter(math.inf, 0)]
        for real, read in zip(reals, strict_json(self.render(reals))):
            self.assertEqual(repr(read), repr(real))

    def test_short_decimals_stay_short(self):
        reals = [i / 100 for i in range(-2000, 2000)]
        self.assertTrue(self.render(reals) == json.dumps(reals, separators=(",", ":")))

    def test_integers_of_every_length(self):
        integers = [sign * (10**e + d) for e in range(19) for d in (-1, 0, 1) for sign in (1, -1)]
        integers += [2**63 - 1, -2**63]
        self.assertEqual(self.render(integers), json.dumps(integers, separators=(",", ":")))

    def test_every_character_at_every_offset(self):
        texts = ["x" * offset + chr(c) + "y" * (c % 11) for c in range(260) for offset in range(10)]
        self.assertTrue(strict_json(self.render(texts)) == texts)


class Percentiles(unittest.TestCase):
    def test_against_the_statistics_module(self):
        rng = random.Random(5)
        for size in [2, 3, 50, 2500, 20001]:
            for draw in [rng.random, lambda: rng.randrange(-3, 3), lambda: 1e15 + rng.random()]:
                values = [draw() for _ in range(size)]
                db = filled([(x, None) for x in values + [None]])
                cuts = [min(values), *statistics.quantiles(values, n=200, method="inclusive"),
                        max(values)]
                for cut in [0, 1, 50, 100, 199, 200, rng.randrange(200)]:
                    ours = one(db, "SELECT librarysort_percentile(a, ?) FROM t", cut / 2)
                    self.assertTrue(math.isclose(ours, cuts[cut], rel_tol=1e-15, abs_tol=1e-12),
                                    (size, cut, ours, cuts[cut]))

    def compare_discrete(self, db, rng, order):
        rows = db.execute(f"SELECT a FROM t WHERE a NOTNULL ORDER BY a {order}, id")
        ordered = [a for a, in rows]
        for percent in ["0", "100", "50", "99.9", f"{rng.random() * 100:.9f}"]:
            rank = max(math.ceil(Fraction(percent) * len(ordered) / 100), 1)
            ours = one(db, f"SELECT librarysort_percentile_disc(a, {percent}, ?) FROM t", order)
            self.assertEqual(repr(ours), repr(ordered[rank - 1]), (percent, order))

    def test_discrete_of_every_type_in_every_order(self):
        rng = random.Random(7)
        for encoding in ["UTF-8", "UTF-16le", "UTF-16be"]:
            db = filled([(random_key(rng), None) for _ in range(300)], EXTENSION, encoding)
            for collation, direction in itertools.product(COLLATIONS, ["ASC", "DESC"]):
                self.compare_discrete(db, rng, f"COLLATE {collation} {direction}")

    def test_discrete_of_rows_of_one_size(self):
        """Of these, only a few near the answer are sorted."""
        rng = random.Random(8)
        for draw in [lambda: 17 * 10**17 + rng.randrange(10**15), rng.random,
                     lambda: "".join(rng.choices("aAbB", k=4))]:
            db = filled([(draw(), None) for _ in range(5000)])
            self.compare_discrete(db, rng, "COLLATE NOCASE DESC")
