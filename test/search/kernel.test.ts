import { test } from 'vitest';
import { mixedModel } from '../support/random-models.js';
import { expectOptimum, solveJson } from '../support/solving.js';

test('rows that push unbounded variables outward for ever do not overflow their bounds', async () => {
  expectOptimum(await solveJson(mixedModel(81)), -6, 'maximize');
});
