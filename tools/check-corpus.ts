/** Checks folders of real files against their `expected.json`: `npm run test:corpus -- DIR`. */
import { readdir } from 'node:fs/promises';
import { resolve } from 'node:path';

/** The default export of each file in `corpus/`. It gives the faults that it finds. */
type Check = (folder: string) => Promise<string[]>;

const folder = resolve(process.env.INIT_CWD ?? '.', process.argv.at(2) ?? 'corpus');
const files = (await readdir(new URL('corpus', import.meta.url))).filter((name) => name.endsWith('.ts'));
for (const file of files) {
  const { default: check } = (await import(`./corpus/${file}`)) as { default: Check };
  const faults = await Promise.resolve(folder)
    .then(check)
    .catch((error: unknown) => [String(error)]);
  console.log([...faults, `${file.slice(0, -'.ts'.length)}: ${faults.length} faults`].join('\n'));
  if (faults.length > 0) process.exitCode = 1;
}
