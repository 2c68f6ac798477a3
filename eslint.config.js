import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import noImportCycles from './tools/no-import-cycles.mjs';

/** Which workspace packages each may import. Apps and tests may import any. */
const MAY_IMPORT = {
  kernel: [],
  rf: ['kernel'],
  quantities: ['kernel'],
  formats: ['kernel', 'rf', 'quantities', 'instruments/keys'],
  analysis: ['kernel', 'rf'],
  instruments: ['kernel', 'rf', 'quantities'],
  plots: ['kernel', 'rf'],
  procedures: ['kernel', 'rf', 'formats', 'analysis', 'instruments'],
  'virtual-bench': ['kernel', 'rf', 'instruments/keys'],
  jobs: ['kernel', 'rf', 'formats', 'analysis', 'instruments', 'plots', 'procedures', 'virtual-bench'],
};
/** These do no I/O, and so also run in a browser. */
const PURE = ['kernel', 'rf'];

function importRule(name, { isPure }) {
  const allowed = MAY_IMPORT[name];
  const patterns = [
    {
      regex: `^@beambench/(?!(${allowed.join('|')})(/|$))`,
      message: `${name} may import ${allowed.join(', ') || 'no other package'}.`,
    },
    { regex: '^\\.\\./.*/(src|dist)/', message: 'Import another package by its name.' },
    ...(isPure
      ? [
          {
            regex: '^(?![.]|@beambench/|ml-)',
            message: `${name} does no I/O, and uses only numerical libraries.`,
          },
        ]
      : []),
  ];
  return { 'no-restricted-imports': ['error', { patterns }] };
}

export default defineConfig(
  { ignores: ['**/dist', '**/*.gen.ts', '.nx', 'runs'] },
  js.configs.recommended,
  {
    files: ['**/*.{ts,tsx}'],
    extends: [tseslint.configs.strictTypeChecked, tseslint.configs.stylisticTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
      eqeqeq: 'error',
    },
  },
  {
    files: ['{apps,packages,tools}/**/*.{ts,tsx}'],
    plugins: { local: { rules: { 'no-import-cycles': noImportCycles } } },
    rules: { 'local/no-import-cycles': 'error' },
  },
  Object.keys(MAY_IMPORT).map((name) => ({
    files: [`packages/${name}/src/**`],
    rules: importRule(name, { isPure: PURE.includes(name) }),
  })),
  { files: ['packages/kernel/src/threads/**'], rules: importRule('kernel', { isPure: false }) },
  {
    // Every command and the browser load a driver's keys, so they bring in none of its code.
    files: ['packages/instruments/src/**/*keys.ts', 'packages/instruments/src/keys/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^(?!zod$|@beambench/quantities$|.*(keys|connection)[.]js$)',
              message: 'Keys import only keys.',
            },
          ],
        },
      ],
    },
  },
  {
    // Tests need no annotations, and AssemblyScript's types are checked by its own compiler.
    files: ['**/test/**', 'vitest.config.ts', 'packages/kernel/assembly/**'],
    extends: [tseslint.configs.disableTypeChecked],
    rules: { '@typescript-eslint/explicit-function-return-type': 'off' },
  },
  {
    // There, an annotation picks the machine type, and == is the comparison of numbers.
    files: ['packages/kernel/assembly/**'],
    rules: {
      '@typescript-eslint/no-inferrable-types': 'off',
      '@typescript-eslint/consistent-type-assertions': ['error', { assertionStyle: 'angle-bracket' }],
      eqeqeq: 'off',
    },
  },
  { files: ['**/*.{js,mjs}'], languageOptions: { globals: { process: 'readonly', console: 'readonly' } } },
);
