import { expect, test } from 'vitest';
import { check, DJC, Domain, explain, Expr, Model, solve as solveModel, solveBatch } from '../../src/index.js';
import { grid, refusal } from '../djc/support.js';
import { dice, times } from '../exact/support.js';
import { randomModel, solve, withTerms } from './support.js';

const close = (values) => values.map((value) => expect.closeTo(value, 6));

/** x + y ≤ 10 and x is 0 or at least 4. First the most x + y, then the most y − x, then the most x. */
function plant(first = {}) {
  const model = new Model();
  const x = model.variable('x', Domain.inRange(0, 10));
  const y = model.variable('y', Domain.inRange(0, 8));
  model.constraint('room', x.plus(y).le(10));
  model.semicontinuous(x, 4);
  model.objectives([
    { name: 'output', sense: 'maximize', expression: x.plus(y).plus(10), ...first },
    { name: 'wear', sense: 'minimize', expression: x.minus(y) },
  ]);
  return model;
}

test.each([
  [{}, [4, 6], 20, -2],
  [{ absoluteLoss: 1.9 }, [4, 6], 20, -2],
  [{ absoluteLoss: 2 }, [0, 8], 18, -8],
  [{ relativeLoss: 0.1, absoluteLoss: 1 }, [0, 8], 18, -8],
])('an objective gives way by its loss %o and no more', async (loss, point, output, wear) => {
  const model = plant(loss);
  const result = await model.solve({ gap: 0, absoluteGap: 1e-7 });
  expect([result.status, ...Object.values(result.values), result.objective]).toEqual([
    'optimal',
    ...close([...point, wear]),
  ]);
  expect(result.objectives.map(({ name, value, best, bound }) => [name, value, best, bound])).toEqual([
    ['output', ...close([output, 20, 20])],
    ['wear', ...close([wear, wear, wear])],
  ]);
  expect(check(model, result).violations).toEqual([]);
});

test('whole models agree with a filter over all their points', async () => {
  for (let seed = 0; seed < 60; seed++) {
    const roll = dice(seed + 1000);
    const { objective: _, ...model } = randomModel(seed);
    model.variables = model.variables.map((each) => ({ ...each, lower: -2, upper: 2, integer: true }));
    const names = model.variables.map(({ name }) => name);
    const objectives = times(3, () => ({
      sense: roll(0, 1) ? 'minimize' : 'maximize',
      coefficients: Object.fromEntries(names.map((name) => [name, roll(-1, 2)])),
      constant: roll(-9, 9),
      absoluteLoss: roll(0, 1) * 1.5,
      relativeLoss: roll(0, 1) * 0.31,
    }));
    const at = (point, { coefficients, constant = 0 }) =>
      names.reduce((sum, name, j) => sum + (coefficients[name] ?? 0) * point[j], constant);
    const holds = (point) => (row) =>
      at(point, row) >= (row.lower ?? -Infinity) && at(point, row) <= (row.upper ?? Infinity);
    let points = [...grid(names.map(() => [-2, -1, 0, 1, 2]))].filter(
      (point) =>
        model.constraints.every(holds(point)) &&
        model.disjunctions.every(({ terms }) => terms.some((term) => term.every(holds(point)))),
    );
    const result = await solve({ ...model, objectives });
    expect(result.status, `seed ${seed}`).toBe(points.length > 0 ? 'optimal' : 'infeasible');
    if (points.length === 0) continue;
    objectives.forEach((objective, level) => {
      const sign = objective.sense === 'minimize' ? 1 : -1;
      const least = Math.min(...points.map((point) => sign * at(point, objective)));
      expect(result.objectives[level].best, `seed ${seed}`).toBeCloseTo(sign * least, 6);
      const loss = Math.max(objective.absoluteLoss, objective.relativeLoss * Math.abs(least));
      points = points.filter((point) => sign * at(point, objective) <= least + loss);
    });
    expect(points).toContainEqual(Object.values(result.values));
  }
});

test('with no loss, rounding does not cut off the continuous optimum of the objective before', async () => {
  for (let seed = 0; seed < 40; seed++) {
    const { objective, ...model } = randomModel(seed, { integers: false });
    const first = await solve({ ...model, objective });
    if (!first.values) continue;
    const second = { sense: 'minimize', coefficients: { a: 1, c: -1 } };
    const result = await solve({ ...model, objectives: [objective, second] });
    const terms = await solve({ ...withTerms(model, result.activeTerms), objective });
    expect([result.status, result.objectives[0].value, terms.objective]).toEqual([
      'optimal',
      ...close([first.objective, first.objective]),
    ]);
  }
});

test('terms that tie on a cone stay open to the next objective', async () => {
  for (const [sense, side] of [
    ['minimize', -1],
    ['maximize', 1],
  ] as const) {
    const model = new Model();
    const [t, x, y] = ['t', 'x', 'y'].map((name) => model.variable(name));
    model.constraint(Expr.vstack(t, x, y), Domain.inQCone());
    model.disjunction(x.plus(y.times(3)).ge(70), x.times(-3).plus(y).ge(70));
    model.objectives([
      { sense: 'minimize', expression: t },
      { sense, expression: x },
    ]);
    const { status, values } = await model.solve({ gap: 1e-6 });
    expect([status, Math.sign(values.x), values.t]).toEqual(['optimal', side, expect.closeTo(70 / Math.sqrt(10), 3)]);
  }
});

test('logic, duals and further solutions keep to the rows and terms of the model', async () => {
  const model = plant({ absoluteLoss: 2 });
  const [x, y] = ['x', 'y'].map((name) => model.getVariable(name));
  model.disjunction(y.le(0), y.le(8));
  model.logic(DJC.atLeast(2, x.ge(1), y.ge(1), y.ge(2)));
  const logic = model.toJSON();
  const result = await solveModel(logic, { duals: true, solutions: 3 });
  expect(Object.keys(result.values)).toEqual(['x', 'y']);
  expect(result.duals).toHaveLength(1);
  expect(result.solutions.map(({ objective }) => objective)).toEqual(close([-8, -2]));
  expect(check(logic, result).violations).toEqual([]);
});

test('a stop between objectives keeps the point, and claims no bound on the last', async () => {
  const controller = new AbortController();
  const model = plant();
  const [x, y] = ['x', 'y'].map((name) => model.getVariable(name));
  model.objectives([x.plus(y), y, x].map((expression) => ({ sense: 'maximize', expression })));
  const result = await model.solve({
    signal: controller.signal,
    onProgress: ({ level }) => level === 1 && controller.abort(),
  });
  expect(result).toMatchObject({
    status: 'feasible',
    stop: 'aborted',
    bound: null,
    gap: null,
    objective: result.values.x,
  });
  expect(result.objectives.map(({ best }) => best !== null)).toEqual([true, expect.any(Boolean), false]);
  expect(result.objectives[0].value).toBeCloseTo(10, 6);
  expect(result.warnings).toEqual(['the solve stopped at objective 1; later ones are not optimised']);
  expect(check(model, result).violations).toEqual([]);
});

test('progress names each objective, on one clock', async () => {
  const calls = [];
  const { stats } = await plant().solve({ onProgress: (progress) => calls.push(progress) });
  expect(calls.filter(({ note }) => note?.startsWith('To ')).map(({ level, note }) => [level, note])).toEqual([
    [0, 'To maximize: objective "output"'],
    [1, 'To minimize: objective "wear"'],
  ]);
  for (const key of ['seconds', 'nodes', 'level']) {
    const figures = calls.map((call) => call[key]);
    expect(figures).toEqual(figures.toSorted((a, b) => a - b));
  }
  expect(calls.at(-1).nodes).toBe(stats.nodes);
});

test('no time gives no point, a conflict is named, and a later objective can be unbounded', async () => {
  expect(await plant().solve({ timeLimit: 0 })).toMatchObject({ stop: 'timeLimit', bound: null });
  const model = plant();
  model.objectives(
    [model.getVariable('x'), model.variable('free')].map((expression) => ({ sense: 'maximize', expression })),
  );
  expect(await model.solve()).toMatchObject({
    status: 'unbounded',
    values: null,
    objectives: [{ value: null, best: 10 }, { best: null }],
  });
  expect(await explain(model)).toBeNull();
  model.constraint('too much', model.getVariable('y').ge(9));
  expect((await model.solve({ explain: true })).conflict.members.map(({ name }) => name)).toEqual(['too much', 'y']);
});

test('a batch solves each model in its own order', async () => {
  const found = [];
  for await (const { objective } of solveBatch([plant(), plant({ absoluteLoss: 2 }).toJSON()], { threads: 1 }))
    found.push(objective);
  expect(found).toEqual(close([-2, -8]));
});

test('check finds a wrong value and a loss that is not allowed', async () => {
  const result = await plant({ absoluteLoss: 2 }).solve();
  const messages = (model, given) => check(model, given).violations.map(({ message }) => message);
  expect(messages(plant({ absoluteLoss: 1 }), result)).toEqual([
    'objective "output" is 18, but may lose no more than from 20 to 19',
  ]);
  result.objectives[0].value = 20;
  expect(messages(plant(), result)).toEqual(['objective "output" is given as 20, but the values give 18']);
  expect(messages(plant(), { ...result, objectives: [] })).toEqual(['objectives has 0 entries, but the model has 2']);
});

test('faults name the objective', () => {
  expect(refusal(() => plant({ absoluteLoss: -1 }))).toBe(
    'model.objectives: [0].absoluteLoss: expected a loss of 0 or more, found -1',
  );
  expect(refusal(() => plant({ expression: [1, 2] }))).toBe(
    'model.objectives: [0].expression: expected a scalar, found shape [2]',
  );
  const json = plant().toJSON();
  expect(refusal(() => Model.fromJSON({ ...json, objective: {} }))).toContain('either objective or objectives');
  json.objectives[0].coefficients.z = 1;
  expect(refusal(() => Model.fromJSON(json))).toBe('objectives[0].coefficients.z: the variable "z" is not declared');
});
