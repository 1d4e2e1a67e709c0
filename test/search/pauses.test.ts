// A search sees its deadline and its signal, and lets the event loop turn, each time that it breathes.
import { expect, onTestFinished, test, vi } from 'vitest';
import { after, atLeast, atMost, sumOf, weighted } from '../../bench/families/draft.js';
import { Random, times } from '../../bench/families/random.js';
import { Kernel } from '../../src/search/kernel.js';
import { Run } from '../../src/search/run.js';
import { solveJson } from '../support/solving.js';

/** Counted work of about a second. */
const LONGEST_STEP = 1e9;
const ENOUGH = 2e9;

const minimising = (variables, coefficients, rest) => ({ version: 1, variables, objective: { coefficients }, ...rest });

const LARGE = {
  'two disjunctions of 20,000 terms over the same variables'(random) {
    const term = () => [atLeast({ a: 1, c: 1 }, random.real(0, 999)), atLeast({ b: 1, c: 1 }, random.real(0, 999))];
    const variables = ['a', 'b', 'c'].map((name) => ({ name, lower: 0 }));
    return minimising(
      variables,
      { a: 1, b: 2, c: 2 },
      { disjunctions: times(2, () => ({ terms: times(20_000, term) })) },
    );
  },
  '300 tasks on one machine'(random) {
    const names = times(300, (j) => `start${j}`);
    const lengths = names.map(() => random.integer(5, 99));
    const disjunctions = names.flatMap((name, j) =>
      times(j, (k) => ({ terms: [[after(name, names[k], lengths[k])], [after(names[k], name, lengths[j])]] })),
    );
    return minimising(
      names.map((name) => ({ name, lower: 0, upper: 1e5 })),
      sumOf(names),
      { disjunctions },
    );
  },
  'a plain MILP of 300 dense rows'(random) {
    const names = times(600, (j) => `x${j}`);
    const some = (sign) =>
      weighted(
        names,
        names.map(() => sign * random.integer(1, 99)),
      );
    const variables = names.map((name) => ({ name, lower: 0, upper: 5, integer: true }));
    return minimising(variables, some(-1), { constraints: times(300, () => atMost(some(1), 12_000)) });
  },
};

test.each(Object.keys(LARGE))('no step is long on %s', async (name) => {
  onTestFinished(() => vi.restoreAllMocks());
  const controller = new AbortController();
  const [{ take }, { breathe }] = [Kernel, Run.prototype];
  const seen = new Map();
  let [total, longest] = [0, 0];
  function look() {
    let step = 0;
    for (const [kernel, before] of seen) {
      step = Math.max(step, kernel.calls.work() - before);
      seen.set(kernel, kernel.calls.work());
    }
    longest = Math.max(longest, step);
    if ((total += step) > ENOUGH) controller.abort();
  }
  vi.spyOn(Kernel, 'take').mockImplementation(() => {
    const kernel = take();
    seen.set(kernel, 0);
    return kernel;
  });
  vi.spyOn(Run.prototype, 'breathe').mockImplementation(function () {
    look();
    return breathe.call(this);
  });
  const { stop } = await solveJson(LARGE[name](new Random(1)), { signal: controller.signal });
  look();
  expect(stop).toBe(controller.signal.aborted ? 'aborted' : 'proved');
  expect(total).toBeGreaterThan(1e7);
  expect(longest).toBeLessThan(LONGEST_STEP);
});
