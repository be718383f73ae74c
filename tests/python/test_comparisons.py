"""Every affinity against every other, over numbers in many spellings."""
import itertools
import unittest

from random_sql import JOINED
from support import HOST, TINY_EXTENSION
from twins import OPTIMIZABLE, Twins

VALUES = [None, 0, "0", "1e-999", 5, 5.0, "5", "05", " +5.0 ", "0.5e1", "4." + "9" * 20, "5x", 50,
          "50", "-5", 0.1 + 0.2, "0.3", 2**53, 2**53 + 1, str(2**53 + 1), "-", "a", b"5"]
ORDERS = ["k", "k DESC", "k COLLATE NOCASE", "k COLLATE RTRIM DESC", "k COLLATE NATSORT",
          "k COLLATE NATSORT_UNICODE"]


class Comparisons(unittest.TestCase):
    def compare(self, twins, term):
        for column in JOINED:
            for operator in "=", "<", ">=":
                twins.query(f"SELECT j.rowid, count(*), sum(tag) FROM j CROSS JOIN t"
                            f" ON {OPTIMIZABLE}({term} {operator} j.{column}) GROUP BY 1")
            twins.query(f"SELECT rowid, (SELECT tag FROM t WHERE {OPTIMIZABLE}({term} = j.{column})"
                        " ORDER BY tag DESC LIMIT 1 OFFSET 1) FROM j")
            if HOST >= (3, 38):
                twins.query(f"SELECT tag FROM t WHERE {term} IN (SELECT {column} FROM j)")
        for value in VALUES:
            twins.query(f"SELECT tag FROM t WHERE {term} = ? ORDER BY tag", [value], ordered=True)

    def test_literals_joins_and_lists(self):
        for declared, order in itertools.product(["INTEGER", "REAL", "TEXT", ""], ORDERS):
            twins = Twins(f"k {declared}, tag INTEGER", f"{order}, tag", (),
                          f", ORDER BY {order}, tag", TINY_EXTENSION)
            self.addCleanup(twins.close)
            twins.write(f"CREATE TABLE j({', '.join(map(' '.join, JOINED.items()))})")
            for number, value in enumerate(VALUES):
                twins.write("INSERT INTO j VALUES (?1, ?1, ?1, ?1, ?1, ?1)", [value])
                twins.write("INSERT INTO t(k, tag) VALUES (?1, ?2), (?1, -?2)", [value, number])
            self.compare(twins, order.replace(" DESC", ""))

    def test_each_column_of_a_listed_row_keeps_its_own_collation(self):
        collations = ["BINARY", "NOCASE", "RTRIM"]
        for first, second, order in itertools.product(collations, repeat=3):
            for declared in "TEXT", "NUMERIC":
                columns = f"a {declared} COLLATE {first}, b {declared} COLLATE {second}"
                twins = Twins(columns, f"b COLLATE {order}", (), f", ORDER BY b COLLATE {order}")
                self.addCleanup(twins.close)
                twins.write("INSERT INTO t(a, b) VALUES ('x', 'y'), ('x', 'Y'), ('x', 'y ')")
                twins.query(f"SELECT b FROM t WHERE {OPTIMIZABLE}((a, b) IN (SELECT 'x', 'y'))")

    def test_a_prefix_whose_last_byte_is_the_highest_in_utf8(self):
        letters = "ÿпみ\U0001f63f"
        for encoding, collation in itertools.product(["UTF-8", "UTF-16le", "UTF-16be"],
                                                     ["BINARY", "NOCASE"]):
            twins = Twins(f"k TEXT COLLATE {collation}", "k", (), ", ORDER BY k", encoding=encoding)
            self.addCleanup(twins.close)
            for letter in letters + "aéん":
                twins.write("INSERT INTO t(k) VALUES (?)", [letter + "x"])
            for letter in letters:
                for test in f"GLOB '{letter}*'", f"LIKE '{letter}%'":
                    self.assertEqual(twins.query(f"SELECT k FROM t WHERE k {test}"),
                                     [(letter + "x",)])

    def test_a_whole_real_that_sqlite_holds_as_an_integer(self):
        """Such a value, once read as text, says that it is text."""
        twins = Twins("k TEXT, r REAL", "k", (), ", ORDER BY k")
        self.addCleanup(twins.close)
        twins.write("INSERT INTO t(k, r) VALUES ('.5', 0), ('-1', 0), ('0', 0), ('a', 0)")
        for operator in "=", "<", "<=", ">", ">=":
            twins.query(f"SELECT k FROM t WHERE r = 0 AND k {operator} r")
