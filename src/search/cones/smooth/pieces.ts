// Minimises `xᵀRx + q·x + Σ φⱼ(xⱼ)` for a definite R, by a primal active-set method that starts from its last solution.
// Each φ is convex in four pieces: `d·x²` plus a constant on the outer two, and linear on the inner two.
import { addMultiple, dot } from '../dense.js';

/** Breakpoints for each variable. */
export const ENDS: number = 5;
/** A slope below this share of its own terms is rounding. */
const FLAT: number = 1e-11;
/** The inverse is built afresh after this many updates. */
const MOST_UPDATES: number = 3000;

export class Pieces {
  readonly x: Float64Array;
  /** `2Rx + q`. */
  readonly gradient: Float64Array;
  /** The caller sets these: ascending breakpoints, and by variable the slopes of pieces 1 and 2. */
  readonly ends: Float64Array;
  readonly slopes: Float64Array;
  /** By variable: `2k` at breakpoint k, and `2k + 1` within piece k, where it is free. */
  readonly place: Uint8Array;
  readonly free: number[] = [];
  work: number = 0;
  /** Of the Hessian, by position among the free variables. */
  private readonly inverse: Float64Array[];
  private readonly right: Float64Array;
  private readonly step: Float64Array;
  private updates: number = 0;

  /** `hessian` is 2R. */
  constructor(
    readonly hessian: readonly Float64Array[],
    private readonly diagonal: Float64Array,
  ) {
    const size = hessian.length;
    const vector = (): Float64Array => new Float64Array(size);
    [this.x, this.gradient, this.right, this.step] = [vector(), vector(), vector(), vector()];
    this.ends = new Float64Array(ENDS * size);
    this.slopes = new Float64Array(2 * size);
    this.place = new Uint8Array(size).fill(4);
    this.inverse = hessian.map(vector);
  }

  /** Sets `gradient` to 2Rx, free of the rounding that its updates have left. The caller adds q. */
  refresh(): void {
    const { x, gradient, hessian } = this;
    gradient.fill(0);
    for (let j = 0; j < x.length; j++) if (x[j] !== 0) addMultiple(gradient, hessian[j], x[j], x.length);
    this.work += x.length * (this.free.length + 10);
  }

  /** False if it has not converged. */
  solve(): boolean {
    this.follow();
    for (let steps = 20 * this.x.length + 50; steps > 0; steps--) {
      if (this.descend() && !this.release()) return true;
    }
    this.updates = MOST_UPDATES;
    return false;
  }

  /** `target = H⁻¹·source`, both by position among the free variables. */
  divide(source: Float64Array, target: Float64Array): void {
    const count = this.free.length;
    for (let k = 0; k < count; k++) target[k] = dot(this.inverse[k], source, count);
    this.work += count * count;
  }

  private slope(j: number, piece: number): number {
    return piece === 0 || piece === 3 ? 2 * this.diagonal[j] * this.x[j] : this.slopes[2 * j + piece - 1];
  }

  private curvature(j: number, piece: number): number {
    return piece === 0 || piece === 3 ? 2 * this.diagonal[j] : 0;
  }

  private moveTo(j: number, value: number): void {
    const { x } = this;
    if (value !== x[j]) addMultiple(this.gradient, this.hessian[j], value - x[j], x.length);
    x[j] = value;
  }

  /** Takes in the breakpoints as they are now. */
  private follow(): void {
    const { x, ends, place, free } = this;
    const isStale = this.updates >= MOST_UPDATES;
    if (isStale) this.updates = free.length = 0;
    for (let j = 0; j < x.length; j++) {
      const first = ENDS * j;
      let now = place[j];
      if (now & 1 || Math.abs(ends[first + (now >> 1)]) === Infinity) {
        let k = 0;
        while (k < ENDS && ends[first + k] < x[j]) k++;
        now = k === ENDS ? 2 * k - 2 : k === 0 || ends[first + k] === x[j] ? 2 * k : 2 * k - 1;
      }
      if (isStale && place[j] & 1) place[j] = 0;
      this.setPlace(j, now);
    }
    this.work += 10 * x.length;
  }

  private setPlace(j: number, now: number): void {
    const { place, free } = this;
    const before = place[j];
    place[j] = now;
    if (!(now & 1)) this.moveTo(j, this.ends[ENDS * j + (now >> 1)]);
    if (before & 1 && now & 1) this.bend(free.indexOf(j), this.curvature(j, now >> 1) - this.curvature(j, before >> 1));
    else if (before & 1) this.remove(free.indexOf(j));
    else if (now & 1) this.add(j);
  }

  /** `inverse += factor·step·stepᵀ`. */
  private update(factor: number): void {
    const { inverse, step } = this;
    const count = this.free.length;
    for (let k = 0; k < count; k++) addMultiple(inverse[k], step, factor * step[k], count);
    this.work += count * count;
    this.updates++;
  }

  private bend(at: number, change: number): void {
    if (change === 0) return;
    this.step.set(this.inverse[at]);
    this.update(-change / (1 + change * this.step[at]));
  }

  private remove(at: number): void {
    const { inverse, free } = this;
    const last = free.length - 1;
    this.step.set(inverse[at]);
    this.update(-1 / this.step[at]);
    [inverse[at], inverse[last]] = [inverse[last], inverse[at]];
    for (let k = 0; k < last; k++) inverse[k][at] = inverse[k][last];
    free[at] = free[last];
    free.pop();
  }

  private add(j: number): void {
    const { inverse, free, right, step } = this;
    const row = this.hessian[j];
    const last = free.length;
    for (let k = 0; k < last; k++) right[k] = row[free[k]];
    this.divide(right, step);
    const pivot = row[j] + this.curvature(j, this.place[j] >> 1) - dot(right, step, last);
    free.push(j);
    step[last] = -1;
    for (let k = 0; k <= last; k++) inverse[k][last] = inverse[last][k] = 0;
    this.update(1 / pivot);
  }

  /** Newton's step, up to the first breakpoint. Returns whether it has reached the minimum over the free variables. */
  private descend(): boolean {
    const { x, gradient, ends, place, free, right, step } = this;
    const count = free.length;
    for (let k = 0; k < count; k++) right[k] = -gradient[free[k]] - this.slope(free[k], place[free[k]] >> 1);
    this.divide(right, step);
    let length = 1;
    let blocker = -1;
    for (let k = 0; k < count; k++) {
      const j = free[k];
      const room = (ends[ENDS * j + (place[j] >> 1) + (step[k] > 0 ? 1 : 0)] - x[j]) / step[k];
      if (step[k] === 0 || !(room < length)) continue;
      length = Math.max(room, 0);
      blocker = k;
    }
    for (let k = 0; k < count; k++) this.moveTo(free[k], x[free[k]] + length * step[k]);
    this.work += (count + 2) * (x.length + 20);
    if (blocker < 0) return true;
    const j = free[blocker];
    const rises = step[blocker] > 0;
    const end = (place[j] >> 1) + (rises ? 1 : 0);
    const next = this.pieceFrom(j, end, rises);
    // Where the slope has no jump, nothing would hold the variable at the breakpoint.
    const [behind, ahead] = [this.slope(j, place[j] >> 1), next < 0 ? NaN : this.slope(j, next)];
    const passes = length > 0 && Math.abs(ahead - behind) <= 1e-9 * Math.abs(behind);
    this.setPlace(j, passes ? 2 * next + 1 : 2 * end);
    return false;
  }

  /** The first piece that is not empty, up or down from a breakpoint; −1 if there is none. */
  private pieceFrom(j: number, end: number, rises: boolean): number {
    const { ends } = this;
    for (let piece = rises ? end : end - 1; piece >= 0 && piece < ENDS - 1; piece += rises ? 1 : -1) {
      if (ends[ENDS * j + piece] < ends[ENDS * j + piece + 1]) return piece;
    }
    return -1;
  }

  /** Frees the variable that gains most from leaving its breakpoint. False if none gains. */
  private release(): boolean {
    const { gradient, place, hessian } = this;
    let best = -1;
    let bestPiece = 0;
    let most = 0;
    let largest = 0;
    for (let j = 0; j < place.length; j++) largest = Math.max(largest, (gradient[j] * gradient[j]) / hessian[j][j]);
    for (let j = 0; j < place.length; j++) {
      for (let sign = -1; sign <= 1 && !(place[j] & 1); sign += 2) {
        const piece = this.pieceFrom(j, place[j] >> 1, sign > 0);
        const fall = piece < 0 ? 0 : -sign * (gradient[j] + this.slope(j, piece));
        if (!(fall > 0 && (fall * fall) / hessian[j][j] > most)) continue;
        most = (fall * fall) / hessian[j][j];
        best = j;
        bestPiece = piece;
      }
    }
    this.work += 15 * place.length;
    if (!(most > FLAT * FLAT * largest)) return false;
    this.setPlace(best, 2 * bestPiece + 1);
    return true;
  }
}
