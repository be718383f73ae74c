// Each URL is spelt out, so that bundlers find the file.
const PLAIN = { name: "librarysort.wasm", url: new URL("./librarysort.wasm", import.meta.url) };
const ASYNC = {
  name: "librarysort-async.wasm",
  url: new URL("./librarysort-async.wasm", import.meta.url),
};

const WRONG_FACTORY =
  "expected the default export of wa-sqlite-dynamic-main.mjs or wa-sqlite-async-dynamic-main.mjs";

/**
 * Emscripten waits for ever for a library that it cannot read, so find out first.
 * @param {string} url
 */
async function expectWebAssembly(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot fetch ${url}: status ${response.status}`);
  if (!WebAssembly.validate(await response.arrayBuffer())) {
    throw new Error(`${url} is not WebAssembly`);
  }
}

/** @type {typeof import("./wasm.mjs").instantiate} */
export async function instantiate(factory, options = {}) {
  if (typeof factory !== "function") throw new TypeError(WRONG_FACTORY);
  // An asynchronous SQLite suspends whatever called it, which only a library built for that can
  // bear. The choice comes before there is a module to ask.
  const library = String(factory).includes("__asyncify_state") ? ASYNC : PLAIN;
  const usual = library.url.href;
  const url = options.locateFile?.(library.name, new URL(".", usual).href) ?? usual;
  await expectWebAssembly(url);

  const dynamicLibraries = [...(options.dynamicLibraries ?? []), library.name];
  const settings = { ...options, dynamicLibraries };
  const starting = factory(settings);
  // Set only now: had the factory seen it, it would ignore where a bundler put SQLite's own file.
  let linked = false;
  settings.locateFile = (name, folder) => {
    if (name !== library.name) return options.locateFile?.(name, folder) ?? folder + name;
    linked = true;
    return url;
  };
  const module = await starting;
  const suspends = "handleAsync" in module && Boolean(module.handleAsync);
  if (!linked || suspends !== (library === ASYNC)) throw new TypeError(WRONG_FACTORY);
  return module;
}
