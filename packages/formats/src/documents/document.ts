import { isUtf8 } from 'node:buffer';
import { isMap, isNode, isScalar, LineCounter, parseDocument, type Document, visit } from 'yaml';
import type { z } from 'zod';
import { decodeText, errorAt, type Source } from '../text.js';
import { matchCase } from './letter-case.js';

const MOST_BYTES = 2 ** 20;
const JSON_COMMENT = /^[ \t]*\/\/ .*/gm;
/** What another code page, or UTF-8 with a stray byte, looks like when it is read as Windows-1252. */
const MISREAD = /[\x80-\xff]{3}|[ÂÃ][\x80-\xbf]|[\x80-\x9f]/;

/** What a file means, and what it says, which a run keeps. */
export interface Parsed<Value> {
  readonly value: Value;
  readonly written: unknown;
}

/** YAML or JSON, checked against `schema`. The first fault is reported, with its line. */
export function readDocument<Value>(source: Source, schema: z.ZodType<Value>): Parsed<Value> {
  const lineCounter = new LineCounter();
  const document = parseDocument(decodeText(source, MOST_BYTES).replace(JSON_COMMENT, ''), {
    lineCounter,
    prettyErrors: false,
    logLevel: 'error',
  });
  const syntax = document.errors.at(0);
  if (syntax) throw errorAt(source, lineCounter.linePos(syntax.pos[0]).line, syntax.message);
  if (!isMap(document.contents))
    throw errorAt(source, undefined, 'expected YAML or JSON that begins "version: 1"');
  if (typeof source.content !== 'string' && !isUtf8(source.content)) {
    visit(document, (_, node) => {
      if (!isScalar(node) || !MISREAD.test(String(node.value))) return;
      const { line } = lineCounter.linePos(node.range?.[0] ?? 0);
      throw errorAt(source, line, 'the encoding of this text is not known; save the file as UTF-8');
    });
  }

  const check = (): { written: unknown; result: z.ZodSafeParseResult<Value> } => {
    const written = contentsOf(source, document);
    return { written, result: schema.safeParse(written) };
  };
  let { written, result } = check();
  if (!result.success) {
    matchCase(document.contents, schema);
    ({ written, result } = check());
  }
  if (result.success) return { value: result.data, written };

  // A misspelt key also leaves a key missing, and a later version may explain both.
  const { issues } = result.error;
  const issue =
    issues.find(({ path }) => path[0] === 'version') ??
    issues.find(({ code }) => code === 'unrecognized_keys') ??
    issues[0];
  const path = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path;
  const offset = offsetOf(document, path);
  throw errorAt(
    source,
    offset === undefined ? undefined : lineCounter.linePos(offset).line,
    describe(document, issue, path),
  );
}

function contentsOf(source: Source, document: Document): unknown {
  try {
    return document.toJS();
  } catch (error) {
    throw errorAt(source, undefined, (error as Error).message);
  }
}

function describe(document: Document, issue: z.core.$ZodIssue, path: readonly PropertyKey[]): string {
  const key = path.map(String).join('.');
  if (issue.code === 'unrecognized_keys') return `"${key}" is not a known key; check its spelling`;
  if (issue.code !== 'custom' && !document.hasIn(path)) return `"${key}" is missing`;
  const problem = issue.message
    .replace(/^(Invalid input|Invalid option|Too big|Too small): /, '')
    .replace('Invalid discriminator value. Expected', 'expected one of');
  return `${key}${key && ': '}${problem}`;
}

/** Of the key at `path`, or else of its nearest ancestor. */
function offsetOf(document: Document, path: readonly PropertyKey[]): number | undefined {
  if (path.length === 0) return undefined;
  const parent = document.getIn(path.slice(0, -1), true);
  const node = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1))?.key
    : document.getIn(path, true);
  return isNode(node) ? node.range?.[0] : offsetOf(document, path.slice(0, -1));
}
