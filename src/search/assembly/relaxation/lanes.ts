// Nodes for the first-order engines: their boxes out, and their proposals in and verified.
import { F32s, F64s, Meter, greater, lesser, unset } from '../../../simplex/assembly/memory';
import { Matrix } from '../../../simplex/assembly/sparse';
import { learn } from '../core/analysis';
import { Model, Rows } from '../core/model';
import { Bound, Verdict } from './bound';
import { Columns, readBox, readPoint, setColumn } from './columns';
import { Proof, addToProof, beginProof, endProof, failByProof } from './proof';

const INFINITE: f64 = 1e30;
/** A value that propagation has fixed is rounded too, so a ray must show this many times its own margin. */
const CLEAR_RAY: f64 = 100;

/** The engine's LP, unscaled. Its last rows are those of quadratic cones, whose duals the host has moved into them. */
let rows = unset<Rows>();
let matrix = unset<Matrix>();
/** `x = columnScale·x̃` and `y = rowScale·ỹ`. */
let columnScale = unset<F64s>();
let rowScale = unset<F64s>();

export function defineLanes(given: Rows, columnFactors: F64s, rowFactors: F64s): void {
  rows = given;
  columnScale = columnFactors;
  rowScale = rowFactors;
  matrix = Matrix.empty();
  matrix.start.data = rows.start;
  matrix.index.data = rows.index;
  matrix.value.data = rows.value;
}

/** At least the greatest objective over the box. */
function dearest(): f64 {
  let sum = Columns.offset;
  let size = abs(sum);
  for (let j = 0; j < Columns.count; j++) {
    const cost = Columns.cost[j];
    if (cost === 0) continue;
    const term = cost * (cost > 0 ? Columns.upper[j] : Columns.lower[j]);
    sum += term;
    size += abs(term);
  }
  return sum + 1e-9 * size;
}

/** Writes the node's scaled lower bounds and then its upper ones, and returns the greatest objective within them. */
export function writeLane(box: F32s): f64 {
  readBox();
  for (let j = 0; j < Columns.count; j++) {
    box[j] = <f32>greater(-INFINITE, lesser(INFINITE, Columns.lower[j] / columnScale[j]));
    box[Columns.count + j] = <f32>greater(-INFINITE, lesser(INFINITE, Columns.upper[j] / columnScale[j]));
  }
  Meter.work += 6 * Columns.count;
  return dearest();
}

/** Verifies an engine's proposal for the present node, whatever is in it. */
export function takeProposal(x: F32s, y: F32s): Verdict {
  readBox();
  beginProof(true);
  for (let i = 0; i < rows.count; i++) {
    if (y[i] !== 0) addToProof(matrix, i, <f64>y[i] * rowScale[i], rows.lower[i], rows.upper[i]);
  }
  let limit = Model.cutoff;
  if (endProof(0) < limit && Proof.bound > dearest()) {
    // The duals outweigh every cost, so without the costs they are a ray.
    beginProof(false);
    for (let i = 0; i < rows.count; i++) {
      if (y[i] !== 0) addToProof(matrix, i, <f64>y[i] * rowScale[i], rows.lower[i], rows.upper[i]);
    }
    if (!(endProof(0) > CLEAR_RAY * Proof.margin)) return Verdict.Failed;
    limit = 0;
  }
  if (Proof.bound >= limit) {
    failByProof(limit);
    learn();
    return Verdict.Closed;
  }
  for (let j = 0; j < Columns.count; j++) setColumn(j, <f64>x[j] * columnScale[j]);
  Bound.objective = readPoint();
  return Verdict.Open;
}

/** Takes a solution that the host has found in some other way. It comes with no proof. */
export function takeColumns(x: F64s): void {
  readBox();
  for (let j = 0; j < Columns.count; j++) setColumn(j, x[j]);
  Bound.objective = readPoint();
  Proof.bound = -Infinity;
}
