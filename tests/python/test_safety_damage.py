"""Whatever the shadow tables hold, a statement answers or reports damage, and the check says why.

The damage is done with an independent reader and writer of the format, which mends checksums.
"""
import random
import sqlite3

from stored import (FIRST_LIBRARY_ID, HEAD_ID, INSERT, LABEL_ID, REMOVE, REPLACE, SHADOW_TABLES,
                    Stored, varints)
from support import EXTENSION, HOST, TINY_EXTENSION, FileTest
from twins import KEYED, keyed_rows

CORRUPT_VTAB = 267
READS = ("SELECT position, * FROM t", "SELECT * FROM t ORDER BY position DESC",
         "SELECT * FROM t WHERE k > 'k3'", "SELECT position FROM t WHERE k = 'k7'",
         "SELECT librarysort_count('t', 20, 70)", "SELECT shelves FROM librarysort_stats('t')",
         "SELECT count(position) FROM librarysort_slots('t')")
WRITES = ("REPLACE INTO t VALUES ('k14', 1, 1)", f"REPLACE INTO t {keyed_rows(1000, 1030)}",
          "UPDATE t SET a = a + 1 WHERE a < 30", "DELETE FROM t")


class DamageTest(FileTest):
    extension = TINY_EXTENSION
    rows = 120
    logged_rows = 0  # added one by one, so that logs hold them

    def setUp(self):
        super().setUp()
        self.sound = self.open(":memory:", self.extension)
        self.sound.execute(f"CREATE VIRTUAL TABLE t USING librarysort({KEYED})")
        self.sound.execute(f"INSERT INTO t {keyed_rows(1, self.rows)}")
        for row in range(self.logged_rows):
            self.sound.execute("INSERT INTO t VALUES (?, ?, 1)", [f"k{row}+", row * 7 % 100])
        self.db = self.open(":memory:", self.extension)
        self.stored = Stored(self.db)
        self.restore()

    def restore(self):
        self.sound.backup(self.db)

    def verdict(self):
        return self.db.execute("SELECT librarysort_check('t')").fetchone()[0]

    def answer(self, sql):
        """A statement's rows, or None if it reports damage."""
        try:
            return self.db.execute(sql).fetchall()
        except sqlite3.IntegrityError:
            return []
        except sqlite3.DatabaseError as error:
            self.assertRegex(str(error), "librarysort table t is damaged: |malformed", sql)
            self.assertEqual(getattr(error, "sqlite_errorcode", CORRUPT_VTAB), CORRUPT_VTAB, sql)
            return None

    def assert_survives(self):
        """Everything can be tried, and the table can then be dropped."""
        self.db.text_factory = bytes
        for sql in READS + WRITES:
            self.answer(sql)
        self.db.text_factory = str
        self.db.execute("DROP TABLE t")
        self.assertEqual(self.db.execute("SELECT name FROM sqlite_master").fetchall(), [])
        self.restore()

    def assert_reported(self, words):
        self.assertRegex(self.verdict(), words)
        if HOST >= (3, 44):
            self.assertRegex(self.db.execute("PRAGMA integrity_check").fetchone()[0], words)
        self.assert_survives()


class Accidents(DamageTest):
    """Damage that leaves a checksum wrong never gives a wrong answer."""
    logged_rows = 30

    def assert_noticed(self, words):
        for sql in READS:
            self.assertIn(self.answer(sql), (None, self.sound.execute(sql).fetchall()), sql)
        self.assert_reported(words)

    def blobs(self):
        return [(table, *row) for table in SHADOW_TABLES
                for row in self.sound.execute(f"SELECT * FROM t_{table}")]

    def test_flipped_bit(self):
        rng = random.Random(1)
        above_stacks = [blob for blob in self.blobs() if blob[1] < 4][:16]
        for table, blob_id, blob in rng.sample(self.blobs(), 20) + above_stacks:
            damaged = bytearray(blob)
            damaged[rng.randrange(len(blob))] ^= 1 << rng.randrange(8)
            self.db.execute(f"UPDATE t_{table} SET data = ? WHERE id = ?", [damaged, blob_id])
            self.assert_noticed("checksum|out-of-line")

    def test_row_that_is_missing_or_no_blob(self):
        for table in SHADOW_TABLES:
            for change in ("DELETE FROM {}", "UPDATE {} SET data = NULL", "UPDATE {} SET data = 7",
                           "UPDATE {} SET data = x''", "UPDATE {} SET data = 'some text'"):
                self.db.execute(change.format(f"t_{table}") +
                                f" WHERE id = (SELECT max(id) FROM t_{table})")
                self.assert_noticed("missing")

    def test_blob_under_another_id(self):
        for table in SHADOW_TABLES:
            self.db.execute(f"UPDATE t_{table} SET data = (SELECT data FROM t_{table} LIMIT 1) "
                            f"WHERE id = (SELECT max(id) FROM t_{table})")
            self.assert_noticed("checksum|out-of-line")

    def test_emptied_shadow_table(self):
        for table in SHADOW_TABLES:
            self.db.execute(f"DELETE FROM t_{table}")
            self.assert_noticed("missing")

    def test_dropped_or_altered_shadow_table(self):
        for table in SHADOW_TABLES:
            for remade in (None, "CREATE TABLE t_{}(other)"):
                self.db.execute(f"DROP TABLE t_{table}")
                if remade:
                    self.db.execute(remade.format(table))
                self.assert_noticed("missing")

    def test_stray_row(self):
        for table in SHADOW_TABLES:
            head = self.stored.head()
            head.next_ids = [10000] * 3
            self.stored.put("stacks", HEAD_ID, head)
            self.stored.put(table, 9999, b"stray")
            self.assert_noticed("belongs to nothing")

    def test_shelf_from_another_time(self):
        """As when only part of a changeset is applied."""
        before = self.db.execute("SELECT * FROM t_shelves").fetchall()
        self.db.executescript("UPDATE t SET v = v + 1 WHERE v < 100;" * 40)
        self.db.executemany("UPDATE t_shelves SET data = ?2 WHERE id = ?1", before)
        self.assert_reported("another checksum")

    def test_damage_behind_a_warm_cache(self):
        self.db.execute("SELECT * FROM t").fetchall()
        self.db.execute("UPDATE t_shelves SET data = x'0000000000'")
        self.assert_reported("checksum")

    def test_trigger_on_a_shadow_table_that_uses_the_table(self):
        for body in ("SELECT count(*) FROM t", "DELETE FROM t", "SELECT librarysort_check('t')"):
            self.db.execute(f"CREATE TRIGGER loop AFTER INSERT ON t_stacks BEGIN {body}; END")
            self.assertRaises(sqlite3.DatabaseError, self.db.execute, WRITES[1])
            self.db.execute("DROP TRIGGER loop")
            self.assertEqual(self.answer(READS[0]), self.sound.execute(READS[0]).fetchall())
            self.assert_sound(self.db)

    def test_trigger_on_a_shadow_table_and_a_statement_that_fails(self):
        self.db.executescript("""
            CREATE VIRTUAL TABLE u USING librarysort(k INTEGER PRIMARY KEY);
            CREATE TABLE audit(id NOT NULL);
            CREATE TRIGGER watch AFTER INSERT ON u_stacks BEGIN INSERT INTO audit VALUES (1); END;
            BEGIN""")
        self.db.executemany("INSERT INTO u VALUES (?)", ([k] for k in range(1000)))
        with self.assertRaises(sqlite3.DatabaseError):
            self.db.execute("INSERT INTO audit VALUES (1), (NULL)")
        self.db.execute("COMMIT")
        self.assertEqual(self.db.execute("SELECT sum(k), librarysort_check('u') FROM u").fetchone(),
                         (sum(range(1000)), "ok"))


class Forgeries(DamageTest):
    """Damage with the checksum mended."""

    def change_head(self, **fields):
        head = self.stored.head()
        vars(head).update(fields)
        self.stored.put("stacks", HEAD_ID, head)

    def change_entry(self, of_stack, index, **changes):
        """Each change is a function of the field's value."""
        blob_id = FIRST_LIBRARY_ID if of_stack else self.stored.directory(FIRST_LIBRARY_ID)[0].id
        directory = self.stored.directory(blob_id)
        for name, change in changes.items():
            setattr(directory[index], name, change(getattr(directory[index], name)))
        self.stored.put("stacks", blob_id, directory)

    def change_rows(self, library, change):
        """Offer each shelf's rows to `change`, until it returns true."""
        for entry in self.stored.shelf_entries(library):
            shelf = self.stored.shelf(entry)
            if change(shelf.rows):
                return self.stored.put_shelf(library, entry.id, shelf)
        return self.fail("no shelf suits")

    def change_row(self, library, suits, change):
        def change_first(rows):
            for row in rows:
                if suits(*row):
                    row[:] = change(*row)
                    return True
            return False
        self.change_rows(library, change_first)

    def test_rewriting_every_piece_does_no_harm(self):
        self.change_head()
        self.change_entry(True, 0)
        self.change_entry(False, 0)
        for library in 0, 1:
            for entry in self.stored.shelf_entries(library):
                self.stored.put_shelf(library, entry.id, self.stored.shelf(entry))
        self.assert_sound(self.db)
        self.assertEqual(self.answer(READS[0]), self.sound.execute(READS[0]).fetchall())

    def test_newer_format(self):
        self.stored.put("stacks", LABEL_ID, b"LSRT" + varints(3) + b"whatever follows")
        for sql in READS + WRITES + ("SELECT librarysort_check('t')",):
            self.assertRaisesRegex(sqlite3.OperationalError, "newer.*upgrade", self.db.execute, sql)

    def test_head(self):
        for fields in ({"libraries": 3}, {"encoding": 0}, {"encoding": 4}, {"measures": 33},
                       {"size": 9999}, {"next_ids": [3, 1, 1]}, {"next_ids": [1 << 62] * 3},
                       {"counted": 9, "runs": []}, {"runs": [[0, bytes(9999)]]}):
            self.change_head(**fields)
            self.assert_reported("head is malformed")
        for fields in ({"libraries": 1}, {"measures": 1}):
            self.change_head(**fields)
            self.assert_reported("disagrees with its declaration")
        self.change_head(stamp=bytes(8))
        self.assert_reported("directory is malformed")

    def test_label(self):
        for label in (b"LSRT\0", b"LSRT\1", b"LSRX\2", b""):
            self.stored.put("stacks", LABEL_ID, label)
            self.assert_reported("head is malformed")

    def test_ids_that_the_head_would_give_out_again(self):
        for table, words in enumerate(("directory", "directory", "out-of-line")):
            next_ids = self.stored.head().next_ids
            next_ids[table] = 4
            self.change_head(next_ids=next_ids)
            self.assert_reported(words)

    def test_false_changes(self):
        first_key = self.stored.shelf(self.stored.shelf_entries(0)[0]).rows[0][0]
        for stack, changes in ((2 * 99, [REMOVE, 0, 0, 16]), (0, [9, 0]), (0, [INSERT, 0, 9]),
                               (0, [REMOVE, 99, 0, 16]), (0, [REMOVE, 0, 99, 16]),
                               (0, [REMOVE, 0, 0, 15]), (0, [REMOVE, 0, 0, 16] * 20),
                               (0, [REPLACE, 0, 0, 0]), (0, [INSERT, 0, 1, 0, 2] * 9),
                               (0, [INSERT, 0, len(first_key), 0, *first_key]),
                               (0, [INSERT, 0, 25, 0, *bytes(25), 99])):
            with self.subTest(changes=changes):
                self.change_head(runs=[[stack, bytes(changes)]], counted=0)
                self.assert_reported("log is malformed|counts")

    def test_directories(self):
        for of_stack in (True, False):
            for index, changes, words in (
                    (0, {"id": lambda _: 0}, "directory is malformed"),
                    (0, {"slots": lambda _: 0}, "directory is malformed"),
                    (0, {"slots": lambda _: 1 << 30}, "directory is malformed"),
                    (0, {"rows": lambda _: 1 << 30}, "directory is malformed"),
                    (0, {"rows": lambda rows: rows - 1}, "counts"),
                    (1, {"separator": lambda _: b"\xff"}, "directory is malformed"),
                    (1, {"separator": lambda _: b"\x01"}, "range of keys"),
                    (1, {"separator": lambda _: b"\x01" * 999}, "directory is malformed")):
                with self.subTest(of_stack=of_stack, words=words):
                    self.change_entry(of_stack, index, **changes)
                    self.assert_reported(words)

    def test_directory_that_claims_a_huge_count(self):
        for content in (varints(1 << 40), varints(1 << 24) + b"\1" * 50, varints(0), b""):
            self.stored.put("stacks", FIRST_LIBRARY_ID, self.stored.head().stamp + content)
            self.assert_reported("directory is malformed")

    def test_stack_listed_twice(self):
        stacks = self.stored.directory(FIRST_LIBRARY_ID)
        vars(stacks[1]).update(vars(stacks[0]), separator=stacks[1].separator)
        self.stored.put("stacks", FIRST_LIBRARY_ID, stacks)
        self.assertIsNone(self.answer(READS[0]))
        self.assert_reported("range of keys")

    def test_shelves(self):
        for change in (list.reverse, list.pop, list.clear, lambda rows: rows.append(rows[-1])):
            self.change_rows(0, lambda rows: len(rows) > 1 and [change(rows)])
            self.assert_reported("shelf is malformed|search of a shelf misses")

    def test_rows_out_of_order_across_shelves(self):
        self.change_rows(0, lambda rows: [rows[-1].__setitem__(0, b"\x1a" + rows[-1][0][1:])])
        self.assertIsNone(self.answer(READS[0]))
        self.assert_reported("range of keys")

    def test_libraries_that_disagree(self):
        for library, change in ((1, lambda key, link: (key, link[:-1] + bytes([link[-1] ^ 2]))),
                                (1, lambda key, link: (key.replace(b"k1", b"k0"), link)),
                                (0, lambda key, record: (key.replace(b"k1", b"k0"), record))):
            self.change_row(library, lambda key, _: b"k1" in key, change)
            self.assertIsNone(self.answer("UPDATE t SET v = 1 WHERE position > 0 OR k < 'k2'"))
            self.assert_reported("two libraries disagree")

    def test_malformed_rows(self):
        def has_small_integer(_, record):
            return record[0] == 1

        for change, words in ((lambda key, record: (key, b"\x09" + record[1:]), "malformed"),
                              (lambda key, record: (key, b"\x80\x80"), "malformed"),
                              (lambda key, record: (key, b"\0\0"), "disagrees with its values"),
                              (lambda key, record: (key, b"\x0b\1"), "reference to an out-of-line"),
                              (lambda key, record: (key[:-1] + b"x", record), "malformed")):
            self.change_row(0, has_small_integer, change)
            self.assert_reported(words)

    def test_values_that_their_columns_forbid(self):
        nan = b"\x09\x7f\xf8" + bytes(6)
        for column, value, forged in (("v NOT NULL", "''", b"\0"), ("v TEXT", "'a'", b"\1\1"),
                                      ("v REAL", "0.5", b"\x08" * 9), ("v", "0.5", nan)):
            self.db.execute("DROP TABLE t")
            self.db.execute(f"CREATE VIRTUAL TABLE t USING librarysort(k PRIMARY KEY, {column})")
            self.db.execute(f"INSERT INTO t VALUES (1, {value}), (2, {value}), (3, {value}), "
                            f"(4, {value})")  # enough to be on a shelf, and not in the log
            entry = self.stored.shelf_entries(0)[0]
            shelf = self.stored.shelf(entry)
            shelf.rows[0][1] = forged
            self.stored.put_shelf(0, entry.id, shelf)
            self.assertRegex(self.verdict(), "does not suit its column")

    def test_head_that_forgets_numeric_text(self):
        self.db.execute("INSERT INTO t VALUES ('12', 1, 1)")
        self.change_head(numeric_columns=0)
        self.assert_reported("head disagrees with its rows")

    def test_out_of_line_value_of_the_wrong_size(self):
        for content in (b"", b"short", bytes(999)):
            self.stored.put("overflow", 1, content)
            self.assert_reported("out-of-line value")

    def test_out_of_line_value_that_claims_two_gigabytes(self):
        self.db.execute("DROP TABLE t")
        self.db.execute(f"CREATE VIRTUAL TABLE t USING librarysort({KEYED})")
        self.db.execute("INSERT INTO t VALUES ('k', 1, zeroblob(999)), ('l', 2, 2), ('m', 3, 3),"
                        "('n', 4, 4)")
        self.stored.put("overflow", 1, varints(12 + 2 * 1999999995).ljust(100, b"\0"))
        reference = b"\x0b\x81\0" + varints(0, 2000000000)  # as long as the true one
        self.change_row(0, lambda *_: True, lambda key, _: (key, reference))
        self.db.execute("PRAGMA hard_heap_limit = 50000000")
        self.assertIsNone(self.answer("SELECT v FROM t"))
        self.assert_reported("out-of-line value")

    def test_long_key_without_its_mark(self):
        self.change_row(0, lambda key, _: len(key) == 25, lambda key, row: (key[:-1] + b"\1", row))
        self.assert_reported("long key")

    def test_long_keys_out_of_order(self):
        def swap_references(rows):
            if len(rows) > 1:
                rows[0][1], rows[1][1] = rows[1][1], rows[0][1]
            return len(rows) > 1

        self.db.execute("DROP TABLE t")
        self.db.execute(f"CREATE VIRTUAL TABLE t USING librarysort({KEYED})")
        self.db.execute("INSERT INTO t SELECT printf('%.26c%d', 'k', column1), 1, 1 "
                        "FROM (VALUES (1), (2), (3), (4), (5), (6), (7), (8), (9))")
        self.change_rows(0, swap_references)
        for budget in (0, 1 << 26):  # empty the cache, then let one scan cross the whole shelf
            self.db.execute("SELECT librarysort_config('cache_size', ?)", (budget,))
        self.assertIsNone(self.answer(READS[0]))
        self.assert_reported("out of order")

    def test_transaction_that_meets_damage_halfway_through_a_row(self):
        entry = self.stored.shelf_entries(0)[-1]
        blob = self.stored.get("shelves", entry.id)
        key, = self.db.execute("SELECT k FROM t ORDER BY position DESC").fetchone()
        self.stored.put("shelves", entry.id, b"")
        self.db.execute("SELECT librarysort_config('cache_size', 0)")
        self.db.executescript("BEGIN; INSERT INTO t VALUES ('first', 0, 0)")
        self.assertIsNone(self.answer(f"REPLACE INTO t VALUES ('{key}', 0, 0)"))
        for sql in ("SELECT * FROM t", "COMMIT"):
            with self.assertRaisesRegex(sqlite3.DatabaseError, "roll the transaction back"):
                self.db.execute(sql)
        self.db.rollback()
        self.stored.put("shelves", entry.id, blob)
        self.assert_sound(self.db)

    def test_random_bytes(self):
        rng = random.Random(2)
        blobs = [(table, *row) for table in SHADOW_TABLES[:2]
                 for row in self.sound.execute(f"SELECT * FROM t_{table} WHERE id <> 1")]
        for _ in range(150):
            table, blob_id, blob = rng.choice(blobs)
            content = bytearray(blob[:-4])
            at = rng.randrange(len(content))
            content[at:at + rng.choice((0, 1, 1, 1, 9))] = rng.choice(
                ([content[at] ^ 1], [rng.randrange(256)], [0], [255], []))
            for library in (0, 1) if table == "shelves" else ():
                self.stored.put_shelf(library, blob_id, content)
            self.stored.put(table, blob_id, content)
            if self.verdict() == "ok":
                self.db.text_factory = bytes
                for sql in READS + WRITES:
                    self.db.execute(sql).fetchall()
            self.assert_survives()


class ForgedLogs(DamageTest):
    logged_rows = 30
    test_random_bytes = Forgeries.test_random_bytes


class ForgeriesInTheRealBuild(DamageTest):
    extension = EXTENSION
    rows = 400
    change_head = Forgeries.change_head
    change_entry = Forgeries.change_entry
    test_rewriting_every_piece_does_no_harm = Forgeries.test_rewriting_every_piece_does_no_harm
    test_random_bytes = Forgeries.test_random_bytes
