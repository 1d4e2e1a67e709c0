import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { check, Model, readModel, solve } from '../../dist/index.js';
import { parseLines, run } from '../cli/support.js';
import { scratchFolder } from '../package/support.js';

// Stored files keep opening whole. Release 3bc3c48 wrote those in stored/, and they are never written again.

const STORED = 'test/compat/stored';
const text = (name, folder = STORED) => readFileSync(join(folder, name), 'utf8');
const [model, result] = ['model.json', 'result.json'].map((name) => JSON.parse(text(name)));
const folder = scratchFolder();

/** The path of every leaf, with its type. */
const shapeOf = (value, path = '') =>
  value && typeof value === 'object'
    ? Object.entries(value).flatMap(([key, entry]) => shapeOf(entry, `${path}.${key}`))
    : [`${path}: ${value === null ? 'null' : typeof value}`];

test('a model loses nothing on its way in, as a file and as a Model', async () => {
  expect(await readModel(join(STORED, 'model.json'))).toEqual(model);
  expect(Model.fromJSON(model).toJSON()).toEqual(model);
});

test('a model has the optimum that it had, in a result with the same fields', async () => {
  const { name: _name, ...before } = result;
  const now = await solve(model, { device: 'cpu' });
  expect(now).toMatchObject({ status: 'optimal', objective: expect.closeTo(32, 2), truth: before.truth });
  expect(shapeOf(now)).toEqual(expect.arrayContaining(shapeOf(before)));
});

test.each(['result.json', 'result.sol', 'result.csv'])('%s passes the check and serves as a start', async (name) => {
  const checked = await run(STORED, `check model.json ${name} --json`);
  expect(JSON.parse(checked.stdout)).toMatchObject({ objective: 32, violations: [] });
  const started = await run(STORED, `solve model.json --start ${name} --json --quiet --device cpu`);
  expect(started.stderr).toBe('');
  expect(JSON.parse(started.stdout).objective).toBeCloseTo(32, 2);
});

test('the points of stored batch lines pass the check', () => {
  const models = parseLines(text('models.jsonl'));
  const solved = parseLines(text('flagged.jsonl')).filter(({ status }) => status === 'optimal');
  expect(solved.map((line) => check(models[line.index], line))).toMatchObject(
    [10, 25, 7].map((objective) => ({ objective, violations: [] })),
  );
});

test.each([
  ['plain.jsonl', ''],
  ['flagged.jsonl', '--device cpu --gap 0.001 --time-limit 60 --disable cuts,tableau --explain --duals --solutions 2'],
])('%s, cut off in its fifth line, is resumed with its first four kept', async (name, flags) => {
  cpSync(STORED, folder, { recursive: true });
  const kept = `${text(name).split('\n').slice(0, 4).join('\n')}\n`;
  writeFileSync(join(folder, name), text(name).slice(0, kept.length + 30));
  const { stderr } = await run(folder, `batch models.jsonl --out ${name} --resume --threads 1 ${flags}`);
  expect(text(name, folder).slice(0, kept.length), stderr).toBe(kept);
  const [before, now] = [STORED, folder].map((place) => parseLines(text(name, place)));
  expect(shapeOf(now), stderr).toEqual(expect.arrayContaining(shapeOf(before)));
  expect(now.slice(4)).toMatchObject([{ objective: expect.closeTo(25, 1) }, { objective: expect.closeTo(7, 1) }]);
});
