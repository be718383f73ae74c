-- Window columns, on rows few enough to work out by eye.
CREATE VIRTUAL TABLE t USING librarysort(
  id INTEGER PRIMARY KEY, g TEXT COLLATE NOCASE, k INTEGER, x,
  n AS (row_number() OVER (PARTITION BY g ORDER BY k DESC)),
  r AS (rank() OVER (PARTITION BY g ORDER BY k DESC)),
  d GENERATED ALWAYS AS (dense_rank() OVER (PARTITION BY g ORDER BY k DESC)) VIRTUAL,
  p AS (percent_rank() OVER (PARTITION BY g ORDER BY k DESC)),
  c AS (cume_dist() OVER (PARTITION BY g ORDER BY k DESC)),
  tile AS (ntile(0x3) OVER (ORDER BY g)),
  s AS (sum(x) OVER (PARTITION BY g ORDER BY k DESC)),
  a AS (avg(x) OVER (ORDER BY g ROWS BETWEEN 1 PRECEDING AND CURRENT ROW EXCLUDE NO OTHERS)),
  later AS (count(x) OVER (PARTITION BY g ROWS BETWEEN 1 FOLLOWING AND 9223372036854775807 FOLLOWING)),
  ORDER BY g, k DESC);
INSERT INTO t VALUES (1, 'a', 9, 1), (2, 'A', 7, 2), (3, 'a', 7, NULL), (4, 'a', 5, '4'),
  (5, 'a', NULL, 0.5), (6, 'b', 1, NULL), (7, NULL, 1, 10);
SELECT id, n, r, d, p, c, tile, s, a, later FROM t;

.print -- hidden, read-only, and with no affinity
SELECT * FROM t WHERE g = 'a' AND d = 3;
SELECT count(*) FROM t WHERE g = 'a' AND r = '1';
INSERT INTO t(id, r) VALUES (8, 1);
UPDATE t SET s = 1 WHERE id = 2;
UPDATE t SET x = 3, s = 3, r = 2 WHERE id = 2;
SELECT s FROM t WHERE id = 2;

.print -- a write goes by the values that rows had when it began
DELETE FROM t WHERE g = 'a' AND n <= 2;
UPDATE t SET k = n WHERE g = 'a';
SELECT id, k, r, s FROM t WHERE g = 'a' ORDER BY r;

.print -- librarysort_sum
SELECT librarysort_sum('t', 'x'), librarysort_sum('main.t', 'X', 'A', 'A');
SELECT librarysort_sum('t', 'x', 'b', 'z'), librarysort_sum('t', 'x', 'z', 'a'),
       librarysort_sum('t', 'x', NULL, 'z');
SELECT librarysort_sum('t', 'k');
SELECT librarysort_sum('t', 'nothing');
SELECT librarysort_sum('t', 3);

.print -- only a frame's own sum can overflow
CREATE VIRTUAL TABLE big USING librarysort(k INTEGER PRIMARY KEY, x,
  pair AS (sum(x) OVER (ROWS 1 PRECEDING)), mean AS (avg(x) OVER (ROWS 1 PRECEDING)),
  whole AS (sum(x) OVER ()));
INSERT INTO big VALUES (1, 9223372036854775807), (2, 9223372036854775807),
  (3, -9223372036854775807), (4, -1), (5, -9223372036854775807);
SELECT pair, whole FROM big WHERE k <> 2;
SELECT pair FROM big WHERE k = 2;
SELECT mean > 9e18 FROM big WHERE k = 2;
SELECT librarysort_sum('big', 'x', 1, 2);

.print -- a window column may take the name of the position
CREATE VIRTUAL TABLE named USING librarysort(position AS (rank() OVER (ORDER BY k)), k);
INSERT INTO named VALUES (5), (5);
SELECT position, _position_ FROM named;
SELECT librarysort_check('t'), librarysort_check('big');
