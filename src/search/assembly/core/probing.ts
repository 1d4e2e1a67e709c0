// Tries each alternative of a choice at the root: drops those that fail, and keeps any bound that all the others imply.
import { F64s, I32s, Meter, unset } from '../../../simplex/assembly/memory';
import { Domain, Literals, entryAt, isAllowed, isFixed, setValue } from './domain';
import { INTEGER, Model } from './model';
import { Propagation, assume, backtrack, impose, propagate } from './propagate';

/** The sides that every alternative so far has raised, each with the least that one has raised it to. */
let common = unset<Literals>();
let held: i32 = 0;

export function createProbing(): void {
  common = Literals.empty();
}

/** Leaves the alternative's level open. */
function attempt(side: i32, value: f64): bool {
  if (!assume(side, value) || !propagate()) return false;
  if (held++ === 0) {
    common.truncate(0);
    for (let at = 0; at < Domain.length; at++) common.push(entryAt(at).side, entryAt(at).value);
  } else {
    for (let k = 0; k < common.length; k++) common.value[k] = min(common.value[k], Domain.bounds[common.side[k]]);
  }
  return true;
}

function conclude(): bool {
  if (held === 0) Domain.refuted = true;
  for (let k = 0; k < common.length && held > 0; k++) impose(common.side[k], common.value[k]);
  return !Domain.refuted && propagate();
}

/**
 * Probes a disjunction with this much work for each term. For each term that holds, `boxes` gets both sides of each of
 * the `count` variables, in the place of the term's number within the disjunction. False if nothing is left.
 */
export function probeTerms(disjunction: i32, budget: f64, count: i32, variables: I32s, boxes: F64s): bool {
  const usual = Propagation.budget;
  const first = Model.termStart[disjunction];
  const end = Model.termStart[disjunction + 1];
  held = 0;
  for (let t = first; t < end && !Domain.refuted; t++) {
    if (!isAllowed(t)) continue;
    const side = Model.termSide[t];
    Propagation.budget = budget;
    const holds = attempt(side, setValue(side));
    for (let k = 0; k < 2 * count && holds; k++) {
      boxes[2 * count * (t - first) + k] = Domain.bounds[2 * variables[k >> 1] + (k & 1)];
    }
    backtrack(0);
    Propagation.budget = usual;
    if (holds) continue;
    impose(side ^ 1, setValue(side ^ 1));
    if (!Domain.refuted) propagate();
  }
  return !Domain.refuted && conclude();
}

/** The same boxes from the root and each term's own bounds alone, in linear time. `places` has each variable's number among them. */
export function boundTerms(disjunction: i32, count: i32, variables: I32s, places: I32s, boxes: F64s): void {
  const rows = Model.conditions;
  const first = Model.termStart[disjunction];
  for (let t = first; t < Model.termStart[disjunction + 1]; t++) {
    const box = 2 * count * (t - first);
    for (let k = 0; k < 2 * count; k++) boxes[box + k] = Domain.root[2 * variables[k >> 1] + (k & 1)];
    for (let i = Model.conditionStart[t]; i < Model.conditionStart[t + 1]; i++) {
      const e = rows.start[i];
      if (rows.start[i + 1] !== e + 1 || rows.value[e] !== 1) continue;
      const place = places[rows.index[e]];
      if (place >= count || variables[place] !== rows.index[e]) continue;
      const lower = max(boxes[box + 2 * place], rows.lower[i]);
      const upper = min(-boxes[box + 2 * place + 1], rows.upper[i]);
      if (!(lower <= upper)) continue;
      boxes[box + 2 * place] = lower;
      boxes[box + 2 * place + 1] = -upper;
    }
  }
}

/** Probes the integers that have two values left, until the meter reaches `until`. */
export function probeIntegers(budget: f64, until: f64): bool {
  const usual = Propagation.budget;
  for (let j = 0; j < Model.variables && Meter.work < until && !Domain.refuted; j++) {
    if (Model.whole[j] !== INTEGER || isFixed(j) || Domain.bounds[2 * j] + Domain.bounds[2 * j + 1] < -1) continue;
    held = 0;
    Propagation.budget = budget;
    for (let side = 2 * j; side < 2 * j + 2; side++) {
      attempt(side, Domain.bounds[side] + 1);
      backtrack(0);
    }
    Propagation.budget = usual;
    conclude();
  }
  return !Domain.refuted;
}
