// What every command that drives a bench shares: warnings, prompts and --dry-run.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Bench } from '@beambench/formats';
import type { AccessedBench } from '@beambench/procedures';
import { type Command, Option } from 'commander';
import type { Session } from '../../session.js';
import { prompt } from './prompt.js';

export interface AccessOptions {
  readonly dryRun?: boolean;
}

export function addAccessOptions(command: Command): Command {
  return command.addOption(
    new Option('--dry-run', 'show the bytes that would be sent, and send none').conflicts('resume'),
  );
}

/** Runs `job` with this terminal's user at the bench. A dry run gives the command's answer, and does not return. */
export async function withAccess<Result>(
  bench: Bench,
  { dryRun = false }: AccessOptions,
  session: Session,
  job: (bench: AccessedBench) => Promise<Result>,
): Promise<Result> {
  if (dryRun) return (await import('./dry-run.js')).dryRun(bench, session, job);
  return job({
    ...bench,
    access: {
      signal: session.signal,
      warn: session.warn,
      prompt: (message, signal) => prompt(session, message, signal),
      ...session.access,
    },
  });
}

/** `folder`, or for a dry run one that goes when the process ends. */
export function runFolder({ dryRun = false }: AccessOptions, folder: string): string {
  if (!dryRun) return folder;
  const scratch = mkdtempSync(join(tmpdir(), 'beambench-dry-'));
  process.on('exit', () => {
    rmSync(scratch, { recursive: true, force: true });
  });
  return scratch;
}
