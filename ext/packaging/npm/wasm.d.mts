/** Settings for an Emscripten module. Those not named here are passed on as they are. */
export interface Options {
  /** Gives the URL of a `.wasm` file, SQLite's or librarysort's, from its name and usual folder. */
  locateFile?(name: string, folder: string): string;
  /** Other extensions to link in. */
  dynamicLibraries?: string[];
  [setting: string]: unknown;
}

/**
 * Starts wa-sqlite with librarysort on every connection, and returns its module. `factory` is the
 * default export of `wa-sqlite-dynamic-main.mjs` or of `wa-sqlite-async-dynamic-main.mjs`.
 */
export function instantiate<Module extends object>(
  factory: (options: Options) => Promise<Module>,
  options?: Options,
): Promise<Module>;
