// shell_server.mjs COMMAND... runs a command, during which every shell.mjs shares one Chromium.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { ROOT, launch, serve } from "./chromium.mjs";

const browser = await launch();
const page = await browser.newPage();
await page.goto(await serve(ROOT));

// Each job starts a SQLite of its own.
const run = (job) =>
  page
    .evaluate(async (sent) => (await import("/tests/browser/shell_page.mjs")).run(sent), job)
    .catch((error) => ({ output: `${error.message}\n`, failed: true, files: [] }));

const path = join(tmpdir(), `librarysort-browser-${process.pid}`);
const server = createServer({ allowHalfOpen: true }, async (shell) => {
  const chunks = [];
  shell.on("data", (chunk) => chunks.push(chunk));
  await once(shell, "end");
  shell.end(serialize(await run(deserialize(Buffer.concat(chunks)))));
}).listen(path);

const env = { ...process.env, LIBRARYSORT_BROWSER: path };
const [status] = await once(spawn("env", process.argv.slice(2), { env, stdio: "inherit" }), "exit");
server.close();
await browser.close();
process.exitCode = status ?? 1;
