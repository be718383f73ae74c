"""Databases that earlier releases wrote open whole, and take writes. See write.py."""
import shutil
from pathlib import Path

from support import EXTENSION, FileTest

FOLDER = Path(__file__).resolve().parent


def typed(rows):
    return [[(type(value), value) for value in row] for row in rows]


class Formats(FileTest):
    def open_copy(self, path):
        shutil.copyfile(path, self.folder / path.name)
        return self.open(path.name, EXTENSION)

    def assert_holds(self, db, table):
        """t holds the rows of `table`: in order, at their positions, and under their keys."""
        order, key = db.execute("SELECT * FROM about").fetchone()
        rows = db.execute(f"SELECT row_number() OVER (ORDER BY {order}), * FROM {table} ORDER BY 1")
        expected = typed(rows)
        self.assertEqual(typed(db.execute("SELECT position, * FROM t")), expected)
        found = db.execute(f"SELECT position, t.* FROM {table} x CROSS JOIN t ON t.{key} = x.{key}"
                           " ORDER BY +position")
        self.assertEqual(typed(found), expected)
        self.assert_sound(db)

    def check_file(self, path):
        db = self.open_copy(path)
        key, = db.execute("SELECT key FROM about").fetchone()
        db.executescript("CREATE TABLE whole AS SELECT * FROM expected;"
                         "CREATE TABLE part AS SELECT * FROM whole WHERE rowid % 3 = 0")
        self.assert_holds(db, "whole")
        db.execute(f"DELETE FROM t WHERE {key} NOT IN (SELECT {key} FROM part)")
        self.assert_holds(self.open(path.name, EXTENSION), "part")
        db.execute("INSERT INTO t SELECT * FROM whole WHERE rowid % 3")
        self.assert_holds(self.open(path.name, EXTENSION), "whole")
        db.close()

    def test_every_file_opens_and_takes_writes(self):
        paths = sorted(FOLDER.glob("v*/*.db"))
        self.assertGreaterEqual(len(paths), 9)
        for path in paths:
            with self.subTest(path=path):
                self.check_file(path)
