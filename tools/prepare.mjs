// Installs and builds, if either is out of date. Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const INPUTS = ['apps', 'packages', 'tools', 'package.json', 'package-lock.json', 'tsconfig.base.json'];
const NOT_INPUTS = /^(node_modules|dist|test|__pycache__)$|\.gen\.ts$/;

function changedAtMs(path) {
  const info = statSync(path, { throwIfNoEntry: false });
  if (!info?.isDirectory()) return info?.mtimeMs ?? 0;
  const inside = readdirSync(path).filter((name) => !NOT_INPUTS.test(name));
  return Math.max(info.mtimeMs, ...inside.map((name) => changedAtMs(join(path, name))));
}

/** Output goes to stderr, so that stdout stays clean for `--json`. A global install must not make these global. */
function run(command) {
  const env = { ...process.env, npm_config_global: 'false', npm_config_location: 'project' };
  const { status } = spawnSync(command, { env, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

// npm writes its hidden lock file last, after `prepare` itself when it is installing.
const isInstalling = ['install', 'ci'].includes(process.env.npm_command ?? '');
const isStale =
  !isInstalling && changedAtMs('package-lock.json') > changedAtMs('node_modules/.package-lock.json') + 5000;
if (!existsSync('node_modules/nx') || isStale)
  run('npm ci --prefix . --include=dev --ignore-scripts --no-audit --no-fund');
if (Math.max(...INPUTS.map(changedAtMs)) > changedAtMs('dist/index.d.ts')) run('npm run --silent build');
