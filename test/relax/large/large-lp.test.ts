import { describe, expect, test } from 'vitest';
import { LpDraft, linearFamilies } from '../../../bench/families/linear.js';
import { Random, times } from '../../../bench/families/random.js';
import { createSimdEngine } from '../../../src/cpu/engine.js';
import { LargeLp } from '../../../src/relax/large/large-lp.js';
import { SETTINGS, expectSolved, finished, simplex } from '../../support/large-lp.js';

const simd = await createSimdEngine();
const solved = (lp, settings = {}) => finished(new LargeLp(lp, simd, { ...SETTINGS, ...settings }));

function lpOf(columns, rows) {
  const draft = new LpDraft();
  for (const column of columns) draft.column(...column);
  for (const [values, lower, upper] of rows) draft.row([...values.entries()], lower, upper);
  return draft.build();
}

/** Adds to every fifth row a pair of columns that may grow together for nothing, and so meet the row for free. */
function withFreeRays({ lower, upper, cost, rows }) {
  const draft = new LpDraft();
  for (let j = 0; j < cost.length; j++) draft.column(lower[j], upper[j], cost[j]);
  for (let i = 0; i < rows.count; i++) {
    const own = times(rows.start[i + 1] - rows.start[i], (k) => rows.start[i] + k).map((e) => [
      rows.index[e],
      rows.value[e],
    ]);
    const pair = i % 5 === 0 ? [1, -0.7].map((value) => [draft.column(0, Infinity, 0), value]) : [];
    draft.row([...own, ...pair], rows.lower[i], rows.upper[i]);
  }
  return draft.build();
}

describe.each(Object.entries(linearFamilies))('%s', async (_, family) => {
  const lp = family(1, 0.02);
  const { bound: optimum } = await simplex(lp);

  test.each([1e-4, 1e-9])('a checked point and a bound come within %s, whatever f32 can hold', async (gap) => {
    expectSolved(await solved(lp, { gap, absoluteGap: 0 }), lp, optimum, gap);
  });

  test('with no point wanted, the bound comes with an approximate x', async () => {
    const run = await solved(lp, { gap: 1e-3, wantsPoint: false });
    expect(run.state).toBe('solved');
    expect(run.bound / optimum).toBeLessThanOrEqual(1 + 1e-9);
    expect(run.bound / optimum).toBeGreaterThan(1 - 3e-3);
    expect(run.x.reduce((sum, value, j) => sum + value * lp.cost[j], 0) / optimum).toBeCloseTo(1, 2);
  });
});

test('on tiny LPs with every kind of bound, no bound, point or verdict contradicts simplex', async () => {
  const states = { solved: 0, infeasible: 0, stalled: 0, unbounded: 0 };
  for (let seed = 0; seed < 150; seed++) {
    const random = new Random(seed);
    const sides = (low, high) =>
      [
        [low, high],
        [low, high],
        [low, Infinity],
        [-Infinity, high],
        [low, low],
        [-Infinity, Infinity],
      ][random.integer(0, 5)];
    const columns = times(random.integer(1, 6), () => [
      ...sides(random.integer(-5, 0), random.integer(1, 6)),
      random.integer(-4, 4),
    ]);
    const rows = times(random.integer(0, 5), () => {
      const unit = 10 ** random.integer(-3, 3);
      return [columns.map(() => unit * random.integer(-3, 3)), ...sides(unit * random.integer(-6, 2), 4 * unit)];
    });
    const lp = lpOf(columns, rows);
    const [exact, run] = [await simplex(lp), await solved(lp)];
    states[exact.status === 'unbounded' ? 'unbounded' : run.state]++;
    expect(run.bound, `seed ${seed}`).toBeLessThanOrEqual(exact.bound + 1e-7);
    if (run.state === 'solved') expectSolved(run, lp, exact.bound, SETTINGS.gap);
  }
  expect(Math.min(states.solved, states.infeasible, states.unbounded)).toBeGreaterThan(10);
  expect(states.stalled).toBeLessThan(4);
});

test('columns that cost nothing and have no upper bound, whose duals must be exactly 0, still give a bound', async () => {
  const lp = withFreeRays(linearFamilies.planning(1, 0.004));
  expectSolved(await solved(lp), lp, (await simplex(lp)).bound, SETTINGS.gap);
});

test('simplex is given only the undecided columns, and its answer is checked', async () => {
  const lp = linearFamilies.transport(1, 0.02);
  const { bound: optimum } = await simplex(lp);
  const widths = [];
  const finishedBy = (spoil) =>
    solved(lp, { finish: async (part) => widths.push(part.cost.length) && (await simplex(part)).x?.map(spoil) });
  const [helped, misled] = [await finishedBy((value) => value), await finishedBy((value) => value / 2)];
  for (const run of [helped, misled]) expectSolved(run, lp, optimum, SETTINGS.gap);
  expect(helped.iterations).toBeLessThan(misled.iterations);
  expect(Math.max(...widths)).toBeLessThan(lp.cost.length / 5);
});

test('demand beyond all supply is proved infeasible', async () => {
  const lp = linearFamilies.transport(1, 0.01);
  lp.rows.lower[0] = lp.rows.upper[0] = 1e4;
  expect(await solved(lp)).toMatchObject({ state: 'infeasible', bound: Infinity, point: undefined });
});

test('crossed bounds are infeasible before any step', () => {
  expect(new LargeLp(lpOf([[2, 1, 0]], []), simd, SETTINGS)).toMatchObject({ state: 'infeasible', bound: Infinity });
});

test('a start at the solution saves most iterations', async () => {
  const lp = linearFamilies.flow(1, 0.05);
  const cold = await solved(lp, { gap: 1e-7 });
  const warm = await solved(lp, { start: { x: cold.point, y: cold.duals } });
  expect(warm.state).toBe('solved');
  expect(warm.iterations).toBeLessThan(cold.iterations / 10);
});

test('a step is a bounded piece of work, and does none once interrupted', async () => {
  const run = new LargeLp(linearFamilies.flow(1, 0.3), simd, SETTINGS);
  await run.step(() => true);
  expect(run.iterations).toBe(0);
  for (let k = 0; k < 5; k++) {
    const before = run.work;
    await run.step();
    expect(run.work - before).toBeGreaterThan(0);
    expect(run.work - before).toBeLessThan(2e8);
  }
  expect(run.state).toBe('running');
});

test('two solves that share an engine end as each does alone', async () => {
  const lps = [linearFamilies.flow(1, 0.05), linearFamilies.cover(1, 0.05)];
  const summary = ({ iterations, bound, objective }) => ({ iterations, bound, objective });
  const alone = [summary(await solved(lps[0])), summary(await solved(lps[1]))];
  expect((await Promise.all(lps.map((lp) => solved(lp)))).map(summary)).toEqual(alone);
});
