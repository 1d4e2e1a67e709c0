import { expect, test } from 'vitest';
import { scratch } from '../batch/support.js';
import { run } from './support.js';

const LP = 'Minimize\n x + n + y\nSubject To\n c: 3 x + y >= 1000\n d: n >= 2\nGenerals\n n\nEnd\n';
const cbc = (x, objective) => `Optimal - objective value ${objective}\n      0 x   ${x}   0\n      1 n   2   1\n`;
const highs = (lines) =>
  `Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 402\n# Columns ${lines}`;

test.each([
  ['cbc, to its eight digits', cbc('333.33333', '335.33333333'), 0, 'feasible'],
  ['cbc, one digit off', cbc('333.33332', '335.33332'), 1, 'constraint "c"'],
  ['cbc, with a wrong objective', cbc('333.33333', '335.3'), 1, 'the objective is given as 335.3'],
  ['HiGHS, with an integer nearly whole', highs('3\nx 400\nn 1.9999999999\ny 0\n'), 0, 'feasible'],
  ['HiGHS, with a variable missing', highs('2\nx 400\nn 2\n'), 1, '"y" has no value'],
  ['HiGHS, cut short', highs('3\nx 400\n'), 1, 's.txt:9: expected 3 names'],
  [
    'HiGHS, with no point',
    'Model status\nInfeasible\n\n# Primal solution values\nNone\n',
    1,
    'its status is "Infeasible"',
  ],
])('a solution of %s', async (_, text, status, message) => {
  const done = await run(scratch({ 'm.lp': LP, 's.txt': text }), 'check m.lp s.txt');
  expect([done.status, done.stdout + done.stderr]).toEqual([status, expect.stringContaining(message)]);
});

test('--feasibility-tolerance sets how far a point may miss', async () => {
  const folder = scratch({ 'm.lp': LP, 's.sol': 'x 333.333\nn 2\ny 0\n' });
  const statusWith = async (flag) => (await run(folder, `check m.lp s.sol ${flag}`)).status;
  expect(await Promise.all(['', '--feasibility-tolerance 0.01'].map(statusWith))).toEqual([1, 0]);
});

test('a file that does not say which named terms are true passes if some choice does', async () => {
  const term = (name) => ({ term: name, is: [{ coefficients: { x: 1 }, lower: 1 }] });
  const model = {
    version: 1,
    variables: [{ name: 'x', lower: 0, upper: 5 }],
    disjunctions: [{ terms: [term('a'), term('b')] }],
    logic: [{ require: { exactly: 1, of: [{ term: 'a' }, { term: 'b' }] } }],
  };
  const folder = scratch({ 'm.json': JSON.stringify(model), 'right.sol': 'x 2\n', 'wrong.sol': 'x 0\n' });
  const statusOf = async (file) => (await run(folder, `check m.json ${file}`)).status;
  expect(await Promise.all(['right.sol', 'wrong.sol'].map(statusOf))).toEqual([0, 1]);
});
