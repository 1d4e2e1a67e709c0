// Scale factors for the simplex method, all powers of two so that scaling rounds nothing.
import { greater, lesser, vec } from '../../../simplex/assembly/memory';
import { Lp } from '../../../simplex/assembly/state';
import { Model, Rows } from '../core/model';
import { Columns } from './columns';

const PASSES: i32 = 2;
/** Bounds and sides are brought near this size if they are typically beyond it by the next factor, either way. */
const TYPICAL_VALUE: f64 = 10;
const LEEWAY: f64 = 100;

export function powerOfTwo(value: f64): f64 {
  const own = value > 1e-150 && value < 1e150 ? value : 1;
  return reinterpret<f64>(reinterpret<u64>(own * Math.SQRT2) & 0x7ff0000000000000);
}

/** The factor that brings a row's largest scaled entry near 1. */
export function rowFactor(largest: f64): f64 {
  return powerOfTwo(1 / largest);
}

let logSum: f64 = 0;
let logCount: f64 = 0;

function noteSize(value: f64): void {
  if (value === 0 || abs(value) > 1e19) return;
  logSum += <f64>(<i32>(reinterpret<u64>(abs(value)) >> 52) - 1023);
  logCount++;
}

function takeMean(): f64 {
  const exponent = logCount > 0 ? <i64>nearest(logSum / logCount) : 0;
  logSum = logCount = 0;
  return reinterpret<f64>((exponent + 1023) << 52);
}

/** Sets the columns' factors by geometric means, and gives the simplex method its costs. */
export function scaleColumns(rows: Rows): void {
  const count = Columns.count;
  const scale = Columns.scale.fill(1, count);
  const least = vec<f64>(count);
  const most = vec<f64>(count);
  for (let pass = 0; pass < PASSES; pass++) {
    least.fill(Infinity, count);
    most.fill(0, count);
    for (let i = 0; i < rows.count; i++) {
      let low: f64 = Infinity;
      let high: f64 = 0;
      for (let e = rows.start[i]; e < rows.start[i + 1]; e++) {
        low = lesser(low, abs(rows.value[e]) * scale[rows.index[e]]);
        high = greater(high, abs(rows.value[e]) * scale[rows.index[e]]);
      }
      const factor = 1 / sqrt(greater(low, 1e-6 * high) * high);
      for (let e = rows.start[i]; e < rows.start[i + 1]; e++) {
        const j = rows.index[e];
        least[j] = lesser(least[j], abs(rows.value[e]) * factor);
        most[j] = greater(most[j], abs(rows.value[e]) * factor);
      }
    }
    for (let j = 0; j < count; j++)
      if (most[j] > 0) scale[j] = powerOfTwo(1 / sqrt(greater(least[j], 1e-6 * most[j]) * most[j]));
  }

  logSum = logCount = 0;
  for (let j = 0; j < count; j++) {
    if (most[j] > 0 && Columns.widestUpper[j] < 1e6 * scale[j] + 1e6) noteSize(Columns.widestUpper[j] / scale[j]);
  }
  for (let i = 0; i < rows.count; i++) {
    let high: f64 = 0;
    for (let e = rows.start[i]; e < rows.start[i + 1]; e++)
      high = greater(high, abs(rows.value[e]) * scale[rows.index[e]]);
    const side = (rows.lower[i] > -Infinity ? rows.lower[i] : rows.upper[i]) / high;
    if (abs(side) > 1e-3 * Model.tolerance) noteSize(side);
  }
  const excess = takeMean() / TYPICAL_VALUE;
  const common = excess > LEEWAY || excess < 1 / LEEWAY ? powerOfTwo(excess) : 1;
  for (let j = 0; j < count; j++) noteSize(Columns.cost[j] * (scale[j] *= common));
  let largest: f64 = 0;
  for (let j = 0; j < count; j++) largest = greater(largest, abs(Columns.cost[j]) * scale[j]);
  Columns.objectiveScale = powerOfTwo(greater(takeMean(), 1e-4 * largest));
  for (let j = 0; j < count; j++) {
    Lp.givenCost[j] = (Columns.cost[j] * scale[j]) / Columns.objectiveScale;
    Lp.width[j] = greater(1, (Columns.widestUpper[j] - Columns.widestLower[j]) / scale[j] / 100);
  }
}
