-- A leaderboard for each game. Every statement takes O(log n), plus the rows it shows or deletes.
.load build/librarysort
.headers on
.mode column

-- Equal scores share a place. With a single board, leave out `game` and each PARTITION BY.
CREATE VIRTUAL TABLE board USING librarysort(
  game TEXT NOT NULL, player TEXT NOT NULL, score INTEGER NOT NULL,
  place   AS (rank()   OVER (PARTITION BY game ORDER BY score DESC)),
  players AS (count(*) OVER (PARTITION BY game)),
  PRIMARY KEY (game, player), ORDER BY game, score DESC);
INSERT INTO board VALUES
  ('chess', 'ada', 50), ('chess', 'bo', 65), ('chess', 'cy', 20), ('chess', 'di', 55),
  ('go', 'ada', 90), ('go', 'bo', 70), ('go', 'cy', 90), ('go', 'di', 40), ('go', 'ed', 60);

-- Record a score, keeping the player's best.
INSERT OR IGNORE INTO board VALUES ('go', 'di', 65);
UPDATE board SET score = max(score, 65) WHERE game = 'go' AND player = 'di';

.print -- The top three at go
SELECT place, player, score FROM board WHERE game = 'go' ORDER BY place LIMIT 3;

.print -- My place
SELECT place, players FROM board WHERE game = 'go' AND player = 'di';

.print -- My neighbours
SELECT near.place, near.player, near.score
  FROM board AS me CROSS JOIN board AS near
 WHERE me.game = 'go' AND me.player = 'di'
   AND near.game = me.game AND near.position BETWEEN me.position - 1 AND me.position + 1
 ORDER BY near.position;

.print -- Keep only the first two places at chess
DELETE FROM board WHERE game = 'chess' AND place > 2;
SELECT place, player, score FROM board WHERE game = 'chess' ORDER BY place;
