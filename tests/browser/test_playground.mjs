// The playground, used as a visitor would. Expected values come from the native shell.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { ROOT, launch, serve } from "./chromium.mjs";

// The manual's own server, on any free port.
const manual = readFileSync(join(ROOT, "docs/installing.md"), "utf8");
const [python, ...words] = /^python3 -m http\.server .*/m.exec(manual)[0].split(" ");
const stdio = ["ignore", "pipe", "ignore"];
const server = spawn(python, ["-u", ...words, "0"], { cwd: ROOT, stdio });
process.on("exit", () => server.kill());
after(() => server.kill());
const [site] = /http:[^)]*/.exec(await once(server.stdout, "data"));

const browser = await launch();
after(() => browser.close());

const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
page.setDefaultTimeout(120_000);
const faults = [];
page.on("pageerror", (error) => faults.push(error.message));
page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
page.on("request", (request) => request.url().startsWith(site) || faults.push(request.url()));
await page.goto(site);

function native(sql) {
  const input = `.load build/librarysort\n.nullvalue NULL\n${sql}`;
  const options = { input, cwd: ROOT, encoding: "utf8" };
  return execFileSync("sqlite3", ["-bail", "-init", "/dev/null"], options).split("\n").slice(0, -1);
}

const rowsOf = (selector) =>
  page.$$eval(`${selector} tr:has(td)`, (rows) =>
    rows.map((row) => Array.from(row.cells, (cell) => cell.textContent).join("|")),
  );
const finished = () => page.waitForSelector("#stop:disabled");
const showing = (selector, text) => page.locator(selector, { hasText: text }).first().waitFor();

async function run(sql) {
  await page.fill("#sql", sql);
  await page.press("#sql", "Control+Enter");
  await finished();
  return { rows: await rowsOf("#results"), error: await page.textContent("#sql-error") };
}

// Versions of SQLite print reals to different lengths.
const rounded = (rows) => rows.join("\n").replace(/\d+\.\d+/g, (x) => Number(x).toPrecision(12));

test("every recipe is offered, and gives what the shell gives", async () => {
  const names = readdirSync(join(ROOT, "sql")).map((name) => name.replace(".sql", ""));
  for (const name of names.filter((each) => each !== "demo")) {
    await page.selectOption("#recipe", name);
    await finished();
    assert.equal(await page.textContent("#sql-error"), "", name);
    const [sql, rows] = [await page.inputValue("#sql"), await rowsOf("#results")];
    assert.ok(rows.length > 0, name);
    if (!sql.includes("random()")) assert.equal(rounded(rows), rounded(native(sql)), name);
  }
});

test("values, names, comments and errors stay text", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const { rows, error } = await run(`-- ${markup}
    SELECT '${markup}' AS "${markup}", NULL, x'00ff', 2.0, 9007199254740993;
    SELECT * FROM "${markup}"`);
  assert.deepEqual(rows, [`${markup}|NULL|x'00ff'|2.0|9007199254740993`]);
  assert.equal(await page.textContent("#results figcaption"), markup);
  assert.equal(await page.textContent("#results th"), markup);
  assert.equal(error, `Line 3: no such table: ${markup}`);
  assert.equal(await page.locator("img").count(), 0);
});

test("an error names its line, beside the box, until the next run", async () => {
  const { error } = await run(`CREATE VIRTUAL TABLE t USING librarysort(k TEXT PRIMARY KEY);
    INSERT INTO t VALUES ('é😀');;
    /* a
       comment */
    INSERT INTO t VALUES ('é😀');`);
  assert.equal(error, "Line 5: UNIQUE constraint failed: t.k");
  const box = await page.locator("#sql").boundingBox();
  const alert = await page.locator("#sql-error").boundingBox();
  assert.ok(alert.x > box.x + box.width && Math.abs(alert.y - box.y) < 100);
  assert.deepEqual(await run(""), { rows: [], error: "" });
});

test("a run starts empty, unless told otherwise", async () => {
  await run("CREATE TABLE kept AS SELECT 7");
  await page.uncheck("#fresh");
  assert.deepEqual((await run("SELECT * FROM kept")).rows, ["7"]);
  await page.check("#fresh");
  assert.match((await run("SELECT * FROM kept")).error, /no such table/);
});

test("a long result is cut, and an endless one can be stopped", async () => {
  const endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n";
  assert.equal((await run(`${endless} LIMIT 1234`)).rows.length, 200);
  await showing("#results", "The first 200 of 1,234 rows.");
  assert.deepEqual((await run("SELECT hex(zeroblob(1e5))")).rows, [`${"0".repeat(5000)}…`]);
  await page.fill("#sql", endless);
  await page.click("#run");
  await page.click("#stop");
  await showing("#sql-error", "Stopped");
  assert.deepEqual((await run("SELECT 1")).rows, ["1"]);
});

const rowCount = (count) => showing("#figures dd >> nth=0", new RegExp(`^${count}$`));

/** The keys in order of arrival, and what is drawn over each slot once all has come to rest. */
const readPicture = () =>
  page.evaluate(() => {
    for (const animation of document.getAnimations()) animation.finish();
    const slots = Array.from(document.querySelectorAll("#slots > div"), (slot) => {
      const { x, y, width, height } = slot.getBoundingClientRect();
      return document.elementFromPoint(x + width / 2, y + height / 2).textContent || "NULL";
    });
    const keys = Array.from(document.querySelectorAll("#rows > div"), (row) => row.textContent);
    return { keys, slots };
  });

test("the picture is the table's own array, for each arrival and epsilon", async () => {
  const look = `SELECT key FROM librarysort_slots('t') LEFT JOIN t USING (position) ORDER BY slot;`;
  await page.evaluate(() => scrollTo(0, 0));
  const stories = new Set();
  for (const [arrival, epsilon, follows] of [
    ["random", "0.25", (keys) => new Set(keys).size > 30],
    ["rising", "1", (keys) => keys.every((key, n) => n === 0 || key > keys[n - 1])],
    ["falling", "0.05", (keys) => keys.every((key, n) => n === 0 || key < keys[n - 1])],
    ["one hot spot", "4", (keys) => new Set(keys.slice(-10)).size === 1],
  ]) {
    await page.selectOption("#arrival", arrival);
    await page.selectOption("#epsilon", epsilon);
    await page.click("#clear");
    await rowCount(0);
    await page.focus("#insert");
    for (let count = 1; count <= 40; count++) {
      await page.keyboard.press("Enter");
      await rowCount(count);
      stories.add(/gap\. Nothing|shifted|rebalance/.exec(await page.textContent("#story"))[0]);
    }
    const { keys, slots } = await readPicture();
    assert.ok(follows(keys.map(Number)), arrival);
    const expected = native(`
      CREATE VIRTUAL TABLE t USING librarysort(key INTEGER, epsilon=${epsilon});
      ${keys.map((key) => `INSERT INTO t VALUES (${key}); SELECT 'slots'; ${look}`).join("\n")}`);
    assert.deepEqual(slots, expected.slice(expected.lastIndexOf("slots") + 1), arrival);
    assert.deepEqual(await page.locator("#rows > .new").allTextContents(), keys.slice(-1));
  }
  assert.equal(stories.size, 3);
});

test("it plays until paused", async () => {
  await page.click("#clear");
  await rowCount(0);
  await page.click("#play");
  await page.locator("#rows > div").nth(2).waitFor();
  await page.click("text=Pause");
  await page.click("#clear");
  await rowCount(0);
  await page.waitForTimeout(1000);
  assert.equal(await page.textContent("#story"), "The table is empty.");
});

const scores = Int32Array.from({ length: 1e6 }, (_, i) => ((i + 1) * 6180339) % 9999991);
const ranking = scores.toSorted().toReversed();

async function expectListAt(first) {
  await showing("#page td >> nth=0", new RegExp(`^${first}$`));
  const rows = (await rowsOf("#page")).map((row) => row.replace(/\|[A-Z][a-z]{4}\d+\|/, " "));
  const expected = Array.from({ length: 12 }, (_, i) => `${first + i} ${ranking[first + i - 1]}`);
  assert.deepEqual(rows, expected);
}

test("the million rows scroll anywhere, by bar, key, position and score", async () => {
  await expectListAt(1);
  await page.$eval("#scroller", (list) => {
    list.scrollTop = (list.scrollHeight - list.clientHeight) / 4;
  });
  await expectListAt(249_998);
  for (const [key, first] of [
    ["ArrowDown", 249_999],
    ["PageUp", 249_987],
    ["End", 999_989],
    ["ArrowUp", 999_988],
    ["Home", 1],
  ]) {
    await page.press("#scroller", key);
    await expectListAt(first);
  }
  for (const [form, value, position] of [
    ["#by-position", 654_321, 654_321],
    ["#by-score", ranking[776], 777],
    ["#by-score", 0, 1e6],
  ]) {
    await page.fill(`${form} input`, String(value));
    await page.keyboard.press("Enter");
    await expectListAt(Math.min(position - 5, 999_989));
    assert.equal(await page.textContent("#page .sought td"), String(position));
  }
});

test("Tab reaches every control, and leaves the SQL box", async () => {
  await page.click("h1");
  const reached = [];
  for (let i = 0; i < 15; i++) {
    await page.keyboard.press("Tab");
    reached.push(await page.$eval(":focus", (control) => control.closest("[id]").id));
  }
  assert.equal(
    reached.join(" "),
    "insert play clear arrival epsilon by-position by-position by-score by-score scroller " +
      "run recipe fresh sql results",
  );
});

test("nothing sticks out of a narrow screen", async () => {
  await page.setViewportSize({ width: 320, height: 640 });
  await run("SELECT hex(zeroblob(200)); SELECT a_name_too_long_for_one_line_of_a_narrow_screen");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
});

test("it asked for nothing outside its folder, and logged no error", () => {
  assert.deepEqual(faults, []);
});

test("it starts from a subfolder too, and each panel reports a missing file", async () => {
  const broken = await browser.newPage();
  await broken.context().route("**/librarysort-*.wasm", (route) => route.fulfill({ status: 404 }));
  await broken.goto(`${await serve(join(ROOT, "build"))}playground/`);
  for (const id of ["array-error", "million-error", "sql-error"]) {
    await broken.locator(`#${id}`, { hasText: /cannot fetch .*wasm: status 404/ }).waitFor();
  }
});
