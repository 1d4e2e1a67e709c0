import { RowsBuilder } from '../../djc/rows.js';
import type { Program } from '../../relax/program.js';
import type { LinearProgram } from '../backend.js';
import { type Expression, appendRow, columnExpression, combine } from './expression.js';
import { type NormalCone, norm, normalForm, weightedMean } from './normal-form.js';
import { firstTangents, signConstraints } from './tangents.js';

/** An entry with more terms than this gets a column of its own, so that its cuts stay short. */
const LONGEST_ENTRY: number = 3;
/** Up to this many entries, a quadratic cone's own tangents cost less than the columns and the row that lift it. */
const LONGEST_WHOLE: number = 4;
/** A bound beyond this would cost a dual bound more by its rounding than it saves. */
const FAR: number = 1e6;
/** A constant that should be nonnegative and misses by no more than this is left to the final check of the cone. */
const CONSTANT_NOISE: number = 1e-7;

/** A cone as an intersection of small cones, over more columns. */
export interface LiftedCone {
  /** The whole cone, over the program's own columns. */
  readonly normal: NormalCone;
  readonly atoms: readonly NormalCone[];
  /** The values of each atom's entries, for values `v` of the whole cone's. */
  split(v: readonly number[]): (readonly number[])[];
}

type Atoms = Omit<LiftedCone, 'normal'>;

/**
 * A polyhedral relaxation of a conic program in an extended space, whose first columns and rows are the program's. A few
 * cuts on each term of a sum do the work of exponentially many on the sum (Vielma, Dunning, Huchette and Lubin 2017).
 */
export class Lifting {
  readonly lp: LinearProgram;
  readonly cones: readonly LiftedCone[];
  private readonly rows: RowsBuilder = new RowsBuilder();
  private readonly lower: number[];
  private readonly upper: number[];

  /** Whether the cone at hand goes without first tangents. */
  private isBare: boolean = false;

  /**
   * With `isSparing`, a cone whose norm is bounded gets no tangents to begin with, since they could never be dropped,
   * and added columns get the bounds that the box implies.
   */
  constructor(
    program: Program,
    private readonly isSparing: boolean = false,
  ) {
    this.lower = Array.from(program.lower);
    this.upper = Array.from(program.upper);
    for (let i = 0; i < program.rows.count; i++) this.rows.copyRow(program.rows, i);
    this.cones = program.cones.map((cone) => {
      const normal = normalForm(cone);
      const isBounded = (entry: Expression): boolean => this.least(entry, 1) + this.least(entry, -1) > -Infinity;
      this.isBare = isSparing && !!normal.powers && normal.entries.slice(normal.powers.length).every(isBounded);
      const short = { ...normal, entries: normal.entries.map((entry) => this.shorten(entry)) };
      for (const sign of signConstraints(short)) this.require(sign);
      for (const side of this.face(normal)) this.require(side);
      return { normal, ...this.lift(short) };
    });
    const cost = new Float64Array(this.lower.length);
    cost.set(program.cost);
    this.lp = {
      cost,
      lower: Float64Array.from(this.lower),
      upper: Float64Array.from(this.upper),
      rows: this.rows.build(),
    };
  }

  private addColumn(lower: number, upper: number = Infinity): Expression {
    this.upper.push(upper);
    return columnExpression(this.lower.push(lower) - 1);
  }

  /** A loose bound on `sign` times an expression. A column that has it forgives a dual bound the noise in its reduced cost. */
  private ceiling(expression: Expression, sign: 1 | -1): number {
    const most = -this.least(expression, sign > 0 ? -1 : 1);
    const loose = most + Math.abs(most) + 1;
    return this.isSparing && Math.abs(most) < FAR ? loose : Infinity;
  }

  /** The least value of `sign` times an expression over the box. */
  private least({ index, value, constant }: Expression, sign: 1 | -1): number {
    return index.reduce(
      (sum, j, e) => sum + sign * value[e] * (sign * value[e] > 0 ? this.lower : this.upper)[j],
      sign * constant,
    );
  }

  /** Adds `expression ≥ 0`, unless that is plain from the box. */
  private require(expression: Expression): void {
    const allowed = expression.index.length === 0 ? CONSTANT_NOISE : 0;
    if (!(this.least(expression, 1) >= -allowed)) appendRow(this.rows, expression);
  }

  /**
   * Where the box holds an entry at 0, the cone is polyhedral, and these expressions are nonnegative on it. Tangents
   * only approach such a face: with them alone, `0·y ≥ 1` would seem to hold for a large enough y.
   */
  private face({ entries, powers }: NormalCone): Expression[] {
    const isZero = (entry: Expression): boolean => this.least(entry, -1) >= 0;
    const negated = (entry: Expression): Expression => combine([entry], [-1]);
    if (!powers) return entries.slice(isZero(entries[0]) ? 1 : isZero(entries[1]) ? 2 : 3).map(negated);
    if (!entries.slice(0, powers.length).some(isZero)) return [];
    return entries.slice(powers.length).flatMap((entry) => [entry, negated(entry)]);
  }

  private shorten(entry: Expression): Expression {
    if (entry.index.length <= LONGEST_ENTRY) return entry;
    const column = this.addColumn(-this.ceiling(entry, -1), this.ceiling(entry, 1));
    appendRow(this.rows, combine([entry, column], [1, -1]), 0);
    return column;
  }

  private lift(cone: NormalCone): Atoms {
    const { entries, powers } = cone;
    if (!powers || entries.length <= 3 || entries.length === powers.length) return this.atom(cone);
    if (powers.length === 1 && this.isBare && entries.length <= LONGEST_WHOLE) return this.atom(cone);
    if (powers.length === 1) return this.sumOfSquares(entries, 0, 0);
    if (powers.length === 2 && powers[0] === 0.5) {
      return entries[0].index.length === 0 ? this.sumOfSquares(entries, 1, 0) : this.sumOfSquares(entries, 0, 1);
    }
    // mean ≥ t ≥ norm.
    const left = entries.slice(0, powers.length);
    const t = this.addColumn(0);
    const above = left.length === 2 ? this.atom({ entries: [...left, t], powers }) : this.sumOfLogs(left, powers, t);
    const below = this.lift({ entries: [t, ...entries.slice(left.length)], powers: [1] });
    return {
      atoms: [...above.atoms, ...below.atoms],
      split(v) {
        const length = norm(v, left.length);
        return [
          ...above.split([...v.slice(0, left.length), length]),
          ...below.split([length, ...v.slice(left.length)]),
        ];
      },
    };
  }

  private atom(cone: NormalCone): Atoms {
    if (!this.isBare) for (const cut of firstTangents(cone)) this.require(cut);
    return { atoms: [cone], split: (v) => [v] };
  }

  /** `p·q ≥ Σ uᵢ²` as `zᵢ·q ≥ uᵢ²` and `p ≥ Σ zᵢ`, where p and q are given by their places among the entries. */
  private sumOfSquares(entries: readonly Expression[], p: number, q: number): Atoms {
    const first = Math.max(p, q) + 1;
    const right = entries.slice(first);
    const most = this.ceiling(entries[p], 1);
    const shares = right.map(() => this.addColumn(0, Math.max(0, most)));
    this.require(combine([entries[p], ...shares], [1, ...shares.map(() => -1)]));
    const atoms = right.map((u, i) => ({ entries: [shares[i], entries[q], u], powers: [0.5, 0.5] }));
    for (const atom of atoms) this.atom(atom);
    return {
      atoms,
      split(v) {
        const divisor = p === q ? norm(v, first) : v[q];
        return v.slice(first).map((u) => (divisor > 0 ? [(u * u) / divisor, divisor, u] : [0, 0, 0]));
      },
    };
  }

  /** `Π xᵢ^powersᵢ ≥ t` as `xᵢ ≥ t·exp(sᵢ/t)` and `Σ powersᵢ·sᵢ ≥ 0`. */
  private sumOfLogs(left: readonly Expression[], powers: readonly number[], t: Expression): Atoms {
    const logs = left.map(() => this.addColumn(-Infinity));
    this.require(combine(logs, powers));
    const atoms = left.map((x, i) => ({ entries: [x, t, logs[i]] }));
    for (const atom of atoms) this.atom(atom);
    return {
      atoms,
      split(v) {
        const mean = weightedMean(v, powers);
        return left.map((_, i) => (mean > 0 ? [v[i], mean, mean * Math.log(v[i] / mean)] : [0, 0, 0]));
      },
    };
  }
}
