import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../batch/support.js';

const LAYERS = 'hullbound(layers)';
const CYCLE = 'import(no-cycle)';
const uses = (path) => `import type { T } from '${path}';\nexport type U = T;`;

/** Each file's text, and the rule that it breaks. */
const FILES = {
  'src/search/tree/down.ts': [uses('../../relax/a.js')],
  'src/search/tree/inside.ts': [uses('../exact/a.js')],
  'src/index.ts': [uses('./cluster/a.js')],
  'src/batch/type.ts': [uses('../cluster/a.js'), LAYERS],
  'src/djc/api/value.ts': ["import { a } from '../../search/a.js';\nexport const b = a;", LAYERS],
  'src/report/dynamic.ts': ["export const a = import('../cli/a.js');", LAYERS],
  'src/relax/inline.ts': ["export type A = typeof import('../gpu/a.js');", LAYERS],
  'src/exact/named.ts': ["export { a } from '../search/a.js';", LAYERS],
  'src/io/all.ts': ["export * from '../batch/a.js';", LAYERS],
  'src/cli/entry.ts': [uses('../index.js'), LAYERS],
  'src/cli/outside.ts': [uses('../../bench/a.js'), LAYERS],
  'src/unlisted/a.ts': [uses('../djc/a.js'), LAYERS],
  'src/batch/hen.ts': [uses('./egg.js'), CYCLE],
  'src/batch/egg.ts': [uses('./hen.js'), CYCLE],
};

test('the linter refuses an import against the layers, and a circle, even of types', () => {
  const cwd = scratch();
  for (const file of ['.oxlintrc.json', 'scripts/layers.mjs']) cpSync(file, join(cwd, file));
  for (const [file, [text]] of Object.entries(FILES)) {
    mkdirSync(dirname(join(cwd, file)), { recursive: true });
    writeFileSync(join(cwd, file), text);
  }
  const call = [resolve('node_modules/oxlint/bin/oxlint'), '--format', 'json', 'src'];
  const { status, stdout } = spawnSync(process.execPath, call, { cwd, encoding: 'utf8' });
  const found = JSON.parse(stdout).diagnostics.map(({ filename, code }) => `${filename} ${code}`);
  const expected = Object.entries(FILES).flatMap(([file, [, rule]]) => (rule ? [`${file} ${rule}`] : []));
  expect([status, found.toSorted()]).toEqual([1, expected.toSorted()]);
});
