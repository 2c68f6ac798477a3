// The pages of docs/reference, from the jobs' definitions.
import { JOBS, type ListedJob } from '@beambench/jobs/catalogue';
import { type Field, fieldsOf, helpOf, type Job, spelt } from '@beambench/jobs/engine';
import { SERVE } from '../../apps/controller/src/serve/index.js';

const NOTICE = "<!-- `npm run reference` makes this page from the jobs' definitions. Do not edit it. -->";

const INTRODUCTION = `Every job, with its flags for [the command line](../commands.md) and its keys for
[the library](../library.md), [HTTP](../console.md#scripting) and [Python](../console.md#python). A flag's own name also
works as its key. A key in bold is required, and one marked † cannot be given over HTTP.`;

/** Each page's text, by its file's name. */
export async function referencePages(): Promise<Record<string, string>> {
  const all = [...JOBS, SERVE];
  const pages: Record<string, string> = {};
  const index: string[] = [];
  for (const heading of new Set(all.map(({ group }) => group))) {
    const file = `${heading.toLowerCase().replaceAll(' ', '-')}.md`;
    const jobs = all.filter(({ group }) => group === heading).sort((a, b) => (a.name < b.name ? -1 : 1));
    const sections = await Promise.all(jobs.map(sectionOf));
    pages[file] = page(heading, '[The index](README.md) says how to read these tables.', ...sections);
    const lines = jobs.map(({ name, summary }) => `- [\`${name}\`](${file}#${name}): ${escaped(summary)}`);
    index.push(`## ${heading}`, lines.join('\n'));
  }
  return { 'README.md': page('Reference', INTRODUCTION, ...index), ...pages };
}

function page(title: string, ...parts: string[]): string {
  return `${[NOTICE, `# ${title}`, ...parts].join('\n\n')}\n`;
}

async function sectionOf({ name, summary, load }: ListedJob): Promise<string> {
  const job = await load();
  const fields = fieldsOf(job.input);
  const needed = fields.filter(({ isArgument, isRequired }) => isArgument ?? isRequired);
  const usage = needed
    .toSorted((a, b) => Number(!a.isArgument) - Number(!b.isArgument))
    .map((field) => (field.isRequired ? typed(field) : `[${typed(field)}]`));
  const rows = [...new Set([undefined, ...fields.map(({ group }) => group)])].flatMap((heading) => [
    ...(heading === undefined ? [] : [`| _${escaped(heading)}_ | | |`]),
    ...fields.filter(({ group }) => group === heading).map((field) => rowOf(field, job)),
  ]);
  return [
    `## ${name}`,
    `${escaped(summary[0].toUpperCase() + summary.slice(1))}.${job.isLocal ? ' It has no HTTP route.' : ''}`,
    `\`\`\`text\n${['beambench', name, ...usage, '[options]'].join(' ')}\n\`\`\``,
    ['| Flag | Key | Meaning |', '| --- | --- | --- |', ...rows].join('\n'),
  ].join('\n\n');
}

function typed(field: Field): string {
  const { value = '', isArgument, isRepeated, isSwitch, isValueOptional } = field;
  if (isArgument) return isRepeated ? `${value}...` : value;
  return isSwitch ? spelt(field) : `${spelt(field)} ${isValueOptional ? `[${value}]` : value}`;
}

function rowOf(field: Field, job: Job): string {
  const key = field.isRequired ? `**\`${field.key}\`**` : `\`${field.key}\``;
  const mark = ['bench', 'run', 'local'].includes(field.names ?? '') ? ' †' : '';
  return `| \`${typed(field).replaceAll('|', '\\|')}\` | ${key}${mark} | ${escaped(helpOf(field, job))} |`;
}

function escaped(text: string): string {
  return text.replace(/[|*_<[\\]/g, '\\$&');
}
