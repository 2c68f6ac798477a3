import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const root = fileURLToPath(new URL('.', import.meta.url));

function project(name: string, include: string, testTimeout: number, exclude: string[] = []) {
  return {
    extends: true as const,
    test: {
      name,
      include: [`{apps,packages}/*/test/${include}`],
      exclude,
      testTimeout,
      hookTimeout: testTimeout,
    },
  };
}

export default defineConfig({
  // Each package's public entry point, from source. Worker threads and the command line run from the build.
  resolve: {
    alias: [
      { find: /^@beambench\/([\w-]+)$/, replacement: `${root}packages/$1/src/index.ts` },
      {
        find: /^@beambench\/(instruments|jobs|procedures|virtual-bench)\/([\w-]+)$/,
        replacement: `${root}packages/$1/src/$2/index.ts`,
      },
    ],
  },
  test: {
    maxWorkers: '100%',
    projects: [
      project('unit', '**/*.test.ts', 120_000, ['**/*.{system,package}.test.ts']),
      project('system', '**/*.system.test.ts', 180_000),
      project('package', '**/*.package.test.ts', 900_000),
    ],
  },
});
