// The DuckDB peer of sort.py: reads a JSON array of integers, and times sorting them into text.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const require = createRequire(new URL('../../build/bench/duckdb/', import.meta.url));
const { DuckDBInstance, version } = require('@duckdb/node-api');

const WAYS = {
  'list_sort, cast to text': 'list_sort(list(x))::VARCHAR',
  'list_sort, array_to_string': "array_to_string(list_sort(list(x)), ',')",
  'string_agg with ORDER BY': "string_agg(x, ',' ORDER BY x)",
};

const db = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
await db.run('CREATE TABLE t(x BIGINT)');
const appender = await db.createAppender('t');
for (const x of JSON.parse(readFileSync(0, 'utf8'))) {
  appender.appendBigInt(BigInt(x));
  appender.endRow();
}
appender.closeSync();

const seconds = {};
for (let run = 0; run < Number(process.argv[2]); run++) {
  for (const [name, way] of Object.entries(WAYS)) {
    const start = process.cpuUsage();
    await db.run(`SELECT strlen(${way}) FROM t`);
    const { user, system } = process.cpuUsage(start);
    seconds[name] = Math.min(seconds[name] ?? Infinity, (user + system) / 1e6);
  }
}
const answer = await db.runAndReadAll("SELECT md5(array_to_string(list_sort(list(x)), ',')) FROM t");
console.log(JSON.stringify({ version: version(), md5: answer.getRows()[0][0], seconds }));
