"""The npm package in a browser: installed from its tarball, both bundled and as it is."""
import json

from job import ANSWER, QUERY, SCRIPT, VERSION, Case, manual_example, run
from support import ROOT

WEB = ROOT / "build/web/node_modules"
PAGE = '<script type="module" src="./main.js"></script>'

UNBUNDLED = """
import * as SQLite from "./node_modules/@journeyapps/wa-sqlite/src/sqlite-api.js";
import { instantiate } from "./node_modules/librarysort/wasm.mjs";
const build = async (name) =>
  (await import(`./node_modules/@journeyapps/wa-sqlite/dist/wa-sqlite${name}.mjs`)).default;
const attempt = (...given) => instantiate(...given).then(() => "started", String);
"""
JOB = f"""
const job = async (...given) => {{
  const sqlite3 = SQLite.Factory(await instantiate(...given));
  for (const db of [await sqlite3.open_v2(":memory:"), await sqlite3.open_v2(":memory:")]) {{
    await sqlite3.exec(db, {json.dumps(SCRIPT + QUERY)}, ([answer]) => console.log(answer));
  }}
}};
"""
# A function that the host lacks would fail only when first called.
UNMET_IMPORTS = """
const compile = (path) => WebAssembly.compileStreaming(fetch(`./node_modules/${path}.wasm`));
const host = await compile("@journeyapps/wa-sqlite/dist/wa-sqlite-dynamic-main");
const offered = WebAssembly.Module.exports(host).map(({ name }) => name);
const needed = WebAssembly.Module.imports(await compile("librarysort/librarysort"))
  .filter(({ kind }) => kind === "function").map(({ name }) => name);
console.log(needed.includes("memcpy"), needed.filter((name) => !offered.includes(name)).join());
"""


class FromTarball(Case):
    def setUp(self):
        super().setUp()
        (self.folder / "package.json").write_text("{}")
        (self.folder / "index.html").write_text(PAGE)
        run("npm", "install", "--offline", ROOT / f"build/dist/librarysort-{VERSION}-npm.tgz",
            cwd=self.folder)
        (self.folder / "node_modules/@journeyapps").symlink_to(WEB / "@journeyapps")

    def write(self, source):
        (self.folder / "main.js").write_text(f'{source}\nconsole.log("end of page");')

    def visit(self, folder, times=1):
        return run("node", ROOT / "tests/browser/visit.mjs", self.folder / folder, times)

    def unbundled(self, source):
        self.write(UNBUNDLED + source)
        return self.visit(".")

    def test_the_manuals_example_is_bundled_and_keeps_its_rows(self):
        self.write(manual_example("Browsers", "js"))
        run(WEB / ".bin/vite", "build", "--target", "es2022", cwd=self.folder)
        self.assertEqual(self.visit("dist", times=2), "1\n2\n")

    def test_each_connection_has_it_wherever_its_file_is(self):
        (self.folder / "node_modules/librarysort/librarysort-async.wasm").rename(
            self.folder / "moved.wasm")
        self.assertEqual(self.unbundled(JOB + """
            await job(await build("-dynamic-main"));
            await job(await build("-async-dynamic-main"), { locateFile: (name, folder) =>
              name === "librarysort-async.wasm" ? "/moved.wasm" : folder + name });
        """), ANSWER * 4)

    def test_mistakes_are_named(self):
        *wrong_builds, missing, not_wasm = self.unbundled("""
            const plain = await build("-dynamic-main");
            const waiting = await build("-async-dynamic-main");
            console.log(await attempt());
            console.log(await attempt(await build("")));
            console.log(await attempt((options) => waiting(options)));
            console.log(await attempt(plain, { locateFile: () => "/missing.wasm" }));
            console.log(await attempt(plain, { locateFile: () => "/index.html" }));
        """).splitlines()
        self.assertEqual([line.partition(" of ")[0] for line in wrong_builds],
                         ["TypeError: expected the default export"] * 3)
        self.assertEqual(missing, "Error: cannot fetch /missing.wasm: status 404")
        self.assertEqual(not_wasm, "Error: /index.html is not WebAssembly")

    def test_the_host_has_every_function_that_it_imports(self):
        self.assertEqual(self.unbundled(UNMET_IMPORTS), "true \n")
