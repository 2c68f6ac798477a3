import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Above `dist` once bundled, and above `packages` in a checkout. */
function rootAbove(path: string): string {
  const folder = dirname(path);
  return folder === path || existsSync(join(folder, 'examples')) ? folder : rootAbove(folder);
}

export const PACKAGE_ROOT = rootAbove(fileURLToPath(import.meta.url));

export const { version: VERSION } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as {
  version: string;
};
