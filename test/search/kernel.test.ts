import { test } from 'vitest';
import { tinyModel } from '../../bench/oracle/models.js';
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
