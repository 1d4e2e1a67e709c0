// How often each choice has lately been part of a conflict. A choice is a disjunction, or after those a variable.
import { F64s, I32s, List, list, unset, vec } from '../../../simplex/assembly/memory';
import { Model } from './model';

/** Each conflict counts this much more than the one before. */
const GROWTH: f64 = 1.04;

export class Activity {
  static of: F64s = unset<F64s>();
  /** The choices with any activity. */
  static active: List<i32> = unset<List<i32>>();
  /** What the next conflict adds. */
  static bump: f64 = 1;
}

let choiceOf = unset<I32s>();

export function createActivity(): void {
  Activity.of = vec<f64>(Model.disjunctions + Model.variables);
  Activity.active = list<i32>();
  Activity.bump = 1;
  choiceOf = vec<i32>(Model.size + 1).fill(-1, Model.size + 1);
  for (let j = 0; j < Model.variables; j++) if (Model.whole[j] > 1) choiceOf[j] = Model.disjunctions + j;
  for (let d = 0; d < Model.disjunctions; d++) {
    for (let t = Model.termStart[d]; t < Model.termStart[d + 1]; t++) choiceOf[Model.termSide[t] >> 1] = d;
  }
}

export function bump(side: i32): void {
  const choice = choiceOf[side >> 1];
  if (choice < 0) return;
  if (Activity.of[choice] === 0) Activity.active.push(choice);
  Activity.of[choice] += Activity.bump;
}

export function decay(): void {
  if ((Activity.bump *= GROWTH) < 1e100) return;
  const active = Activity.active;
  let kept = 0;
  for (let k = 0; k < active.length; k++) {
    Activity.of[active[k]] /= Activity.bump;
    if (Activity.of[active[k]] > 0) active[kept++] = active[k];
  }
  active.length = kept;
  Activity.bump = 1;
}
