import { expect, test } from 'vitest';
import { answerFault, parseExpectations, refusalFault } from '../../bench/tiers.js';

const required = { file: 'a.lp', tier: 'required', status: 'optimal', objective: 100, seconds: 60 };
const bestKnown = { ...required, status: 'feasible' };
const tiny = { ...required, objective: 3e-7 };
const stretch = { ...required, tier: 'stretch' };
const infeasible = { file: 'a.lp', tier: 'stretch', status: 'infeasible' };
const unbounded = { ...infeasible, status: 'unbounded' };
const answer = (status, objective = null, bound = null) => ({ status, objective, bound, stop: 'timeLimit' });

const cases = [
  ['an optimum within the gap', required, answer('optimal', 100.009, 100), undefined],
  ['an optimum that differs by the rounding of the table', required, answer('optimal', 99.9995, 99.9995), undefined],
  ['a worse point called optimal', required, answer('optimal', 101, 101), /cuts off/],
  ['a point past the optimum', required, answer('optimal', 99, 99), /better than/],
  ['an open gap called optimal', required, answer('optimal', 100, 90), /open gap/],
  ['an optimum with no bound', required, answer('optimal', 100), /open gap/],
  ['a stop on a required model', required, answer('feasible', 100, 90), /not solved/],
  ['a stop on a stretch model', stretch, answer('feasible', 120, 90), undefined],
  ['a stop with nothing', stretch, answer('unknown'), undefined],
  ['a stop with a false bound', stretch, answer('unknown', null, 100.01), /cuts off/],
  ['a false proof of infeasibility', stretch, answer('infeasible'), /wrong status/],
  ['a true proof of infeasibility', infeasible, answer('infeasible'), undefined],
  ['a point where there is none', infeasible, answer('feasible', 1, 0), /infeasible model/],
  ['a bound where there is none', unbounded, answer('unknown', null, 0), /unbounded model/],
  ['a point near the best known', bestKnown, answer('feasible', 100.9, 90), undefined],
  ['a proof of a better value than the best known', bestKnown, answer('optimal', 95, 95), undefined],
  ['a point far from the best known', bestKnown, answer('feasible', 101.1, 90), /within 1%/],
  ['a bound past the best known', bestKnown, answer('feasible', 100.9, 100.5), /cuts off/],
  ['a tiny optimum that is missed by less than 1e-6', tiny, answer('optimal', 8e-7, 0), /open gap/],
  ['any status of a file that need only be read', { file: 'a.lp', tier: 'read' }, answer('unbounded'), undefined],
];

test.each(cases)('judges %s alike in both senses', (_name, expected, given, fault) => {
  const negate = (value) => value && -value;
  const mirrored = { ...given, objective: negate(given.objective), bound: negate(given.bound) };
  const outcome = fault && expect.stringMatching(fault);
  expect(answerFault(expected, 'minimize', given)).toEqual(outcome);
  expect(answerFault({ ...expected, objective: negate(expected.objective) }, 'maximize', mirrored)).toEqual(outcome);
});

test.each([
  [1, 'a.lp:3: not convex', undefined],
  [0, '', 'not refused'],
  [2, 'a.lp', 'refused with exit status 2'],
  [1, 'not convex', 'refused without naming the file'],
  [1, 'TypeError: a.lp\n    at read (file:///lp.js:3:14)\n', 'refused with a stack trace'],
])('judges a refusal with exit status %i and the message %j', (exitCode, stderr, fault) => {
  expect(refusalFault('a.lp', { exitCode, stderr })).toBe(fault);
});

const header = 'file\tstatus\tobjective\ttier\tnote\r\n';

test('reads a table with a byte-order mark, CRLF, quotes and short rows', () => {
  const text = `\uFEFF${header}a.lp\toptimal\t1E+02\trequired\t"." duals\r\n\r\nb.lp\t\t\tread`;
  expect(parseExpectations(text)).toEqual([required, { file: 'b.lp', tier: 'read', seconds: 60 }]);
});

test('in a table without tiers every file is required within 10 s, and an error is a refusal', () => {
  expect(parseExpectations('file\tkind\tstatus\tobjective\na.lp\tsearch\tfeasible\t100\nb.lp\t\terror')).toEqual([
    { ...bestKnown, seconds: 10 },
    { file: 'b.lp', tier: 'required', status: 'refused', seconds: 10 },
  ]);
});

test.each([
  ['a.lp\toptimal\t\trequired', /row 1: .* objective/],
  ['a.lp\toptimal\t1,5\trequired', /row 1: .* objective/],
  ['a.lp\toptimal\t1\trequierd', /row 1: the tier/],
  ['a.lp\toptimal\t1', /row 1: the tier/],
  ['a.lp\t\t1\tstretch', /row 1: the status/],
  ['\toptimal\t1\tstretch', /row 1: no file/],
])('refuses the row %j, which could not be enforced', (row, message) => {
  expect(() => parseExpectations(header + row)).toThrow(message);
});
