import { serve } from '../cluster/worker.js';
import type { Device } from '../djc/options.js';
import { commandEngines } from './engines.js';
import { exitSoon, onInterrupt } from './interrupt.js';
import { EXIT, log, warn } from './terminal.js';

interface WorkerFlags {
  redis: string;
  threads?: number;
  device?: Device;
  adapter?: string | number;
  quiet?: boolean;
}

/** The first signal lets the models under way finish, and the second hands them back. */
export async function workerCommand({ redis, threads, device, adapter, quiet }: WorkerFlags): Promise<number> {
  const drain = new AbortController();
  const halt = new AbortController();
  let status: number = EXIT.done;
  onInterrupt(
    (signalled) => {
      // SIGTERM is how a service is asked to end, so draining after it is a success.
      if (signalled === EXIT.SIGINT) status = signalled;
      drain.abort();
    },
    (signalled) => {
      status = signalled;
      halt.abort();
      exitSoon(status);
    },
  );
  await serve({
    url: redis,
    engines: commandEngines(quiet),
    threads,
    device,
    adapter,
    drain: drain.signal,
    halt: halt.signal,
    log: quiet ? () => {} : log,
    warn,
  });
  return status;
}
