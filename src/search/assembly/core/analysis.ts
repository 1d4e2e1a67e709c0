// Turns a conflict into a nogood with one literal of the deepest level (Marques-Silva and Sakallah 1999).
import { F64s, I32s, List, Meter, list, unset, vec } from '../../../simplex/assembly/memory';
import { bump, decay } from './activity';
import { Domain, Kind, Literals, entryAt } from './domain';
import { explainInequality } from './inequalities';
import { Model } from './model';
import { addNogood, explainNogood, touchNogood } from './nogoods';
import { backtrack } from './propagate';

/** How many reasons deep a literal is followed, to see whether the others imply it. */
const DEEPEST: i32 = 8;

export class Learning {
  static conflicts: f64 = 0;
  /** Longer nogoods cost more to watch than they prune. */
  static longest: i32 = 0;
  /** Of the last nogood: the level at which it first deduces something, and how many levels it spans. */
  static assertionLevel: i32 = 0;
  static glue: i32 = 0;
}

/** By side: the value that the nogood needs, and the entry that first gave it, or −1. */
let needed = unset<F64s>();
let entryOf = unset<I32s>();
/** A heap of entries, newest first. */
let heap = unset<List<i32>>();
let reasons = unset<Literals>();
let nogood = unset<Literals>();
/** By side: an entry that this analysis has found implied, or not, as `2·entry + implied`. */
let judged = unset<I32s>();
let judgedSides = unset<List<i32>>();
/** By level: the last conflict whose nogood had it. */
let levelSeen = unset<List<f64>>();

export function createAnalysis(): void {
  const sides = 2 * Model.size + 2;
  Learning.conflicts = 0;
  needed = vec<f64>(sides);
  entryOf = vec<i32>(sides).fill(-1, sides);
  judged = vec<i32>(sides).fill(-1, sides);
  judgedSides = list<i32>();
  levelSeen = list<f64>();
  heap = list<i32>();
  reasons = Literals.empty();
  nogood = Literals.empty();
}

function push(entry: i32): void {
  heap.push(entry);
  const items = heap.data;
  let at = heap.length - 1;
  for (; at > 0 && items[(at - 1) >> 1] < entry; at = (at - 1) >> 1) items[at] = items[(at - 1) >> 1];
  items[at] = entry;
}

function pop(): void {
  const last = heap.pop();
  const items = heap.data;
  const length = heap.length;
  let at = 0;
  for (let child = 1; child < length; child = 2 * at + 1) {
    child += <i32>(child + 1 < length && items[child + 1] > items[child]);
    if (items[child] <= last) break;
    items[at] = items[child];
    at = child;
  }
  items[at] = last;
}

/** The newest entry that is still blamed, or −1. */
function newest(): i32 {
  while (heap.length > 0 && entryOf[entryAt(heap[0]).side] !== heap[0]) pop();
  return heap.length > 0 ? heap[0] : -1;
}

/** The first entry that gave a side this value, which must be above the root's. */
function firstReaching(side: i32, value: f64): i32 {
  let at = Domain.latest[side];
  while (entryAt(at).before >= value) at = entryAt(at).previous;
  return at;
}

/** Appends a reason's literals to `reasons`. */
function explain(reason: i32, raised: i32, value: f64, place: i32): void {
  const kind = reason & 3;
  const before = reasons.length;
  if (kind === Kind.Inequality) explainInequality(reason >> 2, raised, value, place, reasons);
  else if (kind === Kind.Nogood) explainNogood(reason >> 2, raised, reasons);
  else {
    const stored = Domain.stored;
    for (let k = reason >> 2; stored.side[k] >= 0; k++) reasons.push(stored.side[k], stored.value[k]);
  }
  Meter.work += 50 + 12 * (reasons.length - before);
}

function blame(reason: i32, raised: i32, value: f64, place: i32): void {
  reasons.truncate(0);
  explain(reason, raised, value, place);
  if ((reason & 3) === Kind.Nogood) touchNogood(reason >> 2);
  for (let k = 0; k < reasons.length; k++) {
    const side = reasons.side[k];
    const own = reasons.value[k];
    if (own <= Domain.root[side] || (entryOf[side] >= 0 && needed[side] >= own)) continue;
    const at = firstReaching(side, own);
    needed[side] = own;
    if (at === entryOf[side]) continue;
    entryOf[side] = at;
    push(at);
    bump(side);
  }
}

/** Whether literals of the nogood from before the entry `limit` imply that an entry's side has this value. */
function isImplied(at: i32, value: f64, limit: i32, depth: i32): bool {
  const reason = entryAt(at).reason;
  if (reason === Kind.Decision || levelSeen[entryAt(at).level] !== Learning.conflicts) return false;
  const first = reasons.length;
  explain(reason, entryAt(at).side, value, at);
  let implied = true;
  for (let k = first; implied && k < reasons.length; k++) {
    const side = reasons.side[k];
    const own = reasons.value[k];
    if (own <= Domain.root[side] || (<u32>entryOf[side] < <u32>limit && needed[side] >= own)) continue;
    const earlier = firstReaching(side, own);
    if (judged[side] >> 1 !== earlier) {
      if (judged[side] < 0) judgedSides.push(side);
      const verdict = depth < DEEPEST && isImplied(earlier, entryAt(earlier).value, limit, depth + 1);
      judged[side] = 2 * earlier + <i32>verdict;
    }
    implied = (judged[side] & 1) === 1;
  }
  reasons.truncate(first);
  return implied;
}

/** Drops literals that earlier ones imply. They are taken oldest first, so what is judged implied stays so. */
function minimise(): void {
  while (levelSeen.length <= Domain.level) levelSeen.push(0);
  for (let k = 1; k < nogood.length; k++) levelSeen[entryAt(entryOf[nogood.side[k]]).level] = Learning.conflicts;
  reasons.truncate(0);
  for (let k = nogood.length - 1; k > 0; k--) {
    const at = entryOf[nogood.side[k]];
    if (isImplied(at, nogood.value[k], at, 0)) nogood.value[k] = -Infinity;
  }
  while (judgedSides.length > 0) judged[judgedSides.pop()] = -1;
}

function finish(): void {
  let kept = 0;
  let level = -1;
  Learning.glue = Learning.assertionLevel = 0;
  for (let k = 0; k < nogood.length; k++) {
    const side = nogood.side[k];
    const own = entryAt(entryOf[side]).level;
    entryOf[side] = -1;
    if (nogood.value[k] === -Infinity) continue;
    if (kept === 1) Learning.assertionLevel = own;
    Learning.glue += <i32>(own !== level);
    level = own;
    nogood.side[kept] = side;
    nogood.value[kept++] = nogood.value[k];
  }
  nogood.truncate(kept);
}

/** Learns from `Domain.conflict`, and goes back to the level before the deepest one that it rests on. */
export function learn(): void {
  if (Domain.level === 0) Domain.refuted = true;
  if (Domain.refuted || Learning.longest === 0) {
    backtrack((Learning.assertionLevel = max(0, Domain.level - 1)));
    return;
  }
  Learning.conflicts++;
  heap.length = 0;
  nogood.truncate(0);
  blame(Domain.conflict, -1, 0, Domain.length);
  let level = 0;
  for (let at = newest(); at >= 0; at = newest()) {
    const entry = entryAt(at);
    const side = entry.side;
    while (heap.length > 0 && heap[0] === at) pop();
    Meter.work += 25;
    if (nogood.length === 0) {
      level = entry.level;
      const next = newest();
      // The negation of a continuous bound is no bound, so the last literal must be on a whole number.
      if ((next >= 0 && entryAt(next).level === level) || !Model.whole[side >> 1]) {
        entryOf[side] = -1;
        blame(entry.reason, side, needed[side], at);
        continue;
      }
    }
    nogood.push(side, needed[side]);
  }
  decay();
  if (nogood.length <= 4 * <i64>Learning.longest) minimise();
  finish();
  if (nogood.length === 0) Domain.refuted = true;
  else if (nogood.length <= Learning.longest) addNogood(nogood, Learning.glue);
  backtrack(nogood.length === 0 ? 0 : level - 1);
}
