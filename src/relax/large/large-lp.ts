import type { Engine } from '../engine.js';
import { assess } from './estimate.js';
import type { Quality } from './estimate.js';
import { Halpern, PASS_WORK } from './halpern.js';
import { boxForFree, nearSides } from './implied-box.js';
import { clamp, sizeOf } from './linear-program.js';
import type { LinearProgram } from './linear-program.js';
import { Polisher } from './polisher.js';
import type { Try } from './polisher.js';
import { dualPolishing, primalPolishing, withoutDust } from './polishing.js';
import { expectedSizes } from './sizes.js';
import type { Sizes } from './sizes.js';
import { undecidedPart } from './undecided.js';
import { Verified } from './verified.js';

export interface LargeLpSettings {
  /** Solved when `objective − bound ≤ max(absoluteGap, gap·|objective + offset|)`. */
  readonly gap: number;
  readonly absoluteGap: number;
  /** The feasibility tolerance of `point`. */
  readonly tolerance: number;
  /** The objective's constant. It counts in the relative gap alone. */
  readonly offset?: number;
  /** False if the bound and an approximate `x` are enough. */
  readonly wantsPoint?: boolean;
  /** A guess at the solution, such as that of a like LP. It may be shorter than the LP, or infeasible. */
  readonly start?: { readonly x?: ArrayLike<number>; readonly y?: ArrayLike<number> };
  /** Solves a small LP by simplex. It is asked only where polishing has failed, and its answer is checked. */
  readonly finish?: (lp: LinearProgram) => Promise<Float64Array | undefined> | Float64Array | undefined;
}

/** `stalled`: it has stopped getting closer, as on an unbounded LP. The bound and the point still hold. */
export type LargeLpState = 'running' | 'solved' | 'infeasible' | 'stalled';

/** Some tens of milliseconds on a CPU. */
const STEP_WORK: number = 4e7;
/** The share of the main iterate's error that the margins of dual polishing may add to it. */
const MARGIN_SHARE: number = 0.1;
/** With an error below this share of the gap, the main duals are tried as if they had been polished. */
const REFINED_SHARE: number = 1e-3;
/** The share of the cost that primal polishing keeps, when it keeps any. */
const KEPT_COST: number = 0.1;
const KEEP_TURN: number = 1;
/** Where no point is wanted, `x` meets its rows to a relative error of the gap, or of this. */
const LEAST_VIOLATION: number = 1e-9;
/** Work for each row and nonzero of an LP that simplex solves. */
const SIMPLEX_WORK: number = 10;
/** Stalled when the error has not halved while the iterations, and so many more, have grown by this factor. */
const PATIENCE: number = 4;
const STALL_ITERATIONS: number = 5000;

/** A start's values, with 0 for those that are missing or not finite. */
function cleaned(values: ArrayLike<number> | undefined, length: number): Float64Array {
  const clean = new Float64Array(length);
  if (values) for (let k = 0; k < length; k++) if (Number.isFinite(values[k])) clean[k] = values[k];
  return clean;
}

/**
 * Solves one large LP on a first-order engine, a piece at a time. docs/large.md has the method. Unscaled space.
 *
 * Call `step` while `state` is `running`. Between steps, `bound` and `point` are verified and may be used, and `x` and
 * `y` are guesses to round or to start from. Every decision rests on counted work, so the result does not depend on
 * timing. An `EngineError` passes through `step` and leaves the bound and the point as they were.
 */
export class LargeLp {
  state: LargeLpState = 'running';
  /** The time inside the engine's calls, and none of the host's: what belongs in `stats.phases.firstOrder`. */
  engineSeconds: number = 0;
  private readonly verified: Verified;
  private readonly expected: Sizes;
  private readonly main: Halpern;
  private readonly primal: Polisher;
  private readonly dual: Polisher;
  private otherWork: number = 0;
  private readonly best = { error: Infinity, violation: Infinity, iterations: 0 };

  constructor(
    private readonly program: LinearProgram,
    engine: Pick<Engine, 'solve'>,
    private readonly settings: LargeLpSettings,
  ) {
    const { cost, rows, lower, upper } = program;
    this.verified = new Verified(program, settings.tolerance);
    this.expected = expectedSizes(program);
    const x = cleaned(settings.start?.x, cost.length);
    const y = cleaned(settings.start?.y, rows.count);
    for (let i = 0; i < y.length; i++) if (Math.abs(y[i] > 0 ? rows.lower[i] : rows.upper[i]) === Infinity) y[i] = 0;
    const solve: Engine['solve'] = (...call) => {
      const start = performance.now();
      return engine.solve(...call).finally(() => (this.engineSeconds += (performance.now() - start) / 1000));
    };
    this.main = new Halpern(program, { solve }, this.expected, { x, y, sizes: this.expected });
    this.primal = new Polisher(this.main);
    this.dual = new Polisher(this.main);
    if (lower.some((side, j) => side > upper[j]) || rows.lower.some((side, i) => side > rows.upper[i])) {
      this.verified.bound = Infinity;
      this.state = 'infeasible';
    } else this.verified.offerDuals(y);
  }

  /** The present iterate: within its bounds, but only near its rows. Later steps overwrite it, and `y`. */
  get x(): Float64Array {
    return this.main.x;
  }

  get y(): Float64Array {
    return this.main.y;
  }

  /** The best verified lower bound on `cost·x`; Infinity if the LP is infeasible. */
  get bound(): number {
    return this.verified.bound;
  }

  /** The duals that gave `bound`, or the ray that proves infeasibility. */
  get duals(): Float64Array | undefined {
    return this.verified.duals;
  }

  /** The best point that has passed the f64 check. It is replaced, never changed. */
  get point(): Float64Array | undefined {
    return this.verified.point;
  }

  /** `cost·point`, or Infinity. */
  get objective(): number {
    return this.verified.objective;
  }

  get iterations(): number {
    return this.main.iterations + this.primal.iterations + this.dual.iterations;
  }

  /** Nonzeros that the engine has passed over, with the host's work counted in the same unit. */
  get work(): number {
    return this.main.work + this.primal.work + this.dual.work + this.verified.work + this.otherWork;
  }

  /** Does some tens of milliseconds of work, or on a huge LP one call of the engine, unless the state is final. */
  async step(interrupted: () => boolean = () => false): Promise<void> {
    for (const end = this.work + STEP_WORK; this.state === 'running' && this.work < end && !interrupted();) {
      if (this.dual.hasTurn) await this.dual.advance(interrupted);
      else if (this.primal.hasTurn) {
        if (await this.primal.advance(interrupted)) await this.finishBySimplex();
      } else if (await this.main.advance(interrupted)) this.review();
      else if (this.main.diverged) this.state = 'stalled';
      if (this.bound === Infinity) this.state = 'infeasible';
      else if (this.point && this.objective - this.bound <= this.allowed(this.objective)) this.state = 'solved';
    }
  }

  private allowed(objective: number): number {
    const { gap, absoluteGap, offset = 0 } = this.settings;
    return Math.max(absoluteGap, gap * Math.abs(objective + offset));
  }

  /** Takes what can be verified from the main iterate, and decides what to polish. */
  private review(): void {
    const { main, verified, primal, dual } = this;
    const quality = assess(this.program, main, verified.box, this.expected);
    const { objective, hopedBound, error, violation } = quality;
    if (quality.bound > verified.bound) verified.offerDuals(main.y);
    verified.offerPoint(main.x);
    const allowed = this.allowed(objective);
    if (error <= REFINED_SHARE * allowed && objective - this.bound > allowed) {
      verified.offerDuals(withoutDust(main.y, this.expected.row), verified.box);
    }
    const { gap, wantsPoint = true } = this.settings;
    const close = error <= allowed;
    if (!wantsPoint && close && objective - this.bound <= allowed && violation <= Math.max(gap, LEAST_VIOLATION)) {
      this.state = 'solved';
      return;
    }

    // The duals of an infeasible LP run away along a ray, and take the bound far past the objective.
    const excess = hopedBound - objective;
    if (!this.point && excess > Math.abs(objective)) {
      if (!verified.offerRay(main.y)) dual.want(false, () => this.tryForDuals(true, excess));
    } else if (close ? hopedBound - this.bound > allowed / 2 : this.bound === -Infinity) {
      dual.want(close, () => this.tryForDuals(false, Math.max(error, MARGIN_SHARE * allowed)));
    } else if (this.bound > -Infinity && !dual.isLate) dual.drop();

    if (wantsPoint && (close ? this.objective - hopedBound > allowed / 2 : !this.point)) {
      primal.want(close, () => this.tryForPoint(close));
    } else if (this.point && !primal.isLate) primal.drop();
    if (this.hasStalled(quality)) this.state = 'stalled';
  }

  private hasStalled({ error, violation }: Quality): boolean {
    const { best, main } = this;
    if (error < best.error / 2) [best.error, best.iterations] = [error, main.iterations];
    // The violation is relative, so below rounding it falls only because the iterate runs away.
    if (violation < best.violation / 2 && best.violation > Number.EPSILON) {
      [best.violation, best.iterations] = [violation, main.iterations];
    }
    return main.iterations > PATIENCE * (best.iterations + STALL_ITERATIONS);
  }

  private tryForPoint(close: boolean): Try {
    const { main, verified, primal } = this;
    const keep = close && primal.failures % 2 === KEEP_TURN ? KEPT_COST : 0;
    return { run: main.beside(...primalPolishing(main, keep)), reaches: ({ x }) => verified.offerPoint(x) };
  }

  /** Undefined if no side is missing, so that there is nothing to polish. */
  private tryForDuals(ray: boolean, error: number): Try | undefined {
    const { main, verified, program } = this;
    const size = this.expected.column;
    // Some LPs have no duals with a margin, so after a failure the next try goes without, and leans on implied bounds.
    const withMargin = this.dual.failures % 2 === 0;
    const near = nearSides(withMargin ? boxForFree(program, verified.box) : verified.box, main.x, size);
    if (!near.lower.includes(-Infinity) && !near.upper.includes(Infinity)) return undefined;
    const cost = ray ? new Float64Array(size.length) : program.cost;
    return {
      run: main.beside(...dualPolishing(main, cost, near, size, withMargin ? MARGIN_SHARE * error : 0)),
      reaches: (run) => {
        const y = withoutDust(run.y, this.expected.row);
        return ray ? verified.offerRay(y, near) : verified.offerDuals(y, near) > -Infinity;
      },
    };
  }

  /** Hands the undecided columns to the caller's simplex, if that should cost no more than all the work so far. */
  private async finishBySimplex(): Promise<void> {
    const { finish, tolerance } = this.settings;
    if (!finish) return;
    const { program, main } = this;
    const part = undecidedPart(program, main.workingSet.column, main.x, tolerance);
    this.otherWork += PASS_WORK * sizeOf(program);
    if (!part) return;
    const work = SIMPLEX_WORK * Math.min(part.lp.rows.count, part.lp.cost.length) * sizeOf(part.lp);
    if (work > this.work) return;
    this.otherWork += work;
    const values = await finish(part.lp);
    if (!values) return;
    const x = main.x.slice();
    for (const [k, j] of part.columnOf.entries()) x[j] = clamp(values[k], program.lower[j], program.upper[j]);
    this.verified.offerPoint(x);
  }
}
