import type { Problem } from '../../djc/problem.js';
import type { Runner } from '../job.js';
import { openExecutor } from './choosing.js';
import type { Crew } from './crew.js';
import { READ_AHEAD, inOrder } from './in-order.js';

/** Solves with a crew on a machine with these `cores`. If the run is of `only` one problem, the device is chosen for that. */
export function runnerOf(crew: Crew, cores: number, only?: Problem): Runner {
  return async function* (jobs, settings) {
    yield* inOrder(jobs, await openExecutor(crew, settings, cores, only), crew.threads * READ_AHEAD, settings.signal);
  };
}
