import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DJC, Domain, Expr, Matrix, Model, Var, Variable } from '../../src/djc/index.js';
import { refusal } from './support.js';

/** A model with the vector v = (1, 2, 3) and the matrix M = ((1, 2, 3), (4, 5, 6)) as its solution. */
function solved() {
  const model = new Model();
  const [v, M] = [model.variable('v', 3), model.variable('M', 2, 3)];
  const values = Object.fromEntries(model.compile().variableNames.map((name, j) => [name, j < 3 ? j + 1 : j - 2]));
  return { model, v, M, value: model.interpret({ status: 'optimal', values }).value };
}

test.each([
  [({ v }) => v.index(1), 2],
  [({ M }) => M.index([1, 0]), 4],
  [({ v }) => v.slice(1, 3), [2, 3]],
  [({ v }) => v.slice(1, 1), []],
  [({ M }) => M.slice([0, 1], [2, 2]), [[2], [5]]],
  [({ v }) => v.pick([2, 0, 2]), [3, 1, 3]],
  [
    ({ M }) =>
      M.pick([
        [1, 2],
        [0, 0],
      ]),
    [6, 1],
  ],
  [({ M }) => M.pick([1, 0], [2, 0]), [6, 1]],
  [
    ({ M }) => M.transpose(),
    [
      [1, 4],
      [2, 5],
      [3, 6],
    ],
  ],
  [
    ({ M }) => Expr.reshape(M, 3, 2),
    [
      [1, 2],
      [3, 4],
      [5, 6],
    ],
  ],
  [({ M }) => Expr.flatten(M), [1, 2, 3, 4, 5, 6]],
  [({ M }) => M.slice([0, 0], [2, 2]).diag(), [1, 5]],
  [({ M }) => M.slice([0, 0], [2, 2]).diag(-1), [4]],
  [({ M }) => M.slice([0, 0], [2, 2]).antidiag(), [2, 4]],
  [({ v }) => Expr.add(v, 1), [2, 3, 4]],
  [({ v }) => Expr.add([v, v, [1, 0, 0]]), [3, 4, 6]],
  [({ v }) => Expr.sub(v.index(0), v), [0, -1, -2]],
  [({ v }) => Expr.neg(v).dividedBy(2), [-0.5, -1, -1.5]],
  [({ M }) => Expr.sum(M), 21],
  [({ M }) => Expr.sum(M, 0), [5, 7, 9]],
  [({ M }) => Expr.sum(M, [1]), [6, 15]],
  [({ v }) => Expr.dot([1, 10, 100], v), 321],
  [({ v }) => Expr.dot([v.index(2), v.index(0)], [1, 10]), 13],
  [({ M }) => Expr.dot(M, Matrix.ones(2, 3)), 21],
  [({ v }) => Expr.mul(v.index(1), [1, 2]), [2, 4]],
  [
    ({ v }) =>
      Expr.mul(
        [
          [1, 0, 1],
          [0, 1, 0],
        ],
        v,
      ),
    [4, 2],
  ],
  [({ v }) => Expr.mul(Matrix.diag([1, 2], 1), v), [2, 6, 0]],
  [({ M }) => Expr.mul([1, -1], M), [-3, -3, -3]],
  [({ M }) => M.times([1, 1, 0]), [3, 9]],
  [({ v }) => Expr.mulElm(v, Float64Array.of(3, 2, 1)), [3, 4, 3]],
  [
    ({ M }) =>
      Expr.mulDiag(M, [
        [1, 0],
        [0, 1],
        [1, 1],
      ]),
    [4, 11],
  ],
  [
    ({ v }) => Expr.outer([1, 2], v),
    [
      [1, 2, 3],
      [2, 4, 6],
    ],
  ],
  [({ v }) => Expr.vstack(7, v, v.index(0)), [7, 1, 2, 3, 1]],
  [
    ({ v }) => Expr.hstack(v, 0, v),
    [
      [1, 0, 1],
      [2, 0, 2],
      [3, 0, 3],
    ],
  ],
  [
    ({ v, M }) => Expr.vstack([M, v.transpose()]),
    [
      [1, 2, 3],
      [4, 5, 6],
      [1, 2, 3],
    ],
  ],
  [
    ({ v, M }) =>
      Expr.stack([
        [M, [8, 9]],
        [v.transpose(), 0],
      ]),
    [
      [1, 2, 3, 8],
      [4, 5, 6, 9],
      [1, 2, 3, 0],
    ],
  ],
  [({ M }) => Expr.stack(2, M, M.neg()).sum([0, 1]), [21, -21]],
  [
    ({ v }) => Expr.repeat(v, 2, 1),
    [
      [1, 1],
      [2, 2],
      [3, 3],
    ],
  ],
  [({ v }) => Var.repeat(v, 2), [1, 2, 3, 1, 2, 3]],
  [({ v }) => Var.compress(Var.repeat(v, 1, 1)), [1, 2, 3]],
  [() => Expr.add(Expr.constTerm(2, 5), Expr.ones(2), Expr.zeros(2), Expr.constTerm([1, 2])), [7, 8]],
])('%s is %j', (make, expected) => {
  const state = solved();
  expect(state.value(make(state))).toEqual(expected);
});

test('dense and sparse matrices multiply as the definition says, from either side', () => {
  const entries = fc.array(fc.tuple(fc.nat(2), fc.nat(1), fc.integer({ min: -5, max: 5 })));
  const property = fc.property(entries, (triples) => {
    const { M, value } = solved();
    const A = [0, 1, 2].map((i) =>
      [0, 1].map((j) => triples.reduce((s, t) => s + (t[0] === i && t[1] === j ? t[2] : 0), 0)),
    );
    const product = (P, Q) => P.map((row) => Q[0].map((_, j) => row.reduce((s, a, k) => s + a * Q[k][j], 0)));
    const sparse = Matrix.sparse(3, 2, ...[0, 1, 2].map((part) => triples.map((triple) => triple[part])));
    for (const form of [A, sparse, Matrix.dense(A), Matrix.dense(3, 2, A.flat()), sparse.transpose().transpose()]) {
      expect(value(Expr.mul(form, M))).toEqual(product(A, value(M)));
      expect(value(Expr.mul(M, form))).toEqual(product(value(M), A));
    }
    expect(sparse.get(2, 1)).toBe(A[2][1]);
  });
  fc.assert(property, { seed: 7 });
});

test('views and stacks of variables are variables', () => {
  const { v, M } = solved();
  expect(Var.vstack(v.slice(0, 1), M.flatten().pick([5])).level()).toEqual([1, 6]);
  expect(v.plus(0)).not.toBeInstanceOf(Variable);
  expect(`${v.index(0).minus(M.index(1, 2).times(2)).plus(3)}`).toBe('v[0] - 2 M[1,2] + 3');
});

test.each([
  [({ v }) => v.index(3), 'index: an index must be a whole number from 0 to 2, found 3'],
  [({ v }) => v.index(0.5), 'found 0.5'],
  [({ M }) => M.index(1), 'index: shape [2, 3] takes 2 indices, not 1'],
  [({ v }) => v.slice(2, 4), 'slice: the end must be a whole number from 2 to 3, found 4'],
  [({ M }) => M.slice(0, 1), 'needs 2 starts'],
  [({ v }) => v.reshape(2, 2), 'shape [3] cannot become shape [2, 2]'],
  [({ v, M }) => Expr.add(v, M), 'Expr.add: shape [2, 3] does not match shape [3]'],
  [({ v }) => v.plus([1]), 'plus: shape [1] does not match shape [3]'],
  [({ v }) => Expr.dot([1, 2], v), 'Expr.dot: shape [2] does not match shape [3]'],
  [({ M }) => Expr.dot(M.transpose(), Matrix.ones(2, 3)), 'shape [3, 2] does not match shape [2, 3]'],
  [({ v }) => Expr.mul(Matrix.eye(2), v), 'Expr.mul: shape [2, 2] cannot be multiplied by shape [3]'],
  [({ v }) => Expr.mul([1, 2, 3], v), 'for two vectors use dot'],
  [({ v }) => v.dot(v.mulElm(v)), 'dot: a product of more than two variables is not supported'],
  [({ v }) => Expr.mul([[1, 2, 3], [1]], v), 'an array holds both shape [3] and shape [1]'],
  [({ v, M }) => Expr.hstack(v, M), 'differ outside dimension 1'],
  [({ v }) => v.sum(1), 'a dimension must be a whole number from 0 to 0'],
  [({ v }) => v.times(NaN), 'times: expected a finite number, found NaN'],
  [({ v }) => v.le(NaN), 'le: expected a finite number, found NaN'],
  [({ v }) => v.eq(Infinity), 'eq: expected a finite number, found Infinity'],
  [({ v }) => v.plus(undefined), 'found nothing'],
  [({ v }) => v.plus(solved().v), 'different models'],
  [({ v }) => v <= 3, 'operators do not work on expressions'],
  [({ v }) => Var.vstack(v, 1), 'expected only variables'],
  [({ v }) => DJC.term(v, Domain.equalsTo(0, 2)), "DJC.term: shape [3] does not match the domain's shape [2]"],
  [({ v }) => DJC.term(v.mulElm(v), Domain.inQCone()), 'the expression of a cone must be linear'],
  [({ v }) => DJC.term(v, Domain.binary()), 'only a variable can have an integral domain'],
  [({ v }) => DJC.NOT(v), 'expected one term, found 3'],
  [({ v }) => Domain.lessThan(v), 'a side cannot hold variables'],
  [() => Domain.inRange([0, 0], [1, 1, 1]), 'Domain.inRange: shape [3] does not match shape [2]'],
  [() => Matrix.sparse(2, 2, [2], [0], [1]), 'a row index must be a whole number from 0 to 1'],
  [({ model }) => model.variable('v'), 'model.variable("v"): the variable "v" is declared twice'],
  [({ model }) => model.variable('v[1]'), 'the variable "v[1]" is declared twice'],
  [({ model }) => model.variable('w', -1), 'a size must be a whole number, 0 or more, found -1'],
  [({ model }) => model.variable('w', 1e6, 1e6), 'has more than 67108864 entries'],
  [({ model, v }) => model.objective('minimize', v), 'expected a scalar, found shape [3]'],
  [({ model, v }) => model.objective('min', v.sum()), 'expected "minimize" or "maximize"'],
  [({ model, v }) => model.constraint(v), 'expected a Domain, found nothing'],
  [({ model, v }) => model.constraint(v.le(0).or(v.ge(1))), 'give logic to model.logic'],
  [({ model }) => model.constraint(solved().v.le(1)), 'another model'],
  [({ model }) => model.disjunction(solved().v.le(1)), 'another model'],
])('%s throws where it is made, and changes nothing', (make, message) => {
  const state = solved();
  const before = state.model.toJSON();
  expect(refusal(() => make(state))).toContain(message);
  expect(state.model.toJSON()).toEqual(before);
});

// Each of these would take hours, or overflow the stack, if it were not linear.
describe('large models', () => {
  const n = 100_000;

  test('a sum can be built one entry at a time', () => {
    const model = new Model();
    const x = model.variable('x', n);
    let total = Expr.constTerm(0);
    for (let k = 0; k < n; k++) total = total.plus(x.index(k).times(k));
    model.objective('minimize', total);
    expect(model.compile().cost.every((cost, k) => cost === k)).toBe(true);
  });

  test('a sparse product costs only its nonzeros', () => {
    const model = new Model();
    model.constraint(Expr.mul(Matrix.eye(n), model.variable('x', n)).le(1));
    expect(model.compile().constraints.value.length).toBe(n);
  });

  test('a shared part is expanded once', () => {
    const model = new Model();
    let doubled = model.variable('x');
    for (let k = 0; k < 100; k++) doubled = doubled.plus(doubled);
    model.objective('minimize', doubled);
    expect(model.compile().cost[0]).toBe(2 ** 100);
  });
});
