import { basename, resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { prepareOutput, wrote } from '../../files.js';
import type { Session } from '../../session.js';
import { paragraphs } from '../../terminal/text.js';
import { addPatternOptions, chosen, PATTERN_CHOICES, type PatternChoice } from './choose.js';
import { inspectCurves, inspectNetwork, inspectSweep } from './inspect-networks.js';
import { inspectPatterns } from './inspect-patterns.js';
import { addOpenOptions, HOLDS, open, type Opened, type OpenOptions, refuseUnused } from './open.js';
import { type Findings, findingsText, findingsWriters } from './views.js';

interface Options extends OpenOptions, PatternChoice {
  readonly plot?: string;
  readonly out?: string;
}

export function define(command: Command, session: Session): void {
  command
    .argument('<FILE>', 'a network or pattern file, or a folder of Touchstone files')
    .option('--out <FILE>', 'one plot as .svg or .png, or all of them as .html')
    .addOption(
      new Option('--plot <KIND>', 'which to draw').choices(['db', 'phase', 'smith', 'polar', 'map']),
    );
  addPatternOptions(addOpenOptions(command)).action((path: string, options: Options) =>
    run(path, options, session),
  );
}

async function run(path: string, options: Options, session: Session): Promise<void> {
  const title = basename(resolve(path));
  const save = await prepareOutput(options.out, findingsWriters(title, options.plot), [path]);
  const file = await open(path, options);
  const own = findingsOf(file, title, options);
  const findings: Findings = { ...own, facts: [['Format', file.format], ...own.facts] };
  await save(findings);
  session.answer({
    json: { kind: file.kind, format: file.format, ...findings.json, notes: findings.notes },
    text: paragraphs(findingsText(findings), wrote(options.out)),
  });
}

function findingsOf(file: Opened, title: string, options: Options): Findings {
  if (file.kind === 'pattern') return inspectPatterns(chosen(file, options), title);
  refuseUnused(options, PATTERN_CHOICES, HOLDS[file.kind]);
  if (file.kind === 'curves') return inspectCurves(file, title);
  return file.kind === 'sweep' ? inspectSweep(file, title, options) : inspectNetwork(file, title, options);
}
