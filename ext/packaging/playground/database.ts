// A database in a worker of its own, so that no statement can freeze the page.

/** A value, in SQLite's own spelling. */
export interface Cell {
  type: "null" | "number" | "text" | "blob";
  text: string;
}

/** What a statement with columns gave. */
export interface Result {
  /** The script from the result before this one, to the end of this statement. */
  sql: string;
  columns: string[];
  rows: Cell[][];
  /** Of all its rows, those past the limit included. */
  count: number;
}

export interface Job {
  sql: string;
  /** Bound to each statement. */
  parameters?: number[];
  /** Whether to start from an empty database. */
  fresh?: boolean;
  /** The most rows to keep of each result. */
  limit?: number;
}

export interface Outcome {
  results: Result[];
  milliseconds: number;
  /** `offset` is where the failed statement starts, the comments before it included. */
  error?: { message: string; offset?: number };
}

export class Database {
  #worker?: Worker;
  #waiting: ((outcome: Outcome) => void)[] = [];

  /** Runs a script as far as its first error. */
  run(job: Job): Promise<Outcome> {
    this.#worker ??= this.#start();
    this.#worker.postMessage(job, []);
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  /** The rows of a script's last result, as numbers or null. An error throws. */
  async numbers(sql: string, ...parameters: number[]): Promise<(number | null)[][]> {
    const rows = (await this.expect({ sql, parameters })).results.at(-1)?.rows ?? [];
    return rows.map((row) => row.map((cell) => (cell.type === "null" ? null : Number(cell.text))));
  }

  /** Runs a script that should not fail. An error throws. */
  async expect(job: Job): Promise<Outcome> {
    const outcome = await this.run(job);
    if (outcome.error) throw new Error(outcome.error.message);
    return outcome;
  }

  /** Ends whatever is running, and loses the database with it. */
  stop(message: string): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const resolve of this.#waiting.splice(0)) {
      resolve({ results: [], milliseconds: 0, error: { message } });
    }
  }

  #start(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.addEventListener("message", ({ data }) => this.#waiting.shift()?.(data));
    worker.addEventListener("error", ({ message }) =>
      this.stop(`SQLite has stopped: ${message ?? "its script did not load"}`),
    );
    return worker;
  }
}
