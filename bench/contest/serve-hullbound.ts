// hullbound as a user's program calls it. Each solve has a new process, so its time includes loading and warming up.
import { existsSync, readFileSync } from 'node:fs';
import { readModel, solve } from 'hullbound';
import { serve, stopwatch } from './protocol.js';

const STATUS: string = '/proc/self/status';

/** On Linux, `maxRSS` starts at the size of the process that started this one. */
function peakBytes(): number {
  const own = existsSync(STATUS) && /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'));
  return 1024 * (own ? Number(own[1]) : process.resourceUsage().maxRSS);
}

await serve('hullbound', async ({ path, gap, seconds: timeLimit, device, disable }) => {
  const model = await readModel(path);
  return async () => {
    const elapsed = stopwatch();
    let firstPoint: number | undefined;
    const { status, stop, objective, bound, values, stats } = await solve(model, {
      device,
      disable: disable ? [disable] : [],
      gap,
      timeLimit,
      onProgress: (progress) => void (firstPoint ??= progress.objective === null ? undefined : elapsed()),
    });
    const seconds = elapsed();
    return {
      status: status === 'feasible' || status === 'unknown' ? 'stopped' : status,
      seconds,
      objective,
      bound,
      firstPoint: firstPoint ?? (values && seconds),
      peakBytes: peakBytes(),
      x: values && model.variables.map(({ name }) => values[name]),
      firstOrder: stats.phases.firstOrder,
      iterations: stats.firstOrderIterations,
      message: stop === 'numerics' ? 'it ended in numerics' : undefined,
    };
  };
});
