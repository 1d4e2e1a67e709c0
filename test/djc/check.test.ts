import { expect, test } from 'vitest';
import { checkResult, describePoint, isFeasible } from '../../src/djc/check.js';
import { DJC, Domain, Expr, Model } from '../../src/djc/index.js';
import { refusal } from './support.js';

function plant() {
  const model = new Model();
  const x = model.variable('x', Domain.inRange(0, 10));
  const n = model.variable('n', Domain.integral(Domain.greaterThan(0)));
  model.constraint('demand', x.plus(n.times(3)).ge(4));
  model.disjunction('off or on', x.eq(0), x.ge(5));
  model.constraint('disc', Expr.vstack(20, x, n), Domain.inQCone());
  model.objective('minimize', x.times(2).plus(n));
  return model.compile();
}

const RIGHT = { status: 'optimal', objective: 2, values: { x: 0, n: 2 }, activeTerms: [0] };

test.each([
  [[0, 2], []],
  [[-9e-7, 2], []],
  [
    [-2e-6, 2],
    ['lowerBound', 'disjunction'],
  ],
  [[11, 0], ['upperBound']],
  [[0, 2.0000001], ['integrality']],
  [[0, 1], ['constraint']],
  [[2, 1], ['disjunction']],
  [[0, 21], ['cone']],
])('at %j the violations are %j', (point, kinds) => {
  const problem = plant();
  const { violations } = checkResult(problem, { values: { x: point[0], n: point[1] } });
  expect(violations.map(({ kind }) => kind)).toEqual(kinds);
  expect(isFeasible(problem, Float64Array.from(point))).toBe(kinds.length === 0);
});

test('NaN is never feasible, and −0 is reported as 0', () => {
  expect(isFeasible(plant(), Float64Array.of(NaN, 2))).toBe(false);
  expect(describePoint(plant(), [-0, 2])).toStrictEqual({ values: { x: 0, n: 2 }, activeTerms: [0] });
});

test.each([
  [{}, []],
  [{ objective: 1.9 }, ['the objective is given as 1.9, but the values give 2']],
  [{ activeTerms: [1] }, ['term 1 of disjunction "off or on" is given as active, but does not hold']],
  [{ activeTerms: [7] }, ['term 7 of disjunction "off or on" is given as active, but does not hold']],
  [{ activeTerms: [] }, ['activeTerms has 0 entries for 1 disjunctions']],
  [{ values: { x: 0, m: 2 } }, ['the model has no variable "m"', 'variable "n" has no value']],
  [{ values: { x: 0, n: 1 }, objective: 1 }, ['constraint "demand" is 3, outside [4, Infinity]']],
  [{ truth: { on: true } }, ['term "on" is not in the model']],
])('the claims of a result are checked: %j', (change, messages) => {
  expect(checkResult(plant(), { ...RIGHT, ...change }).violations.map(({ message }) => message)).toEqual(messages);
});

test('a result with no point, or a malformed one, is refused', () => {
  const check = (result) => refusal(() => checkResult(plant(), result));
  expect(check({ status: 'infeasible', values: null })).toMatch(/no point to check \(its status is "infeasible"\)/);
  expect(check({ values: { x: '0', n: 2 } })).toBe('values.x: expected a finite number, found the string "0"');
  expect(check([])).toMatch(/expected a result/);
});

test('logic is checked as it was given, with the truth that the result claims', () => {
  const model = new Model();
  const x = model.variable('x');
  model.logic('one', DJC.exactly(1, x.le(5).named('low'), x.ge(3).named('high')));
  const kinds = (x, truth) => checkResult(model.compile(), { values: { x }, truth }).violations.map(({ kind }) => kind);
  expect(kinds(4, { low: true, high: false })).toEqual([]);
  expect(kinds(4, { low: true, high: true })).toEqual(['logic']);
  expect(kinds(9, { low: true, high: false })).toEqual(['logic', 'truth']);
  expect(kinds(9, undefined)).toEqual([]);
});

test.each([0, 1.7e9, 1.7e12])('a row, a term, a rule and a cone are judged alike at the origin %d', (origin) => {
  const model = new Model();
  const x = model.variable('x');
  const late = x.minus(origin);
  model.constraint(late.le(5));
  model.disjunction(late.le(5), late.ge(9));
  model.logic(DJC.OR(late.le(5), late.ge(9)));
  model.constraint(Expr.vstack(5, late), Domain.inQCone());
  const kinds = (at) => checkResult(model.compile(), { values: { x: origin + at } }).violations.map(({ kind }) => kind);
  expect(kinds(5)).toEqual([]);
  expect(kinds(5.1)).toEqual(['constraint', 'disjunction', 'logic', 'cone']);
});

test("the problem's tolerance loosens rows, bounds, terms and cones, but nothing that is whole", () => {
  const loose = { ...plant(), tolerance: 0.1 };
  expect(isFeasible(loose, Float64Array.of(-0.05, 21))).toBe(true);
  expect(isFeasible({ ...loose, tolerance: 1e-9 }, Float64Array.of(-9e-7, 2))).toBe(false);

  const model = new Model();
  const n = model.variable('n', Domain.integral(Domain.lessThan(1e15)));
  model.constraint(n.le(1e15));
  const { violations } = checkResult({ ...model.compile(), tolerance: 0.1 }, { values: { n: 1e15 + 1 } });
  expect(violations.map(({ kind }) => kind)).toEqual(['upperBound', 'constraint']);
});

test.each([1e-9, 1e-6, 0.1])('a negated condition is false just past its side, at the tolerance %d', (tolerance) => {
  const model = new Model();
  const n = model.variable('n', Domain.integral(Domain.unbounded()));
  model.logic(DJC.NOT(n.le(2.95)));
  model.logic(DJC.NOT(n.ge(1e15)));
  const holds = (at) => isFeasible({ ...model.compile(), tolerance }, Float64Array.of(at));
  expect([2, 3, 1e15 - 1, 1e15].map(holds)).toEqual([false, true, true, false]);
});
