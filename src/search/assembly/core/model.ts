// The formulation, as the host has copied it in. Side 2v stands for the value of v, and side 2v + 1 for its negative.
import { F64s, I32s, U8s, record, unset } from '../../../simplex/assembly/memory';

/** Rows that the host has copied in. Expressions have their constants in `lower`. */
@unmanaged
export class Rows {
  count: i32;
  start: I32s;
  index: I32s;
  value: F64s;
  lower: F64s;
  upper: F64s;

  dot(row: i32, x: F64s): f64 {
    let sum: f64 = 0;
    for (let e = this.start[row], end = this.start[row + 1]; e < end; e++) sum += this.value[e] * x[this.index[e]];
    return sum;
  }
}

export function defineRows(count: i32, start: I32s, index: I32s, value: F64s, lower: F64s, upper: F64s): Rows {
  const rows = record<Rows>();
  rows.count = count;
  rows.start = start;
  rows.index = index;
  rows.value = value;
  rows.lower = lower;
  rows.upper = upper;
  return rows;
}

/** What `Model.whole` holds for a variable that must be whole, and not merely may be taken so. */
export const INTEGER: u8 = 2;

export class Model {
  static variables: i32 = 0;
  /** Variables and switches. One more follows them, which is always 0. */
  static size: i32 = 0;
  static whole: U8s = unset<U8s>();
  static cost: F64s = unset<F64s>();
  static offset: f64 = 0;
  static constraints: Rows = unset<Rows>();
  static disjunctions: i32 = 0;
  static termStart: I32s = unset<I32s>();
  static termSide: I32s = unset<I32s>();
  static conditionStart: I32s = unset<I32s>();
  static conditions: Rows = unset<Rows>();
  /** A row fails only when it is missed by this much, times its largest coefficient if that is below 1. */
  static tolerance: f64 = 0;
  /** Only solutions below this are sought. */
  static cutoff: f64 = Infinity;
}
