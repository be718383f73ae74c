// Headless Chromium, and a web server on this machine for it to read from.
import { execSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const WEB = join(ROOT, "build/web/node_modules");

const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".wasm": "application/wasm",
};

/** Serves a folder until the program ends, and returns its URL. A missing index.html is empty. */
export async function serve(folder) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    const isIndex = pathname.endsWith("/");
    const path = join(folder, pathname, isIndex ? "index.html" : "");
    const body = await readFile(path).catch(() => (isIndex ? "" : null));
    response.writeHead(body === null ? 404 : 200, { "Content-Type": TYPES[extname(path)] ?? "" });
    response.end(body);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `http://127.0.0.1:${server.address().port}/`;
}

export function launch() {
  const { chromium } = createRequire(join(WEB, "any.js"))("playwright-core");
  const installed = "command -v chromium || command -v chromium-browser";
  const executablePath = process.env.CHROMIUM ?? String(execSync(installed)).trim();
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}
