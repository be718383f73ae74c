-- Where SQLite itself makes any virtual table differ from an ordinary one, and the way round.
CREATE VIRTUAL TABLE t USING librarysort(k TEXT PRIMARY KEY, a INTEGER);
INSERT INTO t VALUES ('a', 1), ('b', 1), ('c', 1), ('d', 1), ('e', 1);

.print -- UPDATE computes every new row before it writes one
UPDATE t SET a = (SELECT sum(a) FROM t AS x WHERE x.k <= t.k);
SELECT group_concat(a) FROM t;

.print -- no UPSERT: update, then insert or ignore
INSERT INTO t VALUES ('a', 10) ON CONFLICT (k) DO UPDATE SET a = a + 10;
UPDATE t SET a = a + 10 WHERE k = 'a';
INSERT OR IGNORE INTO t VALUES ('a', 10);
SELECT a FROM t WHERE k = 'a';

.print -- no indexes, no triggers and no changes of columns
CREATE INDEX i ON t(a);
CREATE TRIGGER g AFTER INSERT ON t BEGIN SELECT 1; END;
ALTER TABLE t ADD COLUMN b;

.print -- a trigger on a view takes the place of one on the table
CREATE TABLE log(k);
CREATE VIEW logged AS SELECT * FROM t;
CREATE TRIGGER g INSTEAD OF INSERT ON logged BEGIN
  INSERT INTO t VALUES (new.k, new.a);
  INSERT INTO log VALUES (new.k);
END;
INSERT INTO logged VALUES ('f', 6);
SELECT * FROM log JOIN t USING (k);

.print -- changes() is right after a statement, and after COMMIT
DELETE FROM t WHERE a BETWEEN 2 AND 3;
SELECT changes();
UPDATE t SET a = 0 WHERE k = 'absent';
SELECT changes();
BEGIN;
UPDATE t SET a = a + 1;
SELECT changes();
COMMIT;
SELECT changes();

.print -- total_changes() counts the rows of the shadow tables too
CREATE TABLE earlier AS SELECT total_changes() AS total;
INSERT INTO t VALUES ('g', 7);
SELECT total_changes() - total > 1 FROM earlier;
