import { expect, test } from 'vitest';
import {
  callbackcode,
  Constraint,
  dinfitem,
  DJC,
  Domain,
  Expr,
  iinfitem,
  Model,
  ObjectiveSense,
  OptionError,
  readModel,
  SolutionError,
  SolutionStatus,
  solve,
  Var,
} from '../../src/index.js';
import { scratchFolder } from '../io/support.js';
import { refusal } from './support.js';

const path = scratchFolder();
const close = (values, digits = 6) => values.map((value) => expect.closeTo(value, digits));

/** Either pair of four free variables is at work while the other is 0, and one of the four is 2.5. The optimum is −35. */
function twoPairs() {
  const model = new Model('two pairs');
  const x = model.variable('x', 4);
  const pairs = [x.slice(0, 2), x.slice(2, 4)];
  const working = (k) =>
    DJC.AND(
      DJC.term(Expr.dot([1, -2 - k], pairs[k]), Domain.lessThan(-1 - k)),
      DJC.term(pairs[1 - k], Domain.equalsTo(0)),
    );
  model.disjunction(working(0), working(1));
  model.disjunction([0, 1, 2, 3].map((j) => DJC.term(x.index(j), Domain.equalsTo(2.5))));
  model.constraint(Expr.sum(x), Domain.greaterThan(-10));
  model.objective(ObjectiveSense.Minimize, Expr.dot([2, 1, 3, 1], x));
  return { model, x };
}

test('a model is written, logged and solved in the words of Fusion', async () => {
  const { model, x } = twoPairs();
  const stream = {
    text: '',
    write(text) {
      this.text += text;
    },
  };
  model.writeTask(path('pairs.ptf'));
  model.setLogHandler(stream);
  await model.solve();
  expect(model.getPrimalSolutionStatus()).toBe(SolutionStatus.Optimal);
  expect(x.level()).toEqual(close([0, 0, -12.5, 2.5]));
  expect(stream.text).toMatch(
    /^hullbound: minimize over 4 variables, 1 row, 2 disjunctions[^]*\n\* .* -35 [^]*\nStatus optimal: objective -35, .*\n$/,
  );
  expect((await solve(await readModel(path('pairs.ptf')))).objective).toBeCloseTo(-35, 6);

  const { text } = stream;
  const lines = [];
  for (const handler of [(line) => lines.push(line), null]) {
    model.setLogHandler(handler);
    await model.solve();
  }
  expect([stream.text, lines.filter((line) => line.startsWith('Status')).length]).toEqual([text, 1]);
});

test('callbacks see each moment, beside onProgress, and the last figures stay to be read', async () => {
  const { model } = twoPairs();
  expect(() => model.getSolverIntInfo('mioNumIntSolutions')).toThrow(SolutionError);
  const [callers, found, progress] = [[], [], []];
  model.setCallbackHandler((caller) => void callers.push(caller));
  model.setDataCallbackHandler((caller, douinf, intinf) => {
    if (caller === callbackcode.new_int_mio)
      found.push([intinf[iinfitem.mio_num_int_solutions], douinf[dinfitem.mio_obj_int]]);
    return 0;
  });
  const result = await model.solve({ onProgress: (each) => progress.push(each) });
  expect(callers.join(' ')).toMatch(/^begin_optimizer begin_mio ((im|new_int)_mio )+end_mio end_optimizer$/);
  expect(progress).toHaveLength(callers.length - 4);
  expect(found.at(-1)).toEqual([found.length, expect.closeTo(-35, 6)]);
  expect(
    ['mioObjInt', 'mioObjBound', 'mio_obj_rel_gap', 'optimizerTime'].map((name) => model.getSolverDoubleInfo(name)),
  ).toEqual([result.objective, result.bound, result.gap, result.stats.seconds]);
  expect(
    ['mioNumIntSolutions', 'mioNumSolvedNodes', 'mioNumActiveNodes', 'mioNumdjc', 'optNumvar'].map((name) =>
      model.getSolverIntInfo(name),
    ),
  ).toEqual([found.length, result.stats.nodes, 0, 2, 4]);
  expect(() => model.getSolverDoubleInfo('intpntTime')).toThrow(/no such item as "intpntTime"; it has optimizerTime, /);
});

test.each(['setCallbackHandler', 'setDataCallbackHandler'])('%s can stop the solve', async (set) => {
  const { model } = twoPairs();
  model[set](() => 1);
  expect(await model.solve()).toMatchObject({ status: 'unknown', stop: 'aborted' });
  expect([model.getSolverIntInfo('mioNumIntSolutions'), model.getSolverDoubleInfo('mioObjRelGap')]).toEqual([0, -1]);
  model[set](async () => {});
  expect((await model.solve()).status).toBe('optimal');
  model[set](() => {
    throw new RangeError('mine');
  });
  await expect(model.solve()).rejects.toThrow(RangeError);
});

test.each(['setLogHandler', 'setCallbackHandler', 'setDataCallbackHandler'])(
  '%s refuses what it cannot call',
  (set) => {
    for (const wrong of ['stdout', {}, undefined]) expect(() => new Model()[set](wrong)).toThrow(OptionError);
  },
);

test('the tolerances of Fusion become options of the solve', async () => {
  for (const [name, option] of [
    ['mioTolAbsGap', 'absoluteGap'],
    ['mioTolFeas', 'feasibilityTolerance'],
  ]) {
    const { model } = twoPairs();
    model.setSolverParam(name, -1);
    await expect(model.solve()).rejects.toThrow(`the option ${option} must be`);
    model.setSolverParam(name, '1e-7');
    expect((await model.solve()).objective).toBeCloseTo(-35, 6);
    expect(() => model.setSolverParam(name, '')).toThrow(OptionError);
  }
});

function editable() {
  const model = new Model();
  const p = model.parameter('p');
  const [x, y] = [model.variable('x', 2), model.variable('y')];
  const rows = model.constraint(x.plus(y.times(p)).plus(x.index(0).plus(1).times(p)).plus([5, 6]).le(10));
  const written = () => model.toJSON().constraints.map(({ coefficients, upper }) => [coefficients, upper]);
  return { model, p, x, y, rows, written };
}

test('an update replaces the given columns, and keeps the others with their parameters', () => {
  const { x, rows, written } = editable();
  const p = { parameters: { p: 1 } };
  const side = (constant) => ({ parameters: { p: -1 }, constant });
  rows.index(0).update(x.index(0).times(3).plus(99), x.index(0));
  expect(written()).toEqual([
    [{ 'x[0]': 3, y: p }, side(5)],
    [{ 'x[0]': p, 'x[1]': 1, y: p }, side(4)],
  ]);
  rows.update(Expr.vstack(x.index(1).plus(1), 2), x, true);
  expect(written()).toEqual([
    [{ 'x[1]': 1, y: p }, 9],
    [{ y: p }, 8],
  ]);
  rows.update([7, 0]);
  expect(written()).toEqual([
    [{ 'x[1]': 1, y: p }, 3],
    [{ y: p }, 10],
  ]);
});

test('an update with a variable that is not named changes nothing', () => {
  const { x, y, rows, written } = editable();
  const before = written();
  expect(refusal(() => rows.update(Expr.vstack(x.index(0), y), x))).toBe(
    'update: the expression has "y", which is not among the variables to update',
  );
  expect(refusal(() => rows.update(x, x.times(2)))).toContain('expected the variables');
  rows.index(0).update(x.index(0).times(0), Var.vstack(x.index(0)));
  expect(written()[1]).toEqual(before[1]);
  expect(written()[0][0]).toEqual({ y: { parameters: { p: 1 } } });
});

test('stacked constraints are read, updated and removed together', async () => {
  const model = new Model();
  const x = model.variable('x', 3, Domain.inRange(0, 100));
  const [two, one] = [model.constraint(x.slice(0, 2).le([4, 5])), model.constraint(x.index(2).le(6))];
  const all = Constraint.vstack(two, one);
  model.objective('maximize', x.dot([1, 2, 3]).plus(7));
  all.update([1, 1, 2]);
  await model.solve({ duals: true });
  expect([all.getShape(), x.level(), all.level(), all.dual()]).toEqual([[3], [3, 4, 4], [4, 5, 6], [1, 2, 3]]);
  expect([Constraint.hstack([two, two]).getShape(), all.getModel()]).toEqual([[2, 2], model]);

  model.updateObjective(x.index(1).neg(), x.slice(0, 2));
  expect(model.toJSON().objective).toEqual({ coefficients: { 'x[1]': -1, 'x[2]': 3 }, constant: 7 });
  all.remove();
  expect((await model.solve()).objective).toBe(307);
  expect(refusal(() => Constraint.vstack(one, editable().rows))).toContain('another model');
  expect(refusal(() => Constraint.vstack(one, x))).toContain('expected a constraint');
  expect(refusal(() => Constraint.vstack())).toContain('nothing to stack');
});

test('a conic constraint, its slices and a conic variable have duals', async () => {
  const model = new Model();
  model.constraint(model.variable(3), Domain.inQCone()).remove();
  const v = model.variable('v', 3, Domain.inQCone());
  const t = model.variable('t', 2);
  const fixed = model.constraint(v.slice(1, 3).eq([3, 4]));
  const cones = model.constraint(Expr.hstack(t, 1, [0, 1]), Domain.inPExpCone());
  model.objective('minimize', v.index(0).plus(t.sum()));
  await model.solve();
  expect(() => cones.dual()).toThrow('{ duals: true }');
  await model.solve({ duals: true });
  expect([v.dual(), fixed.dual()]).toEqual([close([1, -0.6, -0.8], 2), close([0.6, 0.8], 2)]);
  expect(cones.dual()).toEqual(close([1, -1, -1, 1, 0, -Math.E], 2));
  expect(cones.index(1, 2).dual()).toEqual(close([-Math.E], 2));
  expect(model.getDualSolutionStatus()).toBe(SolutionStatus.Optimal);
});

test('an update of some variables keeps products, and takes none', () => {
  const model = new Model();
  const [x, y] = [model.variable('x'), model.variable('y')];
  const row = model.constraint(x.times(x).plus(y).le(4));
  expect(refusal(() => row.update(y.times(y), y))).toContain('must be linear');
  row.update(y.times(2), y);
  const fresh = new Model();
  const [u, v] = [fresh.variable('x'), fresh.variable('y')];
  fresh.constraint(u.times(u).plus(v.times(2)).le(4));
  expect(model.toJSON()).toEqual(fresh.toJSON());
});

test('a term of cones is a constraint too', () => {
  const written = (add) => {
    const model = new Model();
    add(model, model.variable('x', [2, 3]), Domain.inQCone());
    return model.toJSON();
  };
  const { cones } = written((model, x, cone) => model.constraint('c', DJC.term(x, cone)));
  expect(cones).toHaveLength(2);
  expect(cones).toEqual(written((model, x, cone) => model.constraint('c', x, cone)).cones);
});
