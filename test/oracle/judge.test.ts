import { expect, test } from 'vitest';
import { milpOf } from '../../bench/peers/forms.js';
import { openPeers } from '../../bench/peers/solvers.js';
import { enumerate } from '../../bench/oracle/enumerate.js';
import { judge } from '../../bench/oracle/judge.js';
import { KINDS, tinyModel } from '../../bench/oracle/models.js';
import { approximate, exactly } from '../../bench/oracle/rational.js';
import { problemFromJson } from '../../src/djc/json/read.js';

const model = (variables, coefficients, constraints = [], disjunctions = [], constant = 0) => ({
  version: 1,
  sense: 'minimize',
  variables,
  objective: { coefficients, constant },
  constraints,
  disjunctions,
});
const optimal = (values, objective, bound = objective, activeTerms = []) => ({
  status: 'optimal',
  stop: 'proved',
  values,
  objective,
  bound,
  activeTerms,
});
const bare = (status, stop = 'proved', bound = null) => ({ status, stop, bound, objective: null, values: null });

test('a double is read to its last bit', () => {
  const { top, bottom } = exactly(0.1);
  expect(top * 2n ** 55n).toBe(3602879701896397n * bottom);
});

test('the enumeration agrees with HiGHS on models with small numbers', async () => {
  const { HiGHS } = await openPeers();
  const seen = { optimal: 0, infeasible: 0 };
  for (let index = 0; index < 300; index++) {
    // In quarters every side is a double. With tenths, a tolerance can let HiGHS reach what is exactly out of reach.
    const quarters = (_key, value) => (typeof value === 'number' ? Math.round(4 * value) / 4 : value);
    const tiny = JSON.parse(JSON.stringify(tinyModel('plain', 1, index)), quarters);
    tiny.variables = tiny.variables.map((variable) => ({ lower: -50, upper: 50, ...variable }));
    const truth = enumerate(tiny);
    const answer = HiGHS(milpOf(tiny, { milp: 'big-M' }))(0, 60);
    expect(answer.status, tiny.name).toBe(truth.status);
    if (truth.value) expect(answer.objective, tiny.name).toBeCloseTo(approximate(truth.value), 3);
    seen[truth.status]++;
  }
  expect(Math.min(seen.optimal, seen.infeasible)).toBeGreaterThan(10);
});

test('a model is unbounded exactly when its optimum keeps falling as its box grows', () => {
  let unbounded = 0;
  for (let index = 0; index < 300; index++) {
    const tiny = tinyModel('plain', 2, index);
    const [near, far] = [1e6, 1e9].map((size) => {
      const variables = tiny.variables.map((variable) => ({ lower: -size, upper: size, ...variable }));
      const { value } = enumerate({ ...tiny, variables });
      return value && approximate(value);
    });
    const status = near === undefined ? 'infeasible' : Math.abs(near - far) < 1e-6 ? 'optimal' : 'unbounded';
    expect(enumerate(tiny).status, tiny.name).toBe(status);
    if (status === 'unbounded') unbounded++;
  }
  expect(unbounded).toBeGreaterThan(10);
});

test.each(Object.keys(KINDS))('models of the kind %s are valid, and many are feasible and some not', (kind) => {
  const models = Array.from({ length: 150 }, (_, index) => tinyModel(kind, 1, index));
  models.forEach((each) => problemFromJson(each));
  const count = (wanted) => models.filter((each) => enumerate(each).status === wanted).length;
  expect(count('optimal')).toBeGreaterThan(40);
  expect(count('infeasible')).toBeGreaterThan(2);
});

const T = 1.7e12;
const x = { name: 'x' };
const n = { name: 'n', lower: T, upper: T + 9, integer: true };
const floor = (lower, a = 1) => ({ coefficients: { x: a }, lower });
const atOne = model([x], { x: 1 }, [floor(1)]);
const smallRow = model([x], { x: 1 }, [floor(1e-3, 1e-3)]);
const far = model([x], { x: 1 }, [floor(T)], [], -T);
const wholeRow = model([n], { n: 1 }, [{ coefficients: { n: 1000 }, lower: 1000 * T + 1 }], [], -T);
const tiny = model([{ name: 'x', lower: 1, upper: 3 }], { x: 1e-7 });
const either = model([{ name: 'x', lower: 0 }], { x: 1 }, [], [{ terms: [[floor(2)], [floor(5)]] }]);
const barely = model([{ name: 'x', upper: 1 }], { x: 1 }, [floor(1 + 1e-9)]);
const clearly = model([{ name: 'x', upper: 1 }, { name: 'y' }], { y: 1 }, [floor(2)]);
const open = model([x], { x: 1 });

test.each([
  ['the optimum', atOne, optimal({ x: 1 }, 1), undefined],
  ['a miss within the tolerance', atOne, optimal({ x: 0.9999991 }, 0.9999991), undefined],
  ['a miss beyond it', atOne, optimal({ x: 0.9999989 }, 0.9999989), 'point'],
  ['the same miss of a row with small coefficients', smallRow, optimal({ x: 0.9999989 }, 0.9999989), 'point'],
  ['a miss by rounding, far out', far, optimal({ x: T - 2 ** -6 }, -(2 ** -6)), undefined],
  ['a miss by more, far out', far, optimal({ x: T - 2 ** -5 }, -(2 ** -5)), 'point'],
  ['the least miss of a whole row', wholeRow, optimal({ n: T }, 0), 'point'],
  ['an integer that is not whole', wholeRow, optimal({ n: T + 1.001 }, 1), 'point'],
  ['a missing value', atOne, optimal({}, 1), 'point'],
  ['an objective that is not the point’s', atOne, optimal({ x: 1.00001 }, 1), 'objective'],
  ['a point within the gap', atOne, optimal({ x: 1.00009 }, 1.00009, 1), undefined],
  ['an open gap', atOne, optimal({ x: 1 }, 1, 0.99), 'gap'],
  ['a tiny objective at three times its optimum', tiny, optimal({ x: 3 }, 3 * 1e-7, 1e-7), 'gap'],
  ['a worse term', either, optimal({ x: 5 }, 5, 5, [1]), 'gap'],
  ['an active term that does not hold', either, optimal({ x: 2 }, 2, 2, [1]), 'point'],
  ['a bound just beyond the optimum', atOne, optimal({ x: 1 + 1e-9 }, 1 + 1e-9), 'bound'],
  ['a false bound at a stop', atOne, bare('unknown', 'numerics', 2), 'bound'],
  ['a true bound at a stop', atOne, bare('unknown', 'numerics', 0), undefined],
  ['a bound where there is none', open, bare('unknown', 'timeLimit', 0), 'bound'],
  ['a false proof of infeasibility', atOne, bare('infeasible'), 'status'],
  ['a false ray', atOne, bare('unbounded'), 'status'],
  ['a ray with no point', clearly, bare('unbounded'), 'status'],
  ['an optimum of an unbounded model', open, optimal({ x: 0 }, 0), 'status'],
  ['a barely infeasible model called so', barely, bare('infeasible'), undefined],
  ['a barely infeasible model solved within the tolerance', barely, optimal({ x: 1 }, 1), undefined],
])('judges %s alike in both senses', (_name, given, claim, kind) => {
  expect(judge(given, enumerate(given), claim)?.kind).toBe(kind);
  const negate = (value) => value && -value;
  const coefficients = Object.fromEntries(Object.entries(given.objective.coefficients).map(([j, c]) => [j, -c]));
  const mirror = { ...given, sense: 'maximize', objective: { coefficients, constant: -given.objective.constant } };
  const mirrored = { ...claim, objective: negate(claim.objective), bound: negate(claim.bound) };
  expect(judge(mirror, enumerate(mirror), mirrored)?.kind).toBe(kind);
});
