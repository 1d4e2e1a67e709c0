import { readdirSync, writeFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkResult } from '../../src/djc/check.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { formatModel } from '../../src/io/index.js';
import { readProblem, readSolution } from '../../src/io/node/index.js';
import { allowForPrinting } from '../../src/io/solutions/printed.js';
import { SOLVERS } from './other-solvers.js';
import { AWKWARD_NAMES, enumerate, scratchFolder, smallIntegerProblems } from './support.js';

const pathOf = scratchFolder();
const model = (json) => problemFromJson({ version: 1, ...json });
const x = (rest) => ({ variables: [{ name: 'x', ...rest }], objective: { coefficients: { x: 1 }, constant: 5 } });
const row = (sides, coefficients = { x: 1 }) => ({ constraints: [{ coefficients, ...sides }] });

const NAMES = [
  ...AWKWARD_NAMES,
  ...[
    '_const',
    '_no_rows',
    'e',
    'E1x',
    'e_',
    'infinity',
    'bounds',
    'integers',
    'semis',
    'sos',
    'subject',
    's.t.',
    'a(',
    'b)',
  ],
  ...[
    '+',
    '-',
    '1e5',
    '.5',
    'a$',
    'a,b',
    'a/b',
    'a|b',
    'a"b',
    'UP',
    'N',
    'FREE',
    'OBJ',
    'n'.repeat(101),
    'm'.repeat(200),
    '表'.repeat(90),
  ],
];

/** Each with its optimum. */
const CASES = [
  [model({ ...x({}), ...row({ lower: 3 }) }), 8],
  [model(x({ lower: 3 })), 8],
  [model({ ...x({ upper: -3 }), sense: 'maximize' }), 2],
  [model({ ...x({ upper: 2.5, integer: true }), sense: 'maximize', ...row({}) }), 7],
  [model({ ...x({ lower: -2.5, integer: true }), ...row({ upper: 1 }, {}) }), 3],
  [model({ ...x({ integer: true }), ...row({ lower: 1.5, upper: 7 }) }), 7],
  [model({ ...x({ lower: 0, integer: true }), ...row({ lower: 1.5 }) }), 7],
  [model({ ...x({ upper: 9 }), ...row({ lower: -1000, upper: -1000 }, { x: 3 }) }), 5 - 1000 / 3],
  [model({ ...x({}), ...row({ lower: 1 }, { x: 3e-4 }) }), 5 + 1e4 / 3],
  [model(x({ lower: 3, upper: 2 })), null],
  [model(x({ lower: 0.25, upper: 0.75, integer: true })), null],
  [model({ variables: [], objective: { constant: -2 } }), -2],
  [model({ variables: [] }), 0],
  [model({ name: 'my FREE model', variables: [{ name: 'x' }] }), 0],
  [
    model({
      variables: NAMES.map((name, k) => ({ name, lower: -1, upper: k + 2, integer: k % 2 === 0 })),
      objective: { coefficients: Object.fromEntries(NAMES.map((name) => [name, 1])), constant: 1 },
      constraints: NAMES.map((name, k) => ({ name, coefficients: Object.fromEntries([[name, 1]]), lower: k })),
    }),
    1 + (NAMES.length * (NAMES.length - 1)) / 2,
  ],
  ...fc
    .sample(smallIntegerProblems, { seed: 9, numRuns: Number(process.env.RUNS ?? 25) })
    .map((problem) => [problem, enumerate(problem)]),
];

async function write(problem, stem, format, disjunctions) {
  const warnings = [];
  const path = pathOf(`${stem}.${format}.${format === 'lp' ? 'lp' : 'mps'}`);
  writeFileSync(path, await formatModel(problem, format, { disjunctions, onWarning: (text) => warnings.push(text) }));
  return { path, warnings: warnings.join('\n') };
}

describe.each(SOLVERS)('$name', ({ name, installed, solve }) => {
  test.skipIf(!installed).each(['lp', 'mps', 'fixed-mps'])(
    'finds the optimum in %s, and its solutions pass',
    async (format) => {
      const files = [];
      for (const [k, [problem, optimum]] of CASES.entries()) {
        const file = await write(problem, `${name}${k}`, format, k % 2 ? 'big-m' : 'hull');
        const isUnserved = problem.sense === 'maximize' && format !== 'lp' && (name === 'cbc' || name === 'glpsol');
        expect(file.warnings.includes(name), file.path).toBe(isUnserved);
        if (!isUnserved) files.push({ ...file, optimum });
      }
      const found = solve(files.map(({ path }) => path));
      expect(Object.fromEntries(files.map(({ path }, k) => [path, found[k]]))).toEqual(
        Object.fromEntries(
          files.map(({ path, optimum }) => [path, optimum === null ? 'infeasible' : expect.closeTo(optimum, 4)]),
        ),
      );

      const solutions = readdirSync(pathOf())
        .map((file) => pathOf(file))
        .filter((path) => path.endsWith('.sol'));
      for (const { path, optimum } of name === 'glpsol' ? [] : files.filter((file) => file.optimum !== null)) {
        const own = solutions.filter((solution) => solution.startsWith(path));
        expect(own).not.toEqual([]);
        for (const solution of own) {
          const report = checkResult(...allowForPrinting(await readProblem(path), await readSolution(solution)));
          expect(report, solution).toEqual({ objective: expect.closeTo(optimum, 2), violations: [] });
        }
      }
    },
  );

  const cone = { type: 'quadratic', rows: [{ coefficients: { x: 1 } }, { constant: 3 }, { constant: 4 }] };
  const terms = [[{ coefficients: { x: 1 }, lower: 6 }], [{ coefficients: { x: 1 }, lower: 5, upper: 7 }]];
  test.skipIf(!installed).each(['lp', 'mps'])(
    'is named in a warning where it cannot be served in %s',
    async (format) => {
      const files = await Promise.all(
        [{ cones: [cone] }, { disjunctions: [{ terms }] }].map((part, k) =>
          write(model({ ...x({ lower: 0 }), ...part }), `${name}-beyond${k}`, format, 'indicator'),
        ),
      );
      const found = solve(files.map(({ path }) => path));
      expect(files.map(({ warnings }) => warnings.includes(name))).toEqual(
        found.map((value) => !(Math.abs(value - 10) < 1e-5)),
      );
    },
  );
});

const [cbc] = SOLVERS;

test.skipIf(!cbc.installed).each([['-max'], ['-max', '-printingOptions', 'all']])(
  'cbc maximises MPS when it is run with %s %s',
  async (...options) => {
    const problem = model({ ...x({}), sense: 'maximize', ...row({ upper: 1000 }, { x: 3 }) });
    const { path } = await write(problem, 'max', 'mps', 'hull');
    expect(cbc.solve([path], ...options)).toEqual([expect.closeTo(5 + 1000 / 3, 6)]);
    expect(checkResult(...allowForPrinting(problem, await readSolution(`${path}.cbc.sol`))).violations).toEqual([]);
  },
);
