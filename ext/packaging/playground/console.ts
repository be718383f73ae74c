// The SQL box, its recipes and its results.
import { Database, type Outcome, type Result } from "./database";
import { counted, find, make, tableRow } from "./page";

const ROWS_SHOWN = 200;
const FIRST_RECIPE = "leaderboard";
const RECIPES = import.meta.glob<string>(["./sql/*.sql", "!./sql/demo.sql"], {
  query: "?raw",
  import: "default",
  eager: true,
});

const BEFORE_STATEMENT = /^(?:[\s;]|--.*|\/\*[^]*?\*\/)*/;

const editor = find("sql", HTMLTextAreaElement);
const recipe = find("recipe", HTMLSelectElement);
const fresh = find("fresh", HTMLInputElement);
const stopButton = find("stop", HTMLButtonElement);
const status = find("sql-status", HTMLElement);
const alert = find("sql-error", HTMLElement);
const results = find("results", HTMLElement);

const database = new Database();
let latestRun = 0;

/** A recipe without the shell's commands. What it would print stays, as a comment. */
function withoutCommands(script: string): string {
  return script
    .replace(/^\.print (?:-- )?(.+)/gm, "\n-- $1")
    .replace(/^\..*\n/gm, "")
    .replace(/\n{3,}/g, "\n\n");
}

/** The last comment on lines of its own. */
function captionOf(sql: string): string {
  const comment = sql.match(/(?:^--.*\n)+/gm)?.at(-1) ?? "";
  return comment.replace(/^-- ?/gm, "").trim();
}

function drawResult({ sql, columns, rows, count }: Result): HTMLElement {
  const headings = columns.map((text, i) => ({ text, type: rows[0]?.[i]?.type ?? "text" }));
  const body = make("tbody", "", ...rows.map((row) => tableRow(row)));
  const table = make("table", "", make("thead", "", tableRow(headings, "th")), body);
  const figure = make("figure", "", make("figcaption", "", captionOf(sql)), table);
  if (count === 0) figure.append(make("p", "status", "No rows."));
  if (count > rows.length) {
    figure.append(make("p", "status", `The first ${rows.length} of ${counted(count, "row")}.`));
  }
  return figure;
}

function describe(sql: string, { message, offset }: NonNullable<Outcome["error"]>): string {
  if (offset === undefined) return message;
  const before = sql.slice(0, offset) + (BEFORE_STATEMENT.exec(sql.slice(offset))?.[0] ?? "");
  return `Line ${before.split("\n").length}: ${message}`;
}

function stop(): void {
  if (!stopButton.disabled) database.stop("Stopped. The database is empty again.");
}

async function run(startEmpty: boolean): Promise<void> {
  if (startEmpty) stop();
  const thisRun = ++latestRun;
  const sql = editor.value;
  stopButton.disabled = false;
  status.textContent = "Running…";
  alert.textContent = "";

  const outcome = await database.run({ sql, fresh: startEmpty, limit: ROWS_SHOWN });
  if (thisRun !== latestRun) return;
  if (document.activeElement === stopButton) editor.focus();
  stopButton.disabled = true;
  const { error, milliseconds } = outcome;
  const summary = `${counted(outcome.results.length, "result")} in ${Math.ceil(milliseconds)} ms`;
  status.textContent = error ? "Not finished" : summary;
  alert.textContent = error ? describe(sql, error) : "";
  results.replaceChildren(...outcome.results.map(drawResult));
  results.scrollTo(0, 0);
}

function openRecipe(): void {
  editor.value = withoutCommands(RECIPES[`./sql/${recipe.value}.sql`] ?? "");
  editor.setSelectionRange(0, 0);
  editor.scrollTo(0, 0);
  void run(true);
}

export function startConsole(): void {
  for (const path of Object.keys(RECIPES)) {
    const name = path.slice("./sql/".length, -".sql".length);
    recipe.add(new Option(name.replaceAll("_", " "), name, false, name === FIRST_RECIPE));
  }
  recipe.addEventListener("change", openRecipe);
  stopButton.addEventListener("click", stop);
  find("run", HTMLButtonElement).addEventListener("click", () => run(fresh.checked));
  editor.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    void run(fresh.checked);
  });
  openRecipe();
}
