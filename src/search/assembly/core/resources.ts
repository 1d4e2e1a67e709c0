// Tasks of which no two overlap: some cannot all fit between their earliest start and latest end (Wolf and Schrader 2005).
import { F64s, I32s, List, Meter, list, record, unset, vec } from '../../../simplex/assembly/memory';
import { Domain, fail, storedReason } from './domain';
import { Model } from './model';

@unmanaged
class Resource {
  count: i32;
  /** In descending order of their earliest starts, as last seen. */
  variable: I32s;
  length: F64s;
  start: F64s;
  end: F64s;
  whole: bool;
}

let resources = unset<List<usize>>();

export function createResources(): void {
  resources = list<usize>();
}

export function addResource(count: i32, variable: I32s, length: F64s): void {
  const resource = record<Resource>();
  resource.count = count;
  resource.variable = variable;
  resource.length = length;
  resource.start = vec<f64>(count).fill(NaN, count);
  resource.end = vec<f64>(count);
  resource.whole = true;
  for (let k = 0; k < count; k++)
    if (!Model.whole[variable[k]] || length[k] !== floor(length[k])) resource.whole = false;
  resources.push(changetype<usize>(resource));
}

/** Whether any window has changed. The order seldom changes much, so this sorts by insertion. */
function update(resource: Resource): bool {
  const variables = resource.variable;
  const lengths = resource.length;
  const starts = resource.start;
  const ends = resource.end;
  let changed = false;
  for (let k = 0; k < resource.count; k++) {
    const variable = variables[k];
    const length = lengths[k];
    const start = Domain.bounds[2 * variable];
    const end = length - Domain.bounds[2 * variable + 1];
    if (start !== starts[k] || end !== ends[k]) changed = true;
    if (!changed) continue;
    let at = k;
    for (; at > 0 && starts[at - 1] < start; at--) {
      variables[at] = variables[at - 1];
      lengths[at] = lengths[at - 1];
      starts[at] = starts[at - 1];
      ends[at] = ends[at - 1];
    }
    variables[at] = variable;
    lengths[at] = length;
    starts[at] = start;
    ends[at] = end;
  }
  Meter.work += 4 * resource.count;
  return changed;
}

function blame(resource: Resource, last: i32, end: f64, load: f64): bool {
  const stored = Domain.stored;
  const first = stored.length;
  const start = resource.start[last];
  // In whole numbers, the window may be widened until it is one too short.
  const widened = resource.whole ? start + load - 1 : end;
  for (let k = 0; k <= last; k++) {
    if (resource.end[k] > end) continue;
    const side = 2 * resource.variable[k];
    const whole = Model.whole[side >> 1] !== 0;
    const latest = Domain.bounds[side + 1] - (widened - resource.end[k]);
    stored.push(side, whole ? ceil(start) : start);
    stored.push(side + 1, whole ? ceil(latest) : latest);
  }
  resource.start[0] = NaN;
  return fail(storedReason(first));
}

function check(resource: Resource): bool {
  const count = resource.count;
  const ends = resource.end;
  const tolerance = <f64>count * Model.tolerance;
  Meter.work += 1.5 * count * count;
  for (let own = 0; own < count; own++) {
    const end = ends[own];
    let load: f64 = 0;
    for (let k = 0; k < count; k++) {
      load += resource.length[k] * <f64>(ends[k] <= end);
      const over = resource.start[k] + load - end;
      if (over > tolerance && ends[k] <= end && over > tolerance + 1e-14 * (abs(end) + load) * count) {
        return blame(resource, k, end, load);
      }
    }
  }
  return true;
}

export function propagateResources(): bool {
  for (let r = 0; r < resources.length; r++) {
    const resource = changetype<Resource>(resources[r]);
    if (update(resource) && !check(resource)) return false;
  }
  return true;
}
