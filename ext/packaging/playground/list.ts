// A list of a million rows. Only those in sight are in the page, and each screenful is one query.
import { Database } from "./database";
import { counted, find, tableRow, taskQueue } from "./page";

const ROWS = 1_000_000;
const BATCH = 50_000;
const IN_SIGHT = 12; // style.css gives the list room for these
const LAST_START = ROWS - IN_SIGHT + 1;

const CREATE = `CREATE VIRTUAL TABLE players USING librarysort(
  player TEXT, score INTEGER, PRIMARY KEY (score DESC))`;
// The modulus is prime, so no score comes twice.
const FILL = `
  WITH RECURSIVE n(i) AS (SELECT ?1 + 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?1 + ?2)
  INSERT INTO players
  SELECT substr('BaDeFiGoHuJaKeLiMoNuPaReSiToVuZaCo', i % 17 * 2 + 1, 2) ||
         substr('lanmirnosrektalvinzordasfenguskim', i % 11 * 3 + 1, 3) || (i % 997),
         i * 6180339 % 9999991 FROM n`;
const PAGE = `SELECT position, player, score FROM players WHERE position BETWEEN ?1 AND ?2`;
const POSITION = "SELECT position FROM players WHERE score <= ? ORDER BY position LIMIT 1";

const scroller = find("scroller", HTMLElement);
const page = find("page", HTMLElement);
const status = find("million-status", HTMLElement);

const database = new Database();
const enqueue = taskQueue(find("million-error", HTMLElement));
let sought = 0; // the position last asked for, which is marked
let drawIsDue = false;

// Browsers cannot make an element a million rows high, so the scroll bar stands for a fraction.
function scrollRange(): number {
  return scroller.scrollHeight - scroller.clientHeight;
}

function clamp(position: number): number {
  return Math.min(Math.max(position, 1), LAST_START);
}

function firstInSight(): number {
  return clamp(1 + Math.round((scroller.scrollTop / scrollRange()) * (LAST_START - 1)));
}

function scrollTo(position: number): void {
  scroller.scrollTop = ((clamp(position) - 1) / (LAST_START - 1)) * scrollRange();
}

async function draw(): Promise<void> {
  drawIsDue = false;
  const parameters = [firstInSight(), firstInSight() + IN_SIGHT - 1];
  const { results, milliseconds } = await database.expect({ sql: PAGE, parameters });
  const rows = (results[0]?.rows ?? []).map((cells) => {
    const row = tableRow(cells);
    row.classList.toggle("sought", cells[0]?.text === String(sought));
    return row;
  });
  page.replaceChildren(...rows);
  const range = parameters.join(" AND ");
  status.textContent = `position BETWEEN ${range}: ${milliseconds.toFixed(1)} ms`;
}

function drawSoon(): void {
  if (!drawIsDue) enqueue(draw);
  drawIsDue = true;
}

function seek(position: number): void {
  sought = position;
  scrollTo(position - IN_SIGHT / 2 + 1);
  drawSoon();
}

async function seekScore(score: number): Promise<void> {
  const [found] = await database.numbers(POSITION, score);
  seek(found?.[0] ?? ROWS);
}

function onKey(event: KeyboardEvent): void {
  const steps: Record<string, number> = {
    ArrowDown: 1,
    ArrowUp: -1,
    PageDown: IN_SIGHT,
    PageUp: -IN_SIGHT,
    End: ROWS,
    Home: -ROWS,
  };
  const step = steps[event.key];
  if (step === undefined) return;
  event.preventDefault();
  scrollTo(firstInSight() + step);
}

function enableForm(id: string, go: (value: number) => void): void {
  const form = find(id, HTMLFormElement);
  for (const control of form.querySelectorAll("[disabled]")) control.removeAttribute("disabled");
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    go(Number(new FormData(form).get("to")));
  });
}

async function fill(): Promise<void> {
  await database.expect({ sql: `${CREATE}; BEGIN` });
  for (let done = 0; done < ROWS; done += BATCH) {
    status.textContent = `Inserting: ${counted(done, "row")} so far`;
    await database.expect({ sql: FILL, parameters: [done, BATCH] });
  }
  await database.expect({ sql: "COMMIT" });
  enableForm("by-position", seek);
  enableForm("by-score", (score) => enqueue(() => seekScore(score)));
  scroller.addEventListener("scroll", drawSoon);
  scroller.addEventListener("keydown", onKey);
  await draw();
}

export function startList(): void {
  enqueue(fill);
}
