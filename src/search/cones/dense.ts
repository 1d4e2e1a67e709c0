// Small dense symmetric matrices.

/** The lower triangle, by rows. */
export type Triangle = Float64Array[];

/** With a pivot below this share of its diagonal entry, a matrix counts as singular. */
const LEAST_PIVOT: number = 1e-10;

export function addMultiple(target: Float64Array, source: Float64Array, factor: number, length: number): void {
  for (let k = 0; k < length; k++) target[k] += factor * source[k];
}

export function dot(a: Float64Array, b: Float64Array, length: number): number {
  let sum = 0;
  for (let k = 0; k < length; k++) sum += a[k] * b[k];
  return sum;
}

/**
 * The Cholesky factor of a matrix less a diagonal, if its first `size` rows are definite. A row after those is solved
 * along with them, and its pivot stays squared, with any sign.
 */
export function cholesky(matrix: Triangle, less: (i: number) => number, size: number): Triangle | undefined {
  const factor = matrix.map((row) => row.slice());
  for (let i = 0; i < factor.length; i++) {
    const row = factor[i];
    for (let j = 0; j < i; j++) row[j] = (row[j] - dot(row, factor[j], j)) / factor[j][j];
    row[i] -= less(i) + dot(row, row, i);
    if (i === size) break;
    if (!(row[i] > LEAST_PIVOT * matrix[i][i])) return undefined;
    row[i] = Math.sqrt(row[i]);
  }
  return factor;
}

/** The first `kept` rows and columns of the inverse, from the first `size` rows of a factor. */
export function invert(factor: Triangle, size: number, kept: number): Triangle {
  const inverse = Array.from({ length: kept }, (_, i) => new Float64Array(i + 1));
  const solved: Triangle = [];
  for (let i = 0; i < size; i++) {
    const row = new Float64Array(Math.min(i + 1, kept));
    if (i < kept) row[i] = 1 / factor[i][i];
    for (let k = 0; k < i; k++) addMultiple(row, solved[k], -factor[i][k] / factor[i][i], solved[k].length);
    for (let j = 0; j < row.length; j++) addMultiple(inverse[j], row, row[j], j + 1);
    solved.push(row);
  }
  return inverse;
}

/** Solves a definite system whose right side is the matrix's last row. */
export function solveBordered(matrix: Triangle): Float64Array | undefined {
  const size = matrix.length - 1;
  const factor = cholesky(matrix, () => 0, size);
  if (!factor) return undefined;
  const x = factor[size];
  for (let i = size - 1; i >= 0; i--) addMultiple(x, factor[i], -(x[i] /= factor[i][i]), i);
  return x;
}
