import { expect, test } from 'vitest';
import { checkResult } from '../../../src/djc/check.js';
import { CONE_TYPES } from '../../../src/djc/cones.js';
import { DJC, Domain, Expr, Model } from '../../../src/djc/index.js';
import { problemToJson } from '../../../src/djc/json/write.js';
import { instantiate } from '../../../src/djc/parameters.js';
import { formatModel, parseModel } from '../../../src/io/index.js';
import { termText } from '../../../src/report/terms.js';
import { givenDisjunctions } from '../../../src/djc/draft.js';
import { dice, times } from '../../exact/support.js';
import { refusal } from '../support.js';
import { binary, disc, expectNear, free, problemOf, quadraticDisc, solveChecked } from './support.js';

const DISCS = [
  [[2, 8], 1],
  [[6, 3], 2],
  [[9, 9], 3],
];
const inOneOf = (terms) => ({
  variables: free('x', 'y'),
  objective: { coefficients: { x: 3, y: 4 } },
  disjunctions: [{ name: 'discs', terms }],
});
const discs = (make = disc) => inOneOf(DISCS.map(([centre, radius]) => make(centre, radius)));

/** Two disjunctions of cones on three variables. In every other model these are free, and a ball holds them. */
function randomModel(seed) {
  const roll = dice(seed);
  const names = ['a', 'b', 'c'];
  const row = (low, high) => ({
    coefficients: { [names[roll(0, 2)]]: roll(1, 3) * (-1) ** roll(0, 1) },
    constant: roll(low, high) + 0.3,
  });
  const cone = (k) => {
    const type = CONE_TYPES[(seed + k) % 8];
    const weights = /ower/.test(type) ? [1, 2] : undefined;
    return { cone: { type, weights, rows: [row(-2, 3), roll(0, 1) ? row(-2, 3) : { constant: 1 }, row(-3, 1)] } };
  };
  const term = (k) => [cone(k), ...(roll(0, 1) ? [{ coefficients: { [names[k % 3]]: 1 }, lower: 0, upper: 0 }] : [])];
  const isFree = seed % 2 === 0;
  return {
    variables: names.map((name) => (isFree ? { name } : { name, lower: -4, upper: 5 })),
    objective: { coefficients: Object.fromEntries(names.map((name) => [name, roll(-9, 9) + 0.5])) },
    disjunctions: [{ terms: times(3, term) }, { terms: [term(3), term(5)] }],
    cones: isFree
      ? [{ type: 'quadratic', rows: [{ constant: 6 }, ...names.map((name) => ({ coefficients: { [name]: 1 } }))] }]
      : [],
  };
}

test.each(times(16, (seed) => seed))('cones in terms give the best of all choices of terms: seed %d', async (seed) => {
  const model = randomModel(seed);
  let best = Infinity;
  for (const first of model.disjunctions[0].terms) {
    for (const second of model.disjunctions[1].terms) {
      const parts = [...first, ...second];
      const cones = [...model.cones, ...parts.flatMap((part) => part.cone ?? [])];
      const result = await solveChecked(
        problemOf({ ...model, disjunctions: [], constraints: parts.filter((part) => !part.cone), cones }),
      );
      expect(result.stop).toBe('proved');
      best = Math.min(best, result.objective ?? Infinity);
    }
  }
  for (const device of ['exact', 'cpu']) {
    const result = await solveChecked(problemOf(model), { device });
    if (best === Infinity) expect(result.status).toBe('infeasible');
    else expectNear(result, best, device);
  }
});

test.each([disc, quadraticDisc])(
  'a free point lies in one of three discs, and no auxiliary shows: %#',
  async (make) => {
    const result = await solveChecked(problemOf(discs(make)));
    expectNear(result, 20);
    expect([Object.keys(result.values), result.activeTerms]).toEqual([['x', 'y'], [1]]);
  },
);

test('many terms share auxiliaries, so the size stays linear', async () => {
  const centres = times(60, (k) => [((k * 37) % 60) + 5, (k * 11) % 17]);
  const result = await solveChecked(problemOf(inOneOf(centres.map((centre) => disc(centre, 1)))));
  expectNear(result, Math.min(...centres.map(([a, b]) => 3 * a + 4 * b)) - 5);
  expect(problemOf(inOneOf(times(2000, (k) => disc([k, 0], 1)))).disjunctions.conditions.count).toBe(6000);
});

test('a cost that is switched on with its variables gets its perspective, with no auxiliary', () => {
  const fix = (name, value) => ({ coefficients: { [name]: 1 }, lower: value, upper: value });
  const cost = { coefficients: { t: -1 }, quadratic: [['x', 'x', 1]], upper: 0 };
  const problem = problemOf({
    variables: [...free('x', 't'), binary('on')],
    disjunctions: [{ terms: [['on', 'x', 't'].map((name) => fix(name, 0)), [fix('on', 1), cost]] }],
  });
  expect(problem.variableNames).toEqual(['x', 't', 'on']);
  expect([[...problem.cones[0].rows.index], [...problem.cones[0].rows.value]]).toEqual([
    [1, 2, 0],
    [1, 0.5, 1],
  ]);
});

test('cones stand in nested logic and in named terms', async () => {
  const named = DISCS.map(([centre, radius], k) => ({ term: `in${k}`, is: disc(centre, 2 * radius) }));
  const logic = [
    { require: { atLeast: 2, of: named } },
    { require: { implies: [{ term: 'in1' }, { coefficients: { x: 1 }, lower: 9 }] } },
  ];
  const result = await solveChecked(problemOf({ ...discs(), disjunctions: [], logic }));
  const pair = await solveChecked(
    problemOf({ ...discs(), disjunctions: [], cones: [named[0].is.cone, named[2].is.cone] }),
  );
  expectNear(result, pair.objective);
  expect(result.truth).toEqual({ in0: true, in1: false, in2: true });
});

test('a cone or quadratic that would have to be negated is refused with its name', () => {
  const refused = (require) =>
    refusal(() => problemOf({ variables: free('x', 'y'), logic: [{ name: 'out', require }] }));
  expect(refused({ not: disc([0, 0], 1, 'pond') })).toMatch(/^logic\[0\]: the quadratic cone "pond" cannot be negated/);
  expect(refused({ implies: [quadraticDisc([0, 0], 1), []] })).toMatch(
    /quadratic condition in "out" cannot be negated/,
  );
});

test('a claimed term is judged by its cone', () => {
  const faults = (values, activeTerms?) =>
    checkResult(problemOf(discs()), { values, activeTerms }).violations.map(({ kind }) => kind);
  expect([faults({ x: 6, y: 5 }, [1]), faults({ x: 6, y: 5 }, [0]), faults({ x: 6, y: 5.01 })]).toEqual([
    [],
    ['activeTerm'],
    ['disjunction'],
  ]);
});

test('a conflict names the bound that an auxiliary took its own from', async () => {
  const variables = [
    { name: 'x', upper: 0.5 },
    { name: 'y', lower: -9, upper: 99 },
  ];
  const constraints = [quadraticDisc([0, 0], 500)];
  const { conflict } = await solveChecked(problemOf({ ...discs(), variables, constraints }), { explain: true });
  expect(conflict).toEqual({
    minimal: true,
    members: [
      { kind: 'disjunction', index: 0, name: 'discs' },
      { kind: 'upperBound', index: 0, name: 'x' },
    ],
  });
});

test('further solutions are the other discs', async () => {
  const { solutions } = await solveChecked(problemOf(discs()), { solutions: 5 });
  expect(solutions.map(({ objective, activeTerms }) => [Math.round(objective), ...activeTerms])).toEqual([
    [20, 1],
    [33, 0],
    [48, 2],
  ]);
});

test('objectives in order keep the cones of the terms', async () => {
  const objectives = [{ coefficients: { x: 1 }, absoluteLoss: 5 }, { coefficients: { y: 1 } }];
  expectNear(await solveChecked(problemOf({ ...discs(), objective: undefined, objectives })), 1);
});

test('the modelling API states cones in terms, with parameters, and keeps them through JSON', async () => {
  const model = new Model();
  const p = model.variable('p', 2);
  const radius = model.parameter('r');
  radius.setValue(2);
  model.disjunction(DISCS.map(([centre]) => DJC.term(Expr.vstack(radius, p.minus(centre)), Domain.inQCone())));
  model.objective('minimize', p.dot([3, 4]));
  expect(Model.fromJSON(model.toJSON()).toJSON()).toEqual(model.toJSON());
  expectNear(await solveChecked(model.compile()), 20);
  expectNear(await solveChecked(instantiate(structuredClone(model.compile()), { r: 5 })), 5);
});

test.each(['json', 'ptf', 'lp', 'mps'])('a model with cones in terms has the same optimum as %s', async (format) => {
  const problem = problemOf({ ...discs(), constraints: [quadraticDisc([0, 0], 50)] });
  const text = await formatModel(problem, format);
  expect(text).not.toMatch(/1e\+?30/);
  expectNear(await solveChecked(await parseModel(text, { format })), 20);
});

test('PTF and MPS files state cones inside terms', async () => {
  const ptf =
    'Task|Objective| Minimize + x|Constraints| [OR]|  [QUAD(2)] + 1 ; + x - 9|  [AND]|   [PEXP] + x ; + 1 ; + y|   [POSITIVE(1)] + y - 1|Variables| x| y|';
  const mps =
    'NAME|ROWS| N obj| L d|COLUMNS| x obj 1 d -8| b obj -9|RHS| r d -15|BOUNDS| BV B b|QCMATRIX d| x x 1|INDICATORS| IF d b 1|ENDATA|';
  const solve = async (text, format) => solveChecked(await parseModel(text.replaceAll('|', '\n'), { format }));
  expectNear(await solve(ptf, 'ptf'), Math.E);
  expectNear(await solve(mps, 'mps'), -6);
});

test('reports and JSON give each term as it was written', () => {
  const model = inOneOf([disc([2, 8], 1), quadraticDisc([1, 0], 2)]);
  const problem = problemOf(model);
  expect(givenDisjunctions(problem)[0].map((term) => termText(problem, term))).toEqual([
    '‖(x − 2, y − 8)‖ ≤ 1',
    'x² + y² − 2 x ≤ 3',
  ]);
  expect(problemToJson(problem).disjunctions[0].terms).toMatchObject([
    [{ cone: { type: 'quadratic' } }],
    [{ coefficients: { x: -2 }, quadratic: model.disjunctions[0].terms[1].quadratic, upper: 3 }],
  ]);
});

test('an LP file states discs as indicators on quadratic rows', async () => {
  const rows = DISCS.map(
    ([[a, b], r], k) => `in${k} = 1 -> - ${2 * a} x - ${2 * b} y + [ x^2 + y^2 ] <= ${r * r - a * a - b * b}`,
  );
  const lines = ['min', '3 x + 4 y', 'st', 'in0 + in1 + in2 = 1', ...rows, 'binary', 'in0 in1 in2', 'end', ''];
  const result = await solveChecked(await parseModel(lines.join('\n'), { format: 'lp' }));
  expectNear(result, 20);
  expect(result.activeTerms).toEqual([0, 1, 0]);
});
