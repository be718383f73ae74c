-- DISTINCT in an order: after sorting and before LIMIT, each value equal to an earlier one goes.
CREATE TABLE tags(post, tag, used);
INSERT INTO tags VALUES (1, 'v10', 1), (1, 'v2', 2), (1, 'V2', 3), (1, 'v10', 4), (1, NULL, 5),
  (1, 'v2', 6), (1, NULL, 7), (2, 'b', 8), (2, 'b ', 9);
SELECT librarysort_concat(tag, ', ', tag, 'NATSORT DISTINCT') FROM tags GROUP BY post;
SELECT librarysort(tag, 'DISTINCT') FROM tags;
SELECT librarysort(tag, 'distinct nocase desc') FROM tags;
SELECT librarysort(tag, 'RTRIM DISTINCT') FROM tags WHERE post = 2;
SELECT librarysort(tag, 'DISTINCT NULLS LAST LIMIT 3'), librarysort(tag, 'DISTINCT LIMIT 0') FROM tags;
SELECT librarysort(tag, 'DISTINCT'), librarysort_concat(tag, '', 1, 'DISTINCT') FROM tags WHERE 0;

-- It is values that are told apart, not keys, and by the last order's collation.
SELECT librarysort_by(tag, used, 'DESC DISTINCT') FROM tags WHERE post = 1;
SELECT librarysort_by(tag, post, 'NOCASE DESC', used, 'DISTINCT LIMIT 5') FROM tags;
SELECT librarysort_by(tag, post, 'DESC', used, 'NOCASE DISTINCT LIMIT 5') FROM tags;
SELECT librarysort_by(used, post, 'DISTINCT') FROM tags;

-- Equal is as in SQL: 2 is 2.0, but neither '2' nor x'32'. The earliest stays, with its separator.
SELECT librarysort(column1, 'DISTINCT') FROM (VALUES (2.0), ('2'), (2), (1), (1.0));
SELECT librarysort_concat(column1, column2, 0, 'DISTINCT')
  FROM (VALUES (2, 'a'), ('2', 'b'), (2.0, 'c'), (x'32', 'd'), ('2', 'e'), (3, 'f'));
SELECT librarysort_by(json_array(post), -used, 'DISTINCT') FROM tags;

-- In a window, a value comes back when the row that hid it leaves.
SELECT librarysort(tag, 'NOCASE DISTINCT') OVER w, librarysort_by(tag, used, 'DISTINCT') OVER w
  FROM tags WHERE post = 1 WINDOW w AS (ORDER BY used ROWS 3 PRECEDING);
