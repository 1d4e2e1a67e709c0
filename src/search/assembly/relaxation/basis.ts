// Keeps the basis while a heuristic takes the LP elsewhere.
import { Dual } from '../../../simplex/assembly/dual';
import { F64s, Meter, U8s, unset, vec } from '../../../simplex/assembly/memory';
import { Lp } from '../../../simplex/assembly/state';
import { Pool } from './pool';

let basic = unset<U8s>();
let values = unset<F64s>();
let weights = unset<F64s>();
let size: i32 = 0;

export function createBasis(): void {
  basic = vec<u8>(Lp.columns + Lp.mostRows);
  values = vec<f64>(Lp.columns + Lp.mostRows);
  weights = vec<f64>(Lp.columns + Lp.mostRows);
}

export function keepBasis(): void {
  size = Lp.columns + Lp.rows;
  for (let variable = 0; variable < size; variable++) basic[variable] = <u8>(Lp.place[variable] >= 0);
  values.copy(Lp.value, size);
  weights.copy(Lp.weight, size);
  Pool.frozen = true;
}

/** Rows that have joined since are slack in it. */
export function restoreBasis(): void {
  Lp.value.copy(values, size);
  Lp.weight.copy(weights, size);
  for (let variable = 0, place = 0; variable < Lp.columns + Lp.rows; variable++) {
    if (variable >= size) Lp.weight[variable] = 1;
    if (variable >= size || basic[variable]) Lp.basic[(Lp.place[variable] = place++)] = variable;
    else Lp.place[variable] = -1;
  }
  Pool.frozen = Dual.factored = false;
  Dual.stale = true;
  Meter.work += 4 * size;
}
