import type { Linear } from './linear.js';

/** A symmetric matrix, with both triangles and no zeros: `get(i).get(j)`. */
export type Symmetric = Map<number, Map<number, number>>;

/** `xᵀQx = Σ (row·x)²`. A row's first column occurs in no later row. */
export interface Factor {
  readonly rows: Linear[];
  /** The largest entry that was left out, with Q scaled to a unit diagonal. */
  readonly error: number;
}

/** Files hold rounded data, so a singular matrix may be this far from semidefinite. Gurobi allows the same. */
const TOLERANCE: number = 1e-6;

/** A pivot this small is rounding error. */
const ZERO: number = 1e-14;

/** A pivot is at least this part of each neighbour's diagonal, which keeps the multipliers below 10. */
const THRESHOLD: number = 0.01;

/** An array is faster than maps once the sparsest row is this full. */
const DENSE_FROM: number = 1 / 8;

/** Limits on work, each of some seconds. */
const LARGEST_DENSE: number = 3000;
const MOST_SPARSE_UPDATES: number = 5e7;

/** Cholesky factorisation of a semidefinite matrix: by minimum degree while it is sparse, and then by largest pivot. */
export function factorise(matrix: Symmetric): Factor | 'indefinite' | 'too large' {
  for (const [column, row] of matrix) if (!((row.get(column) ?? 0) > 0)) return 'indefinite';
  const elimination = new Elimination(matrix);
  const finished = elimination.run();
  if (!(elimination.error <= TOLERANCE)) return 'indefinite';
  return finished ? { rows: elimination.rows, error: elimination.error } : 'too large';
}

/** Works on Q scaled to a unit diagonal, with its columns numbered from 0. */
class Elimination {
  readonly rows: Linear[] = [];
  error: number = 0;
  private readonly columns: number[];
  private readonly scale: number[];
  private readonly diagonal: number[];
  /** The entries off the diagonal, for each node that is left. */
  private readonly left: Symmetric = new Map();
  /** Nodes by degree. An entry whose node has changed since is skipped. */
  private readonly buckets: number[][] = [];
  private least: number = 0;

  constructor(matrix: Symmetric) {
    this.columns = [...matrix.keys()];
    const nodes = new Map(this.columns.map((column, node) => [column, node]));
    this.scale = this.columns.map((column) => Math.sqrt(matrix.get(column)!.get(column)!));
    this.diagonal = this.columns.map(() => 1);
    for (let i = this.columns.length - 1; i >= 0; i--) {
      const row = new Map<number, number>();
      matrix.get(this.columns[i])!.forEach((value, column) => {
        const j = nodes.get(column)!;
        if (j !== i) row.set(j, value / (this.scale[i] * this.scale[j]));
      });
      this.left.set(i, row);
      this.enqueue(i);
    }
  }

  /** False if a limit on work was reached. */
  run(): boolean {
    let updates = 0;
    while (this.left.size > 0 && this.error <= TOLERANCE) {
      const node = this.buckets[this.least]?.pop();
      if (node === undefined) this.least++;
      if (node === undefined || this.left.get(node)?.size !== this.least) continue;
      if (this.least > DENSE_FROM * this.left.size) return this.runDense();
      const pivot = this.stablePivot(node);
      updates += this.left.get(pivot)!.size ** 2;
      if (updates > MOST_SPARSE_UPDATES) return false;
      this.eliminate(pivot);
      if (pivot !== node) this.enqueue(node);
    }
    return true;
  }

  private enqueue(node: number): void {
    const degree = this.left.get(node)!.size;
    (this.buckets[degree] ??= []).push(node);
    this.least = Math.min(this.least, degree);
  }

  private stablePivot(node: number): number {
    const { diagonal } = this;
    for (const other of this.left.get(node)!.keys()) {
      if (diagonal[other] > ZERO && diagonal[node] < THRESHOLD * diagonal[other]) return this.stablePivot(other);
    }
    return node;
  }

  private eliminate(pivot: number): void {
    const others = [...this.left.get(pivot)!.keys()];
    const column = this.takeColumn(pivot, this.diagonal[pivot], others, [...this.left.get(pivot)!.values()]);
    this.left.delete(pivot);
    others.forEach((i, a) => {
      const row = this.left.get(i)!;
      row.delete(pivot);
      column?.forEach((entry, b) => {
        if (a === b) this.diagonal[i] -= entry * entry;
        else row.set(others[b], (row.get(others[b]) ?? 0) - column[a] * entry);
      });
      this.enqueue(i);
    });
  }

  /** Keeps the lower triangle in an array, and moves each pivot to the end of what is left. */
  private runDense(): boolean {
    const nodes = [...this.left.keys()];
    if (nodes.length > LARGEST_DENSE) return false;
    const triangle = nodes.map((node, i) => {
      const row = this.left.get(node)!;
      return Float64Array.from({ length: i + 1 }, (_, j) => (j === i ? this.diagonal[node] : (row.get(nodes[j]) ?? 0)));
    });
    while (nodes.length > 0 && this.error <= TOLERANCE) {
      let p = 0;
      for (let i = 1; i < nodes.length; i++) if (triangle[i][i] > triangle[p][p]) p = i;
      const entries = nodes.map((_, i) => (i < p ? triangle[p][i] : triangle[i][p]));
      const [pivot, size] = [nodes[p], entries[p]];
      const last = triangle.pop()!;
      last[p] = last[nodes.length - 1];
      for (let i = 0; i < triangle.length && p < triangle.length; i++)
        triangle[Math.max(i, p)][Math.min(i, p)] = last[i];
      for (const list of [nodes, entries]) {
        list[p] = list[list.length - 1];
        list.pop();
      }
      const column = this.takeColumn(pivot, size, nodes, entries);
      column?.forEach((factor, i) => {
        const row = triangle[i];
        if (factor !== 0) for (let j = 0; j <= i; j++) row[j] -= factor * column[j];
      });
    }
    return true;
  }

  /** Records a pivot's row of the factor and returns it without the pivot; or drops a pivot that is only noise. */
  private takeColumn(pivot: number, size: number, nodes: number[], entries: number[]): Float64Array | undefined {
    const largest = entries.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
    if (!(size > ZERO) || (size < largest && largest <= TOLERANCE)) {
      this.error = Math.max(this.error, Math.abs(size), largest);
      return undefined;
    }
    const root = Math.sqrt(size);
    const column = new Float64Array(entries).map((entry) => entry / root);
    const row: Linear = { columns: [this.columns[pivot]], values: [root * this.scale[pivot]] };
    nodes.forEach((node, k) => {
      if (Math.abs(column[k]) <= ZERO) return;
      row.columns.push(this.columns[node]);
      row.values.push(column[k] * this.scale[node]);
    });
    this.rows.push(row);
    return column;
  }
}
