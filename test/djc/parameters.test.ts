import { expect, test } from 'vitest';
import { DJC, Domain, Expr, Model } from '../../src/djc/index.js';
import { instantiate, parameterNames } from '../../src/djc/parameters.js';
import { refusal } from './support.js';

/** One model, in which `a` and `b` are parameters or plain numbers. */
function build(nested, make) {
  const model = new Model();
  const [a, b] = make(model);
  const x = model.variable('x', 2, Domain.inRange(Expr.neg(a), b));
  model.constraint(x.sum().plus(a).le(Expr.sum(b)));
  model.constraint(Expr.vstack(Expr.mul(2, a), x), Domain.inQCone());
  model.disjunction(x.le(a), x.ge(b));
  if (nested) {
    model.logic(
      x
        .index(0)
        .between(-9, a)
        .and(DJC.atLeast(2, x.ge(a), x.le(b), x.eq(1))),
    );
    model.disjunction(x.ge(a).and(x.index(0).le(7).or(x.index(1).le(a))), x.eq(0));
  }
  model.objective('minimize', Expr.add(Expr.dot(b, x.plus(1)), x.index(0).times(3), a));
  return model;
}

const parametric = (nested = false) => build(nested, (model) => [model.parameter('a'), model.parameter('b', 2)]);
const plain = (nested) => build(nested, () => [3, [4, 5]]).compile();

test.each([false, true])('an instance equals the model built from its numbers (nested logic: %s)', (nested) => {
  const model = parametric(nested);
  const base = model.compile();
  const before = structuredClone(base);
  const numbers = (problem) => ({ ...problem, parameters: undefined });
  expect(numbers(instantiate(base, { a: 3, b: [4, 5] }))).toEqual(plain(nested));
  expect(base).toEqual(before);

  const loaded = Model.fromJSON(JSON.parse(JSON.stringify(model)));
  for (const each of [model, loaded]) {
    each.getParameter('a').setValue(3);
    each.getParameter('b').setValue([4, 5]);
    expect(numbers(each.compile())).toEqual(plain(nested));
  }
  expect(model.compile().constraints.value).toBe(base.constraints.value);
});

test('an instance shares every array that no parameter touches', () => {
  const base = parametric().compile();
  const instance = instantiate(base, { 'b[1]': 2 });
  expect(instance.constraints.lower).toBe(base.constraints.lower);
  expect(instance.disjunctions.conditions.index).toBe(base.disjunctions.conditions.index);
  expect(instance.variableNames).toBe(base.variableNames);
  expect(instantiate(instance, { a: 1 }).parameters.values).toEqual([1, 0, 2]);
});

test('a matrix is named row by row, and takes rows or a flat array', () => {
  const model = new Model();
  const c = model.parameter('c', 2, 2);
  expect(parameterNames(model.compile())).toEqual(['c[0,0]', 'c[0,1]', 'c[1,0]', 'c[1,1]']);
  expect(
    instantiate(model.compile(), {
      c: [
        [1, 2],
        [3, 4],
      ],
    }).parameters.values,
  ).toEqual([1, 2, 3, 4]);
  expect(refusal(() => instantiate(model.compile(), { c: [[1, 2]] }))).toMatch(/"c\[1,0\]" has no value/);
  c.setValue(Float64Array.of(1, 2, 3, 4));
  c.index(1, 0).setValue(9);
  expect(c.transpose().getValue()).toEqual([1, 9, 2, 4]);
  expect(refusal(() => c.setValue([1, 2]))).toBe('setValue: shape [2] does not match shape [4]');
});

test.each([
  [{ c: 1 }, 'the model has no parameter "c"; it has "a", "b[0]", "b[1]"'],
  [{ a: NaN }, 'the parameter "a" must be a finite number, found NaN'],
  [{ a: '1' }, 'found the string "1"'],
  [{ a: [1] }, 'found an array'],
  [{ b: [1] }, '"b[1]" has no value'],
  [{ b: [1, 2, 3] }, 'no parameter "b[2]"'],
  [{ a: 1e308 }, 'too large'],
  [[1, 2, 3], 'expected an object'],
])('the values %j are refused', (values, message) => {
  expect(refusal(() => instantiate(parametric().compile(), values))).toContain(message);
});

test('a parameter never multiplies another parameter', () => {
  const model = new Model();
  const [x, p] = [model.variable('x'), model.parameter('p')];
  expect(refusal(() => p.times(p))).toMatch(/both factors hold parameters/);
  expect(refusal(() => p.times(x.plus(p)))).toMatch(/both factors hold parameters/);
});
