import { describe, expect, test } from 'vitest';
import { dispatch, jobshop, piecewise, regression } from '../../bench/families/index.js';
import { DEVICES, expectOptimum, solveJson } from '../support/solving.js';

/** Neither strategy proves these in minutes. */
const HARD = { tree: regression(1, 1, 120, 6, 30), learning: jobshop(1, 1, 20, 20) };

describe.each(DEVICES)('on %s', (device) => {
  test.each([dispatch(3, 903), piecewise(1, 900), jobshop(3, 902)])(
    'every node limit leaves a valid bound (%#)',
    async (model) => {
      const { objective } = await solveJson(model, { gap: 1e-7 });
      const stops = new Set();
      for (const nodeLimit of [0, 1, 2, 5, 13, 25, 28, 40, 70]) {
        const result = await solveJson(model, { device, nodeLimit });
        expect(result.stats.nodes).toBeLessThanOrEqual(nodeLimit);
        expect(result.bound ?? -Infinity).toBeLessThanOrEqual(objective + 1e-6);
        expect(result.status).toMatch(result.stop === 'proved' ? 'optimal' : result.values ? 'feasible' : 'unknown');
        stops.add(result.stop);
      }
      expect(stops).toContain('nodeLimit');
    },
  );
});

describe.each(Object.keys(HARD))('a hard model for the %s', (kind) => {
  test('stops at the time limit', async () => {
    expect((await solveJson(HARD[kind], { timeLimit: 0.3 })).stop).toBe('timeLimit');
  });

  test('stops with its best point when a timer aborts it', async () => {
    const controller = new AbortController();
    const onProgress = ({ objective }) => objective !== null && setTimeout(() => controller.abort(), 0);
    const result = await solveJson(HARD[kind], { signal: controller.signal, onProgress });
    expect(result).toMatchObject({ status: 'feasible', stop: 'aborted' });
    expect(result.bound).toBeLessThan(result.objective);
  });
});

test('a signal that is already aborted gives no answer and no error', async () => {
  expect(await solveJson(dispatch(1, 1), { signal: AbortSignal.abort() })).toMatchObject({
    status: 'unknown',
    stop: 'aborted',
  });
});

test('progress never reports a bound beyond the optimum, and ends at the result', async () => {
  const reports = [];
  const result = await solveJson(dispatch(4, 903), { onProgress: (progress) => reports.push(progress) });
  expect(reports.length).toBeGreaterThan(2);
  for (const { bound } of reports) expect(bound ?? -Infinity).toBeLessThanOrEqual(result.objective);
  expect(reports.at(-1)).toMatchObject({ objective: result.objective, bound: result.bound, openNodes: 0 });
});

test('a wide gap ends the search sooner, within that gap', async () => {
  const model = regression(2, 901);
  const [tight, wide] = [await solveJson(model), await solveJson(model, { gap: 0.9 })];
  expect(wide.status).toBe('optimal');
  expect(wide.stats.nodes).toBeLessThan(tight.stats.nodes);
  expect(wide.bound).toBeLessThanOrEqual(tight.objective);
  expect(wide.objective - wide.bound).toBeLessThanOrEqual(0.9 * wide.objective);
});

test('a full node store goes depth first and finds the same optimum', async () => {
  const model = regression(2, 901);
  const most = async (nodeMemory) => {
    let open = 0;
    const result = await solveJson(model, {
      nodeMemory,
      onProgress: ({ openNodes }) => (open = Math.max(open, openNodes)),
    });
    return { open, result };
  };
  const [roomy, cramped] = [await most(256), await most(0.001)];
  expectOptimum(cramped.result, roomy.result.objective);
  expect(cramped.open).toBeLessThanOrEqual(model.disjunctions.length + 2);
});

describe('a starting solution', () => {
  const model = dispatch(1, 900);

  test('is the incumbent before any node', async () => {
    const { values, objective } = await solveJson(model);
    expect((await solveJson(model, { start: values, nodeLimit: 0 })).objective).toBeCloseTo(objective, 4);
  });

  test('is completed if it is partial', async () => {
    const { values, objective } = await solveJson(model);
    const start = Object.fromEntries(Object.entries(values).filter(([name]) => name.startsWith('f')));
    expect((await solveJson(model, { start, nodeLimit: 0 })).objective).toBeCloseTo(objective, 4);
  });

  test('is ignored if it is infeasible', async () => {
    const start = Object.fromEntries(model.variables.map(({ name }) => [name, 0]));
    expectOptimum(await solveJson(model, { start }), (await solveJson(model)).objective);
  });

  test('is refused if it names an unknown variable', async () => {
    await expect(solveJson(model, { start: { nowhere: 1 } })).rejects.toThrow(/nowhere/);
  });
});
