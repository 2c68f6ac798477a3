// `GET /api/openapi.json`
import { VERSION } from '@beambench/jobs/catalogue';
import { upload } from '@beambench/jobs/engine';
import { z } from 'zod';
import { ref, requestSchemas } from './request-schemas.js';

const [string, boolean, object] = [{ type: 'string' }, { type: 'boolean' }, { type: 'object' }];
const strings = { type: 'array', items: string };
const oneOf = (words: string): object => ({ enum: words.split(' ') });
const json = (schema: object): object => ({ 'application/json': { schema } });

function record(required: object, optional: object = {}): object {
  return { ...object, required: Object.keys(required), properties: { ...required, ...optional } };
}

const SHAPES = {
  Upload: { ...z.toJSONSchema(upload), $schema: undefined },
  File: {
    description:
      "An upload; a file's contents, or another job's result, as an object; RUN, RUN/FILE or a path that a result gave; or the text of an ARRAY file",
    anyOf: [ref('Upload'), object, string],
  },
  Refusal: record({ error: string }),
  Job: record(
    {
      id: { type: 'integer' },
      command: string,
      status: oneOf('running stopping done unmet failed stopped'),
      warnings: strings,
    },
    {
      progress: object,
      prompt: string,
      error: string,
      endedAt: string,
      result: object,
      text: string,
      run: string,
      files: strings,
      array: string,
      hasFigure: boolean,
    },
  ),
  State: record({
    bench: object,
    job: { anyOf: [ref('Job'), { type: 'null' }] },
    safe: { anyOf: [ref('Job'), { type: 'null' }] },
  }),
  Run: record(
    {
      name: string,
      command: string,
      status: oneOf('running done interrupted failed unreadable'),
      files: strings,
      isResumable: boolean,
      hasCalibration: boolean,
      isVirtual: boolean,
    },
    { startedAt: string, error: string },
  ),
};

const ROUTES: readonly (readonly [method: string, path: string, summary: string, content: object])[] = [
  ['get', 'openapi.json', 'This description', json(object)],
  ['get', 'state', 'The bench, the last job and the last Stop', json(ref('State'))],
  ['get', 'events', 'The state at every change', { 'text/event-stream': {} }],
  ['post', 'jobs', 'Start a job', json(ref('Job'))],
  ['post', 'stop', 'End the job, and make the bench safe', json(ref('Job'))],
  ['post', 'job/continue', "Say that a person has done what the job's prompt asks", json(object)],
  ['get', 'job/files/{name}', 'An output of the last job', { '*/*': {} }],
  ['get', 'job/report.html', "The last job's report", { 'text/html': {} }],
  ['get', 'job/figure.svg', 'The figure of a comparison or a diagnosis', { 'image/svg+xml': {} }],
  ['get', 'runs', 'The runs, newest first', json(record({ runs: { type: 'array', items: ref('Run') } }))],
  ['get', 'runs/{run}/files/{file}', 'One file of a run', { '*/*': {} }],
  ['get', 'runs/{run}/archive', 'A run as a zip file', { 'application/zip': {} }],
];

export async function openApi(): Promise<object> {
  const requests = await requestSchemas();
  const paths = ROUTES.map(([method, path, summary, content]): [string, object] => {
    const refused = { description: 'Refused', content: json(ref('Refusal')) };
    const responses = { 200: { description: summary, content }, default: refused };
    const parameters = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
      name,
      in: 'path',
      required: true,
      schema: string,
    }));
    const starting = path === 'jobs' && {
      parameters: [
        { name: 'wait', in: 'query', description: 'answer when the job has ended', schema: string },
      ],
      requestBody: {
        required: true,
        description: "An input may also go by its flag's name, which `x-flag` gives",
        content: json({ oneOf: Object.keys(requests).map(ref), discriminator: { propertyName: 'command' } }),
      },
      responses: {
        ...responses,
        200: { description: 'It has ended', content },
        202: { description: 'It has begun', content },
      },
    };
    return [`/api/${path}`, { [method]: { summary, parameters, responses, ...starting } }];
  });
  return {
    openapi: '3.1.0',
    info: { title: 'beambench', version: VERSION },
    security: [{ bearer: [] }, { query: [] }],
    paths: Object.fromEntries(paths),
    components: {
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer' },
        query: { type: 'apiKey', in: 'query', name: 'token' },
      },
      schemas: { ...SHAPES, ...requests },
    },
  };
}
