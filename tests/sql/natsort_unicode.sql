-- COLLATE NATSORT_UNICODE: base letters, then accents, then case, then bytes.
CREATE TABLE w(kind, x);
INSERT INTO w VALUES (1, 'Zebra'), (1, 'ecrou'), (1, 'École'), (1, 'eagle'),
  (2, '第10話'), (2, '第２話'), (2, '第1話'),
  (3, 'côté'), (3, 'Cote'), (3, 'côte'), (3, 'coté'), (3, 'cote'),
  (4, 'ab'), (4, 'a-b'), (4, 'a b'), (4, 'a_b'), (4, 'a1'), (4, 'a²'),
  (5, 'a7'), (5, 'a007'), (5, 'a٨'), (5, 'a1٠'), (5, 'a９'), (5, 'A07'),
  (6, 'йа'), (6, 'ия'), (6, 'ёж'), (6, 'ель'), (6, 'ωμέγα'), (6, 'zz'), (6, '一'), (6, 'א'), (6, 'か'),
  (7, 'Strasse'), (7, 'Straße'), (7, 'Strasze'), (7, 'ﬁn'), (7, 'fim'), (7, 'fio');
SELECT librarysort_concat(x, ' < ', x, 'NATSORT_UNICODE') FROM w GROUP BY kind;
SELECT group_concat(x, ' > ') FROM
  (SELECT x FROM w WHERE kind = 1 ORDER BY x COLLATE NATSORT_UNICODE DESC);

-- NATSORT stays as it was.
SELECT librarysort_concat(x, ' < ', x, 'NATSORT') FROM w WHERE kind < 3 GROUP BY kind;

-- Only identical text is equal, but every spelling of a letter falls between its neighbours.
SELECT 'é' = 'e' || char(0x301) COLLATE NATSORT_UNICODE, 'é' = 'é' COLLATE natsort_unicode;
SELECT librarysort_by(column1, column2, 'NATSORT_UNICODE') FROM (VALUES
  (4, 'Ệ'), (3, char(0x1EC7)), (2, char(0xEA, 0x323)), (1, char(0x65, 0x302, 0x323)), (5, 'ệa'));
SELECT librarysort_by(column1, column2, 'NATSORT_UNICODE') FROM (VALUES
  (3, char(0x438, 0x306, 0x431)), (2, 'йа'), (1, 'ия'), (4, char(0x438, 0x323, 0x306, 0x432)));

-- Numbers of any length, and bytes that are not UTF-8.
SELECT librarysort_by(column1, printf('%.*c', column1, '9'), 'NATSORT_UNICODE')
  FROM (VALUES (300), (254), (20000), (253), (255), (1));
SELECT librarysort_by(hex(column1), CAST(column1 AS TEXT), 'NATSORT_UNICODE')
  FROM (VALUES (x'FF'), (x'C3'), (x'F48FBFBF'), (x'C080'), (x'C3A9'), (x'EDA080'));

-- In a table.
CREATE VIRTUAL TABLE t USING librarysort(x TEXT COLLATE NATSORT_UNICODE PRIMARY KEY);
INSERT INTO t SELECT x FROM w WHERE kind IN (1, 3);
SELECT group_concat(x, ' ') FROM t;
SELECT position FROM t WHERE x = 'École';
SELECT group_concat(x, ' ') FROM t WHERE x > 'cotz' AND x < 'F';
SELECT group_concat(x, ' ') FROM t WHERE x LIKE 'cot%';
SELECT librarysort_check('t');
