// Cuts from what propagation deduces when a fractional 0-1 column is set: implied bounds, and cliques.
import { F64s, List, Meter, list, sortBy, unset, vec } from '../../../simplex/assembly/memory';
import { Domain, entryAt } from '../core/domain';
import { Model } from '../core/model';
import { Propagation, assume, backtrack, propagate } from '../core/propagate';
import { Columns } from '../relaxation/columns';
import { addDistance } from './knapsack';
import { Selection, proposeCut } from './selection';
import { Space } from './space';

/** Work for one probe. */
const BUDGET: f64 = 2e4;

/** By variable or switch: its column, or −1. */
let columnOf = unset<List<i32>>();
/** Sides of 0-1 columns that cannot be set together with the probed one. */
let rivals = unset<List<i32>>();
let key = unset<F64s>();
let excluded = unset<F64s>();
let probes: f64 = 0;

export function createImplications(): void {
  columnOf = list<i32>();
  for (let v = 0; v <= Model.size; v++) columnOf.push(-1);
  for (let j = 0; j < Columns.keptCount; j++) columnOf[Columns.kept[j]] = j;
  rivals = list<i32>();
  key = vec<f64>(2 * Columns.count);
  excluded = vec<f64>(2 * Columns.count);
}

function isBinary(column: i32): bool {
  return Space.whole[column] !== 0 && Space.bound[2 * column] + Space.bound[2 * column + 1] === -1;
}

function sideInDomain(side: i32): i32 {
  return 2 * Columns.kept[side >> 1] + (side & 1);
}

/** Sets a side of a 0-1 column, on a level of its own. */
function probe(side: i32): bool {
  return assume(sideInDomain(side), Space.bound[side] + 1) && propagate();
}

/** `value(side) ≥ bound + rise·(the probed side's distance)`, wherever the point violates that. */
function separateBounds(probed: i32): void {
  rivals.length = 0;
  for (let at = 1; at < Domain.length; at++) {
    const own = entryAt(at).side;
    if (columnOf[own >> 1] < 0 || Domain.latest[own] !== at) continue;
    const side = 2 * columnOf[own >> 1] + (own & 1);
    const rise = entryAt(at).value - Space.bound[side];
    const distance = (side & 1 ? -Space.value[side >> 1] : Space.value[side >> 1]) - Space.bound[side];
    if (isBinary(side >> 1)) rivals.push(side ^ 1);
    else if (rise < 1e9 && rise * Space.distance[probed] - distance > 0.01 * rise) {
      Selection.cut.add(side >> 1, side & 1 ? 1 : -1);
      proposeCut(addDistance(probed, rise) - Space.bound[side]);
    }
  }
}

/** Grows a set of sides of which at most one is set, greedily by their values. */
function separateClique(first: i32): void {
  let total = Space.distance[first];
  let reachable = total;
  for (let k = 0; k < rivals.length; k++) reachable -= key[rivals[k]] = -Space.distance[rivals[k]];
  if (reachable < 1.02) return;
  sortBy(rivals.data, rivals.length, key);
  let members = 0;
  for (let k = 0; k < rivals.length && (total > 1.02 || Space.distance[rivals[k]] > 0); k++) {
    const side = rivals[k];
    rivals[k] = rivals[members];
    rivals[members++] = side;
    total += Space.distance[side];
    if (k + 1 === rivals.length) break;
    probes++;
    const holds = probe(side);
    for (let at = 1; at < Domain.length && holds; at++) {
      const own = entryAt(at).side;
      if (columnOf[own >> 1] >= 0) excluded[2 * columnOf[own >> 1] + (~own & 1)] = probes;
    }
    backtrack(0);
    let kept = k + 1;
    for (let other = k + 1; other < rivals.length; other++)
      if (excluded[rivals[other]] === probes) rivals[kept++] = rivals[other];
    rivals.length = kept;
  }
  if (total < 1.02) return;
  let limit = 1 + addDistance(first, 1);
  for (let k = 0; k < members; k++) limit += addDistance(rivals[k], 1);
  proposeCut(limit);
}

/** At the root only, where what is deduced holds everywhere. */
export function separateImplications(until: f64): void {
  if (Domain.level > 0) return;
  const usual = Propagation.budget;
  Propagation.budget = BUDGET;
  for (let side = 0; side < 2 * Columns.keptCount && Meter.work < until; side++) {
    if (!isBinary(side >> 1) || Space.distance[side] < 0.02 || Space.distance[side] > 0.999) continue;
    const holds = probe(side);
    if (holds) separateBounds(side);
    backtrack(0);
    if (holds) separateClique(side);
    else proposeCut(addDistance(side, 1));
  }
  Propagation.budget = usual;
}
