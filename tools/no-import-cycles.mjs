// An ESLint rule: no file may lead back to itself through relative imports, be they static, dynamic or of types alone.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

/** Each relative import in `text`, with the source file that it means. */
function importsIn(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .flatMap(({ fileName, pos }) => {
      const path = resolve(dirname(file), fileName);
      const target = ['.ts', '.tsx', '.js'].map((end) => path.replace(/\.js$/, end)).find(existsSync);
      return target ? [{ target, pos }] : [];
    });
}

/** Kept until the file changes, since an editor lints many times in one process. */
const known = new Map();

function importsOf(file) {
  const info = statSync(file, { throwIfNoEntry: false });
  if (!info?.isFile()) return [];
  if (known.get(file)?.mtimeMs !== info.mtimeMs)
    known.set(file, { mtimeMs: info.mtimeMs, imports: importsIn(file, readFileSync(file, 'utf8')) });
  return known.get(file).imports;
}

/** The shortest chain of imports, if there is one. */
function chainBetween(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    if (file === to) return chain;
    for (const { target } of importsOf(file)) if (!chains.has(target)) chains.set(target, [...chain, target]);
  }
  return undefined;
}

export default {
  meta: { type: 'problem', messages: { cycle: 'This import leads back here: {{chain}}.' } },
  create: ({ filename, sourceCode, report }) => ({
    Program() {
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        const chain = chainBetween(target, filename)?.map((file) => relative(dirname(filename), file));
        if (chain)
          report({
            loc: sourceCode.getLocFromIndex(pos),
            messageId: 'cycle',
            data: { chain: chain.join(' → ') },
          });
      }
    },
  }),
};
