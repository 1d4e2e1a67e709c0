// What the drivers do to the domain: each step ends consistent, or has learned from its conflict and gone back.
import { learn } from './analysis';
import { Domain, Kind, chosenTerm, entryAt, fail, isAllowed, isFixed, setValue, storedReason } from './domain';
import { INTEGER, Model } from './model';
import { assume, propagate } from './propagate';

export function settle(): bool {
  if (Domain.refuted) return false;
  if (propagate()) return true;
  learn();
  return false;
}

/** Assumes a bound, or with a negative `side` excludes `value` terms from the term `~side` on. */
export function branch(side: i32, value: f64): bool {
  if (side >= 0) return assume(side, value) && settle();
  for (let term = ~side, end = term + <i32>value; term < end; term++) {
    const excluded = Model.termSide[term] ^ 1;
    if (isAllowed(term) && !(assume(excluded, setValue(excluded)) && settle())) return false;
  }
  return true;
}

/** Rules out the present decisions together, for a part that has been searched by other means. */
export function closeHere(): void {
  const first = Domain.stored.length;
  for (let at = 0; at < Domain.length; at++) {
    if (entryAt(at).reason === Kind.Decision) Domain.stored.push(entryAt(at).side, entryAt(at).value);
  }
  fail(storedReason(first));
  learn();
}

/** How many disjunctions and integers are not yet decided. */
export function openChoices(): i32 {
  let count = 0;
  for (let d = 0; d < Model.disjunctions; d++) count += <i32>(chosenTerm(d) < 0);
  for (let j = 0; j < Model.variables; j++) count += <i32>(Model.whole[j] === INTEGER && !isFixed(j));
  return count;
}
