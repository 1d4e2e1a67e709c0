// Tasks of which no two overlap: some cannot all fit between their earliest start and latest end (Wolf and Schrader 2005).
// A task takes part once its guard is set, and the guard is cleared if it would not fit.
import { F64s, I32s, List, Meter, greater, lesser, list, record, unset, vec } from '../../../simplex/assembly/memory';
import { Domain, fail, isSet, raise, setValue, storedReason } from './domain';
import { Inequalities } from './inequalities';
import { Model } from './model';

@unmanaged
class Resource {
  count: i32;
  variable: I32s;
  guard: I32s;
  length: F64s;
  /** Tasks in descending order of their earliest starts. The arrays after it are in that order, as last seen. */
  order: I32s;
  start: F64s;
  end: F64s;
  /** A task's length if it takes part, and its negative if it still may. */
  load: F64s;
  whole: bool;
}

let resources = unset<List<usize>>();

export function createResources(): void {
  resources = list<usize>();
}

/** A guard is the side of a 0-1 variable, or −1 for none. */
export function addResource(count: i32, variable: I32s, guard: I32s, length: F64s): void {
  const resource = record<Resource>();
  resource.count = count;
  resource.variable = variable;
  resource.guard = guard;
  resource.length = length;
  resource.order = vec<i32>(count);
  resource.start = vec<f64>(count).fill(NaN, count);
  resource.end = vec<f64>(count);
  resource.load = vec<f64>(count);
  resource.whole = true;
  for (let k = 0; k < count; k++) {
    resource.order[k] = k;
    if (!Model.whole[variable[k]] || length[k] !== floor(length[k])) resource.whole = false;
    if (guard[k] < 0) guard[k] = Inequalities.always;
  }
  resources.push(changetype<usize>(resource));
}

/** The least end of a task whose window has shrunk or which has joined, or Infinity. The order seldom changes much, so this sorts by insertion. */
function update(resource: Resource): f64 {
  const order = resource.order;
  const loads = resource.load;
  const starts = resource.start;
  const ends = resource.end;
  let changed = false;
  let least: f64 = Infinity;
  for (let k = 0; k < resource.count; k++) {
    const task = order[k];
    const length = resource.length[task];
    const guard = resource.guard[task];
    const load = isSet(guard) ? length : isSet(guard ^ 1) ? 0 : -length;
    const start = Domain.bounds[2 * resource.variable[task]];
    const end = length - Domain.bounds[2 * resource.variable[task] + 1];
    if (load !== 0 && end < least && !(start <= starts[k] && end >= ends[k] && (load === loads[k] || loads[k] > 0)))
      least = end;
    if (start !== starts[k] || end !== ends[k] || load !== loads[k]) changed = true;
    if (!changed) continue;
    let at = k;
    for (; at > 0 && starts[at - 1] < start; at--) {
      order[at] = order[at - 1];
      loads[at] = loads[at - 1];
      starts[at] = starts[at - 1];
      ends[at] = ends[at - 1];
    }
    order[at] = task;
    loads[at] = load;
    starts[at] = start;
    ends[at] = end;
  }
  Meter.work += 6 * resource.count;
  return least;
}

/** Why the tasks up to `last` that end by `end`, with the one at `extra` if any, do not fit. */
function blame(resource: Resource, last: i32, end: f64, load: f64, extra: i32): i32 {
  const stored = Domain.stored;
  const first = stored.length;
  const start = resource.start[last];
  // In whole numbers, the window may be widened until it is one too short.
  const widened = resource.whole ? start + load - 1 : end;
  for (let k = 0; k <= last; k++) {
    if (resource.end[k] > end || (resource.load[k] <= 0 && k !== extra)) continue;
    const side = 2 * resource.variable[resource.order[k]];
    const guard = resource.guard[resource.order[k]];
    const whole = Model.whole[side >> 1] !== 0;
    const latest = Domain.bounds[side + 1] - (widened - resource.end[k]);
    stored.push(side, whole ? ceil(start) : start);
    stored.push(side + 1, whole ? ceil(latest) : latest);
    if (k !== extra && guard !== Inequalities.always) stored.push(guard, setValue(guard));
  }
  // The windows have not all been checked.
  resource.load.fill(0, resource.count);
  return storedReason(first);
}

/** Looks at the windows that end at `least` or later. One that ends after its tasks could all be done needs no look. */
function check(resource: Resource, least: f64): bool {
  const count = resource.count;
  const ends = resource.end;
  const loads = resource.load;
  const tolerance = <f64>count * Model.tolerance;
  for (let end: f64 = Infinity; end >= least;) {
    let load: f64 = 0;
    let longest: f64 = 0;
    let done: f64 = -Infinity;
    let extra = -1;
    Meter.work += 5 * count;
    for (let k = 0; k < count; k++) {
      if (ends[k] > end || loads[k] === 0) continue;
      if (loads[k] > 0) load += loads[k];
      else if (-loads[k] > longest) longest = -loads[(extra = k)];
      done = greater(done, resource.start[k] + load + longest);
      const over = resource.start[k] + load - end - tolerance;
      if (!(over + longest > 0)) continue;
      const error = 1e-14 * (abs(end) + load + longest) * count;
      if (over > error) return fail(blame(resource, k, end, load, -1));
      if (extra < 0 || over + longest <= error) continue;
      const absent = resource.guard[resource.order[extra]] ^ 1;
      raise(absent, setValue(absent), blame(resource, k, end, load + longest, extra));
      return true;
    }
    const before = lesser(done, end);
    end = -Infinity;
    for (let k = 0; k < count; k++) if (ends[k] < before) end = greater(end, ends[k]);
  }
  return true;
}

export function propagateResources(): bool {
  for (let r = 0; r < resources.length && Domain.head === Domain.length; r++) {
    const resource = changetype<Resource>(resources[r]);
    const least = update(resource);
    if (least < Infinity && !check(resource, least)) return false;
  }
  return true;
}
