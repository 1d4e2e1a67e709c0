import { expect, test } from 'vitest';
import { comparePeer, compareRuns, verifyResults } from '../../bench/cross-check.js';
import { FORMS, milpOf } from '../../bench/peers/forms.js';
import { openPeers } from '../../bench/peers/solvers.js';

const peers = await openPeers();
const GAP = 1e-4;

// Minimise x with x in [2, 3] or x ≥ 7.
const json = {
  version: 1,
  variables: [{ name: 'x', lower: 0, upper: 10 }],
  objective: { coefficients: { x: 1 } },
  disjunctions: [{ terms: [[{ coefficients: { x: 1 }, lower: 2, upper: 3 }], [{ coefficients: { x: 1 }, lower: 7 }]] }],
};
const models = [json];
const ours = (x) => ({ status: 'optimal', objective: x, bound: x, values: { x } });
const none = { status: 'infeasible', objective: null, bound: null, values: null };
const theirs = (x, term) => ({ status: 'optimal', objective: x, x: Float64Array.of(x, term) });
const compare = (result, answer) => comparePeer(models, [result], { form: FORMS[0], answers: [answer] }, GAP, peers);

test.each(FORMS)('$label solves in either sense, with the constant', ({ peer, milp }) => {
  const solve = (sense) => {
    const model = { ...json, sense, objective: { ...json.objective, constant: 5 } };
    return peers[peer](milpOf(model, { milp }))(GAP, Infinity);
  };
  expect(solve('minimize').objective).toBeCloseTo(7);
  expect(solve('maximize').objective).toBeCloseTo(15);
});

test('a peer that agrees, or ran out of time, is not listed', () => {
  expect(compare(ours(2), theirs(2.0001, 0))).toEqual([]);
  expect(compare(ours(2), { status: 'timeLimit' })).toEqual([]);
  expect(compare(none, { status: 'infeasible' })).toEqual([]);
});

test('a peer is listed for a worse point, an infeasible point, a false proof and a failure', () => {
  for (const answer of [theirs(7, 1), theirs(0, 0), { status: 'infeasible' }, { status: 'failed' }]) {
    expect(compare(ours(2), answer)).toEqual([0]);
  }
});

test('a feasible point that we ruled out fails the run', () => {
  expect(() => compare(ours(7), theirs(2, 0))).toThrow(/wrong on model 0: glpk.js big-M has a feasible point/);
  expect(() => compare(none, theirs(7, 1))).toThrow(/wrong on model 0/);
});

test('a better point still fails the run when the peer left it just outside the tolerance', () => {
  expect(() => compare(ours(7), theirs(1.9999, 1e-6))).toThrow(/feasible point of value 2/);
});

test.each([
  [ours(5), /no term that holds/],
  [{ ...ours(2), values: { x: 3 } }, /objective is given as 2/],
  [{ ...ours(3), bound: 2 }, /open gap/],
  [{ ...ours(2), status: 'feasible' }, /status is feasible/],
])('our own result %j fails the run', (result, message) => {
  expect(() => verifyResults(models, [result], GAP)).toThrow(message);
});

test('two runs of ours must agree, whichever is the better', () => {
  expect(() => compareRuns(models, [[ours(2)], [ours(2)]], GAP)).not.toThrow();
  expect(() => compareRuns(models, [[ours(2)], [ours(7)]], GAP)).toThrow(/ruled out/);
  expect(() => compareRuns(models, [[none], [ours(7)]], GAP)).toThrow(/ruled out/);
});
