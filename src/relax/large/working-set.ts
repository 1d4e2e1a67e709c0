import type { Estimate } from './estimate.js';
import { ASLEEP, AWAKE, MOVING } from './frame.js';
import type { Flags, Frame } from './frame.js';
import { clamp } from './linear-program.js';
import type { LinearProgram } from './linear-program.js';

/** A line that has had to be woken this often stays awake, so that the set settles. */
const MOST_WAKINGS: number = 3;

/** The root of the mean square of `factor·(now − before)`. */
function usualChange(now: Float64Array, before: Float64Array, factor: Float64Array): number {
  let squares = 0;
  for (let k = 0; k < now.length; k++) squares += ((now[k] - before[k]) * factor[k]) ** 2;
  return Math.sqrt(squares / now.length);
}

/**
 * The lines worth iterating on. A column sleeps while its reduced cost holds it on a bound by more than that cost has
 * lately changed, and likewise a slack row. What is left is quicker to pass over, and allows longer steps.
 */
export class WorkingSet implements Flags {
  readonly column: Uint8Array;
  readonly row: Uint8Array;
  private readonly columnWakings: Uint8Array;
  private readonly rowWakings: Uint8Array;
  /** The scale factors of the first frame, which has every line that can move. */
  private readonly columnFactor: Float64Array;
  private readonly rowFactor: Float64Array;
  private readonly lastReduced: Float64Array;
  private readonly lastActivity: Float64Array;

  constructor(
    private readonly program: LinearProgram,
    private readonly estimate: Estimate,
  ) {
    const { lower, upper, rows } = program;
    this.column = new Uint8Array(lower.length);
    for (let j = 0; j < lower.length; j++) this.column[j] = lower[j] < upper[j] ? MOVING : ASLEEP;
    this.row = new Uint8Array(rows.count).fill(MOVING);
    this.columnWakings = new Uint8Array(lower.length);
    this.rowWakings = new Uint8Array(rows.count);
    this.columnFactor = new Float64Array(lower.length);
    this.rowFactor = new Float64Array(rows.count);
    this.lastReduced = estimate.reduced.slice();
    this.lastActivity = estimate.activity.slice();
  }

  measureBy({ columnOf, rowOf, column, row }: Frame): void {
    for (let k = 0; k < column.length; k++) this.columnFactor[columnOf[k]] = column[k];
    for (let k = 0; k < row.length; k++) this.rowFactor[rowOf[k]] = row[k];
  }

  /** Sets the flags by the estimate, and by its change since the last call. */
  choose(): void {
    this.chooseColumns();
    this.chooseRows();
    this.lastReduced.set(this.estimate.reduced);
    this.lastActivity.set(this.estimate.activity);
  }

  /** The length of the step that the sleeping lines would take, in the norm of the primal `weight`. */
  missedMove(weight: number): number {
    const { column, row, columnFactor, rowFactor } = this;
    const { x, activity, reduced } = this.estimate;
    const { lower, upper, rows } = this.program;
    let squares = 0;
    for (let j = 0; j < x.length; j++) {
      if (column[j] !== ASLEEP || x[j] === (reduced[j] > 0 ? lower[j] : upper[j])) continue;
      const factor = columnFactor[j];
      squares += clamp((-reduced[j] * factor) / weight, (lower[j] - x[j]) / factor, (upper[j] - x[j]) / factor) ** 2;
    }
    for (let i = 0; i < rows.count; i++) {
      if (row[i] !== ASLEEP) continue;
      squares += ((clamp(activity[i], rows.lower[i], rows.upper[i]) - activity[i]) * rowFactor[i]) ** 2;
    }
    return Math.sqrt(weight * squares);
  }

  private chooseColumns(): void {
    const { column, columnWakings, columnFactor, lastReduced } = this;
    const { x, reduced } = this.estimate;
    const { lower, upper } = this.program;
    const usual = usualChange(reduced, lastReduced, columnFactor);
    for (let j = 0; j < x.length; j++) {
      if (!(lower[j] < upper[j])) continue;
      const hold = x[j] === lower[j] ? reduced[j] : x[j] === upper[j] ? -reduced[j] : -Math.abs(reduced[j]);
      if (hold < 0) {
        if (column[j] === ASLEEP) columnWakings[j]++;
        column[j] = MOVING;
      } else {
        const safe = hold * columnFactor[j] > usual && hold > Math.abs(reduced[j] - lastReduced[j]);
        column[j] = safe && columnWakings[j] < MOST_WAKINGS ? ASLEEP : AWAKE;
      }
    }
  }

  private chooseRows(): void {
    const { row, rowWakings, rowFactor, lastActivity } = this;
    const { y, activity } = this.estimate;
    const { count, lower, upper } = this.program.rows;
    const usual = usualChange(activity, lastActivity, rowFactor);
    for (let i = 0; i < count; i++) {
      const slack =
        y[i] === 0
          ? Math.min(activity[i] - lower[i], upper[i] - activity[i])
          : -Math.abs(activity[i] - (y[i] > 0 ? lower[i] : upper[i]));
      if (slack < 0) {
        if (row[i] === ASLEEP) rowWakings[i]++;
        row[i] = MOVING;
      } else {
        const safe = slack * rowFactor[i] > usual && slack > Math.abs(activity[i] - lastActivity[i]);
        row[i] = safe && rowWakings[i] < MOST_WAKINGS ? ASLEEP : AWAKE;
      }
    }
  }
}
