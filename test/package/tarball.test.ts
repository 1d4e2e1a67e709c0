import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { publint } from 'publint';
import { beforeAll, describe, expect, test } from 'vitest';
import { compile, install, manifest, pack, run, scratchFolder, tool, write } from './support.js';

const folder = scratchFolder();
let tarball, files;
beforeAll(async () => void ({ tarball, files } = await pack(folder)));

test('publint has nothing to say', async () => {
  const bytes = new Uint8Array(readFileSync(tarball));
  expect((await publint({ pack: { tarball: bytes.buffer }, level: 'suggestion' })).messages).toEqual([]);
});

test('attw finds the types right', async () => {
  const printed = await run(tool('attw'), [tarball, '--no-definitely-typed', '--format', 'ascii']);
  expect(printed).toMatch(/"hullbound"\s+node16 \(from ESM\): 🟢/);
});

test('the tarball holds the built code, its docs, examples, manifest and licence, and nothing else', () => {
  const others = files.filter(
    (file) => !/^(?:dist\/.*\.(?:js|d\.ts)|docs\/.*\.(?:md|png|svg)|examples\/.*\.mjs)$/.test(file),
  );
  expect(others.toSorted()).toEqual(['LICENSE', 'README.md', 'package.json']);
});

test('the modules in the tarball are those that an entry or the command can load', () => {
  const reached = new Set(['dist/index.js', 'dist/browser.js', manifest.bin.hullbound]);
  for (const file of reached) {
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/['"](\.\.?\/[\w./-]+\.js)['"]/g)) {
      reached.add(posix.join(posix.dirname(file), path));
    }
  }
  const hasCode = (file) => file.endsWith('.js') && readFileSync(file, 'utf8').trim() !== 'export {};';
  expect(files.filter((file) => hasCode(file) && !reached.has(file))).toEqual([]);
  expect([...reached].filter((file) => !files.includes(file))).toEqual([]);
});

/** x is 0 or at least 5, and at least 2. */
const PROGRAM = `
  const model = new Model('gap');
  const x = model.variable('x', Domain.greaterThan(2));
  model.disjunction(x.eq(0), x.ge(5));
  model.objective('minimize', x);
  const result = await model.solve({ device: 'cpu' });
  console.log(result.status, Math.round(result.objective ?? NaN), result.stats.device);`;

const TYPED_PROGRAM = `${PROGRAM}
  const options: SolveOptions = { timeLimit: 1, signal: new AbortController().signal };
  const plain: Result = await solve(model.toJSON(), options);
  for await (const each of solveBatch([model])) if (each.status !== 'error') each.value(x);
  if (result.status === 'optimal') result.objective.toFixed() + result.bound.toFixed() + result.values.x + result.value(x);
  const fromJson = await solve(model.toJSON());
  if (fromJson.status === 'optimal' || fromJson.status === 'feasible') fromJson.objective.toFixed(fromJson.activeTerms[0]);
  for await (const each of solveBatch([model])) if (each.status === 'optimal') each.objective.toFixed(each.index);
  // @ts-expect-error
  if (result.status !== 'infeasible') result.objective.toFixed();
  // What was written with no narrowing in mind still compiles.
  interface Labelled extends Result { label: string }
  const labelled: Labelled = { ...result, status: plain.status, objective: null, label: '' };
  if (result.status === 'infeasible') result.objective?.toFixed();
  if (result.status === 'optimal' && result.objective === null) throw new Error(result.stop + labelled.label);
  // @ts-expect-error
  await solve(model, { device: 'tpu' });
  // @ts-expect-error
  plain.value(x);`;

const imports = (from) => `import { Domain, Model, type Result, type SolveOptions, solve, solveBatch } from '${from}';`;

describe('with no optional dependency and no @webgpu/types', () => {
  const project = join(folder, 'project');
  const node = (...args) => run(process.execPath, args, { cwd: project });
  const command = (...args) => node(join('node_modules/hullbound', manifest.bin.hullbound), ...args);
  beforeAll(() => install(project, tarball, ['@types/node']));

  test('a Node project compiles with skipLibCheck off', async () => {
    write(project, { 'node.ts': imports('hullbound') + TYPED_PROGRAM });
    expect(await compile(project, ['node.ts'], { lib: ['es2022'], types: ['node'], noEmit: true })).toBe('');
  });

  test("a browser project compiles with skipLibCheck off, and without Node's types", async () => {
    write(project, {
      'a.ts': imports('hullbound') + TYPED_PROGRAM,
      'b.ts': imports('hullbound/browser') + TYPED_PROGRAM,
    });
    const settings = { lib: ['es2022', 'dom'], types: [], module: 'preserve', noEmit: true };
    expect(await compile(project, ['a.ts', 'b.ts'], settings)).toBe('');
  });

  test('the library solves on the CPU', async () => {
    write(project, { 'main.js': `import { Domain, Model } from 'hullbound';${PROGRAM}` });
    expect(await node('main.js')).toBe('optimal 5 cpu\n');
  });

  test('the command solves, and says that the GPU needs the package webgpu', async () => {
    write(project, { 'a.lp': 'min\n x\nst\n x >= 2\nbounds\n 5 <= x <= 9\nsemi-continuous\n x\nend\n' });
    expect(JSON.parse(await command('solve', 'a.lp', '--json')).objective).toBeCloseTo(5, 6);
    await expect(command('solve', 'a.lp', '--device', 'gpu')).rejects.toThrow(/npm install webgpu/);
  });
});
