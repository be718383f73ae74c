// The live picture of the array. It draws what librarysort_slots says of a real table.
import { Database } from "./database";
import { counted, find, make, taskQueue } from "./page";

const FIRST_ROWS = 100;
const MOST_ROWS = 500;
const KEYS = 1000;
const STEP_MILLISECONDS = 350;

/** The same for the same `n`, so that settings can be compared on the same rows. */
function randomKey(n: number): number {
  const mixed = Math.imul(n + 1, 0x9e3779b1);
  const stirred = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
  return ((stirred ^ (stirred >>> 13)) >>> 0) % KEYS;
}

/** Each order of arrival gives the key of row `n`, counted from 0. */
const ARRIVALS: Record<string, (n: number) => number> = {
  random: randomKey,
  rising: (n) => (n * KEYS) / MOST_ROWS,
  falling: (n) => KEYS - 1 - (n * KEYS) / MOST_ROWS,
  "one hot spot": (n) => (n < 24 ? randomKey(n) : KEYS / 2),
};

const SLOTS = `SELECT shelf, t.rowid, key
                 FROM librarysort_slots('t') LEFT JOIN t USING (position) ORDER BY slot`;
const FIGURES = `SELECT "rows", slots, moves, max_shift, rebalances FROM librarysort_stats('t')`;
const VERSIONS = `SELECT printf('librarysort %s on SQLite %s',
                                librarysort_version(), sqlite_version())`;
const FIGURE_NAMES = ["rows", "slots", "rows shifted", "longest shift", "rebalances"];

interface Drawn {
  element: HTMLElement;
  slot: number;
}

const arrival = find("arrival", HTMLSelectElement);
const epsilon = find("epsilon", HTMLSelectElement);
const playButton = find("play", HTMLButtonElement);
const picture = find("picture", HTMLElement);
const slotLayer = find("slots", HTMLElement);
const rowLayer = find("rows", HTMLElement);
const story = find("story", HTMLElement);
const figures = find("figures", HTMLElement);

const database = new Database();
const enqueue = taskQueue(find("array-error", HTMLElement));
const drawn = new Map<number, Drawn>(); // by rowid
let rebalances = 0;
let player: number | undefined;

function keyOf(n: number): number {
  return (ARRIVALS[arrival.value] ?? randomKey)(n);
}

/** Slots are squares, as large as lets them all fit the frame. */
function fitFrame(): void {
  const { clientWidth: width, clientHeight: height } = picture.parentElement ?? picture;
  const slots = slotLayer.childElementCount;
  let columns = Math.max(8, Math.ceil(width / 56));
  while (Math.ceil(slots / columns) * (width / columns) > height) columns++;
  picture.style.setProperty("--columns", String(columns));
  picture.classList.toggle("unlabelled", width / columns < 22);
  for (const { element, slot } of drawn.values()) {
    element.style.translate = `${(slot % columns) * 100}% ${Math.floor(slot / columns) * 100}%`;
  }
}

/** Puts a row in its slot, and says whether it came from another. */
function place(rowid: number, key: number, slot: number, ifMoved: string): boolean {
  const before = drawn.get(rowid);
  const element = before?.element ?? rowLayer.appendChild(make("div", "", String(key)));
  const moved = before !== undefined && before.slot !== slot;
  element.className = moved ? ifMoved : "";
  element.style.setProperty("--key", String(key / KEYS));
  drawn.set(rowid, { element, slot });
  return moved;
}

/** Draws the table as it is now, and says what became of the rows drawn before. */
async function draw(): Promise<{ moved: number; rebalanced: boolean }> {
  const slots = await database.numbers(SLOTS);
  const [values = []] = await database.numbers(FIGURES);
  const rebalanced = values.at(-1) !== rebalances;
  rebalances = values.at(-1) ?? 0;

  let moved = 0;
  for (const [slot, [, rowid, key]] of slots.entries()) {
    if (rowid && place(rowid, key ?? 0, slot, rebalanced ? "spread" : "shifted")) moved++;
  }
  const shades = slots.map(([shelf]) => (Number(shelf) % 2 ? "" : "even"));
  slotLayer.replaceChildren(...shades.map((shade) => make("div", shade)));
  figures.replaceChildren(
    ...FIGURE_NAMES.map((name, i) =>
      make("div", "", make("dt", "", name), make("dd", "", String(values[i]))),
    ),
  );
  fitFrame();
  return { moved, rebalanced };
}

async function insertRow(): Promise<void> {
  if (drawn.size >= MOST_ROWS) {
    pause();
    story.textContent = `The picture stops at ${MOST_ROWS} rows. Clear it to go again.`;
    return;
  }
  const key = keyOf(drawn.size);
  await database.expect({ sql: "INSERT INTO t VALUES (?)", parameters: [key] });
  const { moved, rebalanced } = await draw();
  drawn.get(drawn.size)?.element.classList.add("new");
  const others = counted(moved, "row");
  if (rebalanced) story.textContent = `${key} set off a rebalance, which moved ${others}.`;
  else if (moved > 0) story.textContent = `${key} shifted ${others} to reach a gap.`;
  else story.textContent = `${key} took a gap. Nothing moved.`;
}

/** Makes the table again, with the chosen settings and `count` rows. */
async function restart(count: number): Promise<void> {
  const keys = Array.from({ length: count - 1 }, (_, n) => keyOf(n));
  const inserts = keys.map((key) => `INSERT INTO t VALUES (${key});`);
  const create = `CREATE VIRTUAL TABLE t USING librarysort(key INTEGER, epsilon=${epsilon.value});`;
  await database.expect({ sql: create + inserts.join(""), fresh: true });
  drawn.clear();
  rowLayer.replaceChildren();
  await draw();
  story.textContent = "The table is empty.";
  if (count > 0) await insertRow();
}

function pause(): void {
  clearInterval(player);
  player = undefined;
  playButton.textContent = "Play";
  story.ariaLive = "polite";
}

function play(): void {
  let due = false; // a slow machine skips a beat, and builds up no backlog
  player = setInterval(() => {
    if (due) return;
    due = true;
    enqueue(async () => {
      if (player !== undefined) await insertRow();
      due = false;
    });
  }, STEP_MILLISECONDS);
  playButton.textContent = "Pause";
  story.ariaLive = "off";
}

async function showVersions(): Promise<void> {
  const { results } = await database.expect({ sql: VERSIONS });
  find("versions", HTMLElement).textContent = results[0]?.rows[0]?.[0]?.text ?? "";
}

export function startPicture(): void {
  for (const name of Object.keys(ARRIVALS)) arrival.add(new Option(name));
  for (const setting of [arrival, epsilon]) {
    setting.addEventListener("change", () => enqueue(() => restart(drawn.size)));
  }
  find("insert", HTMLButtonElement).addEventListener("click", () => enqueue(insertRow));
  find("clear", HTMLButtonElement).addEventListener("click", () => enqueue(() => restart(0)));
  playButton.addEventListener("click", () => (player === undefined ? play() : pause()));
  addEventListener("resize", fitFrame);
  enqueue(() => restart(FIRST_ROWS));
  enqueue(showVersions);
}
