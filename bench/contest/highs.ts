import { createRequire } from 'node:module';
import type { Highs } from 'highs';
import type { Program } from './program.js';

type HighsData = Parameters<ReturnType<Highs['createModel']>['passModel']>[0];

/** The package's declarations describe its default export wrongly for ES modules. */
export function loadHighs(): Promise<Highs> {
  return createRequire(import.meta.url)('highs')();
}

/** In typed arrays, which spare HiGHS all parsing. */
export function highsData(highs: Highs, { sense, offset, cost, lower, upper, integer, rows }: Program): HighsData {
  const size = { numCols: cost.length, numRows: rows.length };
  const starts = new Int32Array(rows.length + 1);
  rows.forEach(({ index }, i) => (starts[i + 1] = starts[i] + index.length));
  const indices = Int32Array.from(rows.flatMap((row) => row.index));
  const values = Float64Array.from(rows.flatMap((row) => row.value));
  return {
    ...size,
    sense: highs.constants.objectiveSense[sense],
    offset,
    colCost: Float64Array.from(cost),
    colLower: Float64Array.from(lower),
    colUpper: Float64Array.from(upper),
    rowLower: Float64Array.from(rows, (row) => row.lower),
    rowUpper: Float64Array.from(rows, (row) => row.upper),
    matrix: { format: 'csr', ...size, starts, indices, values },
    integrality: Int32Array.from(integer, Number),
  };
}
