import type { Core } from './core.js';

/** Work for trying one term or value, beyond that for its own conditions, and for trying all of a large model's. */
const PROBE_WORK: number = 1e4;
const TOTAL_WORK: number = 1e8;

/** Tightens the root by probing, and leaves what each term implies in the kernel for the hull. False if nothing is left. */
export function probeRoot({ calls, formulation, run }: Core): boolean {
  const budget = run.uses('probing') ? Math.min(PROBE_WORK, TOTAL_WORK / (1 + formulation.termSide.length)) : 0;
  return calls.probeRoot(budget, budget > 0 ? TOTAL_WORK / 5 : 0) === 1;
}
