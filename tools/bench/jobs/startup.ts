import { execFileSync } from 'node:child_process';
import { CLI, fastestMs, type Result } from '../timing.js';

/** `beambench --help` against a Node that does nothing. */
export async function startup(): Promise<Result> {
  const nodeMs = await fastestMs(10, () => execFileSync(process.execPath, ['-e', '0']));
  const helpMs = await fastestMs(10, () => execFileSync(process.execPath, [CLI, '--help']));
  return { ratios: { startup: nodeMs / helpMs }, figures: { nodeMs, helpMs } };
}
