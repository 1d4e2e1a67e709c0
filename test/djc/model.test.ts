import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { getBackend, setBackend } from '../../src/djc/api/backend.js';
import { checkResult } from '../../src/djc/check.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import {
  AccSolutionStatus,
  DJC,
  Domain,
  Expr,
  Model,
  ObjectiveSense,
  OptionError,
  parseModel,
  SolutionError,
  solve,
} from '../../src/index.js';
import { formulas, POINTS, truthOf, VARIABLES } from './formulas.js';

const near = (values) => values.map((value) => expect.closeTo(value, 5));

function plant() {
  const model = new Model('plant');
  const x = model.variable('x', 3, Domain.inRange(0, 10));
  const demand = model.constraint('demand', Expr.sum(x), Domain.greaterThan(4));
  model.disjunction(
    DJC.term(x.slice(0, 2), Domain.equalsTo(0)),
    DJC.AND(DJC.term(Expr.dot([1, 1, 0], x), Domain.greaterThan(5)), DJC.term(x.index(2), Domain.lessThan(1))),
  );
  model.objective(ObjectiveSense.Minimize, Expr.dot([2, 1, 3], x));
  return { model, x, demand };
}

/** The options that the solver is given while `run` runs. */
async function optionsSeen(run) {
  const real = getBackend();
  let seen;
  setBackend({ ...real, solve: (problem, options) => real.solve(problem, (seen = options)) });
  await run().finally(() => setBackend(real));
  return seen;
}

test("a solution is read through the result and through Fusion's getters", async () => {
  const { model, x, demand } = plant();
  expect(() => x.level()).toThrow(/await model.solve\(\) first/);
  const result = await model.solve({ timeLimit: 60 });
  expect([result.value(x), x.level(), demand.level()]).toEqual([near([0, 5, 0]), near([0, 5, 0]), near([5])]);
  expect([model.primalObjValue(), result.value(x.sum())]).toEqual(near([5, 5]));
  expect([model.getProblemStatus(), model.getPrimalSolutionStatus()]).toEqual(['PrimalFeasible', 'Optimal']);
  expect(structuredClone(result)).toMatchObject({ status: 'optimal', activeTerms: [1] });
  expect((await solve(model.toJSON())).values).toEqual(result.values);
  expect(() => result.value(model.variable('late'))).toThrow(/"late" was not in the model when it was solved/);
});

test('a solve that is not awaited does not show the solution before it', async () => {
  const { model, x } = plant();
  await model.solve();
  const pending = model.solve();
  expect(() => x.level()).toThrow(SolutionError);
  await pending;
});

test('an infeasible model has a status and no values', async () => {
  const { model, x } = plant();
  model.constraint(x.le(1));
  const result = await model.solve();
  expect([result.status, model.getProblemStatus()]).toEqual(['infeasible', 'PrimalInfeasible']);
  expect(() => result.value(x)).toThrow(SolutionError);
  expect(() => model.primalObjValue()).toThrow(/status infeasible/);
});

test('a point that is not proved optimal is given by level only once that is accepted', () => {
  const { model, x } = plant();
  const result = model.interpret({
    status: 'feasible',
    stop: 'timeLimit',
    values: { 'x[0]': 5, 'x[1]': 0, 'x[2]': 0 },
  });
  expect(result.value(x)).toEqual([5, 0, 0]);
  expect(() => x.level()).toThrow(/acceptedSolutionStatus/);
  model.acceptedSolutionStatus(AccSolutionStatus.Feasible);
  expect(x.level()).toEqual([5, 0, 0]);
});

test('constraints can be updated and removed, and duals follow their rows', async () => {
  const model = new Model();
  const x = model.variable('x', 2, Domain.greaterThan(0));
  const least = model.constraint('least', x, Domain.greaterThan([1, 2]));
  model.objective('minimize', Expr.dot([3, 4], x));
  await model.solve();
  expect(() => least.dual()).toThrow(/duals: true/);
  least.index(0).remove();
  least.index(1).update(x.index(1).times(2));
  await model.solve({ duals: true });
  expect([x.level(), least.index(1).dual(), x.dual()]).toEqual([near([0, 1]), near([2]), near([3, 0])]);
  expect(model.getProblemStatus()).toBe('PrimalAndDualFeasible');
});

test('a clone has the same variables by name, and changes apart from its original', async () => {
  const { model } = plant();
  const copy = model.clone();
  copy.constraint(copy.getVariable('x').index(1).le(1));
  expect([(await copy.solve()).objective, (await model.solve()).objective]).toEqual(near([9, 5]));
  expect([copy.hasConstraint('demand'), copy.getVariable('y')]).toEqual([true, null]);
});

test('a result keeps the parameter values of its own solve', async () => {
  const model = new Model();
  const p = model.parameter('p');
  const x = model.variable('x', Domain.greaterThan(p));
  model.objective('minimize', x);
  p.setValue(3);
  const first = await model.solve();
  p.setValue(5);
  expect([first.value(x.times(p)), (await model.solve()).value(x.times(p))]).toEqual(near([9, 25]));
});

test('levels and solver parameters reach the solver, under the options of the call', async () => {
  const { model, x } = plant();
  x.slice(0, 2).setLevel([1, 4]);
  model.setSolverParam('mioTolRelGap', 0.01);
  model.setSolverParam('mioMaxTime', 50);
  const options = await optionsSeen(() => model.solve({ timeLimit: 60, start: { 'x[1]': 5 } }));
  expect(options).toMatchObject({ gap: 0.01, timeLimit: 60, start: { 'x[0]': 1, 'x[1]': 5 } });
  expect(() => model.setSolverParam('mioDjcMaxBigm', 1)).toThrow(OptionError);
});

test('breakSolver and a signal both stop the solve', async () => {
  const { model } = plant();
  const broken = await optionsSeen(() => {
    const pending = model.solve();
    model.breakSolver();
    return pending;
  });
  const aborted = await optionsSeen(() => model.solve({ signal: AbortSignal.abort() }));
  const free = await optionsSeen(() => model.solve());
  expect([broken, aborted, free].map(({ signal }) => signal.aborted)).toEqual([true, true, false]);
});

test.each(['json', 'ptf', 'lp', 'mps'])('writeTask has written lowered logic as %s when it returns', async (format) => {
  const folder = mkdtempSync(join(tmpdir(), 'hullbound-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { model, x } = plant();
  model.logic(DJC.atLeast(2, x.index(0).ge(1), x.index(1).ge(1), x.index(2).ge(1)));
  const path = join(folder, `plant.${format}`);
  model.writeTask(path);
  const { objective } = await solve(await parseModel(readFileSync(path), { name: path }));
  expect(objective).toBeCloseTo(6, 5);
});

describe('nested logic, solved', () => {
  test('a row of an inner term binds only if its parent is chosen', async () => {
    const model = new Model();
    const x = model.variable('x', Domain.inRange(0, 30));
    const z = model.variable('z', Domain.binary());
    const branch = (on, off) => DJC.OR(z.eq(1).and(x.ge(on)), z.eq(0).and(x.ge(off)));
    model.disjunction(branch(12, 9).named('first'), branch(11, 8).named('second'));
    model.objective('minimize', x);
    const { values, activeTerms, truth } = await model.solve();
    expect(values).toEqual({ x: expect.closeTo(8, 6), z: 0 });
    expect([activeTerms, truth]).toEqual([[1], { first: false, second: true }]);
  });

  test('the optimum under random logic is that of its truth table', async () => {
    const costs = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 4, maxLength: 4 });
    const property = fc.asyncProperty(formulas(), formulas(), costs, async (rule, term, cost) => {
      const json = {
        version: 1,
        variables: VARIABLES,
        objective: { coefficients: Object.fromEntries(VARIABLES.map(({ name }, j) => [name, cost[j]])) },
        disjunctions: [{ terms: [term, { boolean: 'a' }] }],
        logic: [{ require: rule }],
      };
      const allowed = POINTS.filter((point) => truthOf([rule, { or: json.disjunctions[0].terms }], point));
      const best = Math.min(...allowed.map((point) => point.reduce((sum, value, j) => sum + cost[j] * value, 0)));
      const result = await solve(json);
      if (allowed.length === 0) return void expect(result.status).toBe('infeasible');
      expect(result).toMatchObject({ status: 'optimal', objective: expect.closeTo(best, 4) });
      expect(checkResult(problemFromJson(json), result).violations).toEqual([]);
    });
    await fc.assert(property, { seed: 8, numRuns: 200 });
  });
});
