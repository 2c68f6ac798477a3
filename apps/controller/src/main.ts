import { JOBS, VERSION } from '@beambench/jobs/catalogue';
import { Command, CommanderError } from 'commander';
import { EXIT, explain } from './endings.js';
import { SERVE } from './serve/index.js';
import { type Session, startSession } from './terminal/session.js';

/** Runs one command line, and gives the exit code. */
export async function main(words: readonly string[]): Promise<number> {
  const args = words.length > 0 ? words : ['--help'];
  const session = startSession(args.includes('--json'), args.includes('--verbose'));
  try {
    await (await programFor(args, session)).parseAsync(args, { from: 'user' });
  } catch (error) {
    const isHelp = error instanceof CommanderError && error.exitCode === 0;
    if (!isHelp) fail(session, error as Error);
  }
  return session.exitCode();
}

/** Only the job that is asked for is loaded, which keeps start-up short. */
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
  for (const { name, summary, group, load } of [...JOBS, SERVE]) {
    const command = program.command(name).description(summary).helpGroup(`${group}:`);
    if (name !== chosen) continue;
    const [{ defineCommand }, job] = await Promise.all([import('./terminal/command.js'), load()]);
    defineCommand(command, job, session);
  }
  return program;
}

function fail(session: Session, error: Error): void {
  const { exitCode, message } =
    error instanceof CommanderError
      ? {
          exitCode: EXIT.badInput,
          message: error.code === 'commander.help' ? 'name a command' : error.message.replace(/^error: /, ''),
        }
      : explain(error, session.signal);
  const hint = exitCode === EXIT.bug ? ' --verbose shows where.' : '';
  session.warn(session.verbose ? `${message}\n${error.stack ?? ''}` : message + hint);
  session.answer({ json: { error: message, exitCode }, text: '', exitCode });
}
