// Reads a JSON array of texts, and prints it in ICU's root order. Ties go by UTF-8 bytes.
import { readFileSync } from 'node:fs';

const { compare } = new Intl.Collator('en', { numeric: true });
const texts = JSON.parse(readFileSync(0, 'utf8'));
texts.sort((a, b) => compare(a, b) || Buffer.compare(Buffer.from(a), Buffer.from(b)));
console.log(JSON.stringify(texts));
