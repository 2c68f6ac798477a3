// `npx vitest run schemas -u` writes the files in schemas/ again.
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { z } from 'zod';
import { arrayFile } from '../src/documents/array-file.js';
import { benchFile } from '../src/documents/bench-file.js';

const root = fileURLToPath(new URL('../../../', import.meta.url));

/** zod cannot see the short forms that a `preprocess` widens: one item for a list, or a word such as `uniform`. */
function allowShortForms({ zodSchema, jsonSchema }) {
  if (!(zodSchema instanceof z.ZodPipe && zodSchema.in instanceof z.ZodTransform)) return;
  const long = { ...jsonSchema };
  for (const key of Object.keys(long)) Reflect.deleteProperty(jsonSchema, key);
  jsonSchema.anyOf = [long, long.items ?? { type: 'string' }];
}

describe.each([
  { name: 'array', file: arrayFile, folder: 'examples', wrong: { feed: { kind: 'groupd', order: [2] } } },
  {
    name: 'bench',
    file: benchFile,
    folder: 'examples/benches',
    wrong: { vna: { driver: 'keysight-ena', adress: '' } },
  },
])('the JSON Schema of $name files', ({ name, file, folder, wrong }) => {
  const schema = z.toJSONSchema(file, { io: 'input', target: 'draft-7', override: allowShortForms });

  it('is the one that ships', async () => {
    const text = JSON.stringify({ title: `beambench ${name.toUpperCase()} file`, ...schema }, null, 2);
    await expect(`${text}\n`).toMatchFileSnapshot(`${root}schemas/${name}.schema.json`);
  });

  it('passes every example, and no misspelling', () => {
    const validate = new Ajv({ strict: false }).compile(schema);
    const examples = readdirSync(root + folder).filter((example) => example.endsWith('.yaml'));
    expect(examples).not.toEqual([]);
    for (const example of examples) {
      const contents = parse(readFileSync(`${root}${folder}/${example}`, 'utf8'));
      validate(contents);
      expect(validate.errors, example).toBeNull();
      expect(validate({ ...contents, ...wrong }), example).toBe(false);
    }
  });
});
