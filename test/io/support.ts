import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as fc from 'fast-check';
import loadHighs from 'highs';
import { afterAll } from 'vitest';
import { isFeasible } from '../../src/djc/check.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { problemToJson } from '../../src/djc/json/write.js';
import { parseModel } from '../../src/io/index.js';

/** A function from a file's name to its path in a folder that is removed after the tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'hullbound-io-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name = '') => join(folder, name);
}

/** Reads a file called `m`, whose lines are given with `|` between them. */
export async function read(format, lines) {
  const warnings = [];
  const options = { format, name: 'm', onWarning: (message) => warnings.push(message) };
  const problem = await parseModel(`${lines.replaceAll('|', '\n')}\n`, options);
  const boxes = problem.variableNames.map((name, j) => [name, [problem.lower[j], problem.upper[j]]]);
  return {
    problem,
    warnings,
    json: problemToJson(problem),
    bounds: Object.fromEntries(boxes),
    integers: problem.variableNames.filter((_, j) => problem.integer[j]),
    allows: (values) => allows(problem, values),
  };
}

/** Whether a point is feasible for some 0 or 1 in each variable that it leaves out. */
export function allows(problem, values) {
  const open = problem.variableNames.filter((name) => !Object.hasOwn(values, name));
  return Array.from({ length: 2 ** open.length }).some((_, bits) =>
    isFeasible(
      problem,
      Float64Array.from(problem.variableNames, (name) => values[name] ?? (bits >> open.indexOf(name)) & 1),
    ),
  );
}

let highs;

/** Runs `use` on a HiGHS model that was read from text. */
export async function withHighs(format, data, use) {
  highs ??= await loadHighs();
  const model = highs.createModel();
  try {
    model.options.set({ output_flag: false, mip_rel_gap: 0 });
    model.readModel({ format: format === 'lp' ? 'lp' : 'mps', data });
    return use(model, highs.constants);
  } finally {
    model.dispose();
  }
}

/** Null if the model is infeasible. */
export function highsOptimum(format, data) {
  return withHighs(format, data, (model, { modelStatus }) => {
    model.run();
    if (model.getModelStatus() === modelStatus.infeasible) return null;
    return model.getModelStatus() === modelStatus.optimal ? model.getObjectiveValue() : NaN;
  });
}

/** The optimum of a small model of bounded integers, by trying every point. Null if there is none. */
export function enumerate(problem) {
  const sign = problem.sense === 'minimize' ? 1 : -1;
  const x = new Float64Array(problem.cost.length);
  const best = (j) => {
    if (j === x.length) {
      return isFeasible(problem, x)
        ? sign * x.reduce((sum, v, k) => sum + v * problem.cost[k], problem.offset)
        : Infinity;
    }
    let least = Infinity;
    for (x[j] = problem.lower[j]; x[j] <= problem.upper[j]; x[j]++) least = Math.min(least, best(j + 1));
    return least;
  };
  const value = best(0);
  return value < Infinity ? sign * value : null;
}

export const AWKWARD_NAMES = [
  ...['x', 'x0', 'x1', 'c0', 'obj', 'x[0]', 'x(0)', 'x_0_', 'a b', 'a_b', '', '1', 'e5', 'inflow', 'nan', 'free'],
  ...['End', 'st', 'bin', 'RHS', 'BND', "'MARKER'", '$x', '*', 'a:b', 'a\nb', "it's", 'a\\b', '#', '@x1', 'größe'],
  ...['__proto__', 'd0_t1', 'S1', 'x-y', '😀', 'long'.repeat(80)],
];

const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 3 });
const anyName = fc.constantFrom(...AWKWARD_NAMES);

/** Random problems over awkward names. `variable` gives bounds and type, and `number` every other number. */
export function problems(variable, number, { disjunctions = 2 } = {}) {
  return fc.uniqueArray(anyName, { minLength: 1, maxLength: 4 }).chain((names) => {
    const coefficients = fc
      .array(fc.tuple(fc.constantFrom(...names), number), { maxLength: 4 })
      .map((entries) => Object.fromEntries(entries));
    const sides = fc.oneof(
      fc.record({ lower: number }),
      fc.record({ upper: number }),
      number.map((side) => ({ lower: side, upper: side })),
      fc.record({ lower: optional(number), upper: optional(number) }),
    );
    const row = fc.tuple(coefficients, sides).map(([entries, both]) => ({ coefficients: entries, ...both }));
    const named = (arbitrary) => fc.tuple(optional(anyName), arbitrary).map(([name, rest]) => ({ name, ...rest }));
    const terms = fc.array(fc.array(row, { maxLength: 2 }), { maxLength: 4 });
    return fc
      .record({
        sense: fc.constantFrom('minimize', 'maximize'),
        variables: fc.tuple(...names.map((name) => variable.map((rest) => ({ name, ...rest })))),
        objective: fc.record({ coefficients, constant: number }),
        constraints: fc.array(named(row), { maxLength: 2 }),
        disjunctions: fc.array(named(fc.record({ terms })), { maxLength: disjunctions }),
      })
      .map((json) => problemFromJson({ version: 1, ...json }));
  });
}

export const smallIntegerProblems = problems(
  fc
    .tuple(fc.integer({ min: -3, max: 1 }), fc.integer({ min: 0, max: 4 }))
    .map(([lower, width]) => ({ lower, upper: lower + width, integer: true })),
  fc.integer({ min: -3, max: 3 }),
);
