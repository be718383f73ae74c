"""What EXPLAIN QUERY PLAN shows: readable searches, sound join orders, and no needless sorter."""
import re
import unittest

from support import HOST, connect


class Plans(unittest.TestCase):
    def setUp(self):
        self.db = connect()
        self.addCleanup(self.db.close)
        self.db.executescript("""
            CREATE VIRTUAL TABLE t USING librarysort(
              name TEXT PRIMARY KEY, game TEXT, score INTEGER, note, ORDER BY game, score DESC);
            CREATE VIRTUAL TABLE w USING librarysort(game TEXT, score INTEGER,
              place AS (rank() OVER (PARTITION BY game ORDER BY score)), ORDER BY game, score);
            CREATE TABLE n(id INTEGER PRIMARY KEY, name TEXT);""")

    def plan(self, sql):
        rows = self.db.execute(f"EXPLAIN QUERY PLAN {sql}", [1] * sql.count("?"))
        return "\n".join(row[3] for row in rows)

    def searches(self, sql):
        return re.findall(r"VIRTUAL TABLE INDEX \d+:(.*) #", self.plan(sql))

    def test_text(self):
        for clauses, text in {
            "": "scan by order",
            "WHERE note = ?": "scan by order",
            "ORDER BY position DESC": "scan by order backwards",
            "ORDER BY name": "scan by key",
            "ORDER BY game DESC, note": "scan by order backwards sorting ties",
            "WHERE name = ? AND game = ? ORDER BY score": "search by key (name=?)",
            "WHERE name = ?": "search by key (name=?)",
            "WHERE name GLOB 'a*'": "search by key (name>=? AND name<?)",
            "WHERE game = ? AND score > ?": "search by order (game=? AND score>?)",
            "WHERE game IS ? AND score IS NULL": "search by order (game IS ? AND score IS NULL)",
            "WHERE game = ? COLLATE NOCASE": "scan by order",
            "WHERE game < ? AND position <= ?": "search by order (game<? AND position<=?)",
            "WHERE game IN (?, ?)": "search by order (game IN (?))" if HOST >= (3, 38)
                                    else "search by order (game=?)",
            "LIMIT ? OFFSET ?": "scan by order" + " jumping to OFFSET" * (HOST >= (3, 46, 1)),
            "WHERE note = ? LIMIT ? OFFSET ?": "scan by order",
        }.items():
            with self.subTest(clauses):
                self.assertEqual(self.searches(f"SELECT * FROM t {clauses}"), [text])

    def test_no_sorter(self):
        queries = [f"SELECT * FROM t {clauses}" for clauses in [
            "ORDER BY game", "ORDER BY game, score DESC, name", "ORDER BY game DESC, score",
            "ORDER BY position", "ORDER BY game DESC, position DESC", "ORDER BY name DESC",
            "WHERE game = ? ORDER BY score", "WHERE game = ? AND score < ? ORDER BY position",
            "WHERE position > ? ORDER BY game", "WHERE position = ? ORDER BY note"]]
        queries += [f"SELECT * FROM w {clauses}" for clauses in [
            "ORDER BY game, place", "WHERE game = ? ORDER BY place DESC",
            "WHERE game = ? AND place < ? ORDER BY place, rowid",
            "WHERE game = ? AND place > ? ORDER BY place, rowid DESC",
            "WHERE game = ? ORDER BY place, position"]]
        queries += ["SELECT game, count(*) FROM t GROUP BY game",
                    "SELECT score, count(*) FROM t WHERE game = ? GROUP BY score",
                    "SELECT game, score FROM t GROUP BY game, score ORDER BY game, score DESC",
                    "SELECT DISTINCT game FROM t ORDER BY game",
                    "SELECT sum(score) OVER (ORDER BY game, score DESC) FROM t"]
        if HOST >= (3, 38):
            queries += ["SELECT * FROM t WHERE game IN (?, ?) ORDER BY game DESC, score",
                        "SELECT * FROM t WHERE position IN (?, ?) ORDER BY position DESC"]
        if HOST >= (3, 54, 1):
            queries += ["SELECT DISTINCT score, game FROM t",
                        "SELECT count(*) FROM t GROUP BY score, game"]
        for sql in queries:
            with self.subTest(sql):
                self.assertNotIn("TEMP B-TREE", self.plan(sql))

    def test_other_orders_need_a_sorter(self):
        for order in "score", "score, game", "game COLLATE NOCASE", "game NULLS LAST", "note":
            with self.subTest(order):
                self.assertIn("TEMP B-TREE", self.plan(f"SELECT * FROM t ORDER BY {order}"))

    def test_joins_choose_lookups(self):
        for tables, condition, searches in [
            (("t", "n"), "t.name = n.name", ["search by key (name=?)"]),
            (("t", "n"), "t.game = n.name", ["search by order (game=?)"]),
            (("t", "n"), "t.score = n.id", ["scan by order"]),
            (("t a", "t b"), "a.note = b.name", ["scan by order", "search by key (name=?)"]),
            (("t a", "t b"), "a.name = ? AND b.game = a.game AND b.score > a.score",
             ["search by key (name=?)", "search by order (game=? AND score>?)"]),
        ]:
            for first, second in tables, tables[::-1]:
                sql = f"SELECT * FROM {first}, {second} WHERE {condition}"
                with self.subTest(sql):
                    self.assertEqual(self.searches(sql), searches)
