import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { describePoint } from '../../src/djc/check.js';
import { factorise } from '../../src/djc/curves/factor.js';
import { withoutSource } from '../../src/djc/origins.js';
import { allows, read } from './support.js';

const GRID = [-3, -2, -1, 0, 0.5, 1, 2, 3];

test.each([
  ['[ x ^ 2 + y ^ 2 ] <= 5', '', (x, y) => x * x + y * y <= 5],
  ['- 2 x + [ x^2 + 2 x * y + 2 y^2 ] <= 2', '', (x, y) => x * x + 2 * x * y + 2 * y * y - 2 * x <= 2],
  ['z - [ x^2 - 2 x y + y^2 ] >= 1', '', (x, y, z) => z - (x - y) ** 2 >= 1],
  ['[ x ^ 2 ] <= -1', '', () => false],
  ['x + [ 1e-12 x ^ 2 ] <= 1.5', '', (x) => x <= 1.5],
  ['x + [ y * z - z * y ] = 1', '', (x) => x === 1],
  ['[ x^2 + y^2 - 4 z^2 ] <= 0', 'z >= 0', (x, y, z) => Math.hypot(x, y) <= 2 * z],
  ['[ x^2 - z^2 ] <= -3', 'z <= 0', (x, _, z) => Math.sqrt(x * x + 3) <= -z],
  ['[ x^2 - z^2 ] <= 0|z >= 1', '', (x, _, z) => z >= 1 && Math.abs(x) <= z],
  ['[ x^2 - y * z ] <= 0', 'y >= 0|z >= 0', (x, y, z) => y >= 0 && z >= 0 && x * x <= y * z],
  ['[ y * z ] <= -2', 'y >= 0|z <= 0', (_, y, z) => y >= 0 && y * z <= -2],
])('%j becomes a cone with the same points', async (row, bounds, holds) => {
  const { problem } = await read('lp', `min|st|${row}|bounds|x free|y free|z free|${bounds}|end`);
  for (const form of [problem, withoutSource(problem)]) {
    for (const x of GRID)
      for (const y of GRID) for (const z of GRID) expect(allows(form, { x, y, z })).toBe(holds(x, y, z));
  }
});

test('a concave objective may be maximised', async () => {
  const { json, problem } = await read('lp', 'max|x + [ - 4 x ^ 2 ] / 2|end');
  expect(json.objective).toEqual({ coefficients: { x: 1 }, quadratic: [['x', 'x', -2]] });
  expect(describePoint(problem, [3, 0]).values).toEqual({ x: 3, _quadratic_objective: 18 });
});

test.each([
  'min|[ x * y ] / 2',
  'max|[ x ^ 2 ] / 2',
  'min|[ x^2 + 2.001 x * y + y^2 ] / 2',
  'min|[ 1e9 x^2 - 1e-9 y^2 ] / 2',
  'min|st [ x ^ 2 ] = 1',
  'min|st [ x ^ 2 + y ^ 2 ] >= 1',
  'min|st [ x * y ] <= 1',
  'min|st [ x ^ 2 - y ^ 2 ] <= 1',
  'min|st z + [ x ^ 2 - y ^ 2 ] <= 0',
  'min|st [ x ^ 2 - y ^ 2 ] <= 0|bounds|y free',
])('refuses %j as non-convex', async (lines) => {
  await expect(read('lp', `${lines}|end`)).rejects.toThrow(/^m:2: .*non-convex/);
});

/** `Σ (row·x)²` as a matrix; a row is a list of `[column, value]`. */
function gram(rows) {
  const matrix = new Map();
  for (const row of rows) {
    for (const [i, a] of row) {
      if (!matrix.has(i)) matrix.set(i, new Map());
      for (const [j, b] of row) matrix.get(i).set(j, (matrix.get(i).get(j) ?? 0) + a * b);
    }
  }
  return matrix;
}

const entry = fc
  .tuple(fc.nat(59), fc.integer({ min: 1, max: 9 }), fc.boolean())
  .map(([j, v, minus]) => [j, (minus ? -v : v) * 10 ** ((j % 7) - 3)]);
const rowsOf = (maxLength) =>
  fc.array(fc.uniqueArray(entry, { minLength: 1, maxLength, selector: ([j]) => j, size: 'max' }), {
    maxLength: 70,
    size: 'max',
  });

test('singular and badly scaled matrices, sparse and dense, are factorised to rounding error', () => {
  const property = fc.property(fc.oneof(rowsOf(3), rowsOf(30)), (rows) => {
    const matrix = gram(rows);
    const product = gram(factorise(matrix).rows.map(({ columns, values }) => columns.map((j, k) => [j, values[k]])));
    let worst = 0;
    for (const [i, row] of matrix) {
      for (const [j, other] of matrix) {
        const error = (product.get(i)?.get(j) ?? 0) - (row.get(j) ?? 0);
        worst = Math.max(worst, Math.abs(error) / Math.sqrt(row.get(i) * other.get(j)));
      }
    }
    expect(worst).toBeLessThan(1e-10);
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});

test('a matrix with a full first row gets a sparse factor', () => {
  const rows = Array.from({ length: 20_000 }, (_, k) => [
    [0, 1],
    [k + 1, -1],
  ]);
  expect(factorise(gram(rows)).rows.flatMap((row) => row.columns).length).toBeLessThan(41_000);
});
