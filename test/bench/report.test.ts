import { expect, test } from 'vitest';
import { hostSeconds } from '../../bench/ceiling.js';
import { figure, tableRow } from '../../bench/markdown.js';
import { ratioPlot } from '../../bench/plot.js';
import { targetTable } from '../../bench/targets.js';

const core = (...ratios) => ratios.map((ratio, i) => ({ name: `family ${i}`, ratio, peer: 'HiGHS' }));

test('the mean and the lowest ratio are judged apart', () => {
  const table = targetTable(core(1, 4, 8, 16, 64), { mean: 5, lowest: 1.5 });
  expect(table).toContain('geometric mean | 5 | 8.00× | 5×: met');
  expect(table).toContain('lowest | 5 | 1.00× | 1.5×: **missed**');
});

test('the ceiling leaves out the families that have no LP, and a run with no target gets no verdict', () => {
  const [first, second, third] = core(2, 8, 100);
  const table = targetTable([{ ...first, ceiling: 4 }, { ...second, ceiling: 16 }, third], {});
  expect(table).toContain('LP, geometric mean | 2 | 4.00× |  |');
  expect(table).toContain('Ceiling, geometric mean | 2 | 8.00× |  |');
});

test('the host has what the first-order phases leave of a batch', () => {
  const batch = (...phases) => ({
    seconds: 10,
    results: phases.map((firstOrder) => ({ stats: { phases: { firstOrder } } })),
  });
  expect([hostSeconds(batch(2, 5)), hostSeconds(batch(0, 0))]).toEqual([3, undefined]);
  expect(() => hostSeconds(batch(6, 6))).toThrow('add up to 12 s');
});

test('a loss is drawn to the left of 1×, as long as a gain of the same factor', () => {
  const bars = [...ratioPlot(core(0.25, 4), '').matchAll(/<rect x="(\d+)" y="\d+" width="(\d+)"/g)];
  const [[lossFrom, loss], [gainFrom, gain]] = bars.map((bar) => bar.slice(1).map(Number));
  expect(lossFrom + loss).toBe(gainFrom);
  expect(Math.abs(loss - gain)).toBeLessThanOrEqual(1);
});

test('names stay text in tables and plots', () => {
  expect(tableRow(['a|b\n\u001b[2J<i>'])).toBe('| a\\|b [2J\\<i> |');
  expect(ratioPlot([{ name: '<script>', ratio: 2, peer: '' }], '')).not.toContain('<script>');
});

test('figures have no exponent', () => {
  expect([0.01234, 12.34, 999.7, 123456].map(figure)).toEqual(['0.0123', '12.3', '1,000', '123,456']);
});
