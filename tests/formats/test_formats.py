"""Databases that earlier releases wrote open whole, and take writes. See write.py."""
import random
import shutil
import sqlite3
from pathlib import Path

from stored import (ERASE, INSERT, LABEL_ID, REMOVE, REPLACE, SHADOW_TABLES, WRITTEN, Stored,
                    kinds_of, plain_hash)
from support import EXTENSION, FileTest, seeds

FOLDER = Path(__file__).resolve().parent


def typed(rows):
    return [[(type(value), value) for value in row] for row in rows]


class FormatTest(FileTest):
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


class Formats(FormatTest):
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

    def test_every_feature_gives_its_answers_and_takes_writes(self):
        paths = sorted(FOLDER.glob("v*/features/*.db"))
        self.assertGreaterEqual(len(paths), 3)
        for path in paths:
            db = self.open_copy(path)
            ours, theirs, write = db.execute("SELECT * FROM proofs").fetchone()
            for sql in "SELECT 1", write:
                db.execute(sql)
                self.assertEqual(db.execute(ours).fetchall(), db.execute(theirs).fetchall(), path)
                self.assert_sound(db)

    def test_the_current_version_has_files(self):
        db = self.open(extension=EXTENSION)
        db.execute("CREATE VIRTUAL TABLE t USING librarysort")
        self.assertTrue((FOLDER / f"v{Stored(db).version()}").is_dir())

    def test_version_2_files_use_every_part_of_the_format(self):
        files = [Stored(self.open_copy(path)) for path in FOLDER.glob("v2/**/*.db")]
        heads = [stored.head() for stored in files]
        stacks = [stack for stored in files for stack in stored.stacks(0)]
        self.assertEqual({stored.version() for stored in files}, {2})
        self.assertEqual({head.libraries for head in heads}, {1, 2})
        self.assertEqual({head.encoding for head in heads}, {1, 2, 3})
        for part in "numeric_columns", "measures", "counted", "runs":
            self.assertTrue(any(getattr(head, part) for head in heads), part)
        self.assertTrue(any(len(stored.stacks(0)) > 1 for stored in files))
        self.assertTrue(any(stack.filed > 4000 for stack in stacks))
        self.assertTrue(any(stack.stamp == bytes(8) for stack in stacks))
        self.assertEqual({kind for stored, head in zip(files, heads) for log in stored.logs(0)
                          for kind in kinds_of(log, head.measures)},
                         {INSERT, REPLACE, REMOVE, ERASE, WRITTEN})


class Upgrade(FormatTest):
    def shadows(self, db):
        return [db.execute(f"SELECT * FROM t_{table}").fetchall() for table in SHADOW_TABLES]

    def change_one_row(self, db):
        key, = db.execute("SELECT key FROM about").fetchone()
        first = f"FROM expected WHERE {key} = (SELECT {key} FROM expected)"
        db.execute(f"DELETE FROM t WHERE {key} = (SELECT {key} {first})")
        db.execute(f"INSERT INTO t SELECT * {first}")

    def test_reading_changes_nothing(self):
        for path in FOLDER.glob("v1/*.db"):
            self.assert_holds(self.open(f"file:{path}?immutable=1", EXTENSION), "expected")
            db = self.open_copy(path)
            db.execute("SELECT librarysort_config('cache_size', 0)").fetchall()
            self.assert_holds(db, "expected")
            db.execute("DELETE FROM t WHERE 0")
            self.assertEqual((self.folder / path.name).read_bytes(), path.read_bytes())

    def test_rollback_leaves_version_1(self):
        for path in FOLDER.glob("v1/*.db"):
            db = self.open_copy(path)
            before = self.shadows(db)
            for ending in "ROLLBACK", "ROLLBACK TO s; COMMIT":
                db.executescript(f"BEGIN; SAVEPOINT s; DELETE FROM t WHERE position % 2; {ending}")
                self.assertEqual(self.shadows(db), before)
                self.assert_holds(db, "expected")

    def take_random_step(self, db, rng, key, depth):
        """Does the same to t and to `part`, and returns how many savepoints are then open."""
        some = f"SELECT {key} FROM whole WHERE rowid % {rng.choice((2, 40, 900))} = 1"
        step = rng.choice(("SAVEPOINT s", "ROLLBACK TO s", "RELEASE s", "delete", "insert", "fail"))
        if step == "delete":
            for table in "t", "part":
                db.execute(f"DELETE FROM {table} WHERE {key} IN ({some})")
        elif step == "insert":
            for table in "t", "part":
                db.execute(f"INSERT INTO {table} SELECT * FROM whole WHERE {key} IN ({some})"
                           f" AND {key} NOT IN (SELECT {key} FROM part)")
        elif step == "fail":
            with self.assertRaises(sqlite3.IntegrityError):
                db.execute("INSERT INTO log VALUES (1), (NULL)")
        elif depth > 0 or step == "SAVEPOINT s":
            db.execute(step)
            depth += {"SAVEPOINT s": 1, "RELEASE s": -1}.get(step, 0)
        return depth

    def test_histories_that_begin_in_version_1(self):
        paths = sorted(FOLDER.glob("v1/*.db"))
        for seed in seeds(45):
            rng = random.Random(seed)
            path = paths[seed % len(paths)]
            db = self.open_copy(path)
            key, = db.execute("SELECT key FROM about").fetchone()
            db.executescript(f"""
                CREATE TABLE whole AS SELECT * FROM expected;
                CREATE TABLE part AS SELECT * FROM whole; CREATE TABLE log(x NOT NULL);
                CREATE TRIGGER pop AFTER INSERT ON log BEGIN DELETE FROM t WHERE position < 9; END;
                SELECT librarysort_config('cache_size', {rng.choice((0, 1 << 26))});
                PRAGMA secure_delete = {rng.choice((0, 1))}; BEGIN; SAVEPOINT s""")
            depth = 1
            for _ in range(rng.randrange(1, 10)):
                depth = self.take_random_step(db, rng, key, depth)
            if depth > 0 and seed % 2:
                db.execute("ROLLBACK TO s")
            db.execute("COMMIT")
            with self.subTest(seed=seed):
                other = self.open(path.name, EXTENSION)
                self.assert_holds(other, "part")
                other.close()
            db.close()

    def test_first_write_leaves_most_pieces_alone(self):
        db = self.open_copy(FOLDER / "v1" / "stacks.db")
        other = self.open("stacks.db", EXTENSION)
        self.assert_holds(other, "expected")
        before = self.shadows(db)[1]
        self.change_one_row(db)
        self.assertEqual(Stored(db).get("stacks", LABEL_ID), b"LSRT\2")
        self.assertLess(len(set(before) - set(self.shadows(db)[1])), 3)
        for connection in db, other:
            self.assert_holds(connection, "expected")

    def test_first_write_of_several_rows_at_once(self):
        """This UPDATE is undone and replayed before any of it is saved."""
        db = self.open_copy(FOLDER / "v1" / "large.db")
        db.executescript("UPDATE t SET n = n + 7, position = position + 0;"
                         "CREATE TABLE raised AS SELECT k, n + 7 AS n, v FROM expected")
        self.assert_holds(db, "raised")

    def test_forged_bytes_give_an_answer_or_damage(self):
        rng = random.Random(3)
        for name in "indexed", "large", "text":
            sound = self.open_copy(FOLDER / "v1" / f"{name}.db")
            blobs = [(table, *row) for table, rows in zip(SHADOW_TABLES[:2], self.shadows(sound))
                     for row in rows]
            for _ in range(120):
                table, blob_id, blob = rng.choice(blobs)
                content = bytearray(blob[:-4])
                at = rng.randrange(min(len(content), rng.choice((40, 9999))))
                content[at:at + rng.choice((0, 1, 1, 9))] = rng.choice(([rng.randrange(256)], []))
                checksum = (plain_hash(content) >> 32) + blob_id & 0xFFFFFFFF
                db = self.open(":memory:", EXTENSION)
                db.text_factory = bytes
                sound.backup(db)
                db.execute(f"UPDATE t_{table} SET data = ? WHERE id = ?",
                           [content + checksum.to_bytes(4, "big"), blob_id])
                for sql in "SELECT * FROM t", "DELETE FROM t WHERE position % 9 = 1":
                    try:
                        db.execute(sql).fetchall()
                    except sqlite3.DatabaseError as error:
                        self.assertRegex(str(error), "damaged|malformed|upgrade|encoding")
                db.execute("DROP TABLE t")
                db.close()
