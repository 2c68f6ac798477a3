// The JSON Schema of each job's request, from its input.
import { type Field, fieldsOf, helpOf, type Job } from '@beambench/jobs/engine';
import { z } from 'zod';
import { BARE_NAME } from './file-inputs.js';
import { OFFERED } from './offered.js';
import { RUN_FILES } from './run-files.js';

type Schema = z.core.JSONSchema.BaseSchema;

export const ref = (name: string): Schema => ({ $ref: `#/components/schemas/${name}` });

const options: Schema = { type: 'object', description: 'more inputs, by their flags without the dashes' };

/** What `fromReleased` takes beside a job's own inputs. */
const RELEASED: Partial<Record<string, Record<string, Schema>>> = {
  compare: { options },
  diagnose: { options },
  search: {
    array: { type: 'string', description: 'the text of an ARRAY file, whose settings to start from' },
  },
};

/** By command. */
export async function requestSchemas(): Promise<Record<string, Schema>> {
  const schemas: Record<string, Schema> = {};
  for (const { name, summary, load } of OFFERED) {
    const job = await load();
    if (job.isLocal) continue;
    const fields = fieldsOf(job.input);
    const offered = fields.filter(({ names = '' }) => !['bench', 'run', 'local'].includes(names));
    const properties = Object.fromEntries(offered.map((field) => [field.key, propertyOf(field, job)]));
    const required = offered.filter(({ isRequired }) => isRequired).map(({ key }) => key);
    schemas[name] = {
      ...requestOf(name, summary, { ...RELEASED[name], ...properties }),
      ...('resume' in properties
        ? { anyOf: [{ required }, { required: ['resume'] }] }
        : { required: ['command', ...required] }),
      'x-run-folder': fields.find(({ names }) => names === 'run')?.key,
    };
  }
  const run: Schema = { type: 'string', description: "the run's name", 'x-argument': true };
  const resume = requestOf('resume', 'finish a run of any job', { run });
  return { ...schemas, resume: { ...resume, required: ['command', 'run'] } };
}

function requestOf(command: string, description: string, inputs: Record<string, Schema>): Schema {
  const properties = { command: { const: command }, ...inputs };
  return { type: 'object', description, properties, required: ['command'], additionalProperties: false };
}

function propertyOf(field: Field, job: Job): Schema {
  const { names, flag, isArgument, isRepeated, isValueOptional, byDefault } = field;
  const one = names && namedSchema(names);
  const others: Schema[] = [
    ...(isRepeated ? [{ type: 'array', items: one } as const] : []),
    ...(isValueOptional ? [{ const: true }] : []),
  ];
  return {
    description: helpOf(field, job),
    ...(one ? (others.length > 0 ? { anyOf: [one, ...others] } : one) : valueSchema(field.schema)),
    default: byDefault,
    'x-names': names,
    'x-in-run': RUN_FILES[field.resultKey ?? ''],
    'x-flag': isArgument ? undefined : flag,
    'x-argument': isArgument,
    'x-repeated': isRepeated,
  };
}

function namedSchema(names: Field['names']): Schema {
  if (names === 'file') return ref('File');
  if (names === 'board') return { type: 'boolean' };
  return names === 'output' ? { type: 'string', pattern: BARE_NAME.source } : { type: 'string' };
}

function valueSchema(schema: z.ZodType): Schema {
  const { $schema: _, ...json } = z.toJSONSchema(schema, {
    io: 'input',
    unrepresentable: 'any',
    // Zod describes only what comes out of a `preprocess`. A list may go in as text or as one item, and text as an object.
    override: ({ zodSchema: { _zod }, jsonSchema }) => {
      if (_zod.def.type !== 'pipe' || _zod.def.in._zod.def.type !== 'transform') return;
      const after = { ...jsonSchema };
      const before = after.type === 'array' ? [after.items, { type: 'string' }] : [{ type: 'object' }];
      for (const key of Object.keys(after)) Reflect.deleteProperty(jsonSchema, key);
      jsonSchema.anyOf = [after, ...(before as Schema[])];
    },
  });
  return json;
}
