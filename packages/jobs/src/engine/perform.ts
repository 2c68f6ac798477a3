// The one way that a job is run, whichever door it came through.
import { extname } from 'node:path';
import { InputError } from '@beambench/kernel';
import { isLoaded } from '../inputs/loaded.js';
import { note, type Report } from '../report/blocks.js';
import { renderPage } from '../report/page.js';
import { byKey, checkInput, isGiven, type Spelling, type Values } from './check-input.js';
import { checkWritable, writeWhole } from './disk.js';
import { fieldsOf } from './fields.js';
import { type Context, type Host, type Job, OtherAnswer, type Outcome, type Writer } from './job.js';
import { VERSION } from './package.js';
import { keptForResuming, keptIn } from './resume.js';

const VIRTUAL = 'this comes from a virtual bench, and not from hardware';

/** What any result may also hold. */
export interface Remarks {
  /** It comes from stand-ins, or from a file that did. */
  readonly virtual?: true;
  /** A limit or target was missed, so the command would exit with 1. */
  readonly unmet?: true;
  /** It was stopped, and this is its best so far. The command would exit with 130. */
  readonly interrupted?: true;
  /** The answer is whole, but tells of bad input (2) or an instrument's fault (3), as `doctor` or a dry run may. */
  readonly error?: string;
  readonly exitCode?: 2 | 3;
  readonly warnings?: readonly string[];
}

export interface Answer extends Pick<Outcome, 'page' | 'ended'> {
  readonly result: Remarks;
  readonly report: Report;
  /** The files written, other than the page. */
  readonly written: readonly string[];
}

export async function perform(
  command: string,
  job: Job,
  given: Values,
  { spell, ...host }: Host & { readonly spell?: Spelling } = {},
): Promise<Answer> {
  const fields = fieldsOf(job.input);
  const keyed = byKey(fields, given);
  const { resume } = keyed;
  if (isGiven(resume) && typeof resume !== 'string')
    throw new InputError(`resume: give a run's folder, such as the "run" of a result`);
  const kept = typeof resume === 'string' ? await keptIn(resume, command, job) : undefined;
  const input = await checkInput(fields, keyed, { kept, spell });
  const files = Object.values(input).flat().filter(isLoaded);
  const read = files.flatMap(({ paths }) => paths);
  const outputs = outputsOf(job, input);
  for (const { path } of input.dryRun ? [] : outputs) await checkWritable(path, read);

  const [written, warnings]: string[][] = [[], []];
  const context: Context = {
    ...host,
    signal: host.signal ?? new AbortController().signal,
    progress: host.progress ?? (() => undefined),
    verbose: host.verbose ?? false,
    runs: host.runs ?? 'runs',
    origin: { tool: `beambench ${VERSION}`, command, arguments: keptForResuming(fields, input) },
    warn: (message) => {
      if (warnings.includes(message)) return;
      warnings.push(message);
      host.warn?.(message);
    },
    save: async (path, content) => {
      await checkWritable(path, read);
      await writeWhole(path, content);
      written.push(path);
    },
  };
  function answer(result: object, report: Report, failure?: Error): Answer {
    const remarks: Remarks = {
      ...(failure && { error: failure.message, exitCode: failure instanceof InputError ? 2 : 3 }),
      ...(warnings.length > 0 && { warnings }),
    };
    const plain = JSON.parse(JSON.stringify({ ...result, ...remarks })) as Remarks;
    return { result: plain, report, written };
  }

  let found: Outcome;
  try {
    found = await job.run(input, context);
  } catch (error) {
    if (!(error instanceof OtherAnswer)) throw error;
    return answer(error.result, error.report, error.failure);
  }
  const virtual = [found, ...files].some(({ isVirtual }) => isVirtual) || undefined;
  const { title, blocks } = job.report(found, input);
  const report = {
    title: virtual ? `${title} (virtual)` : title,
    blocks: [virtual && note(VIRTUAL), ...blocks],
  };

  for (const { path, writer } of outputs) {
    const content = await writer(found, { input, report, path });
    if (content !== undefined) await context.save(path, content);
  }
  const { result, failure, page, ended, isMet = true } = found;
  if (page !== undefined) {
    await checkWritable(page, read);
    await writeWhole(page, await renderPage(report));
  }
  return { ...answer({ ...result, virtual, unmet: isMet ? undefined : true }, report, failure), page, ended };
}

/** Each file that is to be written, with the writer that its extension picks. */
function outputsOf(
  { outputs = {} }: Job,
  input: Values,
): { path: string; writer: Writer<Outcome, Values> }[] {
  return Object.entries(outputs).flatMap(([key, writers = {}]) =>
    [input[key]]
      .flat()
      .filter((path) => typeof path === 'string')
      .map((path) => {
        const extension = extname(path).slice(1).toLowerCase();
        const kind = [extension, extension.replace(/^s\d+p$/, 'sNp')].find((one) =>
          Object.hasOwn(writers, one),
        );
        const writer = writers[kind ?? ''];
        if (writer) return { path, writer };
        throw new InputError(
          `cannot tell what to write to ${path}; end its name in .${Object.keys(writers).join(', .')}`,
        );
      }),
  );
}
