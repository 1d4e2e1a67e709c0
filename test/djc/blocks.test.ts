import { expect, test } from 'vitest';
import { readPieces } from '../../src/djc/api/piecewise.js';
import { approximate, Domain, Expr, Model } from '../../src/index.js';
import { admits, grid, refusal } from './support.js';

/** The farthest that `f` is from every piece that covers an x. */
function worstError(f, points, xs) {
  const pieces = readPieces(points);
  const errorAt = (x) =>
    Math.min(
      ...pieces
        .filter(({ from, to }) => from <= x && x <= to)
        .map(({ slope, intercept }) => Math.abs(slope * x + intercept - f(x))),
    );
  return xs.reduce((worst, x) => Math.max(worst, errorAt(x)), 0);
}

// Where the second derivative is known, `most` is a little above ∫√(|f″| / 8·tolerance), the fewest chords there can be.
test.each([
  ['a square', (x) => x * x, -3, 5, 1e-2, 44],
  ['a sine', Math.sin, 0, 20, 1e-3, 190],
  ['an exponential', Math.exp, -5, 6, 0.1, 50],
  ['a root, which starts upright', Math.sqrt, 0, 100, 1e-2, 27],
  ['a kink', (x) => Math.abs(x - Math.PI), 0, 10, 1e-3, 2],
  ['a line', (x) => 3 * x + 1, -1e6, 1e6, 1e-3, 1],
  ['steps', Math.floor, 0, 5, 1e-3, 6],
  ['steps that are closed above', Math.ceil, 0, 4.5, 1e-3, 6],
  ['a narrow peak', (x) => Math.exp(-(((x - 0.4321) * 5000) ** 2)), 0, 1, 1e-2, 30],
  ['a far origin', (x) => (x - 1e6) ** 2, 1e6, 1e6 + 1, 1e-3, 18],
])('%s is approximated to the tolerance with few pieces', (_, f, from, to, tolerance, most) => {
  const points = approximate(f, from, to, tolerance);
  const even = Array.from({ length: 5001 }, (_, k) => from + ((to - from) * k) / 5000);
  const within = points
    .slice(1)
    .flatMap(([x], k) =>
      (x > points[k][0] ? [0.1, 0.25, 0.5, 0.9] : []).map((share) => x + share * (points[k][0] - x)),
    );
  expect([points[0][0], points.at(-1)[0]]).toEqual([from, to]);
  // A jump is placed to within rounding, so a point exactly on one is moved off it.
  const xs = [...even.slice(1, -1).map((x) => x + 1e-9), ...within];
  expect(worstError(f, points, xs)).toBeLessThanOrEqual(tolerance);
  expect(readPieces(points).length).toBeLessThanOrEqual(most);
});

test('a period that divides the first steps is seen', () => {
  const wave = (x) => Math.sin(2 * Math.PI * x);
  expect(approximate(wave, 0, 4096, 0.5).length).toBeGreaterThan(8000);
});

test('an interval of no length is one point', () => {
  expect(approximate(Math.exp, 0, 0, 1)).toEqual([[0, 1]]);
});

test.each([
  [[Math.log, 0, 1, 0.1], 'expected a finite number from the function at 0, found -Infinity'],
  [[Math.tan, 0, 2, 0.1], 'keep clear of any pole'],
  [[Math.sin, 0, 9, 1e-14], 'raise the tolerance'],
  [[Math.sin, 1, 0, 0.1], 'ends at 0, before it starts at 1'],
  [[Math.sin, 0, Infinity, 0.1], 'expected a finite number'],
  [[Math.sin, 0, 1, 0], 'a tolerance above 0'],
  [['sin', 0, 1, 1], 'expected a function'],
])('approximate refuses fault %#', (given, message) => {
  expect(refusal(() => approximate(...given))).toContain(message);
});

test('the optimum over an approximation is within the tolerance of the true one', async () => {
  const model = new Model();
  const [x, y] = [model.variable('x'), model.variable('y')];
  model.piecewise(
    y,
    x,
    approximate((t) => t * Math.sin(t), 0, 12, 0.01),
  );
  model.objective('minimize', y);
  expect(Math.abs((await model.solve()).objective + 11.040708)).toBeLessThanOrEqual(0.01);
});

const TABLE = {
  x: [0, 2, 6],
  y: [10, 11],
  z: [
    [0, 4],
    [2, 10],
    [6, -2],
  ],
};

function onSurface(f = TABLE) {
  const model = new Model();
  const [z, x, y] = ['z', 'x', 'y'].map((name) => model.variable(name));
  model.surface('f', z, x, y, f);
  return model;
}

test.each([
  [0, 10, 0],
  [6, 11, -2],
  [1, 10.5, 5],
  [1.5, 10.25, 3.5],
  [0.5, 10.75, 4.5],
  [5, 10.25, 3],
  [3, 10.75, 5],
])('at (%d, %d) a surface has the value %d and no other', (x, y, z) => {
  expect([-0.01, 0, 0.01].map((off) => admits(onSurface(), [z + off, x, y]))).toEqual([false, true, false]);
});

test('a surface ends with its grid, and its active term names the triangle', async () => {
  const model = onSurface();
  expect(admits(model, [7, 7, 10])).toBe(false);
  model.constraint(model.getVariable('x').eq(3));
  model.constraint(model.getVariable('y').eq(10.75));
  expect(await model.solve()).toMatchObject({ activeTerms: [3], values: { z: expect.closeTo(5, 6) } });
});

test('a surface of a function is optimised with free variables', async () => {
  const axis = [-2, -1, 0, 1, 2, 3];
  const model = onSurface({ x: axis, y: axis, z: (x, y) => x * y + x });
  model.objective('minimize', model.getVariable('z'));
  expect((await model.solve()).values).toEqual({
    z: expect.closeTo(-8, 6),
    x: expect.closeTo(-2, 6),
    y: expect.closeTo(3, 6),
  });
});

test.each([
  [{ x: [0, 2, 2] }, 'x must rise, but 2 follows 2'],
  [{ y: [1] }, 'as y an array of at least 2 numbers'],
  [
    {
      z: [
        [0, 1, 2],
        [3, 4, 5],
      ],
    },
    '3 rows of 2 numbers',
  ],
  [{ z: (x) => 1 / x }, 'as z at (0, 10), found Infinity'],
])('a surface refuses fault %#', (change, message) => {
  expect(refusal(() => onSurface({ ...TABLE, ...change }))).toContain(message);
});

test.each([
  ['0-1 variables', (on) => [on.index(0), true, on.index(1)], (a, b) => [a, 1, b]],
  ['an expression', (on) => Expr.vstack(on, Expr.sub(1, on.index(0))), (a, b) => [a, b, 1 - a]],
  ['terms', (on) => [on.sum().eq(1), 1, on.index(0).ge(1)], (a, b) => [a + b === 1, 1, a]],
  ['constants', () => [1, false, true], () => [1, 0, 1]],
])('only boxes that are present keep apart, by %s', (_, present, truth) => {
  const model = new Model();
  const on = model.variable('on', 2, Domain.binary());
  const sizes = [
    [2, 1],
    [1, 2],
    [1, 1],
  ];
  model.noOverlap(model.variable('at', [3, 2]), sizes, present(on));
  for (const [a, b, ...at] of grid([[0, 1], [0, 1], [0, 1], [0, 1], [0, 2], [0], [1, 2], [0, 2]])) {
    const is = truth(a, b);
    const meet = (i, j) =>
      is[i] &&
      is[j] &&
      [0, 1].every((d) => at[2 * i + d] + sizes[i][d] > at[2 * j + d] && at[2 * j + d] + sizes[j][d] > at[2 * i + d]);
    expect(admits(model, [a, b, ...at])).toBe(!(meet(0, 1) || meet(0, 2) || meet(1, 2)));
  }
});

test('presence needs an entry for each, of the same model', () => {
  const model = new Model();
  const start = model.variable(3);
  expect(refusal(() => model.noOverlap(start, 1, [1, 1]))).toContain(
    'expected 3 entries that say which are present, found 2',
  );
  expect(refusal(() => model.noOverlap(start, 1, new Model().variable(3)))).toContain('another model');
  expect(model.toJSON().disjunctions).toEqual([]);
});
