-- librarysort_percentile_disc(): of n values in order, the ceil(p n / 100)-th, as it was given.
CREATE TABLE t(x);
SELECT librarysort_percentile_disc(x, 50) FROM t;
INSERT INTO t VALUES (NULL);
SELECT librarysort_percentile_disc(x, 50) FROM t;
INSERT INTO t VALUES (x'0001'), ('2021-03-04'), (2.0), (-0.5), (1700000000000000001);
WITH p(p) AS (VALUES (0), (20), (20.000000001), (40), (60), (80), (100))
  SELECT p, quote(librarysort_percentile_disc(x, p)), quote(librarysort_percentile_disc(x, p, 'DESC'))
  FROM p, t GROUP BY p;
SELECT librarysort_percentile_disc(x, 20.0000000004), librarysort_percentile_disc(x, '40') FROM t;
SELECT librarysort_percentile_disc(1e999, 50) = 1e999, typeof(librarysort_percentile_disc(x'', 50));

-- Equal values keep their order of arrival, and their own spelling.
CREATE TABLE names(x);
INSERT INTO names VALUES ('b10'), ('a'), ('B9'), ('A');
SELECT librarysort_percentile_disc(x, 50), librarysort_percentile_disc(x, 25, 'NOCASE'),
  librarysort_percentile_disc(x, 50, 'nocase'), librarysort_percentile_disc(x, 0, 'DESC NATSORT'),
  librarysort_percentile_disc(x, 75, 'COLLATE NATSORT_UNICODE') FROM names;

-- The position is exact, where 99.9 * 41000 / 100 in doubles is a little over 40959.
CREATE TABLE n AS WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < 41000)
  SELECT i * 7919 % 41000 + 1 AS x FROM c;
SELECT librarysort_percentile_disc(x, 99.9), librarysort_percentile_disc(x, 0.1),
  librarysort_percentile_disc(1700000000000000000 + x, 50) FROM n;

SELECT librarysort_percentile_disc(x, 50, 'NOCASE') OVER (ROWS 1 PRECEDING) FROM names;

SELECT librarysort_percentile_disc(x, 50, 'LIMIT 1') FROM t;
SELECT librarysort_percentile_disc(x, 50, 'NULLS FIRST') FROM t;
SELECT librarysort_percentile_disc(x, 50, 'DISTINCT') FROM t;
SELECT librarysort_percentile_disc(x, 50, NULL) FROM t;
SELECT librarysort_percentile_disc(x, 50, CASE x WHEN 'a' THEN 'DESC' ELSE '' END) FROM names;
SELECT librarysort_percentile_disc(x, 101) FROM t;
SELECT librarysort_percentile_disc(x, rowid) FROM t;
