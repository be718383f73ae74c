-- A draw in O(log n), in which each row's chance follows its weight. Weights may change at any time,
-- and must not be negative.
.load build/librarysort
.headers on
.mode column

-- A row holds the tickets from `upto - weight`, up to but without `upto`.
CREATE VIRTUAL TABLE prizes USING librarysort(
  name TEXT PRIMARY KEY, weight INTEGER NOT NULL,
  upto AS (sum(weight) OVER (ORDER BY name)));
INSERT INTO prizes VALUES ('badge', 6), ('hat', 3), ('pony', 0), ('sword', 1);

.print -- Who holds ticket 7
SELECT name, weight FROM prizes WHERE upto > 7 ORDER BY position LIMIT 1;

-- The subquery makes SQLite draw the number once, not again for each row.
.print -- A draw
SELECT name FROM prizes
 WHERE upto > (SELECT abs(random() % librarysort_sum('prizes', 'weight')))
 ORDER BY position LIMIT 1;
