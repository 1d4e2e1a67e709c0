import { expect, test } from 'vitest';
import { inForm } from '../../bench/contest/forms.js';
import { hasWholeData, isSide, programOf } from '../../bench/contest/program.js';
import { enumerate } from '../../bench/oracle/enumerate.js';
import { tinyModel } from '../../bench/oracle/models.js';
import { approximate } from '../../bench/oracle/rational.js';
import { SETS } from '../../bench/sets.js';
import { solve } from '../../dist/index.js';

/** A program as a JSON model again. A switched row becomes "the literal is false, or the row holds". */
function modelOf({ sense, lower, upper, integer, cost, offset, rows, cones }) {
  const sides = (least, most) => ({ ...(isSide(least) && { lower: least }), ...(isSide(most) && { upper: most }) });
  const named = ({ index, value }) => Object.fromEntries(index.map((j, e) => [`x${j}`, value[e]]));
  const rowOf = (row) => ({ coefficients: named(row), ...sides(row.lower, row.upper) });
  const unless = ([j, on]) => ({ coefficients: { [`x${j}`]: 1 }, lower: 1 - on, upper: 1 - on });
  return {
    version: 1,
    sense,
    variables: cost.map((_, j) => ({ name: `x${j}`, integer: integer[j], ...sides(lower[j], upper[j]) })),
    objective: { coefficients: named({ index: [...cost.keys()], value: cost }), constant: offset },
    constraints: rows.filter(({ when }) => !when).map(rowOf),
    disjunctions: rows.filter(({ when }) => when).map((row) => ({ terms: [[unless(row.when)], [rowOf(row)]] })),
    cones: cones.map(({ heads, tail }) => ({
      type: heads.length === 1 ? 'quadratic' : 'rotatedQuadratic',
      rows: [...heads, ...tail].map((sum) => ({ coefficients: named(sum), constant: sum.constant })),
    })),
  };
}

test.each(['indicators', 'big-M', 'hull'])('the form %s has exactly the optimum of the model', (form) => {
  const valueOf = (model) => enumerate(model).value && approximate(enumerate(model).value);
  for (let index = 0; index < 25; index++) {
    // In quarters, no big-M is rounded.
    const quarters = (_key, value) => (typeof value === 'number' ? Math.round(4 * value) / 4 : value);
    const model = JSON.parse(JSON.stringify(tinyModel('plain', 3, index)), quarters);
    model.variables = model.variables.map((variable) => ({ lower: -9, upper: 9, ...variable }));
    model.disjunctions = model.disjunctions.slice(0, 2);
    expect(valueOf(modelOf(inForm(programOf(model), form))), model.name).toBe(valueOf(model));
  }
});

test.each(['big-M', 'big-M squared', 'hull'])('the form %s keeps a point in one of two discs', async (form) => {
  const disc = (x, y, radius) => {
    const rows = [
      { constant: radius },
      { coefficients: { x: 1 }, constant: -x },
      { coefficients: { y: 1 }, constant: -y },
    ];
    return [{ cone: { type: 'quadratic', rows } }];
  };
  const variables = ['x', 'y'].map((name) => ({ name, lower: -20, upper: 20 }));
  const disjunctions = [{ terms: [disc(0, 10, 1), disc(10, 0, 2)] }];
  for (const [coefficients, optimum] of [
    [{ x: 3, y: 4 }, 20],
    [{ x: 4, y: 3 }, 25],
  ]) {
    const program = programOf({ version: 1, variables, objective: { coefficients }, disjunctions });
    expect((await solve(modelOf(inForm(program, form)))).objective).toBeCloseTo(optimum, 1);
  }
});

test('a form that needs a missing bound is not offered, and logic is refused', () => {
  const terms = [[{ coefficients: { x: 1 }, upper: 0 }], [{ coefficients: { x: 1 }, lower: 5 }]];
  const model = { version: 1, variables: [{ name: 'x', lower: 0 }], disjunctions: [{ terms }] };
  const offered = ['indicators', 'big-M', 'hull'].filter((form) => inForm(programOf(model), form));
  expect(offered).toEqual(['indicators']);
  expect(hasWholeData(programOf(model))).toBe(false);
  expect(() => programOf({ ...model, disjunctions: [{ terms: [{ or: terms }] }] })).toThrow('nested logic');
});

test.each(['heldout', 'conic'])('every model of the set %s declares its variables and has a big-M form', (set) => {
  for (const { name, source } of SETS[set]()) {
    const { rows, cost } = inForm(programOf(source()), 'big-M');
    expect(
      rows.every(({ index }) => index.every((j) => j < cost.length)),
      name,
    ).toBe(true);
  }
});
