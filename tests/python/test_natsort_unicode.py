"""NATSORT_UNICODE is one total order, and never changes. tests/unicode shows that it is right."""
import random
import unittest

from unicode_texts import (PINNED, PINNED_DIGEST, STRAYS, THEMES, by_comparison, by_key, digest,
                           loaded, random_texts)


def random_bytes(rng, count):
    alphabets = [[letter.encode() for letter in theme] + rng.sample(STRAYS, 3) for theme in THEMES]
    alphabets.append([bytes([byte]) for byte in range(256)])
    return sorted({b"".join(rng.choices(rng.choice(alphabets), k=rng.choice([1, 2, 3, 5, 60])))
                   for _ in range(count)})


class TotalOrder(unittest.TestCase):
    def test_every_pair_compares_as_its_keys_do(self):
        db = loaded(by_key(random_bytes(random.Random(1), 500)))
        wrong = db.execute("""SELECT hex(a.x), hex(b.x) FROM w a, w b
            WHERE (a.x < b.x COLLATE NATSORT_UNICODE) != (a.rowid < b.rowid)
               OR (+a.x = +b.x COLLATE NATSORT_UNICODE) != (a.rowid = b.rowid)""")
        self.assertEqual(wrong.fetchmany(3), [])

    def test_more_marks_than_a_cluster_holds(self):
        rng = random.Random(2)
        texts = ["ậ" + "\u0301" * rng.randrange(25, 40) + tail
                 for tail in random_texts(rng, 1000, THEMES[:1])]
        self.assertTrue(by_key(texts) == by_comparison(texts))

    def test_a_table_keeps_that_order_and_gives_the_bytes_back(self):
        texts = random_bytes(random.Random(3), 6000)
        expected = by_comparison(texts)
        db = loaded(texts)
        for direction, step in ("ASC", 1), ("DESC", -1):
            db.execute("CREATE VIRTUAL TABLE t USING librarysort(x TEXT, "
                       f"ORDER BY x COLLATE NATSORT_UNICODE {direction})")
            db.execute("INSERT INTO t SELECT x FROM w")
            rows = db.execute("SELECT CAST(x AS BLOB) FROM t ORDER BY position")
            self.assertTrue([x for x, in rows] == expected[::step])
            db.execute("DROP TABLE t")

    def test_the_order_is_the_released_one(self):
        self.assertEqual(digest(by_key(PINNED)), PINNED_DIGEST)
