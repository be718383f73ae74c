"""Bound values act as on an ordinary table. JavaScript binds every number as a real."""
import unittest

from twins import OPTIMIZABLE, Twins

VALUES = [1, 1.0, "1", "1.0", b"1", 1.5, None, float("nan"), 2**53, 2**53 + 1, 2.0**53,
          2**63 - 1, 2.0**63, 1 - 2**63, -2.0**64, "9223372036854775807", float("inf")]


class BoundValues(unittest.TestCase):
    def test_as_key_position_and_bound(self):
        for declared in ["INTEGER", "INT", "REAL", "NUMERIC", "TEXT", ""]:
            twins = Twins(f"k {declared} PRIMARY KEY", "k", ["k"] * (declared != "INTEGER"))
            self.addCleanup(twins.close)
            for value in VALUES:
                twins.write("INSERT INTO t(k) VALUES (?)", [value])
            twins.compare_all("k")
            for value in VALUES:
                for column in "k", "position":
                    for operator in "=", "IS", "<", "<=", ">", ">=", "IN":
                        condition = f"{OPTIMIZABLE}({column} {operator} (?))"
                        twins.query(f"SELECT k FROM t WHERE {condition}", [value])
                twins.query("SELECT k FROM t ORDER BY k LIMIT 2 OFFSET ?", [value], ordered=True)
                twins.query("SELECT librarysort_count('t', 1.0, ?)", [value],
                            twin_sql="SELECT count(*) FILTER (WHERE k BETWEEN 1.0 AND ?) FROM t")
            for value in VALUES:
                twins.write("DELETE FROM t WHERE k = ?", [value])
                twins.compare_all("k")
