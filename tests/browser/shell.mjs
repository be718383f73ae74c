// Does what tests/hosts/shell.c does, in the Chromium of shell_server.mjs: runs a script from
// standard input, and prints what the sqlite3 shell would. The databases of the current folder go
// in, and come back changed.
//
// With --async it uses the SQLite that suspends, on storage that always makes it wait.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { relative } from "node:path";
import { buffer } from "node:stream/consumers";
import { deserialize, serialize } from "node:v8";

const suffix = process.argv.includes("--async") ? "-async" : "";

// Scripts name the native build, by the runner's `build` or by its whole path.
function toWebAssembly(_, path) {
  const folder = path.startsWith("build/") ? "build" : process.env.LIBRARYSORT_BUILD;
  return `.load /build/wasm/${relative(folder, path)}${suffix}.wasm`;
}

const script = readFileSync(0, "utf8").replace(/^\.load '?([^'\n]*)'?/gm, toWebAssembly);
const files = readdirSync(".")
  .filter((name) => name.endsWith(".db"))
  .map((name) => [`/${name}`, new Uint8Array(readFileSync(name))]);

const server = connect(process.env.LIBRARYSORT_BROWSER).end(serialize({ script, files, suffix }));
const done = deserialize(await buffer(server));
for (const [path, bytes] of done.files) writeFileSync(`.${path}`, bytes);
process.stdout.write(done.output);
process.exitCode = done.failed ? 1 : 0;
