import { describe, expect, test } from 'vitest';
import { control, dispatch, piecewise } from '../../bench/families/index.js';
import { nodesOf } from '../support/nodes.js';
import { solveLane } from '../support/reference-engine.js';
import { simd } from '../support/solving.js';

const CLOSE = { cutoff: Infinity, tolerance: 0, gapShare: 0, residual: 1e-4, maxIterations: 30_000 };

/** Dispatch with a quadratic and a rotated cone on its first outputs. */
function conic() {
  const output = (k) => ({ coefficients: { [`p${k}_0`]: 1 } });
  const constant = (value) => ({ coefficients: {}, constant: value });
  const cones = [
    { type: 'quadratic', rows: [constant(120), ...[0, 1, 2, 3].map(output)] },
    { type: 'rotatedQuadratic', rows: [output(4), constant(30), output(5), output(6)] },
  ];
  return { ...dispatch(1, 1, 8, 2), cones };
}

describe.each(
  Object.entries({
    dispatch: dispatch(1, 1, 8, 3),
    piecewise: piecewise(1, 1),
    control: control(1, 1, 6),
    conic: conic(),
  }),
)('on the hull of %s', async (_, model) => {
  const { lp, nodes } = await nodesOf(model, 21, ['perspective']);
  const size = Math.abs(nodes[0].optimum);
  const lanes = (accuracy) => nodes.map(({ lane }) => lane({ ...CLOSE, tolerance: 1e-5 * size, ...accuracy }));
  const verified = (result, k) => nodes[k].verified(result);

  test('verified bounds are within 1e-3 of simplex and never above it, and infeasible nodes are refuted', async () => {
    (await simd.solve(lp, lanes())).forEach((result, k) => {
      const { optimum } = nodes[k];
      expect(verified(result, k)).toBeLessThanOrEqual(optimum + 1e-6 * size);
      expect(verified(result, k)).toBeGreaterThanOrEqual(optimum - 1e-3 * size);
    });
  });

  test('the iterates are those of the scalar reference', async () => {
    const short = lanes({ maxIterations: 32 });
    (await simd.solve(lp, short)).forEach((result, k) => {
      const reference = solveLane(lp, short[k]);
      expect(result.iterations).toBe(reference.iterations);
      for (const part of ['x', 'y']) {
        const off = Math.max(
          ...result[part].map((value, j) => Math.abs(value - reference[part][j]) / (1 + Math.abs(value))),
        );
        expect(off).toBeLessThan(1e-3);
      }
    });
  });

  test('a lane gives the same bits alone as among others that are refilled and narrowed', async () => {
    const all = lanes({ maxIterations: 2000 });
    const together = await simd.solve(lp, all);
    for (const k of [0, 7, 15, 20]) expect(await simd.solve(lp, [all[k]])).toEqual([together[k]]);
  });

  test('a cutoff stops a lane early, and a warm start sooner still', async () => {
    const [solved] = await simd.solve(lp, lanes().slice(0, 1));
    const cutoff = nodes[0].optimum - 0.05 * size;
    const [cut] = await simd.solve(lp, lanes({ cutoff }).slice(0, 1));
    expect(cut.stop).toBe('cutoff');
    expect(cut.iterations).toBeLessThan(solved.iterations);
    expect(verified(cut, 0)).toBeGreaterThanOrEqual(cutoff);
    const [warm] = await simd.solve(lp, [{ ...lanes({ cutoff })[0], start: solved }]);
    expect(warm.iterations).toBe(16);
  });

  test('an interruption ends every lane, started or not', async () => {
    const results = await simd.solve(lp, lanes({ tolerance: -1, maxIterations: 1e7 }), () => true);
    expect(results).toHaveLength(nodes.length);
    expect(results.at(-1)).toMatchObject({ stop: 'iterations', iterations: 0 });
  });
});

test('on perspective cones, where the iteration is slow, verified bounds are still never above simplex', async () => {
  const { lp, nodes } = await nodesOf(conic(), 21);
  const lanes = nodes.map(({ lane }) => lane({ ...CLOSE, maxIterations: 3000 }));
  (await simd.solve(lp, lanes)).forEach((result, k) => {
    expect(nodes[k].verified(result)).toBeLessThanOrEqual(nodes[k].optimum * (1 + 1e-6));
  });
});
