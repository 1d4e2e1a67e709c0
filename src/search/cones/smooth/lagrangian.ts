// A node's perspective relaxation with its rows priced into the objective. What is left of each switch λ is
// `φ(x) = min d·x²/λ + μ·λ`, where μ is the price of being on. Members are measured from their origins.
import { type Bounds, isSet } from '../../../relax/formulation.js';
import { type Triangle, addMultiple, dot } from '../dense.js';
import type { Gram } from '../diagonal.js';
import { ENDS, Pieces } from './pieces.js';
import type { Shape } from './shape.js';

const OPEN: number = 0;
const ON: number = 1;
const OFF: number = 2;

const clamp = (value: number, lower: number, upper: number): number => Math.min(Math.max(value, lower), upper);

export class Lagrangian {
  readonly pieces: Pieces;
  /** The squares are at least `xᵀRx + linear·x + constant + Σ dⱼxⱼ²/λⱼ`. */
  readonly linear: Float64Array;
  readonly constant: number;
  /** Each member's λ, and its range when it is on. */
  readonly on: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** By row, and last for the objective: its value at the minimum. */
  readonly activity: Float64Array;
  /** The squares at the minimum. */
  squares: number = 0;
  private readonly state: Uint8Array;
  /** By row, and last for the objective: its entries for each x and each λ, and its value where all of those are 0. */
  private readonly byX: Float64Array[];
  private readonly byOn: Float64Array[];
  private readonly base: Float64Array;
  /** By the same: its entry for each variable of the model. */
  private readonly entries: Float64Array[];
  /** What each x and each λ costs. */
  private readonly prices: Float64Array;
  private readonly charges: Float64Array;
  private readonly scratch: Float64Array[];

  /** `diagonal` must leave the matrix definite. */
  constructor(
    readonly shape: Shape,
    readonly gram: Gram,
    readonly diagonal: Float64Array,
    private readonly integer: Uint8Array,
  ) {
    const { members, coupling, objective } = shape;
    const size = members.length;
    const vector = (): Float64Array => new Float64Array(size);
    const lessened = (k: number): number => gram.at(k, k) * (1 - 2 * gram.margin);
    const hessian = members.map((_, i) =>
      vector().map((__, j) => 2 * (i === j ? lessened(i) - diagonal[i] : gram.at(i, j))),
    );
    this.pieces = new Pieces(hessian, diagonal);
    this.linear = vector().map((_, k) => 2 * gram.at(size, k));
    this.constant = lessened(size);
    [this.on, this.lower, this.upper, this.prices, this.charges] = [vector(), vector(), vector(), vector(), vector()];
    this.state = new Uint8Array(size);
    this.entries = [...coupling, objective].map(({ index, value }) => {
      const dense = new Float64Array(integer.length);
      index.forEach((j, e) => (dense[j] += value[e]));
      return dense;
    });
    this.byX = this.entries.map((dense) => vector().map((_, k) => dense[members[k].variable]));
    this.byOn = this.entries.map(vector);
    this.scratch = this.entries.map(vector);
    this.base = new Float64Array(this.entries.length);
    this.activity = new Float64Array(this.entries.length);
  }

  /** Takes in a node. Like the LP, it ignores what has been deduced for continuous variables. */
  moveTo(bounds: Bounds): void {
    const { shape, entries, byOn, base, pieces } = this;
    const { members, coupling, objective } = shape;
    for (let i = 0; i < base.length; i++) base[i] = (coupling[i] ?? objective).constant;
    for (let k = 0; k < members.length; k++) {
      const { variable, origin, lower, upper, switch: own } = members[k];
      this.lower[k] = this.within(bounds, variable, lower) - origin;
      this.upper[k] = Math.max(this.lower[k], this.within(bounds, variable, upper) - origin);
      this.state[k] = !own || isSet(bounds, own.side ^ 1) ? ON : isSet(bounds, own.side) ? OFF : OPEN;
      for (let i = 0; i < base.length; i++) {
        base[i] += entries[i][variable] * origin;
        byOn[i][k] = 0;
      }
      for (const follower of own?.followers ?? []) {
        const off = this.within(bounds, follower.variable, follower.off);
        const on = this.within(bounds, follower.variable, follower.on);
        for (let i = 0; i < base.length; i++) {
          base[i] += entries[i][follower.variable] * off;
          byOn[i][k] += entries[i][follower.variable] * (on - off);
        }
      }
    }
    pieces.refresh();
    this.prices.fill(0);
    pieces.work += 10 * members.length * (2 + base.length);
  }

  /** Minimises the squares plus each row and the objective times its factor. Returns that least value, or NaN. */
  minimise(factors: Float64Array): number {
    const { pieces, prices, charges, byX, byOn, linear, diagonal, on, activity } = this;
    const { x, gradient } = pieces;
    const size = x.length;
    addMultiple(gradient, prices, -1, size);
    prices.set(linear);
    charges.fill(0);
    for (let i = 0; i < factors.length; i++) {
      addMultiple(prices, byX[i], factors[i], size);
      addMultiple(charges, byOn[i], factors[i], size);
    }
    addMultiple(gradient, prices, 1, size);
    for (let k = 0; k < size; k++) this.setPieces(k);
    if (!pieces.solve()) return NaN;

    let squares = this.constant;
    for (let k = 0; k < size; k++) {
      on[k] = this.onAt(k);
      if (x[k] !== 0)
        squares += x[k] * ((gradient[k] - prices[k]) / 2 + linear[k] + (on[k] > 0 ? (diagonal[k] * x[k]) / on[k] : 0));
    }
    for (let i = 0; i < factors.length; i++) activity[i] = this.base[i] + dot(byX[i], x, size) + dot(byOn[i], on, size);
    pieces.work += size * (40 + 5 * factors.length);
    return (this.squares = squares) + dot(factors, activity, factors.length);
  }

  /** How fast the activities of some rows fall as their factors rise. */
  response(rows: readonly number[]): Triangle {
    const { pieces, byX, byOn, scratch, on, charges } = this;
    const { x, free, place } = pieces;
    const solved = scratch[rows.length];
    const ratios = free.map((k) => (place[k] === 3 || place[k] === 5 ? this.ratio(k, place[k] === 5) : Infinity));
    return rows.map((i, a) => {
      for (let f = 0; f < free.length; f++) scratch[a][f] = byX[i][free[f]] + byOn[i][free[f]] / ratios[f];
      pieces.divide(scratch[a], solved);
      const row = new Float64Array(a + 1).map((_, b) => dot(solved, scratch[b], free.length));
      for (let f = 0; f < free.length; f++) {
        const k = free[f];
        // Within its range the ratio is √(μ/d), so λ falls with μ even where x stays.
        if (byOn[i][k] === 0 || !(ratios[f] > this.lower[k] && ratios[f] < this.upper[k]) || x[k] === 0) continue;
        for (let b = 0; b <= a; b++) row[b] += (byOn[i][k] * byOn[rows[b]][k] * on[k]) / (2 * charges[k]);
      }
      return row;
    });
  }

  /** The most that a row's activity would fall for each unit of its factor, were the squares separate. */
  reach(row: number, typical: number): number {
    const { byX, byOn, gram } = this;
    return byX[row].reduce((sum, a, k) => sum + (a * a + (byOn[row][k] / typical) ** 2) / (2 * gram.at(k, k)), 0);
  }

  /** Writes the minimum over the model's variables. */
  write(point: Float64Array, bounds: Bounds): void {
    const { on, pieces } = this;
    this.shape.members.forEach(({ variable, origin, switch: own }, k) => {
      point[variable] = origin + pieces.x[k];
      for (const { variable: j, on: high, off: low } of own?.followers ?? [])
        point[j] = on[k] * this.within(bounds, j, high) + (1 - on[k]) * this.within(bounds, j, low);
    });
  }

  /** The value that a member would best have, were it on. The tangent of its perspective is taken there. */
  bestOn(k: number): number {
    return this.diagonal[k] > 0
      ? clamp(-this.pieces.gradient[k] / (2 * this.diagonal[k]), this.lower[k], this.upper[k])
      : 0;
  }

  private within(bounds: Bounds, j: number, value: number): number {
    return this.integer[j] ? clamp(value, bounds[2 * j], 0 - bounds[2 * j + 1]) : value;
  }

  /** Whether being on costs nothing, and holds no x away from 0. */
  private isOn(k: number): boolean {
    return (
      this.state[k] === ON ||
      (this.state[k] === OPEN && this.charges[k] <= 0 && this.lower[k] <= 0 && this.upper[k] >= 0)
    );
  }

  /** The `x/λ` of an open member that is partly on, upward or downward. */
  private ratio(k: number, rises: boolean): number {
    return this.pieces.ends[ENDS * k + (rises ? 3 : 1)];
  }

  private onAt(k: number): number {
    const x = this.pieces.x[k];
    if (this.isOn(k)) return this.state[k] === OPEN && x === 0 && this.charges[k] === 0 ? 0 : 1;
    return x === 0 ? 0 : clamp(x / this.ratio(k, x > 0), 0, 1);
  }

  private setPieces(k: number): void {
    const { ends, slopes } = this.pieces;
    const [lower, upper, d, charge] = [this.lower[k], this.upper[k], this.diagonal[k], this.charges[k]];
    const at = ENDS * k;
    if (this.state[k] === OFF) ends.fill(0, at, at + ENDS);
    else if (this.isOn(k)) {
      ends[at] = lower;
      ends[at + 1] = ends[at + 2] = ends[at + 3] = clamp(0, lower, upper);
      ends[at + 4] = upper;
    } else {
      const ratio = Math.sqrt(Math.max(0, charge) / d);
      const down = lower < 0 ? clamp(-ratio, lower, upper) : 0;
      const up = upper > 0 ? clamp(ratio, lower, upper) : 0;
      ends[at] = Math.min(lower, 0);
      ends[at + 1] = down;
      ends[at + 2] = 0;
      ends[at + 3] = up;
      ends[at + 4] = Math.max(upper, 0);
      slopes[2 * k] = d * down + charge / down;
      slopes[2 * k + 1] = d * up + charge / up;
    }
  }
}
