// visit.mjs FOLDER TIMES loads a site so many times, and prints what it logs before "end of page".
import { launch, serve } from "./chromium.mjs";

const isEnd = (message) => message.text() === "end of page";

const [folder, times] = process.argv.slice(2);
const url = await serve(folder);
const browser = await launch();
try {
  const page = await browser.newPage();
  page.on("pageerror", (error) => console.error(error));
  page.on("console", (message) => {
    if (message.type() === "log" && !isEnd(message)) console.log(message.text());
  });
  for (let visit = 0; visit < Number(times); visit++) {
    const ended = page.waitForEvent("console", { predicate: isEnd, timeout: 120_000 });
    await Promise.all([ended, page.goto(url)]);
  }
} finally {
  await browser.close();
}
