import { spawnSync } from 'node:child_process';
import { CLI } from './timing.js';

const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

export interface CommandRun {
  readonly json: Readonly<Record<string, unknown>>;
  /** From the start of the process to its end. */
  readonly seconds: number;
  readonly megabytes: number;
}

/** Runs the built command in a new process. */
export function runCommand(args: readonly string[]): CommandRun {
  const startMs = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--import', REPORT_MEMORY, CLI, ...args, '--json'],
    {
      encoding: 'utf8',
    },
  );
  if (status !== 0) throw new Error(`beambench ${args.join(' ')} failed: ${stdout}`);
  return {
    json: JSON.parse(stdout) as CommandRun['json'],
    seconds: (performance.now() - startMs) / 1000,
    megabytes: Number(stderr.trim().split('\n').at(-1)) / 1024,
  };
}
