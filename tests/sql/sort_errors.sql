-- What the sorting functions refuse, and what they say.
CREATE TABLE t(a, b);
INSERT INTO t VALUES (1, 'ASC'), (2, 'DESC');

SELECT librarysort(b, a) FROM t;
SELECT librarysort(a, 'DESC ASC') FROM t;
SELECT librarysort(a, b) FROM t;
SELECT librarysort(x'00');
SELECT librarysort_by(a) FROM t;
SELECT librarysort_by(a) FROM t WHERE 0;
SELECT librarysort_by() FROM t WHERE 0;
SELECT librarysort_by(a, b, NULL) FROM t;
SELECT librarysort_by(a, b, 'LIMIT -1') FROM t;
SELECT librarysort_by(a, b, printf('%.50c', 'x')) FROM t;
SELECT librarysort_by(a, b, 'LIMIT 1', a) FROM t;
SELECT librarysort_by(a, b, 'DISTINCT', a) FROM t;
SELECT librarysort_by(a, a, b) OVER (ROWS CURRENT ROW) FROM t LIMIT -1 OFFSET 1;
SELECT librarysort_concat(a) FROM t;
SELECT librarysort_concat(a) FROM t WHERE 0;
SELECT librarysort_median('12') FROM t;
SELECT librarysort_median('2021-03-04') FROM t;
SELECT librarysort_median('1,250') FROM t;
SELECT librarysort_median('n/a') FROM t;
SELECT librarysort_median('') FROM t;
SELECT librarysort_median(x'0102') FROM t;
SELECT librarysort_median(-1e999) OVER () FROM t;
SELECT librarysort_percentile(a, 100.5) FROM t;
SELECT librarysort_percentile(a, NULL) FROM t;
SELECT librarysort_percentile(a, 'it''s') FROM t;
SELECT librarysort_percentile(a, a) FROM t;

-- The connection is none the worse.
SELECT librarysort(a, 'DESC') FROM t;
