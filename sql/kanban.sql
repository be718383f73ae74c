-- A kanban board. Adding a card, dragging one and reading part of a lane each take O(log n).
.load build/librarysort
.headers on
.mode column

CREATE VIRTUAL TABLE cards USING librarysort(
  id INTEGER PRIMARY KEY, lane TEXT NOT NULL, place INTEGER, title TEXT,
  ORDER BY lane, place MANUAL);
INSERT INTO cards(id, lane, title) VALUES (1, 'done', 'plan');

-- An existing table's positions may have gaps and ties. Copy in their order, and leave `place` out.
CREATE TABLE old_cards(id INTEGER PRIMARY KEY, lane TEXT, position REAL, title TEXT);
INSERT INTO old_cards VALUES
  (2, 'todo', 30, 'ship'), (3, 'todo', 0.5, 'build'), (4, 'todo', 0.5, 'test'),
  (5, 'doing', 7, 'draw');
BEGIN;
INSERT INTO cards(id, lane, title)
  SELECT id, lane, title FROM old_cards ORDER BY lane, position, id;
DROP TABLE old_cards;
COMMIT;

.print -- Brought in
SELECT place, title FROM cards WHERE lane = 'todo' AND place <= 10;

.print -- A new card on top, and a drag within the lane
INSERT INTO cards(id, lane, place, title) VALUES (6, 'todo', 1, 'fix');
UPDATE cards SET place = 2 WHERE id = 4;
SELECT place, title FROM cards WHERE lane = 'todo' AND place <= 10;

.print -- A drag to the top of another lane, and one to the end
UPDATE cards SET lane = 'doing', place = 1 WHERE id = 6;
UPDATE cards SET lane = 'done', place = NULL WHERE id = 5;
SELECT lane, place, title FROM cards WHERE id IN (4, 5, 6) ORDER BY id;
