import { planFor } from '../batch/engines/plan.js';
import { unless } from '../batch/engines/waiting.js';
import { prepareThreads, warmThreads } from '../batch/node/placement.js';
import type { Engines } from '../batch/engines/engines.js';
import type { Device } from '../djc/options.js';
import { parseAddress } from './address.js';
import { DEAD_SOCKET_MS, type Warn, connect, loadBullmq, reasonOf, reportOutages } from './connection.js';
import { ClusterError } from './errors.js';
import { Station } from './station.js';
import { QUEUE_NAME, Store } from './store.js';
import { BLOCK_SECONDS, inTime, sleep } from './timing.js';

export interface ServeOptions {
  readonly url: string;
  readonly engines: Engines;
  /** Default: one for each core. */
  readonly threads?: number;
  /** For batches whose own `device` is `auto`. */
  readonly device?: Device;
  /** The WebGPU adapter, for every batch that uses one. */
  readonly adapter?: string | number;
  /** Has it finish the models under way, hand back the rest, and end. */
  readonly drain: AbortSignal;
  /** Has it hand back everything, and end. */
  readonly halt: AbortSignal;
  readonly log: (line: string) => void;
  readonly warn: Warn;
}

/** Time to hand chunks back on the way out. If Redis is away, their locks run out instead. */
const LEAVE_MS: number = 1000 * BLOCK_SECONDS + 500;
const DRAIN_POLL_MS: number = 100;

/** Serves the batches of a Redis server. It rejects if it cannot start, and from then on outlasts any outage. */
export async function serve(options: ServeOptions): Promise<void> {
  const { engines, threads = engines.platform.cores, device = 'auto', adapter, drain, halt, log, warn } = options;
  const address = parseAddress(options.url);
  const { label, timing } = address;
  const { Worker } = loadBullmq();
  const gpu = await checkGpu(engines, device, adapter, threads, drain);
  const redis = await connect(address, DEAD_SOCKET_MS);
  reportOutages(redis, address, warn);
  warmThreads(threads, engines, device);

  let lastFault = '';
  function onFault(error: unknown): void {
    const reason = reasonOf(error, address);
    // An outage has been reported already.
    if (reason !== lastFault && redis.status === 'ready') warn((lastFault = reason));
  }

  const store = new Store(redis, address);
  const queue = new Worker(QUEUE_NAME, null, {
    connection: redis,
    prefix: store.prefix,
    lockDuration: Math.ceil(1000 * timing.lock),
    stalledInterval: Math.ceil(1000 * timing.stall),
    drainDelay: BLOCK_SECONDS,
    removeOnComplete: { count: 0 },
  });
  // Errors of its connections reach the commands that they affect.
  queue.on('error', () => {});
  const station = new Station(queue, store, { engines, threads, device, adapter, timing, drain, log, onFault });
  try {
    // A server that refuses commands keeps this waiting.
    const enrolled = station.enrol().then(() => true);
    if ((await Promise.race([enrolled, aborted(drain), aborted(halt)])) !== true) return;
    await queue.waitUntilReady();
    await queue.startStalledCheckTimer();
    log(`Serving ${label} with ${threads} thread${threads === 1 ? '' : 's'}${gpu ? ` on ${gpu}` : ''}.`);
    const running = station.run().catch(onFault);
    await Promise.race([aborted(drain), aborted(halt)]);
    if (station.busy) log('Finishing the models under way.');
    while (station.busy && !halt.aborted) await sleep(DRAIN_POLL_MS, halt);
    station.close();
    await inTime(running, halt.aborted ? LEAVE_MS : Math.max(LEAVE_MS, 1000 * timing.lock));
    log(`Stopped after ${station.solved} model${station.solved === 1 ? '' : 's'}.`);
  } catch (error) {
    throw new ClusterError(`the worker was refused by Redis at ${label}: ${reasonOf(error, address)}`);
  } finally {
    station.close();
    await queue.close(true);
    redis.disconnect();
  }
}

/** Rejects if the worker is told to use a GPU that it cannot. Gives the name of one that it has opened. */
async function checkGpu(
  engines: Engines,
  device: Device,
  adapter: ServeOptions['adapter'],
  threads: number,
  drain: AbortSignal,
): Promise<string | undefined> {
  const plan = planFor({ device, adapter }, engines.platform.cores);
  if (!plan || !(await prepareThreads(threads, engines, plan))) return undefined;
  if (device !== 'gpu' || engines.quiet) return undefined;
  return (await unless(engines.offer(plan), () => drain.aborted))?.engine.adapter;
}

function aborted(signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => (signal.aborted ? resolve(undefined) : signal.addEventListener('abort', resolve)));
}
