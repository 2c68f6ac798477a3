/** Writes docs/reference: `npm run reference`. */
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { referencePages } from './pages.js';

const folder = new URL('../../docs/reference/', import.meta.url);
const pages = await referencePages();
await rm(folder, { recursive: true, force: true });
await mkdir(folder);
for (const [name, text] of Object.entries(pages)) await writeFile(new URL(name, folder), text);
