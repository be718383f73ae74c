// Does the jobs of one Database, in order.
import * as SQLite from "@journeyapps/wa-sqlite";
import factory from "@journeyapps/wa-sqlite/dist/wa-sqlite-dynamic-main.mjs";
import { instantiate } from "librarysort/wasm.mjs";
import type { Cell, Job, Outcome, Result } from "./database";

const LONGEST_CELL = 5000; // more would slow the page

let sqlite3: SQLiteAPI;
let db = 0;

function shortened(text: string): string {
  return text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text;
}

function readCell(statement: number, column: number): Cell {
  switch (sqlite3.column_type(statement, column)) {
    case SQLite.SQLITE_NULL:
      return { type: "null", text: "NULL" };
    case SQLite.SQLITE_BLOB: {
      const bytes = sqlite3.column_blob(statement, column).subarray(0, LONGEST_CELL);
      const pairs = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0"));
      return { type: "blob", text: shortened(`x'${pairs.join("")}'`) };
    }
    case SQLite.SQLITE_TEXT:
      return { type: "text", text: shortened(sqlite3.column_text(statement, column)) };
    default:
      return { type: "number", text: sqlite3.column_text(statement, column) };
  }
}

async function readResult(statement: number, sql: string, limit: number): Promise<Result> {
  const columns = sqlite3.column_names(statement);
  const result: Result = { sql, columns, rows: [], count: 0 };
  while ((await sqlite3.step(statement)) === SQLite.SQLITE_ROW) {
    if (++result.count <= limit) result.rows.push(columns.map((_, i) => readCell(statement, i)));
  }
  return result;
}

async function run(job: Job): Promise<Outcome> {
  const { sql, parameters = [], fresh = false, limit = Infinity } = job;
  sqlite3 ??= SQLite.Factory(await instantiate(factory));
  if (db && fresh) await sqlite3.close(db);
  if (!db || fresh) db = await sqlite3.open_v2(":memory:");

  const start = performance.now();
  const outcome: Outcome = { results: [], milliseconds: 0 };
  let offset = 0;
  let pastResult = 0;
  try {
    for await (const statement of sqlite3.statements(db, sql)) {
      sqlite3.bind_collection(statement, parameters);
      const end = offset + sqlite3.sql(statement).length;
      const result = await readResult(statement, sql.slice(pastResult, end), limit);
      offset = end;
      if (result.columns.length === 0) continue;
      outcome.results.push(result);
      pastResult = end;
    }
  } catch (error) {
    if (!(error instanceof SQLite.SQLiteError)) throw error;
    outcome.error = { message: error.message, offset };
  }
  return { ...outcome, milliseconds: performance.now() - start };
}

// Anything but an error of SQL leaves SQLite in doubt. Reported, it ends this worker.
let last = Promise.resolve();
addEventListener("message", ({ data }: MessageEvent<Job>) => {
  last = last.then(async () => postMessage(await run(data), {})).catch(reportError);
});
