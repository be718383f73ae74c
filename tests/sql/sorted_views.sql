-- A sorted view holds its SELECT, and follows each kind of write.
CREATE TABLE teams(id INTEGER PRIMARY KEY, name TEXT UNIQUE, wins INT, draws INT, active DEFAULT 1);
INSERT INTO teams VALUES (1, 'ajax', 2, 0, 1), (2, 'bari', 1, 3, 1), (3, 'como', 9, 0, 0),
  (4, 'dax', 3, 1, 1);
CREATE VIRTUAL TABLE league USING librarysort(
  SELECT id, name, wins * 3 + draws AS points,
         rank() OVER (ORDER BY wins * 3 + draws DESC) AS place
    FROM teams WHERE active ORDER BY points DESC);
SELECT position, * FROM league;
SELECT place FROM league WHERE id = 2;
SELECT name FROM league WHERE position BETWEEN 2 AND 3;
SELECT librarysort_count('league'), librarysort_count('league', 0, 6), rows
  FROM librarysort_stats('league');
CREATE VIEW shown AS SELECT group_concat(id || ':' || points, ' ') FROM league;

.print -- writes
BEGIN;
UPDATE teams SET active = 1 WHERE id = 3;
SELECT * FROM shown;
REPLACE INTO teams(name, wins, draws) VALUES ('ajax', 0, 1);
SELECT changes(), last_insert_rowid(), * FROM shown;
SAVEPOINT s;
UPDATE OR REPLACE teams SET rowid = 3 WHERE name = 'bari';
SELECT * FROM shown;
ROLLBACK TO s;
INSERT INTO teams(name, wins, draws) VALUES ('dax', 6, 0)
  ON CONFLICT (name) DO UPDATE SET wins = wins + excluded.wins;
INSERT OR IGNORE INTO teams(name) VALUES ('como'), ('elche');
INSERT OR FAIL INTO teams(name, wins, draws) VALUES ('fano', 1, 0), ('como', 1, 1);
COMMIT;
SELECT * FROM shown;
SELECT name, points, place FROM league WHERE position = 6;

.print -- it is read-only
INSERT OR IGNORE INTO league(id, name) VALUES (9, 'x');
INSERT INTO league(position, id) VALUES (1, 9);
UPDATE league SET points = 0;
DELETE FROM league WHERE id = 2;
DROP VIEW shown;

.print -- a new unique index
CREATE UNIQUE INDEX by_wins ON teams(wins, draws);
SELECT count(*) FROM league;
UPDATE OR REPLACE teams SET wins = 9 WHERE name = 'fano';
DROP INDEX by_wins;
SELECT librarysort_count('league');
SELECT librarysort_rebuild();
SELECT librarysort_rebuild();
SELECT librarysort_rebuild('main.league');
SELECT group_concat(name, ' '), librarysort_check('league') FROM league;

.print -- rename and drop
ALTER TABLE league RENAME TO ranks;
CREATE VIRTUAL TABLE league USING librarysort(SELECT * FROM teams ORDER BY name DESC);
DELETE FROM teams WHERE name IN ('dax', 'fano');
SELECT name FROM ranks WHERE position = 1;
DROP TABLE ranks;
ALTER TABLE teams ADD COLUMN city;
UPDATE teams SET wins = 4 WHERE name = 'elche';
SELECT * FROM league WHERE position = 1;
DROP TABLE league;
SELECT group_concat(name) FROM sqlite_master WHERE sql NOT NULL;

.print -- a NULL key
CREATE TABLE tags(name TEXT PRIMARY KEY, uses INT);
INSERT INTO tags VALUES (NULL, 0), ('a', 1);
CREATE VIRTUAL TABLE v USING librarysort(SELECT * FROM tags ORDER BY uses);
CREATE VIRTUAL TABLE v USING librarysort(SELECT * FROM tags WHERE uses > 0 ORDER BY uses);
INSERT OR IGNORE INTO tags VALUES ('b', 2), (NULL, 3);
UPDATE OR FAIL tags SET uses = uses + 1;
UPDATE OR REPLACE tags SET name = NULL;
INSERT INTO tags VALUES (NULL, -1);
SELECT count(*), sum(uses), (SELECT group_concat(name || uses) FROM v) FROM tags;
