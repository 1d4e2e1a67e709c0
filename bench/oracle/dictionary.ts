import type { Rational } from './rational.js';

/** `[a₁, …, aₙ, b]`, which stands for `a·x + b`. */
export type Affine = readonly bigint[];

/** `[t₁, …, tₙ, k, m]`, which stands for `(t·s + k + m·M) / determinant`, over the slacks s that are at zero. */
type Line = readonly bigint[];

/**
 * An exact LP, `min c·x` over rows `a·x + b ≥ 0`, at its optimal vertex: the dual simplex method with Bland's rule and
 * fraction-free pivots (Edmonds 1967). It starts at the best corner of the box `|x| ≤ M`, where M is a symbol larger
 * than any number, so the LP is unbounded exactly when M remains in its value. It is never changed in place.
 */
export class Dictionary {
  private constructor(
    private readonly size: number,
    private readonly determinant: bigint,
    /** The variables, then the objective, then one slack for each row that is not at zero. */
    private readonly lines: readonly Line[],
    /** For Bland's rule: the number of the slack in each column, and then in each line after the objective. */
    private readonly labels: readonly number[],
  ) {}

  static minimising(cost: readonly bigint[]): Dictionary {
    const signs = cost.map((c) => (c < 0n ? -1n : 1n));
    const variables = signs.map((sign, j) => [...signs.map((_, k) => (k === j ? sign : 0n)), 0n, -sign]);
    const sizes = cost.map((c, j) => c * signs[j]);
    const objective = [...sizes, 0n, -sizes.reduce((sum, c) => sum + c, 0n)];
    return new Dictionary(cost.length, 1n, [...variables, objective], [...cost.keys()]);
  }

  /** The least `c·x`, or undefined if there is none. */
  get value(): Rational | undefined {
    return this.lines[this.size][this.size + 1] === 0n ? this.at(this.size) : undefined;
  }

  /** Variable j at the vertex, without any multiple of M. */
  at(j: number): Rational {
    return { top: this.lines[j][this.size], bottom: this.determinant };
  }

  /** The LP with more rows, or undefined if no point meets them. */
  with(rows: readonly Affine[]): Dictionary | undefined {
    const { size, determinant, lines, labels } = this;
    const added = rows.map((row) =>
      lines[size].map((_, k) => {
        let sum = k === size ? row[size] * determinant : 0n;
        for (let j = 0; j < size; j++) if (row[j] !== 0n) sum += row[j] * lines[j][k];
        return sum;
      }),
    );
    const numbered = [...labels, ...rows.map((_, i) => labels.length + i)];
    let current = new Dictionary(size, determinant, [...lines, ...added], numbered);
    for (let line = current.violatedLine(); line >= 0; line = current.violatedLine()) {
      const column = current.enteringColumn(line);
      if (column < 0) return undefined;
      current = current.pivoted(line, column);
    }
    return current;
  }

  private violatedLine(): number {
    const { size, lines, labels } = this;
    let first = -1;
    for (let i = size + 1; i < lines.length; i++) {
      const violated = (lines[i][size + 1] || lines[i][size]) < 0n;
      if (violated && (first < 0 || labels[i - 1] < labels[first - 1])) first = i;
    }
    return first;
  }

  private enteringColumn(line: number): number {
    const [row, cost] = [this.lines[line], this.lines[this.size]];
    let best = -1;
    for (let k = 0; k < this.size; k++) {
      if (row[k] <= 0n) continue;
      const excess = best < 0 ? -1n : cost[k] * row[best] - cost[best] * row[k];
      if (excess < 0n || (excess === 0n && this.labels[k] < this.labels[best])) best = k;
    }
    return best;
  }

  private pivoted(line: number, column: number): Dictionary {
    const { determinant } = this;
    const row = this.lines[line];
    const pivot = row[column];
    const lines = this.lines.map((other, i) =>
      i === line
        ? row.map((entry, k) => (k === column ? determinant : -entry))
        : other.map((entry, k) => (k === column ? entry : (entry * pivot - other[column] * row[k]) / determinant)),
    );
    const labels = this.labels.with(column, this.labels[line - 1]).with(line - 1, this.labels[column]);
    return new Dictionary(this.size, pivot, lines, labels);
  }
}
