import { expect, test } from 'vitest';
import { SolveLog } from '../../src/djc/log/solve-log.js';

function logOf(calls) {
  const lines = [];
  const log = new SolveLog((line) => lines.push(line));
  for (const call of calls) {
    log.update({ seconds: 0, nodes: 0, openNodes: 0, objective: null, bound: null, gap: null, ...call });
  }
  log.finish();
  return lines;
}

const falling = (more) => Array.from({ length: 50 }, (_, k) => ({ objective: 100 - k, ...more(k) }));

test('every note and every finder is shown, however fast they come', () => {
  const lines = logOf(falling((k) => ({ foundBy: `dive ${k}`, note: `note ${k}` })));
  expect(lines.filter((line) => /^\* .* {2}dive \d+$/.test(line))).toHaveLength(50);
  expect(lines.filter((line) => /^note \d+$/.test(line))).toHaveLength(50);
});

test('a finder is shown even if the objective reads the same', () => {
  const lines = logOf(['dive', 'polish'].map((foundBy) => ({ objective: 1, foundBy })));
  expect(lines.join('\n')).toMatch(/\*.* dive\n\*.* polish\n$/);
});

test('a note before the search stands above the table', () => {
  const lines = logOf([{ note: 'Presolve removed 3 rows' }, { objective: 1 }]);
  expect(lines.slice(0, 3)).toEqual(['Presolve removed 3 rows', '', expect.stringMatching(/Gap {2}Found by$/)]);
});

test('other quick calls are thinned to the first ten and the last', () => {
  expect(logOf(falling(() => ({}))).filter((line) => line.startsWith('*'))).toHaveLength(11);
});
