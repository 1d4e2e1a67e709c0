import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import * as browser from '../../dist/browser.js';
import * as library from '../../dist/index.js';
import { run } from '../cli/support.js';
import { compile, scratchFolder, write } from '../package/support.js';

// A program written against release 3bc3c48 keeps working. surface.json lists what that release offered, and is never
// regenerated: an addition needs no entry, and a removal is a break.

const { values, types, nodeOnly, flags } = JSON.parse(readFileSync('test/compat/surface.json', 'utf8'));
const words = (text) => text.split(' ').filter(Boolean);
const project = scratchFolder();

test.each([
  ['Node', library, []],
  ['browser', browser, nodeOnly],
])('the %s entry has every function, class and method', (_name, entry, absent) => {
  const paths = Object.entries(values)
    .filter(([name]) => !absent.includes(name))
    .flatMap(([name, members]) => [name, ...words(members).map((member) => `${name}.${member}`)]);
  expect(paths).toContain('Model.prototype.noOverlap');
  expect(paths.filter((path) => path.split('.').reduce((at, key) => at?.[key], entry) === undefined)).toEqual([]);
});

test('every type still has its fields', async () => {
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(resolve('.'), join(project, 'node_modules/hullbound'), 'junction');
  const uses = Object.entries(types).flatMap(([name, fields]) => [
    `h.${name}`,
    ...words(fields).map((field) => `h.${name}['${field}']`),
  ]);
  write(project, { 'uses.mts': `import type * as h from 'hullbound';\nexport type Uses = [\n${uses.join(',\n')}];` });
  expect(await compile(project, ['uses.mts'], { noEmit: true, skipLibCheck: true })).toBe('');
});

test.each(Object.entries(flags))('the command %s has every flag', async (command, known) => {
  const { stdout } = await run('.', `${command} --help`);
  expect(stdout.match(/(?<= )--?\w[\w-]*/g)).toEqual(expect.arrayContaining(words(known)));
});

function plant() {
  const { DJC, Domain, Expr, Model } = library;
  const model = new Model('plant');
  const x = model.variable('x', 3, Domain.inRange(0, 10));
  const demand = model.parameter('demand');
  demand.setValue(4);
  model.constraint('enough', Expr.sub(Expr.sum(x), demand), Domain.greaterThan(0));
  model.disjunction(
    DJC.term(x.slice(0, 2), Domain.equalsTo(0)),
    DJC.AND(DJC.term(Expr.dot([1, 1, 0], x), Domain.greaterThan(5)), DJC.term(x.index(2), Domain.lessThan(1))),
  );
  model.objective('minimize', Expr.dot([2, 1, 3], x));
  return { model, x };
}

const near = (...numbers) => numbers.map((number) => expect.closeTo(number, 3));

test('a solve takes every option, and reports every field of a result and of its progress', async () => {
  const { model, x } = plant();
  const reports = [];
  const result = await model.solve({
    device: 'cpu',
    exact: 'glpk',
    gap: 1e-6,
    timeLimit: 60,
    nodeLimit: 1e6,
    nodeMemory: 64,
    start: { 'x[2]': 4 },
    explain: true,
    duals: true,
    solutions: 2,
    disable: [],
    signal: new AbortController().signal,
    onProgress: (progress) => reports.push(progress),
  });
  expect([...result.value(x), ...x.level(), model.primalObjValue()]).toEqual(near(0, 5, 0, 0, 5, 0, 5));
  expect(result.solutions.map(({ objective }) => objective)).toEqual(near(5, 12));
  const occasional = ['truth', 'warnings', 'conflict'];
  const fields = words(types.Result).filter((field) => !occasional.includes(field));
  expect(Object.keys(result)).toEqual(expect.arrayContaining(fields));
  expect(Object.keys(result.stats)).toEqual(expect.arrayContaining(words(types.Stats)));
  expect(Object.keys(result.stats.phases)).toEqual(expect.arrayContaining(['setup', 'firstOrder', 'exact']));
  expect(Object.keys(reports.at(-1))).toEqual(expect.arrayContaining(words(types.Progress)));
});

test.each([
  ...['firstOrder', 'propagation', 'batching', 'learning', 'cuts', 'tableau'].map((part) => ({ disable: [part] })),
  ...['auto', 'cpu', 'exact'].map((device) => ({ device })),
  { exact: 'highs' },
])('the options %j are still taken', async (options) => {
  const result = await library.solve(plant().model.toJSON(), options);
  expect(result).toMatchObject({ status: 'optimal', stop: 'proved', objective: expect.closeTo(5, 3) });
});

test('batches and scenarios keep their order and their indices', async () => {
  const { model } = plant();
  const found = [];
  const batch = library.solveBatch([model, model.toJSON()], { threads: 1 });
  const scenarios = library.solveScenarios(model, [{ demand: 0 }, { demand: 8 }], { threads: 1 });
  for (const results of [batch, scenarios]) for await (const each of results) found.push(each.index, each.objective);
  expect(found).toEqual(near(0, 5, 1, 5, 0, 0, 1, 8));
});
