import { describe, expect, test } from 'vitest';
import { control, dispatch, families, jobshop, piecewise } from '../../bench/families/index.js';
import { FEATURES } from '../../src/djc/options.js';
import { peerOptimum } from '../support/peer.js';
import { expectOptimum, solveJson } from '../support/solving.js';

describe.each(Object.keys(families))('%s', (name) => {
  test('has the optimum that HiGHS finds, whichever parts are switched off', async () => {
    const model = name === 'jobshop' ? jobshop(1, 7, 5, 3) : families[name](1, 7);
    const optimum = await peerOptimum(model);
    const switchedOff = FEATURES.map((part) => ({ disable: [part] }));
    for (const options of [{}, { device: 'cpu' }, { device: 'exact' }, ...switchedOff]) {
      expectOptimum(await solveJson(model, options), optimum);
    }
  });
});

test.each([dispatch, piecewise, control])('the first-order engine alone bounds most nodes of %o', async (family) => {
  let firstOrder = 0;
  let exact = 0;
  for (let draw = 1; draw <= 6; draw++) {
    const { stats } = await solveJson(family(draw, draw), { device: 'cpu' });
    expect(stats.fallbacks).toBe(0);
    expect(stats.confirmations).toBeGreaterThan(0);
    expect(stats.firstOrderBounds + stats.exactBounds).toBeLessThanOrEqual(stats.nodes);
    firstOrder += stats.firstOrderBounds;
    exact += stats.exactBounds;
  }
  expect(firstOrder).toBeGreaterThanOrEqual(4 * exact);
});

test('with first-order bounds switched off, simplex bounds every node', async () => {
  expect((await solveJson(dispatch(1, 1), { device: 'cpu' })).stats.firstOrderBounds).toBeGreaterThan(0);
  const { stats } = await solveJson(dispatch(1, 1), { device: 'cpu', disable: ['firstOrder'] });
  expect(stats).toMatchObject({ device: 'exact', firstOrderBounds: 0, firstOrderIterations: 0 });
  expect(stats.exactBounds).toBeGreaterThan(0);
});

test.each(['auto', 'cpu'])('on %s, a solve has a first-order phase only if it has iterations', async (device) => {
  for (const family of [control, dispatch, jobshop]) {
    const { stats } = await solveJson(family(1, 1), { device });
    expect(stats.phases.firstOrder > 0).toBe(stats.firstOrderIterations > 0);
  }
});

test('a job shop that HiGHS misjudges on its hull form has the optimum 85', async () => {
  expectOptimum(await solveJson(jobshop(7, 907)), 85);
});

test('reordering and rescaling a model leaves its optimum', async () => {
  const model = dispatch(2, 5, 10, 3);
  const { objective } = await solveJson(model, { gap: 1e-7 });
  const rescale = ({ coefficients, lower, upper }, k) => {
    const factor = 10 ** ((k % 7) - 3);
    const entries = Object.entries(coefficients).map(([name, value]) => [name, factor * value]);
    return { coefficients: Object.fromEntries(entries), lower: factor * lower, upper: factor * upper };
  };
  const disjunctions = model.disjunctions.map(({ terms }) => ({ terms: terms.toReversed() })).toReversed();
  const changed = {
    ...model,
    variables: model.variables.toReversed(),
    constraints: model.constraints.map(rescale),
    disjunctions,
  };
  expectOptimum(await solveJson(changed), objective);
});

test.each(['auto', 'cpu'])('searches on %s that run together give the results that they give alone', async (device) => {
  const models = [dispatch(1, 1), piecewise(1, 1), control(1, 1), dispatch(2, 2), jobshop(1, 1)];
  const essence = ({ stats, ...rest }) => ({ ...rest, nodes: stats.nodes, iterations: stats.firstOrderIterations });
  const solve = async (model) => essence(await solveJson(model, { device }));
  const alone = [];
  for (const model of models) alone.push(await solve(model));
  expect(await Promise.all(models.map(solve))).toEqual(alone);
});

test('conflict learning takes a job shop whose makespan is free and whose starts have no horizon', async () => {
  const model = jobshop(1, 1, 8, 6);
  const variables = model.variables.map(({ name }) => ({ name, lower: name === 'span' ? null : 0 }));
  expectOptimum(await solveJson({ ...model, variables }, { nodeLimit: 20_000 }), (await solveJson(model)).objective);
});
