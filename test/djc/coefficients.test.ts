import { expect, test } from 'vitest';
import { instantiate } from '../../src/djc/parameters.js';
import { problemToJson } from '../../src/djc/json/write.js';
import { withoutSource } from '../../src/djc/origins.js';
import { DJC, Domain, Expr, Model, solveScenarios } from '../../src/index.js';
import { refusal } from './support.js';

/** One model, in which the scalar `a` and the matrix `B` multiply variables wherever a row can stand. */
function build(nested, make) {
  const model = new Model();
  const [a, B] = make(model);
  const x = model.variable('x', 2, Domain.inRange(-9, 9));
  model.constraint(Expr.mul(B, x.plus(1)).plus(x).plus(a).le(7));
  model.constraint(Expr.vstack(20, Expr.mul(a, x.minus(2))), Domain.inQCone());
  model.disjunction(Expr.mul(a, x).le(a), x.ge(1));
  if (nested) {
    model.logic(Expr.mul(a, x.sum()).le(30));
    model.disjunction(
      Expr.mul(B, x)
        .ge(-4)
        .and(
          x
            .index(0)
            .le(7)
            .or(Expr.mul(a, x.index(1)).le(2)),
        ),
      x.eq(0),
    );
  }
  model.objectives([
    { sense: 'maximize', expression: Expr.mul(a, x.index(0).plus(3)) },
    { sense: 'minimize', expression: Expr.sum(Expr.mul(B, x)) },
  ]);
  return model;
}

const parametric = (nested) => build(nested, (model) => [model.parameter('a'), model.parameter('B', 2, 2)]);
const lowered = (problem) => problemToJson(withoutSource(problem));
const given = (problem) => problemToJson({ ...problem, parameters: undefined });

// prettier-ignore
const VALUES = [{ a: 3, B: [[1, 2], [3, 4]] }, { a: 0, B: [[-1, 0], [0, 5]] }, { a: -2, B: [[0, 6], [1, -1]] }];

test.each([false, true])(
  'instances equal the models of their numbers, as entries come and go (nested: %s)',
  (nested) => {
    const model = parametric(nested);
    for (const source of [model, model.clone(), Model.fromJSON(JSON.parse(JSON.stringify(model)))]) {
      let problem = source.compile();
      for (const values of VALUES) {
        problem = instantiate(problem, values);
        const plain = build(nested, () => [values.a, values.B]).compile();
        expect(given(problem)).toEqual(given(plain));
        expect(lowered(problem)).toEqual(lowered(plain));
        expect(problem.constraints.value).not.toContain(0);
      }
    }
  },
);

test('scenarios change a coefficient', async () => {
  const model = new Model();
  const rate = model.parameter('rate');
  const [x, y] = ['x', 'y'].map((name) => model.variable(name, Domain.greaterThan(0)));
  const demand = model.constraint(x.times(rate).plus(y).ge(12));
  model.semicontinuous(x, 2);
  model.objective('minimize', x.plus(y));
  const found = [];
  for await (const result of solveScenarios(
    model,
    [0, 3, 12].map((each) => ({ rate: each })),
    { threads: 1 },
  )) {
    found.push([result.objective, demand.level()[0]]);
  }
  expect(found).toEqual(
    [
      [12, 12],
      [4, 12],
      [2, 24],
    ].map((pair) => pair.map((value) => expect.closeTo(value, 6))),
  );
});

test('a condition with a parameter in a coefficient cannot be negated', () => {
  const model = new Model();
  const n = model.variable('n', Domain.integral());
  model.logic(DJC.NOT(n.times(model.parameter('p')).ge(1)));
  expect(refusal(() => model.compile())).toContain('has a parameter in a side or a coefficient cannot be negated');
});
