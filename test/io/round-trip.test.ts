import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { problemFromJson } from '../../src/djc/json/read.js';
import { problemToJson } from '../../src/djc/json/write.js';
import { formatModel, parseModel } from '../../src/io/index.js';
import { SAMPLES } from './samples.js';
import {
  allows,
  AWKWARD_NAMES,
  enumerate,
  highsOptimum,
  problems,
  smallIntegerProblems,
  withHighs,
} from './support.js';

const FORMATS = ['json', 'ptf', 'lp', 'mps', 'fixed-mps'];
const again = async (problem, format, options) => parseModel(await formatModel(problem, format, options), { format });
const check = (arbitrary, numRuns, run) => fc.assert(fc.asyncProperty(arbitrary, run), { seed: 7, numRuns });

const doubles = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double({ min: -1e15, max: 1e15, noNaN: true }));
/** Crossed bounds, and those of integers that are not whole, are written in another form. */
const anyVariable = fc
  .record({ lower: doubles, upper: doubles, integer: fc.boolean() }, { requiredKeys: [] })
  .filter(({ lower, upper, integer }) => !(lower > upper) && !(integer && (lower % 1 || upper % 1)));

/** The numbers of a linear model, with each side of a row apart, since a format may split a range. */
function numbersOf({ sense, lower, upper, integer, cost, offset, constraints: rows }) {
  const sides = Array.from(rows.lower).flatMap((_, i) => {
    const entries = Array.from(rows.index.subarray(rows.start[i], rows.start[i + 1]), (j, k) => [
      j,
      rows.value[rows.start[i] + k],
    ]);
    const row = entries.toSorted((a, b) => a[0] - b[0]);
    return [`${row} >= ${rows.lower[i]}`, `${row} <= ${rows.upper[i]}`].filter((side) => !side.endsWith('Infinity'));
  });
  return [sense, `${lower}`, `${upper}`, `${integer}`, `${cost}`, `${offset}`, sides];
}

describe.each(FORMATS)('%s', (format) => {
  test('keeps the optimum of a model with disjunctions', () =>
    check(smallIntegerProblems, 150, async (problem) => {
      expect(enumerate(await again(problem, format))).toBe(enumerate(problem));
    }));

  test('holds a model with nothing in it', async () => {
    const problem = await again(problemFromJson({ version: 1, variables: [] }), format);
    expect([problem.variableNames, problem.constraints.count]).toEqual([[], 0]);
  });

  test.each(['quadratic', 'rotatedQuadratic'])('keeps a %s cone', async (type) => {
    const rows = [
      { coefficients: { x: 2 }, constant: 1 },
      { coefficients: { y: 1 } },
      { constant: 2, coefficients: {} },
    ];
    const problem = problemFromJson({ version: 1, variables: [{ name: 'x' }, { name: 'y' }], cones: [{ type, rows }] });
    const back = await again(problem, format);
    for (const [x, y] of [
      [0, 1],
      [0, 2],
      [1, 1],
      [1, 3],
      [-3, -1],
      [2, -1],
    ]) {
      const values = Object.fromEntries(back.variableNames.map((name, j) => [name, [x, y, 2 * x + 1, y, 2][j]]));
      expect(allows(back, values)).toBe(allows(problem, { x, y }));
    }
  });
});

test.each(['json', 'ptf', 'lp', 'mps'])('%s keeps every number of a linear model exactly', (format) =>
  check(problems(anyVariable, doubles, { disjunctions: 0 }), 300, async (problem) => {
    expect(numbersOf(await again(problem, format))).toEqual(numbersOf(problem));
  }),
);

describe.each(['lp', 'mps', 'fixed-mps'])('HiGHS', (format) => {
  test.each(['big-m', 'hull'])(`finds the optimum of the %s form in ${format}`, (disjunctions) =>
    check(smallIntegerProblems, 80, async (problem) => {
      const found = await highsOptimum(format, await formatModel(problem, format, { disjunctions }));
      const expected = enumerate(problem);
      expect(found).toEqual(expected === null ? null : expect.closeTo(expected, 5));
    }),
  );
});

test.each(['lp', 'mps'])('reads the %s that HiGHS writes', (format) =>
  check(smallIntegerProblems, 60, async (problem) => {
    const ours = await formatModel(problem, 'lp', { disjunctions: 'big-m' });
    const theirs = await withHighs('lp', ours, (model) => model.exportModel(format));
    expect(enumerate(await parseModel(theirs, { format }))).toBe(enumerate(problem));
  }),
);

describe('names', () => {
  const problem = problemFromJson({ version: 1, variables: AWKWARD_NAMES.map((name) => ({ name })) });

  test('PTF keeps all but the empty one', async () => {
    expect((await again(problem, 'ptf')).variableNames).toEqual(AWKWARD_NAMES.map((name, j) => name || `@x${j}`));
  });

  test.each(['lp', 'mps', 'fixed-mps'])('%s keeps the legal ones, and says that it replaced others', async (format) => {
    const warnings = [];
    const { variableNames } = await again(problem, format, { onWarning: (message) => warnings.push(message) });
    expect(new Set(variableNames).size).toBe(AWKWARD_NAMES.length);
    for (const name of ['x0', 'x1', 'x(0)', 'a_b'])
      expect(variableNames.indexOf(name)).toBe(AWKWARD_NAMES.indexOf(name));
    expect(warnings).toEqual([expect.stringContaining('replaced names')]);
  });
});

test('PTF keeps every type of cone', async () => {
  const rows = [
    { coefficients: { x: 2 } },
    { coefficients: {}, constant: 1 },
    { coefficients: { x: -1 }, constant: 3 },
  ];
  const cones = [
    ...['quadratic', 'rotatedQuadratic', 'exponential', 'dualExponential', 'geometricMean', 'dualGeometricMean'].map(
      (type) => ({ type, rows }),
    ),
    { type: 'power', name: 'p', rows, weights: [1, 2] },
    { type: 'dualPower', rows, weights: [0.3] },
  ];
  const problem = problemFromJson({ version: 1, variables: [{ name: 'x' }], cones });
  expect(problemToJson(await again(problem, 'ptf'))).toEqual(problemToJson(problem));
});

test('PTF is laid out as MOSEK lays it out', async () => {
  const text = await formatModel(await parseModel(SAMPLES.ptf), 'ptf');
  const disjunction = /    d \[OR\][^]*Variables/;
  expect(text.match(disjunction)[0]).toBe(SAMPLES.ptf.match(disjunction)[0]);
});

test('an indicator is written back as it was read, with no new variable', async () => {
  const problem = await parseModel('min\n x\nst\n on: b = 1 -> x >= 2\nbinary\n b\nend');
  const text = await formatModel(problem, 'lp');
  expect(text).toContain(' on: b = 1 -> + x >= 2\n');
  expect((await parseModel(text)).variableNames).toEqual(['x', 'b']);
});

test('fixed MPS keeps to its columns, and says when it rounds', async () => {
  const warnings = [];
  const problem = await parseModel('min\n - 0.333333333333333 x + 1.23456789012345e-30 y\nend');
  const text = await formatModel(problem, 'fixed-mps', { onWarning: (message) => warnings.push(message) });
  expect(text).toContain('    x         obj       -.3333333333\n    y         obj       1.234568e-30\n');
  expect(warnings).toEqual([expect.stringContaining('rounds')]);
});

test('what a format cannot hold is refused', async () => {
  const problem = await parseModel(SAMPLES.ptf);
  await expect(formatModel(problem, 'lp')).rejects.toThrow('cannot hold a cone of type power');
  await expect(formatModel(problem, 'cbf')).rejects.toThrow('read but not written');
  await expect(formatModel(problem, 'ptf', { disjunctions: 'bigm' })).rejects.toThrow('choose from');
});
