// Which splits a dive takes first, and which way.
import { List, list, scatter, sortBy, unset } from '../../../simplex/assembly/memory';
import { Model } from '../core/model';
import { Point, violationOf } from '../core/point';
import { estimateChildren } from '../tree/branching';
import { Children, Splits, listChildren } from '../tree/splits';

export enum Rule {
  Nearest,
  /** Toward later terms and higher integers, which mostly means "on". */
  Upward,
  /** Toward the best solution. */
  Guided,
  Cheapest,
}

let key = unset<List<f64>>();
let least: f64 = 0;

export function createDiving(): void {
  key = list<f64>();
}

function keepsBest(choice: i32, k: i32): bool {
  const side = Children.side[k];
  if (choice >= Model.disjunctions) return (side & 1 ? -1 : 1) * Point.best[side >> 1] >= Children.value[k];
  for (let t = Model.termStart[choice]; t < Model.termStart[choice + 1]; t++) {
    const inChild = side >= 0 ? Model.termSide[t] === side : t < ~side || t >= ~side + <i32>Children.value[k];
    if (inChild && violationOf(t, Point.best) < 1e-9) return true;
  }
  return false;
}

/** Lists a choice's children, and returns the one that the rule prefers, or −1 if it has none. */
export function preferredChild(choice: i32, rule: Rule): i32 {
  const count = listChildren(choice);
  let best = count > 0 ? 0 : -1;
  least = Infinity;
  if (rule === Rule.Cheapest) estimateChildren();
  for (let k = 0; k < count; k++) {
    let own = Children.distance[k];
    if (rule === Rule.Upward && k < count - 1) own += 1;
    else if (rule === Rule.Guided && Point.hasBest && !keepsBest(choice, k)) own += 1;
    else if (rule === Rule.Cheapest) own *= (Children.gain[k] + 1e-12) / (Children.gain[(k + 1) % count] + 1e-12);
    if (!(own < least)) continue;
    least = own;
    best = k;
  }
  return best;
}

/** Puts the surest splits first. */
export function rankSplits(rule: Rule, seed: i32): void {
  const choices = Splits.choices;
  while (key.length < Model.disjunctions + Model.variables) key.push(0);
  for (let k = 0; k < choices.length; k++) {
    preferredChild(choices[k], rule);
    key[choices[k]] = least * (1 + 0.2 * scatter(seed + choices[k]));
  }
  sortBy(choices.data, choices.length, key.data);
}
