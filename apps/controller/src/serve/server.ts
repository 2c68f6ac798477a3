import { randomBytes } from 'node:crypto';
import { createReadStream, readdirSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { HEARTBEAT_MS, isActive, MOST_UPLOAD_BYTES } from '@beambench/console/api';
import { InputError } from '@beambench/kernel';
import { fastify, type FastifyInstance, type FastifyReply } from 'fastify';
import { checkHostAndOrigin, checkToken, Refusal } from './guard.js';
import type { JobQueue } from './job-queue.js';
import { openApi } from './openapi.js';
import { FIGURE } from './released.js';
import { archiveOf, listRuns, runFileOf } from './run-files.js';

const PAGE = fileURLToPath(new URL('console', import.meta.url));
const TYPES: Partial<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.json': 'application/json',
};
const PAGE_POLICY =
  "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; " +
  "img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
/** A file in a run may have come from anywhere, so it runs no script and fetches nothing. */
const FILE_POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:";

export interface Server {
  /** With its token. */
  readonly url: string;
  readonly close: () => Promise<void>;
}

export async function startServer(queue: JobQueue, where: { host: string; port: number }): Promise<Server> {
  const token = randomBytes(24).toString('base64url');
  const bodyLimit = Math.ceil((4 * MOST_UPLOAD_BYTES) / 3) + 2 ** 20;
  const app = fastify({ bodyLimit, forceCloseConnections: true, routerOptions: { maxParamLength: 1000 } });

  // Before any body is read. The page's scripts and styles hold no secret, and are all that needs no token.
  app.addHook('onRequest', (request, reply, done) => {
    reply.headers({
      'content-security-policy': PAGE_POLICY,
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'same-origin',
      'cache-control': 'no-store',
    });
    checkHostAndOrigin(request, where.host);
    if (!/\.(js|css)$/.test(request.routeOptions.url ?? '')) checkToken(request, token);
    done();
  });
  app.setErrorHandler((error: Error & { statusCode?: number }, _request, reply) =>
    reply
      .code(error instanceof InputError ? 400 : (error.statusCode ?? 500))
      .type('application/json')
      .send({ error: error.message }),
  );
  app.setNotFoundHandler(() => {
    throw new Refusal(404, 'there is no such route');
  });

  for (const file of readdirSync(PAGE)) {
    app.get(file === 'index.html' ? '/' : `/${file}`, (_request, reply) =>
      sendFile(reply, join(PAGE, file), PAGE_POLICY),
    );
  }
  addJobRoutes(app, queue);
  addOutputRoutes(app, queue);
  addRunRoutes(app, queue);

  await app.listen(where).catch((error: unknown) => {
    throw new InputError(`cannot listen there (${(error as Error).message}); choose another --port`);
  });
  const host = where.host.includes(':') ? `[${where.host}]` : where.host;
  const { port } = app.server.address() as AddressInfo;
  return { url: `http://${host}:${port}/?token=${token}`, close: () => app.close() };
}

function sendFile(reply: FastifyReply, path: string, policy: string): FastifyReply {
  const type = TYPES[extname(path)] ?? 'text/plain; charset=utf-8';
  return reply.type(type).header('content-security-policy', policy).send(createReadStream(path));
}

/** A slow reader misses states, and gets the newest when it has caught up. */
function streamStates(queue: JobQueue, stream: ServerResponse): void {
  let isBehind = true;
  function catchUp(): void {
    if (!isBehind || stream.writableNeedDrain) return;
    isBehind = false;
    stream.write(`data: ${JSON.stringify(queue.state())}\n\n`);
  }
  const stopListening = queue.onChange(() => {
    isBehind = true;
    catchUp();
  });
  const heartbeat = setInterval(() => stream.write('event: alive\ndata: {}\n\n'), HEARTBEAT_MS);
  stream.on('drain', catchUp).on('close', () => {
    stopListening();
    clearInterval(heartbeat);
  });
  catchUp();
}

function addJobRoutes(app: FastifyInstance, queue: JobQueue): void {
  app.get('/api/openapi.json', openApi);
  app.get('/api/state', () => queue.state());
  app.get('/api/events', (_request, reply) => {
    reply.hijack();
    reply.raw.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' });
    streamStates(queue, reply.raw);
  });

  app.post<{ Querystring: { wait?: string } }>('/api/jobs', async ({ body, query }, reply) => {
    const { job, ended } = await queue.start(body);
    return query.wait === undefined ? reply.code(202).send(job()) : ended;
  });
  // These take no body, so none can be a reason to refuse them: HTTP libraries differ in how they send nothing.
  void app.register((bodiless, _options, done) => {
    bodiless.removeAllContentTypeParsers();
    bodiless.addContentTypeParser('*', (_request, _payload, parsed) => {
      parsed(null);
    });
    bodiless.post('/api/stop', () => queue.stop());
    bodiless.post('/api/job/continue', () => {
      const current = queue.current();
      if (current?.job().prompt === undefined) throw new Refusal(409, 'No job is waiting for a person.');
      current.proceed();
      return {};
    });
    done();
  });
}

/** Those of the last job. */
function addOutputRoutes(app: FastifyInstance, queue: JobQueue): void {
  function sendOutput(reply: FastifyReply, name: string): FastifyReply {
    const current = queue.current();
    if (!current?.plan.outputs || !current.job().files?.includes(name))
      throw new Refusal(404, `the last job wrote no ${name}`);
    return sendFile(reply, join(current.plan.outputs, name), FILE_POLICY);
  }
  app.get<{ Params: { name: string } }>('/api/job/files/:name', ({ params }, reply) =>
    sendOutput(reply, params.name),
  );
  app.get('/api/job/figure.svg', (_request, reply) => sendOutput(reply, FIGURE));
  app.get('/api/job/report.html', async (_request, reply) => {
    const current = queue.current();
    if (!current?.job().result) throw new Refusal(404, 'the last job has no report');
    const page = await current.page();
    return reply.type('text/html; charset=utf-8').header('content-security-policy', FILE_POLICY).send(page);
  });
}

function addRunRoutes(app: FastifyInstance, queue: JobQueue): void {
  app.get('/api/runs', async () => {
    const { job } = queue.state();
    return { runs: await listRuns(queue.runs, isActive(job) ? job?.run : undefined) };
  });
  app.get<{ Params: { run: string; file: string } }>(
    '/api/runs/:run/files/:file',
    async ({ params }, reply) =>
      sendFile(reply, await runFileOf(queue.runs, params.run, params.file), FILE_POLICY),
  );
  app.get<{ Params: { run: string } }>('/api/runs/:run/archive', async ({ params: { run } }, reply) => {
    const archive = await archiveOf(queue.runs, run);
    const disposition = `attachment; filename="${run.replace(/[^\w.-]/g, '_')}.zip"`;
    return reply.type('application/zip').header('content-disposition', disposition).send(archive);
  });
}
