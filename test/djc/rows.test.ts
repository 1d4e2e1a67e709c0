import { expect, test } from 'vitest';
import { RowsBuilder } from '../../src/djc/rows.js';

test('builders that are filled in turns each sum their own repeats and drop their zeros', () => {
  const [a, b] = [new RowsBuilder(), new RowsBuilder()];
  a.add(7, 1);
  a.add(5000, 2);
  b.add(5000, 4);
  b.add(7, 3);
  b.add(5000, -4);
  b.finishRow(0, 0);
  a.add(7, 5);
  a.finishRow(0, 0);
  expect([a, b].map((rows) => rows.build()).map(({ index, value }) => `${index}: ${value}`)).toEqual([
    '7,5000: 6,2',
    '7: 3',
  ]);
});

test('a matrix of many blocks keeps every entry in its row', () => {
  const rows = new RowsBuilder();
  for (let i = 0; i < 50_000; i++) {
    for (const column of [i, i + 1, i]) rows.add(column, i + 1);
    rows.finishRow(0, i);
  }
  const { count, start, index, value } = rows.build();
  expect([count, index.length]).toEqual([50_000, 100_000]);
  expect(start.every((first, i) => first === 2 * i)).toBe(true);
  expect(index.every((column, e) => column === (e + 1) >> 1)).toBe(true);
  expect(value.every((entry, e) => entry === ((e >> 1) + 1) * (2 - (e & 1)))).toBe(true);
});

test('a small builder takes no memory for the columns that it does not use', () => {
  const before = process.memoryUsage().arrayBuffers;
  const builders = Array.from({ length: 200 }, () => new RowsBuilder());
  for (const rows of builders) rows.add(1_000_000, 1);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(builders.length * 100_000);
});
