import { expect, test } from 'vitest';
import { countedSeconds, shiftedMean } from '../../bench/contest/cells.js';
import { complaintsAbout, faultOf } from '../../bench/contest/runs.js';
import { runEntries } from '../../bench/contest/schedule.js';
import { SolverProcess } from '../../bench/contest/solver-process.js';
import { SOLVERS } from '../../bench/contest/solvers.js';
import { meansTable } from '../../bench/sections/real.js';

const contestOf = (runs, more = {}) => ({ model: 'kind/a', sense: 'minimize', absoluteGap: 1e-6, runs, ...more });
const run = (solver, status, seconds, more = {}) => {
  return { solver, group: SOLVERS[solver].group, gap: 1e-4, limit: 10, status, seconds, ...more };
};
const proof = (solver, seconds, value = 5) =>
  run(solver, 'optimal', seconds, { objective: value, bound: value, checked: value });

test.each([
  ['agreement', proof('hullbound', 1), [proof('highs', 1)], undefined, undefined],
  ['a bound that a checked point refutes', proof('hullbound', 1, 6), [proof('highs', 1)], undefined, /highs has 5/],
  [
    'a better point that fails the check',
    proof('hullbound', 1, 6),
    [{ ...proof('highs', 1), checked: undefined }],
    undefined,
    undefined,
  ],
  ['a bound past the published optimum', proof('highs', 1, 6), [], 5, /published optimum has 5/],
  ['a point past the published optimum', proof('hullbound', 1, 4), [], 5, /better than/],
  [
    'a point of ours that fails the check',
    { ...proof('hullbound', 1), checked: undefined },
    [],
    undefined,
    /fails the check/,
  ],
  ['an open gap', { ...proof('hullbound', 1), bound: 4 }, [], undefined, /gap is open/],
  ['a false infeasibility', run('hullbound', 'infeasible', 1), [proof('highs', 1)], undefined, /infeasible/],
  ['a false ray', run('hullbound', 'unbounded', 1), [proof('highs', 1)], undefined, /unbounded/],
])('judges %s alike in both senses', (_name, given, others, optimum, fault) => {
  const outcome = fault && expect.stringMatching(fault);
  expect(faultOf(given, contestOf([given, ...others], { optimum }))).toEqual(outcome);
  const negate = (value) => value && -value;
  const mirror = (r) => ({ ...r, objective: negate(r.objective), bound: negate(r.bound), checked: negate(r.checked) });
  const mirrored = contestOf([given, ...others].map(mirror), { sense: 'maximize', optimum: negate(optimum) });
  expect(faultOf(mirror(given), mirrored) === undefined).toBe(fault === undefined);
});

test('a proof that is late or refuted counts as the limit, and is no fault of ours', () => {
  const contest = contestOf([proof('hullbound', 10.2), proof('ortools', 1, 6), proof('highs', 3), proof('cp-sat', 2)]);
  expect(['hullbound', 'native', 'npm'].map((side) => countedSeconds(contest, side, 10))).toEqual([10, 10, 2]);
  expect(complaintsAbout(contest)).toMatchObject([{ run: { solver: 'ortools' }, wrong: true }]);
});

test('means are shifted, and taken over the models that both sides ran', () => {
  expect(shiftedMean([0.5, 3.5], 0.5)).toBeCloseTo(1.5);
  const contests = [
    contestOf([proof('hullbound', 0.5), proof('highs', 1.5)]),
    contestOf([proof('hullbound', 3.5), run('highs', 'stopped', 10.4)], { model: 'other/b' }),
    contestOf([proof('hullbound', 9)], { model: 'cones/c' }),
  ];
  const table = meansTable(contests, 'npm', 10);
  expect(table).toContain('| kind | 1 | 0.500 | 1.50 | 3.00× | 1 | 1 |');
  expect(table).toContain('| **all** | 2 | 1.50 | 4.08 | 2.72× | 2 | 1 |');
  expect(table).not.toContain('cones');
});

/** The limits given, in order, to solvers that need these seconds to prove these values. */
async function limitsOf(needs, cutOff = true) {
  const contest = contestOf([]);
  const entries = Object.keys(needs).map((solver) => ({ solver }));
  await runEntries(contest, entries, { timeLimit: 10, cutOff }, async ({ solver }, limit) => {
    const [seconds, value] = needs[solver];
    return { ...(seconds <= limit ? proof(solver, seconds, value) : run(solver, 'stopped', limit)), limit };
  });
  return contest.runs.map(({ solver, limit }) => `${solver} ${limit}`);
}

test('a peer is cut off by its own group alone', async () => {
  const needs = { hullbound: [1], ortools: [4], highspy: [2], pyscipopt: [3], highs: [5] };
  expect(await limitsOf(needs)).toEqual(['hullbound 10', 'ortools 10', 'highspy 4', 'pyscipopt 2', 'highs 10']);
  expect(await limitsOf({ ortools: [4], highspy: [2] }, false)).toEqual(['ortools 10', 'highspy 10']);
});

test('a peer that was cut off by a false proof runs again', async () => {
  const limits = await limitsOf({ ortools: [1, 6], highspy: [2], highs: [5] });
  expect(limits).toEqual(['ortools 10', 'highspy 1', 'highs 10', 'highspy 10']);
});

test('a solver that cannot start is an error, and one that dies is a failed run with its last words', async () => {
  await expect(new SolverProcess(['no-such-program']).start()).rejects.toThrow('no-such-program did not start');
  const code = `console.log('@ready dying'); process.stdin.once('data', () => process.exit(3));`;
  const dying = new SolverProcess([process.execPath, '-e', `console.error('out of memory'); ${code}`]);
  expect(await dying.solve({ seconds: 1 })).toMatchObject({ status: 'failed', message: 'it ended: out of memory' });
});
