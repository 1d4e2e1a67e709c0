import { inOrder } from '../batch/run/in-order.js';
import type { Runner } from '../batch/job.js';
import { parseAddress } from './address.js';
import type { Warn } from './connection.js';
import { RemoteBatch } from './remote-batch.js';

/** How many outcomes may wait behind a slow model: what some forty GPUs have in flight. */
const WINDOW: number = 65_536;

/**
 * Has batches solved by the workers that serve a Redis server. A bad URL throws an `OptionError` here, and a run that
 * cannot go on a `ClusterError`. `warn` hears of outages, and that there is no worker.
 */
export function redisRunner(url: string, { warn = process.emitWarning }: { warn?: Warn } = {}): Runner {
  const address = parseAddress(url);
  return async function* (jobs, settings) {
    const batch = await RemoteBatch.open(address, settings, warn);
    try {
      yield* inOrder(jobs, batch.dispatcher, WINDOW, settings.signal);
    } finally {
      await batch.close();
    }
  };
}
