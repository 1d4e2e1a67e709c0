// Takes the surest splits, solves the LP again, and goes back with what each dead end teaches.
import { type Relaxation } from '../bounding/relaxation.js';
import { MET, Place } from '../kernel.js';
import { complete } from '../tree/leaves.js';
import type { Heuristic } from './heuristic.js';

/** The rules of assembly/heuristics/diving.ts, in the order in which dives take them. */
const RULES: readonly number[] = [0, 1, 2, 3];
/** Each LP is followed by this share of its splits. */
const STRIDE: number = 0.1;
const URGENT_STRIDE: number = 0.3;
const MOST_DEAD_ENDS: number = 5;

/** False at a conflict. */
function takeSplits({ core }: Relaxation, count: number, rule: number): boolean {
  const { calls, kernel } = core;
  const disjunctions = core.model.disjunctions.count;
  for (let k = 0; k < count; k++) {
    const choice = kernel.int(Place.splits, k);
    const j = choice - disjunctions;
    const isDecided =
      j < 0
        ? calls.chosenTerm(choice) >= 0
        : kernel.double(Place.bounds, 2 * j) + kernel.double(Place.bounds, 2 * j + 1) >= 0;
    if (isDecided) continue;
    const child = calls.preferredChild(choice, rule);
    if (child < 0 || !calls.branch(kernel.int(Place.childSide, child), kernel.double(Place.childValue, child)))
      return false;
  }
  return true;
}

async function dive(relaxation: Relaxation, rule: number, seed: number, isUrgent: boolean): Promise<void> {
  const { core } = relaxation;
  const { calls } = core;
  const level = calls.level();
  let deadEnds = isUrgent ? 10 * MOST_DEAD_ENDS : MOST_DEAD_ENDS;
  for (let stride = isUrgent ? URGENT_STRIDE : STRIDE; await core.run.breathe();) {
    const splits = calls.findSplits(MET);
    if (splits === 0 && core.offer(core.point, 'diving')) return;
    if (splits === 0) break;
    calls.rankSplits(rule, seed);
    let verdict = takeSplits(relaxation, Math.ceil(stride * splits), rule) ? await relaxation.solve() : 'closed';
    while (verdict === 'closed') {
      if (--deadEnds < 0 || calls.level() < level || core.isDone) return;
      stride *= 0.7;
      if (calls.settle()) verdict = await relaxation.solve();
    }
    if (verdict !== 'open' || core.work >= relaxation.until) break;
    if (relaxation.hasProof && calls.fixByProof() && !calls.settle()) return;
  }
  relaxation.until = Infinity;
  if (!core.run.interrupted()) await complete(relaxation, 'diving');
}

export const diving: Heuristic = {
  feature: 'diving',
  isDear: true,
  firstDue: (size) => 1e7 + 500 * size,
  create(relaxation) {
    let dives = 0;
    return async (effort, isUrgent) => {
      relaxation.until = relaxation.core.work + effort;
      await dive(relaxation, RULES[dives % RULES.length], 7919 * dives++, isUrgent);
      relaxation.until = Infinity;
      return true;
    };
  },
};
