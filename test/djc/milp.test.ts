import { expect, test } from 'vitest';
import { problemFromJson } from '../../src/djc/json/read.js';
import { problemToJson } from '../../src/djc/json/write.js';
import { toMilp } from '../../src/djc/milp.js';
import { formatModel } from '../../src/io/index.js';
import { highsOptimum } from '../io/support.js';

const x = (lower, upper) => ({ coefficients: { x: 1 }, lower, upper });

const offOrOn = (bounds, rest = {}) =>
  problemFromJson({
    version: 1,
    variables: [{ name: 'x', ...bounds }],
    disjunctions: [{ name: 'switch', terms: [[x(null, 0)], [x(5, null)]] }],
    ...rest,
  });

test('each M is as small as the bounds allow', () => {
  expect(problemToJson(toMilp(offOrOn({ lower: -2, upper: 9 }), 'big-m')).constraints).toEqual([
    { coefficients: { x: 1, d0_t1: -9 }, upper: 0 },
    { coefficients: { x: 1, d0_t1: -7 }, lower: -2 },
  ]);
});

test.each(['big-m', 'hull'])('%s names the variable whose bound is missing', (form) => {
  expect(() => toMilp(offOrOn({ lower: 0 }), form)).toThrow(/"x" has no upper bound.*"switch"/);
  expect(() => toMilp(offOrOn({ upper: 9 }), form)).toThrow('"x" has no lower bound');
});

test.each(['big-m', 'hull'])('%s takes bounds that the constraints imply', async (form) => {
  const problem = offOrOn({}, { objective: { coefficients: { x: 1 } }, constraints: [x(1, 9)] });
  expect(await highsOptimum('lp', await formatModel(toMilp(problem, form), 'lp'))).toBeCloseTo(5);
});

test.each([
  ['big-m', 'minimize', -3],
  ['big-m', 'maximize', 4],
  ['hull', 'minimize', -3],
  ['hull', 'maximize', 4],
])('%s takes bounds that every term implies, to %s', async (form, sense, optimum) => {
  const piece = (slope, lower, upper) => [{ coefficients: { y: 1, x: -slope }, lower: 0, upper: 0 }, x(lower, upper)];
  const problem = problemFromJson({
    version: 1,
    sense,
    variables: [{ name: 'x' }, { name: 'y' }],
    objective: { coefficients: { y: 1 } },
    disjunctions: [{ terms: [piece(2, 1, 2), piece(-1, 2, 3)] }],
  });
  expect(await highsOptimum('mps', await formatModel(toMilp(problem, form), 'mps'))).toBeCloseTo(optimum);
});
