// The half of shell.mjs that runs in the page.
const WA_SQLITE = "/build/web/node_modules/@journeyapps/wa-sqlite";
const SQLITE_ROW = 100;

class Shell {
  output = "";
  failed = false;
  nullText = "";
  opened = 0;

  constructor(module, sqlite3, alwaysWaits) {
    Object.assign(this, { module, sqlite3, alwaysWaits });
  }

  call(name, ...values) {
    const types = values.map((value) => typeof value);
    return this.module.ccall(name, "number", types, values, { async: true });
  }

  async open(path) {
    if (this.db) await this.sqlite3.close(this.db);
    const inMemory = !path || path === ":memory:";
    const nameless = this.alwaysWaits ? `nameless${this.opened++}` : ":memory:";
    this.db = await this.sqlite3.open_v2(inMemory ? nameless : path);
    await this.call("sqlite3_enable_load_extension", this.db, 1);
  }

  async load(url) {
    const status = await this.call("sqlite3_load_extension", this.db, url, 0, 0);
    if (status) throw new Error(`cannot load ${url}`);
  }

  async command(line) {
    const [name, ...words] = line.match(/"[^"]*"|'[^']*'|\S+/g).map((word) =>
      word.replace(/^(["'])(.*)\1$/, "$2"),
    );
    if (name === ".print") this.output += `${words.join(" ")}\n`;
    else if (name === ".nullvalue") this.nullText = words[0];
    else if (name === ".open") await this.open(words[0]);
    else if (name === ".load") await this.load(words[0]);
    else throw new Error("this shell knows only .load, .nullvalue, .open FILE and .print");
  }

  // Results are buffered and errors are not, as in the real shell.
  async sql(text) {
    const { sqlite3 } = this;
    let rows = "";
    // With no page cached, the waits come deep inside the extension.
    if (this.alwaysWaits) await this.call("sqlite3_db_release_memory", this.db);
    try {
      for await (const statement of sqlite3.statements(this.db, text)) {
        while ((await sqlite3.step(statement)) === SQLITE_ROW) {
          const spell = (value, i) =>
            value === null ? this.nullText : sqlite3.column_text(statement, i);
          rows += `${sqlite3.row(statement).map(spell).join("|")}\n`;
        }
      }
    } catch (error) {
      if (!error.code) throw error;
      this.output += `Error: near line 1: ${error.message}\n`;
      this.failed = true;
    }
    this.output += rows;
  }

  async run(script) {
    await this.open();
    let pending = "";
    for (const line of script.split(/(?<=\n)/)) {
      if (!pending && line.startsWith(".")) {
        await this.command(line);
        continue;
      }
      pending += line;
      // The leading semicolon makes a text of comments alone complete.
      if (await this.call("sqlite3_complete", `;${pending}`)) {
        await this.sql(pending);
        pending = "";
      }
    }
    await this.sql(pending);
    await this.sqlite3.close(this.db);
  }
}

// A VFS written in JavaScript cannot load extensions, so it borrows the built-in one's methods.
function lendLoading(module, name) {
  const find = (vfs) => module.ccall("sqlite3_vfs_find", "number", ["string"], [vfs]);
  const [xDlOpen, pastDlClose] = [40, 56]; // offsets in sqlite3_vfs
  const unix = find("unix");
  module.HEAPU8.copyWithin(find(name) + xDlOpen, unix + xDlOpen, unix + pastDlClose);
}

export async function run({ script, files, suffix }) {
  const storage = suffix ? "MemoryAsyncVFS" : "MemoryVFS";
  const [{ default: factory }, { Factory }, { [storage]: Storage }] = await Promise.all([
    import(`${WA_SQLITE}/dist/wa-sqlite${suffix}-dynamic-main.mjs`),
    import(`${WA_SQLITE}/src/sqlite-api.js`),
    import(`${WA_SQLITE}/src/examples/${storage}.js`),
  ]);
  const module = await factory({
    dynamicLibraries: [...new Set(script.match(/(?<=^\.load ).*/gm))],
    locateFile: (name, folder) => (name.startsWith("/") ? name : folder + name),
  });
  const sqlite3 = Factory(module);
  const vfs = new Storage("files", module); // MemoryAsyncVFS.create() makes one that never waits
  sqlite3.vfs_register(vfs, true);
  lendLoading(module, "files");
  for (const [pathname, bytes] of files) {
    vfs.mapNameToFile.set(pathname, { pathname, size: bytes.length, data: bytes.slice().buffer });
  }

  const shell = new Shell(module, sqlite3, Boolean(suffix));
  await shell.call("sqlite3_reset_auto_extension"); // a script says which connections get which
  await shell.run(script);
  const databases = [...vfs.mapNameToFile.values()].filter((file) => file.pathname.endsWith(".db"));
  return {
    output: shell.output,
    failed: shell.failed,
    files: databases.map(({ pathname, data, size }) => [pathname, new Uint8Array(data, 0, size)]),
  };
}
