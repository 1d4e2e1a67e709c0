import { expect, test } from 'vitest';
import { checkResult, isFeasible, objectiveValue } from '../../../src/djc/check.js';
import { Domain, Expr, Model } from '../../../src/djc/index.js';
import { toMilp } from '../../../src/djc/milp.js';
import { defaultAbsoluteGap } from '../../../src/djc/options.js';
import { withoutSource } from '../../../src/djc/origins.js';
import { instantiate } from '../../../src/djc/parameters.js';
import { allowForPrinting } from '../../../src/io/solutions/printed.js';
import { dice, times } from '../../exact/support.js';
import { read } from '../../io/support.js';
import { refusal } from '../support.js';
import { binary, expectNear, free, problemOf, quadraticDisc, solveChecked } from './support.js';

const solveLp = async (lines, options?) => solveChecked((await read('lp', `${lines}|end`)).problem, options);

test.each([0, 31_000, 7_250_000])('a square around %d that was multiplied out has the same answers', async (c) => {
  const square = `- ${2 * c} x + [ 2 x^2 ] / 2 + ${c * c}`;
  const whole = await solveLp(`min|${square}|bounds|x free|general|x`);
  expect([whole.status, whole.objective, whole.values.x]).toEqual(['optimal', 0, c]);
  expectNear(
    await solveLp(`min|${square}|st|b = 0 -> x <= ${c - 6}|b = 1 -> x >= ${c + 20}|bounds|x free|binary|b`),
    36,
  );
  const row = `- ${2 * c} x + y + [ x^2 ] <= ${25 - c * c}`;
  expect((await solveLp(`min|x + y|st|${row}|x >= ${c + 10}`)).status).toBe('infeasible');
  expect((await solveLp(`max|x|st|${row}`, { gap: 0 })).objective).toBeCloseTo(c + 5, 4);
});

test('a small square beside a large cost is not completed', async () => {
  expectNear(await solveLp('max|100 x + [ - 2e-6 x^2 ] / 2|st|x + y = 10|bounds|x free'), 1000 - 1e-4);
  expectNear(await solveLp('min|x|st|- 100 x + [ 1e-6 x^2 ] <= -5'), 0.05);
});

test('a square with no constant is expanded anew where that alone closes the gap', async () => {
  const result = await solveLp('min|- 62000 x + t + [ 2 x^2 ] / 2|st|t >= 961000000|bounds|x <= 1e5|general|x');
  expect([result.status, result.objective, result.values.x]).toEqual(['optimal', 0, 31_000]);
});

test.each([1, 300, 20_000])('a point misses a disc of radius %d by no more than a linear row', async (radius) => {
  const model = {
    variables: free('x', 'y'),
    objective: { coefficients: { x: 3, y: 4 } },
    constraints: [quadraticDisc([5, 7], radius)],
  };
  const result = await solveChecked(problemOf(model));
  expectNear(result, 43 - 5 * radius);
  expect((result.values.x - 5) ** 2 + (result.values.y - 7) ** 2 - radius ** 2).toBeLessThan(
    1e-6 + 2e-14 * radius ** 2,
  );
  expect(result.warnings).toBeUndefined();
});

test('a quadratic is evaluated as it was written, and a whole one holds exactly', () => {
  const c = 94_906_265;
  const problem = problemOf({
    variables: [{ name: 'x' }, { name: 'n', integer: true }],
    objective: { coefficients: { x: -2 * c }, quadratic: [['x', 'x', 1]], constant: c * c },
    constraints: [{ name: 'r', quadratic: [['n', 'n', 1]], upper: 1e8 - 1 }],
  });
  expect(objectiveValue(problem, [c + 0.25, 0])).toBe(0.0625);
  expect(checkResult(problem, { values: { x: 0, n: 1e4 } }).violations.map(({ message }) => message)).toEqual([
    'constraint "r" is 100000000, outside [-Infinity, 99999999]',
  ]);
});

test('the default absolute gap follows the quadratic coefficients', () => {
  const problem = problemOf({
    variables: free('x'),
    objective: { coefficients: { x: 1e-9 }, quadratic: [['x', 'x', 2e-7]] },
  });
  expect(defaultAbsoluteGap(problem)).toBe(1e-6 * 2e-7);
});

test.each(times(12, (seed) => seed))(
  'products with binaries give the best of all their values: seed %d',
  async (seed) => {
    const roll = dice(seed);
    const binaries = ['a', 'b', 'c'];
    const names = [...binaries, 'x', 'y'];
    const products = () => times(3, () => [binaries[roll(0, 2)], names[roll(0, 4)], roll(-5, 5)]);
    const box = ['x', 'y'].map((name) => ({ coefficients: { [name]: 1 }, lower: -3, upper: 7 }));
    const square = seed % 2 ? [['x', 'x', 1]] : [];
    const model = {
      variables: [...binaries.map(binary), ...free('x', 'y')],
      objective: { coefficients: { x: roll(-3, 3), a: roll(-3, 3) }, quadratic: [...products(), ...square] },
      constraints: [...box, { coefficients: { y: 1 }, quadratic: products(), lower: 2, upper: seed % 3 ? 2 : 9 }],
    };
    let best = Infinity;
    for (let bits = 0; bits < 8; bits++) {
      const value = (name) => (bits >> binaries.indexOf(name)) & 1;
      const fixed = ({ quadratic = [], ...row }) => {
        const coefficients = { ...row.coefficients };
        for (const [p, q, c] of quadratic) if (p !== 'x') coefficients[q] = (coefficients[q] ?? 0) + c * value(p);
        return { ...row, coefficients, quadratic: quadratic.filter(([p]) => p === 'x') };
      };
      const variables = [
        ...binaries.map((name) => ({ name, lower: value(name), upper: value(name) })),
        ...free('x', 'y'),
      ];
      const result = await solveChecked(
        problemOf({ variables, objective: fixed(model.objective), constraints: model.constraints.map(fixed) }),
      );
      best = Math.min(best, result.objective ?? Infinity);
    }
    expectNear(await solveChecked(problemOf(model), { device: seed % 4 < 2 ? 'cpu' : 'exact' }), best);
  },
);

test('a binary multiplies a variable with no bound, and adds no active term', async () => {
  const result = await solveLp('min|2 x + 3 y + 20 a + 4 b|st|[ a * x + b * y ] >= 10|binary|a b');
  expectNear(result, 34);
  expect([Object.keys(result.values), result.activeTerms]).toEqual([['x', 'y', 'a', 'b'], []]);
});

test('the modelling API multiplies expressions, with parameters beside the variables', async () => {
  const model = new Model();
  const x = model.variable('x');
  const on = model.variable('on', Domain.binary());
  const miss = x.minus(model.parameter('target'));
  model.constraint(Expr.mul(Expr.sub(1, on), x.plus(2)).eq(2));
  model.objective('minimize', x.times(x).plus(on.times(miss)));
  expect(Model.fromJSON(model.toJSON()).toJSON()).toEqual(model.toJSON());
  expectNear(await solveChecked(instantiate(model.compile(), { target: 5 })), 0);
  expect(refusal(() => miss.times(miss))).toMatch(/both factors hold parameters/);
  expect(refusal(() => x.minus(1.7e9).times(x.minus(1.7e9)))).toMatch(/would round/);
});

test.each([
  [{ objective: { quadratic: [['x', 'y', 1]] } }, /^objective: .*non-convex, with the product of "x" and "y"/],
  [
    { constraints: [{ name: 'r', quadratic: [['x', 'x', 1]], lower: 1, upper: 1 }] },
    /^constraints\[0\]: .*"r" is non-convex, since it has two sides/,
  ],
  [{ disjunctions: [{ terms: [{ quadratic: [['x', 'x', 1]], lower: 1 }] }] }, /^disjunctions\[0\]: .*non-convex/],
  [{ objective: { quadratic: [['x', 'z', 1]] } }, /^objective.quadratic\[0\]\[1\]: the variable "z" is not declared/],
  [{ objective: { quadratic: [['x', 1]] } }, /^objective.quadratic\[0\]: expected \[name, name, coefficient\]/],
  [
    {
      objective: {
        quadratic: [
          ['x', 'x', 1e308],
          ['x', 'x', 1e308],
        ],
      },
    },
    /too large to hold/,
  ],
])('a quadratic that cannot be solved is refused with its place: %#', (model, message) => {
  expect(refusal(() => problemOf({ variables: free('x', 'y'), ...model }))).toMatch(message);
});

test.each([
  ['b = 1 <-> x >= 2', (b, x) => (b === 1) === x >= 2],
  ['b = 0 <-> 2 x <= 2.5', (b, x) => (b === 0) === x <= 1],
  ['b = 1 <-> x = 2', (b, x) => (b === 1) === (x === 2)],
  ['b = 1 <- 1 <= x <= 2', (b, x) => b === 1 || x < 1 || x > 2],
])('%j holds exactly where it should', async (row, holds) => {
  const { allows } = await read('lp', `min|st|${row}|general|x|binary|b|end`);
  for (const b of [0, 1]) for (const x of [0, 1, 2, 3]) expect([b, x, allows({ b, x })]).toEqual([b, x, holds(b, x)]);
});

test('MPS spells an equivalence IFF', async () => {
  const { allows } = await read(
    'mps',
    'NAME|ROWS| N o| G r|COLUMNS| x r 1| b o 1|RHS| R r 2|BOUNDS| UI B x 9| BV B b|INDICATORS| IFF r b 1|ENDATA',
  );
  expect([1, 2].flatMap((x) => [0, 1].map((b) => allows({ x, b })))).toEqual([true, false, false, true]);
});

test.each([
  ['min|3 x + 4 y|st|[ x^2 + y^2 ] <= @', 4],
  ['max|3 x + 4 y|st|[ - 0.01 x^2 - 0.01 y^2 ] >= @', -2],
  ['min|x + 2 y|st|- y + [ x^2 ] <= @', 1],
  ['min|2 z - x|st|[ x^2 - z^2 ] <= @', -3],
  ['min|[ 2 x^2 + 4 y^2 ] / 2|st|x + y >= @', 3],
  ['min|2 x + b|st|[ 4 b * x ] >= @|binary|b', 3],
])('the dual of %j is the rate of its optimum', async (lines, side) => {
  const solveAt = (value, options?) =>
    solveLp(`${lines.replace('@', value)}|bounds|x free|y free`, { gap: 1e-6, ...options });
  const { duals, coneDuals } = await solveAt(side, { duals: true });
  const rate = ((await solveAt(side + 0.05)).objective - (await solveAt(side - 0.05)).objective) / 0.1;
  expect(duals[0] / rate).toBeCloseTo(1, 2);
  expect(coneDuals).toBeUndefined();
});

test("a bound keeps its reduced cost, though a product's auxiliary has the same bound", async () => {
  const { reducedCosts } = await solveLp('max|- b + [ 6 b * x ] / 2|bounds|x <= 5|binary|b', { duals: true });
  expect(reducedCosts.x).toBeCloseTo(3, 9);
});

test('a MILP of a product needs a bound on its variable, which the refusal names', async () => {
  const { problem } = await read('lp', 'min|x|st|[ b * x ] >= 1|binary|b|end');
  expect(refusal(() => toMilp(problem, 'big-m'))).toMatch(/the variable "x" has no upper bound/);
  const bounded = await read('lp', 'min|x|st|[ b * x ] >= 1|bounds|x <= 9|binary|b|end');
  for (const form of ['big-m', 'hull'] as const) expectNear(await solveChecked(toMilp(bounded.problem, form)), 1);
});

test('the values of a result are a start for the same model', async () => {
  const lines = 'min|[ 2e-3 x^2 + 2e-3 y^2 ] / 2|st|b = 0 -> x >= 400|b = 1 -> y >= 300|binary|b';
  const { values } = await solveLp(lines);
  expect(values).toMatchObject({ _quadratic_objective: expect.closeTo(90, 2) });
  const found = [];
  await solveLp(lines, {
    start: { x: 400, y: 0, b: 0, _quadratic_objective: 160 },
    onProgress: ({ objective }) => found.push(objective),
  });
  expect(found.find((objective) => objective !== null)).toBeCloseTo(160, 2);
});

test.each([
  [0, 1],
  [1e6, 1],
  [100, 2 ** -24],
])('a singular quadratic row has the same edge at the origin %d and the scale %d', async (origin, scale) => {
  // (3x + 7y − 10·origin)² ≤ z − origin + 9, with y and z held at the origin by rows.
  const b = 10 * origin;
  const row = {
    coefficients: { x: -6 * b * scale, y: -14 * b * scale, z: -scale },
    quadratic: [
      ['x', 'x', 9 * scale],
      ['x', 'y', 42 * scale],
      ['y', 'y', 49 * scale],
    ],
    upper: (9 - origin - b * b) * scale,
  };
  const held = ['y', 'z'].map((name) => ({ coefficients: { [name]: 1 }, lower: origin, upper: origin }));
  const problem = problemOf({ variables: free('x', 'y', 'z'), constraints: [row, ...held] });
  for (const form of [problem, withoutSource(problem)]) {
    const holds = (step) => isFeasible(form, Float64Array.of(origin + step, origin, origin));
    expect([-1.00001, -1, 1, 1.00001].map(holds)).toEqual([false, true, true, false]);
  }
});

test("another solver's point is allowed the rounding of its digits in a quadratic too, and no more", async () => {
  const { problem } = await read('lp', 'max|x + [ - 2e-4 x^2 ] / 2|st|- 2000 x + [ x^2 ] <= -999997.99|end');
  const faults = (x, objective) => {
    const file = { values: { x }, objective, printing: { digits: 6, omitsZeros: false } };
    return checkResult(...allowForPrinting(problem, file)).violations.map(({ kind }) => kind);
  };
  expect([faults(1001.42, 901.134), faults(1001.43, 901.144), faults(1001.41, 902)]).toEqual([
    [],
    ['constraint'],
    ['objective'],
  ]);
});
