/** Joins the private workspace packages into the one package that users install, with its types. */
import { chmod, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import ts from 'typescript';
import { build as buildPage } from 'vite';
import manifest from '../package.json' with { type: 'json' };

/** These are bundled, not installed beside us, so their notices ship with the bundle. */
const NOTICES = [
  'echarts/NOTICE',
  'echarts/LICENSE',
  'echarts/licenses/LICENSE-d3',
  'zrender/LICENSE',
  'preact/LICENSE',
  'csv-parse/LICENSE',
  'yaml/LICENSE',
  'zod/LICENSE',
];

/** From an export such as `./kernel/threads` to the compiled workspace file behind it, without extension. */
function sourceOf(subpath: string): string {
  if (subpath === '.') return 'apps/controller/dist/library';
  const [name, ...folders] = subpath.split('/').slice(1);
  return ['packages', name, 'dist', ...folders, 'index'].join('/');
}

const libraries = Object.entries(manifest.exports)
  .filter(([, file]) => file.endsWith('.js'))
  .map(([subpath, file]) => ({ in: sourceOf(subpath), out: file.slice('./dist/'.length, -'.js'.length) }));
const workers = (await readdir('packages/kernel/src/threads')).flatMap(
  (file) => /^.*-worker(?=\.ts$)/.exec(file) ?? [],
);
const programs = [
  { in: 'apps/controller/dist/cli', out: 'cli' },
  { in: 'apps/controller/dist/serve/job-process', out: 'job-process' },
  { in: 'packages/procedures/dist/bench/watchdog-process', out: 'watchdog-process' },
  ...workers.map((name) => ({ in: `packages/kernel/dist/threads/${name}`, out: name })),
];
const external = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });

await rm('dist', { recursive: true, force: true });
await build({
  entryPoints: [...libraries, ...programs].map((entry) => ({ ...entry, in: `${entry.in}.js` })),
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // Loading the many files of zod and yaml would be half of a command's start. zod stays a dependency for its types.
  external: external.filter((name) => name !== 'zod'),
  alias: { yaml: './node_modules/yaml/browser/index.js' },
  define: { 'process.env.NODE_ENV': '"production"' },
  logLevel: 'warning',
});
await chmod('dist/cli.js', 0o755);

await buildPage({
  root: 'apps/console',
  base: './',
  logLevel: 'error',
  worker: { format: 'es' },
  resolve: { alias: { 'csv-parse/sync': 'csv-parse/browser/esm/sync' } },
  // The page draws no PNG.
  build: { outDir: '../../dist/console', assetsDir: '', rolldownOptions: { external: ['@resvg/resvg-js'] } },
});

const notices = await Promise.all(
  NOTICES.map(async (path) => `${path}\n\n${await readFile(`node_modules/${path}`, 'utf8')}`),
);
await writeFile('dist/THIRD-PARTY-NOTICES.txt', notices.join('\n\n'));

const types = await rollup({
  input: Object.fromEntries(libraries.map((entry) => [entry.out, `${entry.in}.d.ts`])),
  external: (id) =>
    id.startsWith('node:') || external.some((name) => id === name || id.startsWith(`${name}/`)),
  // By default the plug-in ignores `exports`, and leaves imports of the private packages in place.
  plugins: [
    dts({ respectExternal: true, compilerOptions: { moduleResolution: ts.ModuleResolutionKind.Bundler } }),
  ],
  onwarn: (warning) => {
    throw new Error(warning.message);
  },
});
await types.write({ dir: 'dist', entryFileNames: '[name].d.ts', chunkFileNames: 'types-[hash].d.ts' });
