import type { BatchRun } from './batch.js';
import { total } from './families/random.js';

export const CEILING_NOTE: string =
  'The ceiling is the ratio that a GPU of no cost would give: the peer over our time on `--device cpu` less its ' +
  'first-order phase. It is a limit, and not a measurement of any GPU.';

/** What a GPU would leave of a batch on `--device cpu` and one thread. Undefined if it would have nothing to do. */
export function hostSeconds({ seconds, results }: BatchRun): number | undefined {
  const firstOrder = total(results.map(({ stats }) => stats.phases.firstOrder));
  if (firstOrder >= seconds)
    throw new Error(`the first-order phases add up to ${firstOrder} s in a run of ${seconds} s`);
  return firstOrder > 0 ? seconds - firstOrder : undefined;
}
