import { createHash } from 'node:crypto';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Upload } from '@beambench/console/api';
import { UPLOADS } from '../files.js';

/** Saves a file from a request under `parent`, by its content, and gives its path. Its name stays, as far as is safe. */
export async function saveUpload(parent: string, { name, base64 }: Upload): Promise<string> {
  const content = Buffer.from(base64, 'base64');
  const folder = join(parent, UPLOADS, createHash('sha256').update(content).digest('hex').slice(0, 16));
  const path = join(folder, name.replace(/[^\p{L}\p{N} ()+,=._-]|^[. ]|[. ]$/gu, '_').slice(-80));
  await mkdir(folder, { recursive: true });
  await writeFile(path, content);
  return path;
}
