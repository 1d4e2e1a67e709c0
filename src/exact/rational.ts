// The last resort for a small LP whose numbers defeat f64: the dual simplex method in whole numbers, with fraction-free
// pivots (Edmonds 1967) and Bland's rule. Every double is a fraction, so nothing is rounded until the answer is written.
import type { Rows } from '../djc/rows.js';
import { rowTolerance } from '../djc/tolerance.js';
import type { LinearProgram } from './backend.js';
import type { ContinuousResult } from './solver.js';
import type { Context } from './verified-lp.js';

/** The numbers grow with the columns, and the work with about their fourth power. */
const MOST_COLUMNS: number = 24;
const MOST_ROWS: number = 120;
/** An LP with no point at all is given this share of the tolerance before it is called infeasible. */
const TOLERANCE_SHARE: number = 0.1;

/** The doubles times `2^shift`, with the least shift that makes them all whole. */
function toWhole(values: readonly number[]): { wholes: bigint[]; shift: number } {
  const parts = values.map((value) => {
    let shift = 0;
    for (; !Number.isInteger(value); shift++) value *= 2;
    return { whole: BigInt(value), shift };
  });
  const shift = Math.max(0, ...parts.map((part) => part.shift));
  return { wholes: parts.map((part) => part.whole << BigInt(shift - part.shift)), shift };
}

/** `top / bottom · 2^exponent`, to within a unit in the last place. */
function toDouble(top: bigint, bottom: bigint, exponent: number = 0): number {
  const shift = 80 + 4 * (bottom.toString(16).length - top.toString(16).length);
  const quotient = shift > 0 ? (top << BigInt(shift)) / bottom : top / (bottom << BigInt(-shift));
  return top === 0n ? 0 : Number(quotient) * 2 ** (exponent - shift);
}

/** `line·(x, 1) ≥ 0`, which is `sign·2^shift` times one side of a row, or of a bound if `row` is −1. */
interface Side {
  readonly line: bigint[];
  readonly row: number;
  readonly sign: number;
  readonly shift: number;
}

function sidesOf({ cost, lower, upper, rows }: LinearProgram, tolerance: number): Side[] {
  const sides: Side[] = [];
  const add = (entries: number[], range: Pick<Rows, 'lower' | 'upper'>, k: number, row: number): void => {
    const room = row < 0 ? 0 : rowTolerance(Math.max(...entries.map(Math.abs)), 0, tolerance);
    for (const sign of [1, -1]) {
      const side = sign > 0 ? range.lower[k] : range.upper[k];
      if (!Number.isFinite(side)) continue;
      const { wholes, shift } = toWhole([...entries.map((a) => sign * a), -sign * side, room]);
      sides.push({ line: [...wholes.slice(0, -2), wholes.at(-2)! + wholes.at(-1)!], row, sign, shift });
    }
  };
  for (let j = 0; j < cost.length; j++)
    add(
      Array.from(cost, (_, k) => Number(k === j)),
      { lower, upper },
      j,
      -1,
    );
  for (let i = 0; i < rows.count; i++) {
    const entries = Array.from(cost, () => 0);
    for (let e = rows.start[i]; e < rows.start[i + 1]; e++) entries[rows.index[e]] = rows.value[e];
    add(entries, rows, i, i);
  }
  return sides;
}

/**
 * Each line gives a quantity times `determinant`, in terms of the n sides that are tight, then 1, then M. The first
 * vertex is the best corner of the box `|x| ≤ M`, where M stands for a number beyond all others.
 */
class Vertex {
  determinant: bigint = 1n;
  readonly sides: bigint[][];
  readonly variables: bigint[][];
  readonly objective: bigint[];
  /** The side in each column. Those of the box are negative. */
  readonly tight: number[];

  constructor(cost: readonly bigint[], sides: readonly Side[]) {
    const signs = cost.map((c) => (c < 0n ? -1n : 1n));
    const atCorner = (line: readonly bigint[]): bigint[] => {
      const entries = signs.map((sign, j) => sign * line[j]);
      return [...entries, line[cost.length] ?? 0n, entries.reduce((sum, entry) => sum - entry, 0n)];
    };
    this.sides = sides.map(({ line }) => atCorner(line));
    this.variables = cost.map((_, j) => atCorner(cost.map((__, k) => BigInt(k === j))));
    this.objective = atCorner(cost);
    this.tight = cost.map((_, j) => ~j);
  }

  /** Makes the first violated side tight. */
  step(): 'optimal' | 'infeasible' | 'moved' {
    const { sides, objective, tight, determinant } = this;
    const n = tight.length;
    const violated = sides.findIndex((line) => (line[n + 1] || line[n]) < 0n);
    if (violated < 0) return 'optimal';
    const own = [...sides[violated]];
    let best = -1;
    for (let k = 0; k < n; k++) {
      if (own[k] <= 0n) continue;
      const excess = best < 0 ? -1n : objective[k] * own[best] - objective[best] * own[k];
      if (excess < 0n || (excess === 0n && tight[k] < tight[best])) best = k;
    }
    if (best < 0) return 'infeasible';
    for (const line of [...sides, ...this.variables, objective]) {
      for (let k = 0; k < n + 2; k++)
        if (k !== best) line[k] = (line[k] * own[best] - line[best] * own[k]) / determinant;
    }
    this.determinant = own[best];
    tight[best] = violated;
    return 'moved';
  }

  /** The point at the least M ≥ 0 that meets every side. */
  point(): Float64Array {
    const n = this.tight.length;
    let [top, bottom] = [0n, 1n];
    for (const line of this.sides)
      if (line[n] * bottom + line[n + 1] * top < 0n) [top, bottom] = [-line[n], line[n + 1]];
    return Float64Array.from(this.variables, (line) =>
      toDouble(line[n] * bottom + line[n + 1] * top, bottom * this.determinant),
    );
  }
}

/** Undefined if the LP is too large, or at a halt. No bounds or sides may cross. */
export function solveInFractions({ halt, tolerance }: Context, lp: LinearProgram): ContinuousResult | undefined {
  const n = lp.cost.length;
  if (n > MOST_COLUMNS || lp.rows.count > MOST_ROWS) return undefined;
  if (![...lp.cost, ...lp.rows.value].every(Number.isFinite)) return undefined;
  const cost = toWhole([...lp.cost]);
  for (const room of [0, TOLERANCE_SHARE * tolerance]) {
    const sides = sidesOf(lp, room);
    const vertex = new Vertex(cost.wholes, sides);
    let step = vertex.step();
    for (; step === 'moved'; step = vertex.step()) if (halt()) return undefined;
    if (step === 'infeasible') continue;
    const { objective, determinant, tight } = vertex;
    const x = vertex.point();
    if (objective[n + 1] !== 0n) return { status: 'unbounded', x, bound: -Infinity };
    const y = new Float64Array(lp.rows.count);
    tight.forEach((side, k) => {
      if (side < 0 || sides[side].row < 0) return;
      const { row, sign, shift } = sides[side];
      y[row] += sign * toDouble(objective[k], determinant, shift - cost.shift);
    });
    const value = toDouble(objective[n], determinant, -cost.shift);
    return { status: 'optimal', x, y, bound: value - 2 * Number.EPSILON * Math.abs(value) };
  }
  return { status: 'infeasible', bound: Infinity };
}
