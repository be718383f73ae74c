CREATE VIRTUAL TABLE t USING librarysort(id INTEGER PRIMARY KEY, v, ORDER BY v DESC);
INSERT INTO t VALUES (1, 1), (2, 2), (3, 3);

.print -- rows are updated in the order of the key, whatever the table's order
UPDATE t SET id = id - 1;
SELECT * FROM t;
UPDATE t SET id = id + 1 WHERE v > 0;
UPDATE OR IGNORE t SET id = id + 1 WHERE v > 0;
SELECT changes();
SELECT * FROM t;

.print -- a position may be written back as it was read
UPDATE t SET v = 9, position = 3 WHERE id = 0;
UPDATE t SET id = 1, v = 8, position = '3' WHERE id = 1;
SELECT position, * FROM t;

.print -- as it was when the statement began, though earlier rows have moved since
UPDATE t SET v = id, position = CASE id WHEN 0 THEN 1 WHEN 1 THEN 2 ELSE 3 END;
SELECT position, * FROM t;
UPDATE t SET v = -v, position = position;
SELECT position, * FROM t;

.print -- any other value is refused, and changes nothing
BEGIN;
UPDATE t SET v = 7, position = 2 WHERE id = 0;
UPDATE t SET v = 7, position = NULL WHERE id = 0;
UPDATE OR IGNORE t SET id = id, v = 7, position = min(position, 2);
COMMIT;
SELECT position, * FROM t;

.print -- likewise the hidden key
CREATE VIRTUAL TABLE pair USING librarysort(a, b, v, PRIMARY KEY (a, b));
INSERT INTO pair VALUES (1, 2, 0);
UPDATE pair SET v = 1, _key_ = _key_;
UPDATE pair SET v = 2, _key_ = x'00';
SELECT * FROM pair;

.print -- and window columns
CREATE VIRTUAL TABLE board USING librarysort(
  id INTEGER PRIMARY KEY, score, place AS (rank() OVER (ORDER BY score DESC)),
  mean AS (avg(score) OVER ()), ORDER BY score DESC);
INSERT INTO board VALUES (1, 30), (2, 20), (3, 10);
UPDATE board SET score = 60, place = 3, mean = 20.0 WHERE id = 3;
UPDATE board SET score = id, place = CASE id WHEN 3 THEN 1 ELSE id + 1 END, mean = 110 / 3.0;
UPDATE board SET score = 0, place = 1;
SELECT id, score, place, mean FROM board;
