CREATE VIRTUAL TABLE t USING librarysort(
  name TEXT PRIMARY KEY, list TEXT COLLATE NOCASE, place INTEGER, ORDER BY list, place MANUAL);
CREATE VIEW shown AS
  SELECT group_concat(upper(list) || place || ':' || name, ' ') FROM (SELECT * FROM t);

.print -- NULL, or a place past the end, means last; rows go in one after another
INSERT INTO t(name, list) VALUES ('b', 'x'), ('e', 'X');
INSERT INTO t VALUES ('a', 'x', 1), ('f', 'x', 99), ('d', 'x', '3'), ('c', 'x', 3.0), ('z', 'y', 7);
SELECT * FROM shown;

.print -- anything else is an error, whatever the conflict clause, and changes nothing
INSERT INTO t VALUES ('g', 'x', 0);
INSERT OR IGNORE INTO t VALUES ('g', 'x', 1), ('h', 'x', 1.5);
UPDATE t SET place = 'first' WHERE name = 'b';
UPDATE OR FAIL t SET place = 3 - place;
SELECT * FROM shown;

.print -- a moved row ends at its place, upwards or downwards
UPDATE t SET place = 2 WHERE name = 'e';
SELECT * FROM shown;
UPDATE t SET place = 5 WHERE name = 'e';
SELECT * FROM shown;

.print -- a swap, and a whole reordering
UPDATE t SET place = 7 - place WHERE name IN ('b', 'e');
SELECT * FROM shown;
UPDATE t SET place = unicode('g') - unicode(name) WHERE list = 'x';
SELECT * FROM shown;

.print -- rows that ask for one place follow each other, as they stood
UPDATE t SET place = 2 WHERE name IN ('a', 'f', 'c');
SELECT * FROM shown;
UPDATE t SET place = CASE name WHEN 'a' THEN 9 WHEN 'b' THEN 8 END WHERE name IN ('a', 'b', 'e');
SELECT * FROM shown;

.print -- a row set to the place that it has is pushed aside
UPDATE t SET place = 1 WHERE name IN ('f', 'e');
SELECT * FROM shown;

.print -- a row that changes only its list carries its number there
UPDATE t SET list = 'y' WHERE name IN ('e', 'd');
SELECT * FROM shown;
UPDATE t SET list = 'Y', place = NULL WHERE name = 'f';
UPDATE t SET list = 'X' WHERE name = 'c';
SELECT * FROM shown;

.print -- deleting closes up, and so does replacing, before the new row takes its place
DELETE FROM t WHERE name = 'z';
REPLACE INTO t VALUES ('c', 'x', 2);
SELECT * FROM shown;
SELECT name FROM t WHERE list = 'y' AND place = 2;
SELECT librarysort_check('t');

.print -- with no earlier term the table is one list, and it needs no key
CREATE VIRTUAL TABLE u USING librarysort(n NOT NULL, v, ORDER BY n MANUAL);
INSERT INTO u VALUES (NULL, 'b'), (1, 'a'), (NULL, 'c');
UPDATE u SET n = n + 1, v = v || n WHERE n < 3;
SELECT rowid, * FROM u;

.print -- a key of several columns may include the list
CREATE VIRTUAL TABLE w USING librarysort(
  list, item, place INTEGER, PRIMARY KEY (list, item), ORDER BY list DESC, place MANUAL);
INSERT INTO w VALUES (1, 'a', 1), (1.0, 'b', 1), (2, 'a', 1), (2, 'c', 1);
UPDATE OR IGNORE w SET list = 1 WHERE list = 2;
SELECT * FROM w;
SELECT librarysort_check('w');

.print -- a trigger sees each statement whole
CREATE TABLE log(line);
CREATE TRIGGER turn AFTER INSERT ON log WHEN new.line IS NULL BEGIN
  UPDATE u SET n = 4 - n;
  INSERT INTO u VALUES (2, 'new');
  UPDATE u SET n = n % 4 + 1;
  INSERT INTO log SELECT group_concat(v, ' ') FROM u;
END;
INSERT INTO log VALUES (NULL);
SELECT line FROM log WHERE line IS NOT NULL;
