"""Values of every size around the limits at which keys and payloads leave their cells."""
import unittest

from support import EXTENSION, TINY_EXTENSION
from twins import Twins

# KEY_INLINE and PAYLOAD_INLINE, less any header, then sizes of several pages.
SIZES = {TINY_EXTENSION: range(50),
         EXTENSION: [0, *range(224, 246), *range(504, 526), 4096, 70_000]}
TABLES = [  # columns, order, primary key
    ("k, v", "k", []),
    ("k, v", "v DESC, k", []),
    ("k COLLATE NOCASE, v", "k DESC", []),
    ("k COLLATE NATSORT PRIMARY KEY, v", "k", ["k"]),
    ("k PRIMARY KEY, v", "v", ["k"]),
    ("k, v, PRIMARY KEY (v, k)", "k", ["v", "k"]),
]


def values(sizes):
    """Pairs that differ only in their last byte, and blobs whose bytes keys must escape."""
    for size in sizes:
        yield from ["x" * size + "b", "x" * size + "A", bytes(size // 2) + b"\xff" * (size % 2)]


class Sizes(unittest.TestCase):
    def exercise(self, twins, keys):
        for key, value in zip(keys, reversed(keys)):
            twins.write("INSERT INTO t(k, v) VALUES (?, ?)", [key, value])
        twins.compare_all("k, v")
        for key in keys:
            absent = key + key[-1:]
            twins.query("SELECT position FROM t WHERE k IN (?, ?)", [key, absent])
            twins.query("SELECT min(position), max(position) FROM t WHERE k > ?", [key])
            twins.query("SELECT count(*) FROM t WHERE v <= ?", [absent])
        for change in ["UPDATE t SET v = k", "UPDATE t SET v = substr(v, 2) WHERE position % 2",
                       "UPDATE t SET k = '+' || hex(k)", "DELETE FROM t WHERE position % 3",
                       "DELETE FROM t"]:
            twins.write(change)
            twins.compare_all("k, v")

    def test_as_keys_and_as_payload(self):
        for extension, sizes in SIZES.items():
            for columns, order, key in TABLES:
                with self.subTest(extension=extension, columns=columns, order=order):
                    twins = Twins(columns, order, key, f", ORDER BY {order}", extension)
                    self.addCleanup(twins.close)
                    self.exercise(twins, list(values(sizes)))
