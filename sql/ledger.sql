-- Running balances that stay right when an entry is back-dated. Every statement takes O(log n),
-- plus the rows it shows.
.load build/librarysort
.headers on
.mode column

-- Entries of one day go by id.
CREATE VIRTUAL TABLE ledger USING librarysort(
  id INTEGER PRIMARY KEY, account TEXT NOT NULL, day TEXT NOT NULL, cents INTEGER NOT NULL,
  balance AS (sum(cents) OVER (PARTITION BY account ORDER BY day ROWS UNBOUNDED PRECEDING)),
  ORDER BY account, day);
INSERT INTO ledger(account, day, cents) VALUES
  ('cash', '2024-03-01', 10000), ('cash', '2024-03-09', -2500), ('cash', '2024-03-20', -4000),
  ('savings', '2024-03-05', 50000);

-- A late receipt changes every later balance, and rewrites none.
INSERT INTO ledger(account, day, cents) VALUES ('cash', '2024-03-04', -1200);

.print -- The statement for March
SELECT day, cents, balance FROM ledger
 WHERE account = 'cash' AND day BETWEEN '2024-03-01' AND '2024-03-31' ORDER BY position;

.print -- The balance at the end of 10 March
SELECT balance FROM ledger
 WHERE account = 'cash' AND day <= '2024-03-10' ORDER BY position DESC LIMIT 1;

.print -- The balance now, and that of all accounts
SELECT librarysort_sum('ledger', 'cents', 'cash', 'cash') AS cash,
       librarysort_sum('ledger', 'cents') AS everything;
