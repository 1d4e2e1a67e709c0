// Solves a node's perspective relaxation by a damped Newton's method on the multipliers of its rows. It only proposes.
import type { Bounds, Formulation } from '../../../relax/formulation.js';
import { solveBordered } from '../dense.js';
import { Gram } from '../diagonal.js';
import type { Root } from '../root.js';
import { moved } from '../squares.js';
import { Lagrangian } from './lagrangian.js';
import { findShape } from './shape.js';

/** `cutoff`: the multipliers show that the node holds nothing better. */
export type Ending = 'solved' | 'cutoff' | 'failed';

const MOST_STEPS: number = 80;
/** The damping with which a node starts, and the least, as shares of each row's reach. */
const FIRST_DAMPING: number = 1e-3;
const LEAST_DAMPING: number = 1e-9;
/** A row is met within this share of its largest coefficient, or of 1 if that is less. */
const RESIDUAL: number = 1e-9;
/** A limit on the squares is met within this share, by a search for the weight of the objective. */
const LIMIT_RESIDUAL: number = 1e-8;
const MOST_WEIGHTS: number = 40;
/** The diagonal is fitted to the root's solution this many times. */
const FITS: number = 1;

export class Minimiser {
  /** Of each row, and last of the objective. A row's is positive at its upper side. */
  private readonly factors: Float64Array;
  private readonly reach: Float64Array;
  private readonly units: number[];

  constructor(
    readonly lagrangian: Lagrangian,
    bounds: Bounds,
    from?: Minimiser,
  ) {
    const { coupling, price, objective, head } = lagrangian.shape;
    const costs = Math.hypot(...objective.value) || 1;
    this.factors =
      from?.factors ?? new Float64Array(coupling.length + 1).fill(price ? 1 / price : head.constant / costs, -1);
    this.units = coupling.map(({ value }) => Math.min(1, Math.max(...value.map(Math.abs))));
    const used = from?.lagrangian.pieces.x.filter((x) => x !== 0);
    const typical = used?.length ? used.reduce((sum, x) => sum + Math.abs(x), 0) / used.length : 1;
    lagrangian.moveTo(bounds);
    this.reach = Float64Array.from(coupling, (_, i) => lagrangian.reach(i, typical));
  }

  /** Undefined unless the model has the shape, and its root can be solved. */
  static of(formulation: Formulation, root: Root, spend: (work: number) => void): Minimiser | undefined {
    const shape = findShape(formulation, root);
    if (!shape) return undefined;
    const { members, rows } = shape;
    const origins = new Map(members.map(({ variable, origin }) => [variable, origin]));
    const centred = rows.map((row) => moved(row, origins, 1));
    const gram = new Gram(centred, [...origins.keys()], members.filter((member) => member.switch).length);
    let minimiser: Minimiser | undefined;
    for (let fit = 0; fit <= FITS && gram.hasFullRank; fit++) {
      const diagonal = new Float64Array(members.length);
      const found = gram.diagonal(minimiser?.lagrangian.pieces.x);
      if (!found) return undefined;
      diagonal.set(found);
      const lagrangian = new Lagrangian(shape, gram, diagonal, formulation.problem.integer);
      minimiser = new Minimiser(lagrangian, root.bounds, minimiser);
      // The remainder must be definite, or its gradients would not be tangents.
      const isSound = (fit < FITS || gram.factor(diagonal, 3)) && minimiser.solve(root.bounds, Infinity) === 'solved';
      spend(lagrangian.pieces.work);
      lagrangian.pieces.work = 0;
      if (isSound) continue;
      minimiser = undefined;
      break;
    }
    spend(gram.work);
    return minimiser;
  }

  solve(bounds: Bounds, cutoff: number): Ending {
    const { lagrangian, factors } = this;
    const before = factors.slice();
    lagrangian.moveTo(bounds);
    const ending = lagrangian.shape.price ? this.ascend(cutoff) : this.weigh(cutoff);
    if (ending !== 'solved') factors.set(before);
    return ending;
  }

  /** The squares grow about as the square of the objective's weight, so the secant is taken in that. */
  private weigh(cutoff: number): Ending {
    const { lagrangian, factors } = this;
    const limit = lagrangian.shape.head.constant;
    const last = factors.length - 1;
    let [low, high, previous, previousExcess] = [0, Infinity, NaN, NaN];
    for (let step = 0; step < MOST_WEIGHTS; step++) {
      const ending = this.ascend(cutoff);
      const excess = lagrangian.squares / limit - 1;
      if (ending !== 'solved' || Math.abs(excess) <= LIMIT_RESIDUAL) return ending;
      const now = factors[last] ** 2;
      [low, high] = excess > 0 ? [low, now] : [now, high];
      let next = step === 0 ? now / (1 + excess) ** 2 : now - (excess * (now - previous)) / (excess - previousExcess);
      if (!(next > low && next < high))
        next = high === Infinity ? 16 * now : low === 0 ? now / 16 : Math.sqrt(low * high);
      [previous, previousExcess] = [now, excess];
      factors[last] = Math.sqrt(Math.min(Math.max(next, now / 100), 100 * now));
    }
    return 'failed';
  }

  /** Maximises the dual function over the rows' multipliers. */
  private ascend(cutoff: number): Ending {
    const { lagrangian, factors, reach } = this;
    const { coupling, head } = lagrangian.shape;
    const enough = head.constant + factors[coupling.length] * cutoff;
    let value = this.evaluate();
    let damping = FIRST_DAMPING;
    for (let steps = 0; !Number.isNaN(value);) {
      if (value > enough + 1e-5 * Math.abs(enough)) return 'cutoff';
      const rows = [...coupling.keys()].filter((i) => factors[i] !== 0 || this.excess(i) !== 0);
      const excesses = rows.map((i) => this.excess(i));
      const worst = this.worst();
      if (worst <= RESIDUAL) return 'solved';
      const response = lagrangian.response(rows);
      const [from, reached] = [factors.slice(), value];
      for (let isBetter = false; !isBetter;) {
        if (++steps > MOST_STEPS) return 'failed';
        const damped = response.map((row, a) => row.with(a, row[a] * (1 + 1e-9) + damping * reach[rows[a]] + 1e-300));
        const step = solveBordered([...damped, Float64Array.of(...excesses, 0)]);
        rows.forEach((i, a) => {
          const factor = from[i] + (step?.[a] ?? 0);
          const { lower, upper } = coupling[i];
          factors[i] = lower === upper || factor * (from[i] || excesses[a]) > 0 ? factor : 0;
        });
        value = this.evaluate();
        // Near the end the value no longer shows a gain, but the rows still do.
        isBetter = value > reached || (value >= reached - 1e-11 * Math.abs(reached) && this.worst() < worst);
        damping = isBetter ? Math.max(LEAST_DAMPING, damping / 10) : Math.max(10 * damping, FIRST_DAMPING);
      }
    }
    return 'failed';
  }

  private evaluate(): number {
    const { factors, lagrangian } = this;
    let value = lagrangian.minimise(factors);
    lagrangian.shape.coupling.forEach(({ lower, upper }, i) => {
      if (factors[i] !== 0) value -= factors[i] * (factors[i] > 0 ? upper : lower);
    });
    lagrangian.pieces.work += 3000;
    return value;
  }

  /** How far a row is above the side that its multiplier holds it to, or with none, outside its sides. */
  private excess(i: number): number {
    const { lower, upper } = this.lagrangian.shape.coupling[i];
    const [factor, activity] = [this.factors[i], this.lagrangian.activity[i]];
    return activity - (factor > 0 ? upper : factor < 0 ? lower : Math.min(Math.max(activity, lower), upper));
  }

  private worst(): number {
    return this.units.reduce((most, unit, i) => {
      const room = 1e-4 * Math.abs(this.lagrangian.activity[i]);
      return Math.max(most, Math.abs(this.excess(i)) / (unit + room));
    }, 0);
  }
}
