-- A sorted view of an existing table. The table keeps its constraints, indexes and UPSERT, and
-- gains ranks in O(log n). Whoever writes it must load the extension.
.load build/librarysort
.headers on
.mode column

CREATE TABLE users(id INTEGER PRIMARY KEY, name TEXT UNIQUE, karma INTEGER NOT NULL DEFAULT 0);
INSERT INTO users VALUES (1, 'ada', 30), (2, 'bo', 10), (3, 'cy', 20), (4, 'di', 5);

CREATE VIRTUAL TABLE by_karma USING librarysort(SELECT id, karma FROM users ORDER BY karma DESC);

INSERT INTO users(name) VALUES ('ed');
INSERT INTO users(name, karma) VALUES ('bo', 25)
  ON CONFLICT (name) DO UPDATE SET karma = karma + excluded.karma;
REPLACE INTO users(name, karma) VALUES ('ada', 15);
DELETE FROM users WHERE name = 'di';

.print -- The first page
SELECT position, name, users.karma FROM by_karma JOIN users USING (id) WHERE position <= 4;

.print -- The rank of one user
SELECT position FROM users JOIN by_karma USING (id) WHERE name = 'cy';
