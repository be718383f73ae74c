"""The sorting functions over every kind of frame, against Python's stable sort and median."""
import itertools
import json
import random
import statistics
import unittest

from support import EXTENSION, HOST, TINY_EXTENSION
from test_sort import filled

BOUNDS = ["UNBOUNDED PRECEDING", "5 PRECEDING", "1 PRECEDING", "CURRENT ROW", "1 FOLLOWING",
          "4 FOLLOWING", "UNBOUNDED FOLLOWING"]
EXCLUSIONS = ["NO OTHERS", "CURRENT ROW", "GROUP", "TIES"]
CALLS = ["librarysort(a)", "librarysort_by(id, a, 'DESC')", "librarysort_by(id, a, 'LIMIT 2')",
         "librarysort_concat(id + 0 * a, '-', a)", "librarysort_median(a)",
         "librarysort_percentile_disc(a, 50)", "librarysort(a, 'DISTINCT')",
         "librarysort_by(a, id % 7, 'DISTINCT LIMIT 3')"]


def frames():
    """All that SQLite accepts. Those such as `1 PRECEDING AND 5 PRECEDING` are inverted."""
    def side(bound):
        return ["PRECEDING", "ROW", "FOLLOWING"].index(bound.split()[1])
    for unit, start, end, exclusion in itertools.product(["ROWS", "RANGE", "GROUPS"], BOUNDS[:-1],
                                                         BOUNDS[1:], EXCLUSIONS):
        if side(start) <= side(end):
            yield f"{unit} BETWEEN {start} AND {end} EXCLUDE {exclusion}"


def expected(ids, values):
    """What CALLS give for a frame of these rows."""
    def key(i):
        return values[i] is not None, values[i] or 0
    rising = sorted(ids, key=key)
    present = [i for i in rising if values[i] is not None]
    return [[values[i] for i in rising], sorted(ids, key=key, reverse=True), rising[:2],
            "-".join(map(str, present)) or None,
            statistics.median(values[i] for i in present) if present else None,
            statistics.median_low(values[i] for i in present) if present else None,
            list(dict.fromkeys(values[i] for i in rising)),
            list(dict.fromkeys(values[i] for i in sorted(ids, key=lambda i: i % 7)))[:3]]


def parsed(results):
    return [*map(json.loads, results[:3]), *results[3:6], *map(json.loads, results[6:])]


class Frames(unittest.TestCase):
    def test_every_kind_of_frame(self):
        """SQLite's own sum(), of one bit a row, says which rows each frame holds."""
        rng = random.Random(1)
        times = sorted(rng.randrange(25) for _ in range(20))
        rows = [(rng.choice([None, 1, 2, 3, 4]), time) for time in times]
        values = [None] + [a for a, _ in rows]
        builds = [filled(rows), filled(rows, TINY_EXTENSION)]
        for frame, clause in itertools.product(frames(), ["", "FILTER (WHERE id % 3)"]):
            calls = ", ".join(f"{call} {clause} OVER w" for call in ["sum(1 << id)", *CALLS])
            partition = rng.choice(["", "PARTITION BY id > 6"])
            query = f"SELECT {calls} FROM t WINDOW w AS ({partition} ORDER BY b {frame})"
            for bits, *results in rng.choice(builds).execute(query):
                ids = [i for i in range(len(values)) if (bits or 0) >> i & 1]
                self.assertEqual(parsed(results), expected(ids, values), query)

    def test_wide_frames_on_every_shape_of_input(self):
        rng = random.Random(2)
        for extension, size, width in [(EXTENSION, 4000, 1500), (TINY_EXTENSION, 900, 300)]:
            for shape in [lambda i: i, lambda i: -i, lambda i: 7, lambda i: i % 2,
                          lambda i: abs(i % 700 - 350), lambda i: rng.randrange(1000)]:
                values = [None] + [shape(i) for i in range(size)]
                db = filled([(a, None) for a in values[1:]], extension)
                query = (f"SELECT id, {CALLS[2]} OVER w, {CALLS[4]} OVER w, {CALLS[7]} OVER w "
                         "FROM t WINDOW w AS "
                         f"(ORDER BY id ROWS BETWEEN {width} PRECEDING AND {width // 3} FOLLOWING)")
                for row, least, median, distinct in db.execute(query).fetchall()[::97]:
                    ids = range(max(row - width, 1), min(row + width // 3, size) + 1)
                    self.assertEqual([json.loads(least), median, json.loads(distinct)],
                                     [expected(ids, values)[call] for call in (2, 4, 7)])

    def test_keys_that_differ_only_late(self):
        rng = random.Random(3)
        for extension, shared in [(EXTENSION, 240), (TINY_EXTENSION, 14)]:
            keys = ["k" * rng.randrange(shared - 14, shared + 4) + rng.choice(["", "a", "z"])
                    for _ in range(400)]
            db = filled([(key, None) for key in keys], extension)
            query = "SELECT id, librarysort_by(id - 1, a) OVER (ROWS 99 PRECEDING) FROM t"
            for row, ours in db.execute(query):
                ids = range(max(row - 100, 0), row)
                self.assertEqual(json.loads(ours), sorted(ids, key=keys.__getitem__))

    def test_a_frame_that_shrinks_to_nothing(self):
        values = random.Random(4).choices(range(300), k=600)
        query = ("SELECT librarysort_median(a) OVER w, librarysort(a, 'DISTINCT LIMIT 2') OVER w "
                 "FROM t WINDOW w AS (ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING)")
        rows = filled([(a, None) for a in values]).execute(query)
        self.assertEqual([(median, json.loads(least)) for median, least in rows],
                         [(statistics.median(values[i:]), sorted(set(values[i:]))[:2])
                          for i in range(600)])

    def test_limit_forgets_nothing_that_a_frame_needs_later(self):
        """Thousands of rows arrive before SQLite first takes one back, or asks for a value."""
        size = 15000
        db = filled([(i, None) for i in range(size)])
        window = "librarysort(a, 'LIMIT 1') OVER (ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING)"
        db.executescript(f"""CREATE VIEW v AS SELECT {window} AS least FROM t;
            CREATE TABLE log(least);
            CREATE TABLE fire(x);
            CREATE TRIGGER r AFTER INSERT ON fire BEGIN INSERT INTO log SELECT * FROM v; END;
            INSERT INTO fire VALUES (1);""")
        for source in ["v", "log"]:
            rows = db.execute(f"SELECT * FROM {source}").fetchall()
            self.assertTrue(rows == [(f"[{i}]",) for i in range(size)], source)
        growing = "SELECT librarysort(a, 'DESC LIMIT 1') OVER (ORDER BY a / 14000) FROM t"
        self.assertEqual(set(db.execute(growing)), {("[13999]",), ("[14999]",)})

    def test_json_arguments_nest_on_hosts_that_can_pass_them(self):
        db = filled([(2, None), (1, None)])
        rows = db.execute("SELECT librarysort(json_array(a)) OVER (ROWS 1 PRECEDING) FROM t")
        nested = ["[[2]]", "[[1],[2]]"] if HOST >= (3, 39, 1) else ['["[2]"]', '["[1]","[2]"]']
        self.assertEqual([array for array, in rows], nested)

    def test_arguments_of_every_kind_come_from_the_frame(self):
        db = filled([(i * 7 % 10, i // 2) for i in range(12)])
        for argument in ["sum(a)", "b + 1", "CASE WHEN b % 2 THEN b ELSE max(a) END",
                         "(SELECT count(*) FROM t AS u WHERE u.a < t.b)"]:
            query = (f"SELECT {argument}, librarysort({argument}) OVER w, librarysort(b) OVER w "
                     "FROM t GROUP BY b WINDOW w AS (ORDER BY b ROWS 2 PRECEDING)")
            values, arrays, _ = zip(*db.execute(query))
            self.assertEqual([json.loads(array) for array in arrays],
                             [sorted(values[max(i - 2, 0):i + 1]) for i in range(6)], argument)
