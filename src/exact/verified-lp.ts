import { float64s } from '../djc/pool.js';
import type { Rows } from '../djc/rows.js';
import { SIMPLEX_NOISE } from '../relax/safe-bound.js';
import type { Backend, Halt, LinearProgram, Method, Simplex, SimplexSettings, SimplexStatus } from './backend.js';
import { type Farkas, NOISE_LEVELS, checkFarkas, findFarkas, findRay, iterationLimit } from './certificates.js';
import { type ScaledLp, columnFactors, lowerWithin, scaleLp, upperWithin } from './scaling.js';
import { boundNeeded, descent, dualBound, pointHolds, withoutNoise } from './verify.js';
import { basisAt } from './vertex.js';

/** An engine, and when to stop using it. */
export interface Context {
  readonly backend: Backend;
  readonly halt: Halt;
  /** By how much a point may miss a row, bound or cone. */
  readonly tolerance: number;
  /** In a hull, a far bound is no stand-in for infinity: a copy is measured from its lower bound, so solutions lie that far out. */
  readonly literalBounds?: boolean;
}

/** Everything here has been checked in f64, and is in unscaled space. */
export interface LpAnswer {
  /** `ray` is unbounded if feasible. `stopped` is the halt. */
  readonly status: 'optimal' | 'infeasible' | 'ray' | 'cutoff' | 'stopped' | 'numerics';
  readonly bound: number;
  readonly x?: Float64Array;
  /** The duals behind `bound`, or the Farkas certificate. */
  readonly y?: Float64Array;
  /** With `numerics`, one that descends too little to prove anything. */
  readonly ray?: Float64Array;
}

interface Attempt extends Pick<SimplexSettings, 'method' | 'tolerance'> {
  /** Whether to start again from the slack basis, and with which column scaling. */
  readonly reload?: 'scaled' | 'unscaled';
}

const USUAL: number = 1e-9;
const TIGHT: number = 1e-12;

/** Tried in turn after the opening attempts, until an answer passes its check. */
const RETRIES: readonly Attempt[] = [
  { method: 'primal', tolerance: TIGHT },
  { reload: 'scaled', method: 'primal', tolerance: 1e-7 },
  { method: 'dual', tolerance: 1e-10 },
  { reload: 'unscaled', method: 'primal', tolerance: 1e-8 },
  { method: 'dual', tolerance: 1e-11 },
  { method: 'primal', tolerance: 1e-14 },
];

/** The engine's own presolve pays from this many rows, unless they outnumber the columns by this factor: that suits dual. */
const PRESOLVE_ROWS: number = 100;
const TALL: number = 1.5;

/** An LP that is infeasible by less than this, scaled, may still have a point within the tolerance; that is preferred. */
const BARELY_INFEASIBLE: number = 1e-7;
/**
 * Bounds and sides this far out usually stand for infinity. Simplex would put columns there and lose every digit of the
 * answer, so it sees them only after a solve without them has failed.
 */
const FAR: number = 1e9;
/** Nearer bounds can cost the digits that the check needs. After a failure, those from here on are withheld too. */
const NEAR: number = 1e5;
/** Simplex is asked to pass a cutoff by this share, so that the safe bound passes it too. */
const CUTOFF_MARGIN: number = 1e-8;

/** An LP whose bounds and rows may change between warm-started solves, and whose every answer is verified. */
export class VerifiedLp implements LinearProgram {
  readonly cost: Float64Array;
  /** The box. Callers write to it, and never let it cross. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  rows: Rows;
  readonly context: Context;
  private readonly factors: Float64Array;
  private scaled: ScaledLp;
  private simplex: Simplex;
  /** How the next solve starts: a basis stays dual feasible under new bounds and rows. */
  private opening: readonly Method[];
  /** Whether simplex has been given a point's basis, which it has yet to try. */
  private isAtVertex: boolean;
  private tolerance: number = USUAL;
  private reach: number = FAR;
  private earlierIterations: number = 0;

  constructor(context: Context, lp: LinearProgram, near?: Float64Array) {
    this.context = context;
    this.cost = lp.cost;
    this.lower = float64s(lp.lower);
    this.upper = float64s(lp.upper);
    this.rows = lp.rows;
    this.opening =
      lp.rows.count < PRESOLVE_ROWS || lp.rows.count > TALL * lp.cost.length ? ['dual'] : ['fresh', 'dual'];
    this.factors = columnFactors(lp.rows, lp.cost.length);
    this.scaled = scaleLp(lp, this.factors, this.reach);
    const point = near?.map((value, j) => value / this.factors[j]);
    this.simplex = context.backend.load(this.scaled, point);
    const basis = point && this.simplex.setBasis && basisAt(this.scaled, point);
    if (basis) this.simplex.setBasis?.(this.scaled, basis);
    this.isAtVertex = basis !== undefined;
  }

  /** Pivots so far. */
  get iterations(): number {
    return this.earlierIterations + this.simplex.iterations;
  }

  /** Replaces the rows. Rows may be appended, and only those that are slack may differ. */
  setRows(rows: Rows): void {
    this.rows = rows;
    this.sendBounds();
    this.scaled = scaleLp(this, this.scaled.column, this.reach);
    this.simplex.setRows(this.scaled.rows);
  }

  solve(cutoff: number = Infinity): LpAnswer {
    const failed = ({ status }: LpAnswer): boolean => status === 'ray' || status === 'numerics';
    const retry = (reach: number): LpAnswer => {
      this.reach = reach;
      this.opening = ['primal'];
      this.reload(this.factors);
      return this.attempt(cutoff);
    };
    let answer = this.attempt(cutoff);
    if (answer.status === 'numerics' && this.reach > NEAR && this.hidesSides(NEAR)) answer = retry(NEAR);
    return failed(answer) && this.hidesSides(this.reach) ? retry(Infinity) : answer;
  }

  /** Makes later solves as precise as simplex can bear; false if they already are. */
  tighten(): boolean {
    const changed = this.tolerance > TIGHT;
    this.tolerance = TIGHT;
    return changed;
  }

  dispose(): void {
    this.simplex.dispose();
  }

  private hidesSides(reach: number): boolean {
    return [this, this.rows].some(
      ({ lower, upper }) =>
        lower.some((side) => lowerWithin(side, reach) !== side) ||
        upper.some((side) => upperWithin(side, reach) !== side),
    );
  }

  private attempt(cutoff: number): LpAnswer {
    const { backend, halt } = this.context;
    this.sendBounds();
    let best: LpAnswer = { status: 'numerics', bound: -Infinity };
    const opening: Attempt[] = this.opening.map((method) => ({ method, tolerance: this.tolerance }));
    if (this.isAtVertex) {
      opening[0] = { reload: 'scaled', method: opening[0].method, tolerance: this.tolerance };
      opening.unshift({ method: 'primal', tolerance: this.tolerance });
    }
    this.opening = ['dual'];
    this.isAtVertex = false;
    for (const attempt of [...opening, ...RETRIES]) {
      if (attempt.reload) this.reload(attempt.reload === 'scaled' ? this.factors : this.factors.map(() => 1));
      const first = opening.includes(attempt);
      const status = this.simplex.run({
        method: attempt.method,
        tolerance: attempt.tolerance,
        cutoff: first ? (cutoff + CUTOFF_MARGIN * (1 + Math.abs(cutoff))) * this.scaled.objective : Infinity,
        iterations: iterationLimit(this),
        halt,
      });
      if (status === 'infeasible' && best.status !== 'infeasible') {
        const farkas = this.farkas();
        if (farkas) best = { status: 'infeasible', bound: Infinity, y: this.unscaleDuals(farkas.y) };
        if (farkas && farkas.violation > BARELY_INFEASIBLE) return best;
      } else if (status === 'unbounded') {
        const ray = findRay(backend, this.scaled, halt)?.map((value, j) => value * this.scaled.column[j]);
        if (ray && descent(this.cost, ray) > SIMPLEX_NOISE) return { status: 'ray', bound: -Infinity, ray };
        if (ray && !best.x) best = { ...best, ray };
      } else if (status === 'optimal' || status === 'limit') {
        const answer = this.check(status, cutoff);
        if (answer.status !== 'numerics') return answer;
        if (best.status === 'numerics')
          best = { ...best, bound: Math.max(best.bound, answer.bound), x: answer.x ?? best.x };
      }
      if (halt()) return best.status === 'infeasible' ? best : { ...best, status: 'stopped' };
    }
    return best;
  }

  private sendBounds(): void {
    const { lower, upper, column } = this.scaled;
    for (let j = 0; j < column.length; j++) {
      const low = lowerWithin(this.lower[j], this.reach) / column[j];
      const high = upperWithin(this.upper[j], this.reach) / column[j];
      if (low !== lower[j] || high !== upper[j]) this.simplex.setBounds(j, (lower[j] = low), (upper[j] = high));
    }
  }

  private reload(factors: Float64Array): void {
    this.earlierIterations = this.iterations;
    this.simplex.dispose();
    this.scaled = scaleLp(this, factors, this.reach);
    this.simplex = this.context.backend.load(this.scaled);
  }

  /** A certificate from the basis, or else from an elastic LP. */
  private farkas(): Farkas | undefined {
    const { x } = this.simplex.read();
    const ray = this.simplex.dualRay();
    const quick = ray && checkFarkas(this.scaled, ray);
    if (quick && quick.violation > BARELY_INFEASIBLE) return quick;
    return findFarkas(this.context.backend, this.scaled, x, this.context.halt) ?? quick;
  }

  private unscaleDuals(scaled: Float64Array): Float64Array {
    const { row, objective } = this.scaled;
    const y = float64s(row.length);
    for (let i = 0; i < y.length; i++) y[i] = (scaled[i] * row[i]) / objective;
    return y;
  }

  /** The engine's duals; then, while `wanted`, the same without noise and after a step of iterative refinement. */
  private *dualCandidates(duals: Float64Array, wanted: () => boolean): Generator<Float64Array> {
    yield duals;
    for (const share of NOISE_LEVELS.slice(1)) if (wanted()) yield withoutNoise(duals, share);
    if (!wanted()) return;
    // The engine's error is small beside the largest dual, which is not enough for a column whose duals are all small.
    const { cost, rows } = this.scaled;
    const residual = float64s(cost);
    duals.forEach((dual, i) => {
      for (let e = rows.start[i]; e < rows.start[i + 1]; e++) residual[rows.index[e]] -= dual * rows.value[e];
    });
    const refined = this.simplex.dualsFor(residual)?.map((step, i) => duals[i] + step);
    if (refined) for (const share of NOISE_LEVELS) yield withoutNoise(refined, share);
  }

  /** What the engine's point and duals prove. */
  private check(status: SimplexStatus, cutoff: number): LpAnswer {
    const { x, y: duals } = this.simplex.read();
    const { column } = this.scaled;
    for (let j = 0; j < x.length; j++) x[j] = Math.min(Math.max(x[j] * column[j], this.lower[j]), this.upper[j]);
    const feasible = pointHolds(this, x, this.context.tolerance);
    const solved = feasible && status === 'optimal' ? boundNeeded(this.cost, x) : Infinity;
    let best = -Infinity;
    for (const candidate of this.dualCandidates(duals, () => status === 'optimal' || best === -Infinity)) {
      const y = this.unscaleDuals(candidate);
      const bound = dualBound(this, x, y, this.context.literalBounds);
      if (bound >= solved) return { status: 'optimal', bound, x, y };
      if (bound >= cutoff) return { status: 'cutoff', bound, y };
      best = Math.max(best, bound);
    }
    return { status: 'numerics', bound: best, x: feasible ? x : undefined };
  }
}
