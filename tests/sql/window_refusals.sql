-- A window column or a MANUAL order that cannot be honoured fails, and says what to write instead.
.print -- functions
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (lag(a) OVER (ORDER BY a)));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (max(a) OVER ()));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (rank(a) OVER ()));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (ntile(0) OVER ()));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (ntile(a) OVER ()));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (sum() OVER ()));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (sum(a * 2) OVER ()));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (sum(b) OVER ()));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (count(DISTINCT a) OVER ()));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (count(*) FILTER (WHERE a) OVER ()));
CREATE VIRTUAL TABLE t USING librarysort(a, v AS (rank() OVER ()), w AS (sum(v) OVER ()));

.print -- the column
CREATE VIRTUAL TABLE t USING librarysort(a, w INTEGER AS (rank() OVER ()));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (rank() OVER ()) STORED);
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (rank() OVER () + 1));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (1 + rank() OVER ()));
CREATE VIRTUAL TABLE t USING librarysort(a, A AS (rank() OVER ()));
CREATE VIRTUAL TABLE t USING librarysort(w AS (rank() OVER ()), W);
CREATE VIRTUAL TABLE t USING librarysort(a, ORDER BY a, w AS (rank() OVER ()));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (rank() OVER ()), ORDER BY w);
CREATE VIRTUAL TABLE t USING librarysort(position, _position_ AS (rank() OVER ()));

.print -- partitions and orders
CREATE VIRTUAL TABLE t USING librarysort(a, b, w AS (rank() OVER named));
CREATE VIRTUAL TABLE t USING librarysort(a, b, w AS (rank() OVER (ORDER BY b)), ORDER BY a, b);
CREATE VIRTUAL TABLE t USING librarysort(a, b, w AS (rank() OVER (PARTITION BY b)), ORDER BY a, b);
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (rank() OVER (ORDER BY a)), ORDER BY a DESC);
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (rank() OVER (ORDER BY a)), ORDER BY a COLLATE RTRIM);
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (rank() OVER (ORDER BY -a)));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (rank() OVER (ORDER BY a NULLS LAST)));
CREATE VIRTUAL TABLE t USING librarysort(a, b, w AS (rank() OVER (ORDER BY a PARTITION BY b)));

.print -- frames
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (sum(a) OVER (ORDER BY a GROUPS CURRENT ROW)));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (sum(a) OVER (ORDER BY a RANGE 1 PRECEDING)));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (sum(a) OVER (ROWS 1 PRECEDING EXCLUDE TIES)));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (sum(a) OVER (ROWS 1 FOLLOWING)));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (sum(a) OVER (ROWS -1 PRECEDING)));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (sum(a) OVER (ROWS 1.5 PRECEDING)));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (sum(a) OVER (ROWS 2 - 3 PRECEDING)));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (ntile(2000000000 * 2000000000) OVER ()));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (ntile(4 / (1 - 1)) OVER ()));
CREATE VIRTUAL TABLE t USING librarysort(a, w AS (sum(a) OVER (ROWS 3)));

.print -- MANUAL
CREATE VIRTUAL TABLE t USING librarysort(a, p, ORDER BY p MANUAL, a);
CREATE VIRTUAL TABLE t USING librarysort(a, p, ORDER BY p DESC MANUAL);
CREATE VIRTUAL TABLE t USING librarysort(a, p TEXT, ORDER BY p MANUAL);
CREATE VIRTUAL TABLE t USING librarysort(a, p, ORDER BY p, p MANUAL);
CREATE VIRTUAL TABLE t USING librarysort(a, ORDER BY rowid MANUAL);
CREATE VIRTUAL TABLE t USING librarysort(a, p, PRIMARY KEY (a, p), ORDER BY a, p MANUAL);
CREATE VIRTUAL TABLE t USING librarysort(a PRIMARY KEY, p, ORDER BY a, p MANUAL);
CREATE VIRTUAL TABLE t USING librarysort(a, p, PRIMARY KEY (a MANUAL));
CREATE VIRTUAL TABLE t USING librarysort(a, p, w AS (sum(p) OVER ()), ORDER BY p MANUAL);

.print -- nothing is left
SELECT count(*) FROM sqlite_master;
