// What the panels share. Everything reaches the page as text, never as markup.
import type { Cell } from "./database";

export function find<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} called ${id}`);
  return found;
}

export function make(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function tableRow(cells: Cell[], tag = "td"): HTMLElement {
  return make("tr", "", ...cells.map((cell) => make(tag, cell.type, cell.text)));
}

/** "1 row", "2,000 rows". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs tasks one after another, and shows in `alert` why one failed. */
export function taskQueue(alert: HTMLElement): (task: () => Promise<void>) => void {
  let last = Promise.resolve();
  return (task) => {
    last = last.then(task).catch((error: unknown) => alert.replaceChildren(messageOf(error)));
  };
}
