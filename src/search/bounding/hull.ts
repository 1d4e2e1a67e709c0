import { float64s, int32s } from '../../djc/pool.js';
import type { Cone } from '../../djc/problem.js';
import type { Rows } from '../../djc/rows.js';
import type { Hull } from '../../relax/hull.js';
import { isQuadratic } from '../../relax/quadratic-cones.js';
import type { Core } from '../core/core.js';
import type { Kernel } from '../kernel.js';

/** The fields of a record of the kernel's that are 4 bytes each. */
export function fieldsAt({ ints }: Kernel, address: number, count: number): Int32Array {
  return ints.subarray(address >> 2, (address >> 2) + count);
}

export function doublesAt({ doubles }: Kernel, address: number, count: number): Float64Array {
  return float64s(doubles.subarray(address >> 3, (address >> 3) + count));
}

export function rowsAt(kernel: Kernel, address: number): Rows {
  const [count, starts, index, value, lower, upper] = fieldsAt(kernel, address, 6);
  const start = int32s(fieldsAt(kernel, starts, count + 1));
  return {
    count,
    start,
    index: int32s(fieldsAt(kernel, index, start[count])),
    value: doublesAt(kernel, value, start[count]),
    lower: doublesAt(kernel, lower, count),
    upper: doublesAt(kernel, upper, count),
  };
}

function translateCone(kernel: Kernel, cone: Cone): Cone {
  const translated = rowsAt(kernel, kernel.calls.translateExpressions(kernel.putRows(cone.rows)));
  const { count, start, index, value, lower: constant, upper: errors } = translated;
  const error = errors.reduce((sum, each) => sum + each, 0);
  // Raising the entries that bound the others widens a quadratic cone.
  if (isQuadratic(cone)) for (let i = cone.type === 'quadratic' ? 0 : 1; i >= 0; i--) constant[i] += 2 * error;
  return { ...cone, rows: { count, start, index, value, constant } };
}

/** Has the kernel build the hull of a root that has just been probed, and copies it out. `margins` get no copies. */
export function buildHull({ kernel, calls, model }: Core, margins: readonly number[] = []): Hull {
  const uses = int32s(model.cost.length);
  for (const { rows } of model.cones) for (let e = 0; e < rows.index.length; e++) uses[rows.index[e]]++;
  const built = calls.buildHull(model.constraints.count, kernel.putInts(uses), margins.length, kernel.putInts(margins));
  const [columns, cost, lower, upper, rows] = fieldsAt(kernel, built + 8, 5);
  const program = {
    cost: doublesAt(kernel, cost, columns),
    lower: doublesAt(kernel, lower, columns),
    upper: doublesAt(kernel, upper, columns),
    rows: rowsAt(kernel, rows),
    cones: model.cones.map((cone) => translateCone(kernel, cone)),
  };
  return { program, offset: kernel.doubles[built >> 3] };
}
