import { expect, test } from 'vitest';
import { enumerate } from '../../bench/oracle/enumerate.js';
import { judge } from '../../bench/oracle/judge.js';
import { tinyModel } from '../../bench/oracle/models.js';
import { expectProof } from '../support/exactly.js';
import { mixedModel } from '../support/random-models.js';
import { expectOptimum, solveJson } from '../support/solving.js';

test('rows that push unbounded variables outward for ever do not overflow their bounds', async () => {
  expectOptimum(await solveJson(mixedModel(81)), -6, 'maximize');
});

test('a leaf whose relaxation has no bound is not closed by its own point', async () => {
  expectOptimum(await solveJson(tinyModel('openAndRescaled', 1, 1804)), Infinity, 'maximize');
});

test('a tree whose root is unbounded does not begin again for cuts for ever', async () => {
  const model = tinyModel('openAndRescaled', 1, 1741);
  expectOptimum(await solveJson(model, { disable: ['propagation'], nodeLimit: 500 }), -6, model.sense);
});

test.each([
  ['a big-M side that presolve has rounded cuts off no whole point', 'hugeSwitches', 32, 14314],
  ['a big-M side that presolve has rounded lifts no bound', 'hugeSwitches', 31, 2038],
  ['a side of 1e4 that presolve has rounded lifts no bound', 'switched', 32, 36237],
  ['a ratio that presolve has rounded cuts off no point far from the origin', 'switchedAndMoved', 51, 40199],
  ['a fixed value that presolve has rounded lifts no bound', 'wide', 53, 12449],
  ['a value that propagation has rounded makes no node infeasible', 'rescaled', 32, 40514],
  ['no variable is fixed at a bound that was rounded outward', 'shiftedAndRescaled', 32, 2775],
  ['a row that is missed by about its tolerance is summed exactly', 'shiftedAndRescaled', 32, 4995],
])('%s', async (_, kind, seed, index) => {
  await expectProof(tinyModel(kind, seed, index), { device: 'cpu' });
});

test('a constant that cancels the objective hides no better point', async () => {
  const model = tinyModel('openAndRescaled', 32, 12016);
  expect(judge(model, enumerate(model), await solveJson(model, { device: 'cpu' }))).toBeUndefined();
});
