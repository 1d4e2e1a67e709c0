import { uint8s } from '../../djc/pool.js';
import { type Bounds, allowedTerms, isFixed, isSet } from '../../relax/formulation.js';
import type { Root } from '../../relax/hull.js';
import type { OpenDisjunction, TermBox } from '../../relax/term-shape.js';
import type { Core } from './core.js';

/** Work for trying one term or value, beyond that for its own conditions, and for trying all of a large model's. */
const PROBE_WORK: number = 1e4;
const TOTAL_WORK: number = 1e8;
/** A disjunction with more terms × variables than this is left out of the hull, and enforced by branching alone. */
const LARGEST_DISJUNCTION: number = 1e6;
/** The hull does without bounds from here on, since a copy that is measured from one would have no digits left. */
const FAR: number = 1e9;

const near = (bound: number): number => (bound <= -FAR ? -Infinity : bound);

/** The variables that the terms mention, without the fixed ones. */
function variablesOf(core: Core, terms: readonly number[], root: Bounds, seen: Uint8Array): number[] {
  const { conditionStart, conditions } = core.model.disjunctions;
  const variables: number[] = [];
  for (const term of terms) {
    const end = conditions.start[conditionStart[term + 1]];
    for (let e = conditions.start[conditionStart[term]]; e < end; e++) {
      const j = conditions.index[e];
      if (seen[j] || isFixed(root[2 * j], -root[2 * j + 1])) continue;
      variables.push(j);
      seen[j] = 1;
    }
  }
  for (const j of variables) seen[j] = 0;
  return variables;
}

interface Probed {
  readonly index: number;
  readonly variables: number[];
  /** Where the kernel has left the terms' boxes. */
  readonly boxes: number;
}

/** A disjunction with what was deduced after its own turn. */
function readBoxes(core: Core, { index, variables: all, boxes }: Probed, root: Bounds): OpenDisjunction {
  const { termStart } = core.model.disjunctions;
  const { doubles } = core.kernel;
  const isOpen = (j: number): boolean => !isFixed(root[2 * j], -root[2 * j + 1]);
  const terms: TermBox[] = [];
  for (let term = termStart[index], at = boxes >> 3; term < termStart[index + 1]; term++, at += 2 * all.length) {
    if (isSet(root, core.formulation.termSide[term] ^ 1)) continue;
    const box: TermBox = { term, lower: [], upper: [] };
    for (let k = 0; k < all.length; k++) {
      if (!isOpen(all[k])) continue;
      const least = root[2 * all[k]];
      const most = -root[2 * all[k] + 1];
      box.lower.push(Math.min(Math.max(near(doubles[at + 2 * k]), least), most));
      box.upper.push(Math.min(Math.max(-near(doubles[at + 2 * k + 1]), least), most));
    }
    terms.push(box);
  }
  return { index, variables: all.filter(isOpen), terms };
}

/** Tightens the root by probing, and describes it for the hull; undefined if nothing is left. */
export function probeRoot(core: Core): Root | undefined {
  const { kernel, calls, formulation, run } = core;
  const { count, termStart } = core.model.disjunctions;
  const seen = uint8s(formulation.variables);
  const budget = run.uses('probing') ? Math.min(PROBE_WORK, TOTAL_WORK / (1 + formulation.termSide.length)) : 0;
  if (!calls.settleRoot() || !calls.probeIntegers(budget, core.work + (budget > 0 ? TOTAL_WORK / 5 : 0)))
    return undefined;
  const probed: Probed[] = [];
  for (let index = 0, { root } = core; index < count; index++) {
    if (root.length === 0) root = core.root;
    const allowed = allowedTerms(formulation, root, index);
    const variables = allowed.length > 1 ? variablesOf(core, allowed, root, seen) : [];
    const entries = (termStart[index + 1] - termStart[index]) * variables.length;
    if (allowed.length < 2 || entries > LARGEST_DISJUNCTION) continue;
    const boxes = calls.reserve(16 * entries);
    const own = budget + 100 * variables.length;
    if (!calls.probeTerms(index, own, variables.length, kernel.putInts(variables), boxes)) return undefined;
    probed.push({ index, variables, boxes });
  }
  const bounds = core.root.map(near);
  const open = probed.map((each) => readBoxes(core, each, bounds)).filter(({ terms }) => terms.length > 1);
  return { bounds, open };
}
