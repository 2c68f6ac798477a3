// A job as a command. Its values reach the job as they were typed.
import { resolve } from 'node:path';
import {
  type Answer,
  type Field,
  fieldsOf,
  helpOf,
  type Job,
  perform,
  renderText,
  spelt,
} from '@beambench/jobs/engine';
import { type Command, Option } from 'commander';
import { exitCodeOf } from '../endings.js';
import { prompt } from './prompt.js';
import type { Session } from './session.js';

export function defineCommand(command: Command, job: Job, session: Session): void {
  const fields = fieldsOf(job.input);
  const places = fields.filter(({ isArgument }) => isArgument);
  const given: Record<string, unknown> = {};
  // The job says what is missing, since a run that is resumed may have it.
  for (const field of places) command.argument(placeOf({ ...field, isRequired: false }), helpOf(field, job));
  command.usage(['[options]', ...places.map(placeOf)].join(' '));

  for (const field of fields.filter(({ isArgument }) => !isArgument)) {
    const { key, flag, group, isRepeated } = field;
    const option = new Option(flagsOf(field), helpOf(field, job));
    command.addOption(group === undefined ? option : option.helpGroup(`${group}:`));
    command.on(`option:${flag}`, (value?: string | null) => {
      given[key] = isRepeated ? [given[key] ?? [], value].flat() : (value ?? true);
    });
  }

  command.action(async () => {
    places.forEach(({ key }, i) => {
      const words = command.processedArgs[i] as string | string[] | undefined;
      given[key] = words?.length === 0 && Array.isArray(words) ? undefined : words;
    });
    const answer = await perform(command.name(), job, given, {
      spell: spelt,
      signal: session.signal,
      verbose: session.verbose,
      progress: session.progress.show,
      warn: session.warn,
      ask: (message, signal) => prompt(session, message, signal),
    });
    if (answer.result.error !== undefined) session.warn(answer.result.error);
    session.answer({ json: answer.result, text: textOf(answer), exitCode: exitCodeOf(answer) });
    await answer.ended;
  });
}

function placeOf({ value = '', isRepeated, isRequired }: Field): string {
  const name = isRepeated ? `${value}...` : value;
  return isRequired ? `<${name}>` : `[${name}]`;
}

function flagsOf({ flag, value = '', isSwitch, isValueOptional }: Field): string {
  if (isSwitch) return `--${flag}`;
  return isValueOptional ? `--${flag} [${value}]` : `--${flag} <${value}>`;
}

function textOf({ report, written, page }: Answer): string {
  const files = [
    ...written.map((path) => `Wrote ${path}`),
    ...(page === undefined ? [] : [`Report: ${resolve(page)}`]),
  ];
  return renderText({ ...report, blocks: [...report.blocks, files.join('\n')] });
}
