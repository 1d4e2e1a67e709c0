import { expect, test, vi } from 'vitest';
import { atMost } from '../../bench/families/draft.js';
import { lotsizing } from '../../bench/families/lotsizing.js';
import { times } from '../../bench/families/random.js';
import { storage } from '../../bench/families/storage.js';
import { freight } from '../../bench/kinds/freight.js';
import { Kernel } from '../../src/search/kernel.js';
import { expectOptimum, solveJson } from '../support/solving.js';

/** Solves until the log shows something, and returns the result. */
function solveUntil(model, options, isSeen) {
  const stop = new AbortController();
  return solveJson(model, { ...options, signal: stop.signal, onProgress: (now) => isSeen(now) && stop.abort() });
}

test('an LP whose rows all start outside it outgrows its tableau, and not its memory', async () => {
  const spy = vi.spyOn(Kernel, 'take');
  const [rows, width] = [2000, 5];
  const names = times(rows * width, (j) => `x${j}`);
  const model = {
    version: 1,
    sense: 'maximize',
    variables: names.map((name) => ({ name, lower: 0, upper: 1 })),
    objective: { coefficients: Object.fromEntries(names.map((name, j) => [name, 1 + (j % width)])) },
    constraints: times(rows, (i) => atMost(Object.fromEntries(times(width, (k) => [names[i * width + k], 1])), 2.5)),
  };
  expectOptimum(await solveJson(model, { disable: ['presolve', 'firstOrder'] }), rows * (5 + 4 + 1.5), 'maximize');
  const bytes = spy.mock.results[0].value.calls.memory.buffer.byteLength;
  spy.mockRestore();
  expect(bytes).toBeLessThan((8 * rows * names.length) / 2);
});

test('simplex finishes a root that the first-order method has solved, and so reaches the same bound', async () => {
  const model = storage(1, 1, 100, 24);
  const options = { nodeLimit: 1, disable: ['learning', 'cuts', 'diving', 'patching', 'neighbourhoods'], gap: 1e-3 };
  const raced = await solveJson(model, options);
  const plain = await solveJson(model, { ...options, device: 'exact' });
  expect(raced.stats.firstOrderIterations).toBeGreaterThan(0);
  expect(raced.bound / plain.bound).toBeCloseTo(1, 5);
});

test('patches improve a solution of a model with many parts that are loosely tied', async () => {
  const found = [];
  const options = { nodeLimit: 20_000, disable: ['cuts', 'diving', 'neighbourhoods'] };
  const result = await solveUntil(lotsizing(1, 1, 20, 12), options, ({ foundBy, objective }) => {
    if (foundBy) found.push({ foundBy, objective });
    return foundBy === 'patching';
  });
  const at = found.findIndex(({ foundBy }) => foundBy === 'patching');
  expect(found[at].objective).toBeLessThan(found[at - 1].objective);
  expect(result.objective).toBeLessThanOrEqual(found[at].objective);
});

test('what the terms of a tariff imply for the flows on its lane is cut into the LP', async () => {
  const model = freight(4, 5, 4, 14);
  // The optimum is HiGHS's, on the hull form.
  expectOptimum(await solveJson(model, { nodeLimit: 2000 }), 43142.985);
  expect((await solveJson(model, { nodeLimit: 2000, disable: ['cuts'] })).bound).toBeLessThan(42000);
});
