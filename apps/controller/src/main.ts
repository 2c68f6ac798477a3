import { JOBS } from '@beambench/jobs/catalogue';
import { Command, CommanderError } from 'commander';
import { COMMAND_GROUPS } from './commands/index.js';
import { EXIT, type Session, startSession, VERSION } from './session.js';

/** Runs one command line, and gives the exit code. */
export async function main(args: readonly string[]): Promise<number> {
  const session = startSession(args.includes('--json'), args.includes('--verbose'));
  await attempt(session, () => runCommand(args.length > 0 ? args : ['--help'], session));
  return session.exitCode();
}

export async function runCommand(args: readonly string[], session: Session): Promise<void> {
  const program = await programFor(args, session);
  await program.parseAsync(args, { from: 'user' });
}

/** What `work` throws becomes the session's answer. */
export async function attempt(session: Session, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    const isHelp = error instanceof CommanderError && error.exitCode === 0;
    if (!isHelp) fail(session, error as Error);
  }
}

async function programFor(args: readonly string[], session: Session): Promise<Command> {
  const program = new Command('beambench')
    .description('Design phased arrays that need few phase shifters, and measure them on the bench.')
    .version(VERSION)
    .option('--json', 'print exactly one JSON object')
    .option('--verbose', 'show the traffic to instruments, and stack traces')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => undefined })
    .exitOverride();
  const chosen = args.find((arg) => !arg.startsWith('-') && arg !== 'help');
  for (const [heading, commands] of Object.entries(COMMAND_GROUPS)) {
    for (const { name, summary, load } of JOBS.filter(({ group }) => group === heading)) {
      const command = program.command(name).description(summary).helpGroup(`${heading}:`);
      if (name !== chosen) continue;
      const [{ defineCommand }, job] = await Promise.all([import('./terminal/command.js'), load()]);
      defineCommand(command, job, session);
    }
    for (const [name, { summary, load }] of Object.entries(commands)) {
      const command = program.command(name).description(summary).helpGroup(`${heading}:`);
      if (name === chosen) (await load()).define(command, session);
    }
  }
  return program;
}

function fail(session: Session, error: Error): void {
  const { exitCode, message } = explain(error, session.signal);
  session.warn(session.verbose ? `${message}\n${error.stack ?? ''}` : message);
  session.answer({ json: { error: message, exitCode }, text: '', exitCode });
}

/** By name, so that no package has to be loaded for its class of error. */
function explain(error: Error, signal: AbortSignal): { exitCode: number; message: string } {
  const { name, message } = error;
  if (error instanceof CommanderError) {
    const problem = error.code === 'commander.help' ? 'name a command' : message.replace(/^error: /, '');
    return { exitCode: EXIT.badInput, message: problem };
  }
  if (name === 'InstrumentError') return { exitCode: EXIT.instrument, message };
  if (name === 'InputError' || 'syscall' in error) return { exitCode: EXIT.badInput, message };
  if (signal.aborted) return { exitCode: EXIT.interrupted, message: 'interrupted' };
  return { exitCode: EXIT.bug, message: `${message}. This is a fault in beambench; --verbose shows where.` };
}
