import { POOLED, int32s } from '../djc/pool.js';
import type { Cone } from '../djc/problem.js';
import { RowsBuilder } from '../djc/rows.js';
import type { Program } from './program.js';
import type { ConicLp } from './scaling.js';

export function isQuadratic(cone: Cone): boolean {
  return cone.type === 'quadratic' || cone.type === 'rotatedQuadratic';
}

/**
 * Appends cones as rows with `Ax − lower` in a quadratic cone, and returns where each starts and the last one ends.
 * A rotated cone `2ab ≥ ‖v‖²` is the quadratic cone of `((a + b)/√2, (a − b)/√2, v)`.
 */
function appendQuadraticCones(target: RowsBuilder, cones: readonly Cone[]): Int32Array {
  const starts = [target.count];
  for (const { type, rows } of cones) {
    for (let i = 0; i < rows.count; i++) {
      let constant = rows.constant[i];
      if (type === 'rotatedQuadratic' && i < 2) {
        const second = i === 0 ? Math.SQRT1_2 : -Math.SQRT1_2;
        target.addRow(rows, 0, Math.SQRT1_2);
        target.addRow(rows, 1, second);
        constant = Math.SQRT1_2 * rows.constant[0] + second * rows.constant[1];
      } else target.addRow(rows, i);
      target.finishRow(-constant, -constant);
    }
    starts.push(target.count);
  }
  return int32s(starts);
}

/** A program as the first-order engines take it: quadratic cones become rows, and other cones are left out. */
export function conicLp({ cost, rows, cones }: Program): ConicLp {
  if (!cones.some(isQuadratic)) return { cost, rows, coneStart: Int32Array.of(rows.count) };
  const builder = new RowsBuilder();
  for (let i = 0; i < rows.count; i++) builder.copyRow(rows, i);
  const coneStart = appendQuadraticCones(builder, cones.filter(isQuadratic));
  return { cost, rows: builder.build(POOLED), coneStart };
}

/**
 * Moves each cone's duals into the cone, which is its own dual. Only then is `y·(Ax − lower) ≥ 0`, so that the safe bound
 * may treat the cone's rows as equations.
 */
export function moveIntoDualCones(y: Float64Array | Float32Array, coneStart: Int32Array): void {
  for (let k = 0; k + 1 < coneStart.length; k++) {
    const [first, end] = [coneStart[k], coneStart[k + 1]];
    let squares = 0;
    for (let i = first + 1; i < end; i++) squares += y[i] * y[i];
    // The margin covers the rounding of the sum, and of storing the result in f32.
    y[first] = Math.max(y[first], Math.sqrt(squares) * (1 + 2e-7) + 1e-37);
    if (!(y[first] < 1e30)) y.fill(0, first, end);
  }
}
