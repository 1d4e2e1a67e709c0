import { Sum } from '../djc/sum.js';
import { Range } from './edit.js';
import type { Edit } from './edit.js';

const range: Range = new Range();

/** Shrinks an integer's coefficient where a step from its bound leaves a one-sided row idle (Savelsbergh 1994). */
export function tightenCoefficients(edit: Edit): void {
  const { constraints, lower, upper } = edit;
  const { start, index, value } = constraints;
  const { integer } = edit.model;
  if (!integer.includes(1)) return;
  for (let i = 0; i < constraints.count; i++) {
    if (constraints.dropped[i] || constraints.lower[i] > -Infinity === constraints.upper[i] < Infinity) continue;
    const sign = constraints.upper[i] < Infinity ? 1 : -1;
    const sides = sign > 0 ? constraints.upper : constraints.lower;
    range.measure(constraints, i, lower, upper);
    let excess = sign * ((sign > 0 ? range.most : range.least) - sides[i]);
    const error = sign > 0 ? range.mostError : range.leastError;
    // The new row is checked in its old form, so its rounding must stay far inside the tolerance.
    if (!(excess > 1e3 * edit.tolerance && error < 0.1 * edit.tolerance)) continue;
    if (!Number.isInteger(excess)) excess += error;
    for (let e = start[i]; e < start[i + 1]; e++) {
      if (!integer[index[e]] || Math.abs(value[e]) <= 1.001 * excess) continue;
      const shrunk = Math.sign(value[e]) * excess;
      const at = (sign * value[e] > 0 ? upper : lower)[index[e]];
      sides[i] = new Sum().add(sides[i]).addProduct(-value[e], at).addProduct(shrunk, at).roundedToward(sign);
      value[e] = shrunk;
      edit.changed = true;
    }
  }
}
