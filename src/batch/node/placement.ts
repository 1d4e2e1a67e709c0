import type { Device } from '../../djc/options.js';
import { mayHaveGpu } from '../../gpu/dawn/system.js';
import type { Engines } from '../engines/engines.js';
import type { GpuPlan } from '../engines/plan.js';
import { Feeder } from './feeder.js';
import { type SolvingThread, Thread } from './thread.js';

/** How many solving threads share one thread that packs and submits their waves. Each such group costs a process and a device. */
const THREADS_PER_FEEDER: number = 4;

/**
 * Which process the thread in this seat runs in: a feeder's place, or undefined for the caller's own. That has the first
 * group, unless Dawn is to be silent: it writes straight to standard error, which only another process can be given anew.
 */
function placeOf(seat: number, engines: Engines): number | undefined {
  const place = Math.floor(seat / THREADS_PER_FEEDER);
  return place > 0 || engines.quiet ? place : undefined;
}

/** The thread for a seat, counted from 0. Only those that may use a GPU are spread over processes. */
export function takeThread(seat: number, engines: Engines, spread: boolean): SolvingThread {
  const place = spread ? placeOf(seat, engines) : undefined;
  return place === undefined ? Thread.take() : Feeder.at(place, engines).take();
}

/** Has those of a run's threads that are sure to be in this process load the solver and wait. */
export function warmThreads(threads: number, engines: Engines, device: Device = 'auto'): void {
  const spread = device === 'gpu' || (device === 'auto' && mayHaveGpu());
  Thread.startIdle(spread ? Math.min(threads, engines.quiet ? 0 : THREADS_PER_FEEDER) : threads);
}

/** `Engines.prepare` in the processes of these threads. */
export async function prepareThreads(threads: number, engines: Engines, plan: GpuPlan): Promise<boolean> {
  async function prepare(seat: number): Promise<boolean> {
    const place = placeOf(seat, engines);
    const found = place === undefined ? undefined : await Feeder.at(place, engines).prepare(plan);
    return found ?? engines.prepare(plan);
  }
  // No process is started to learn that the machine has no GPU.
  if (plan.device === 'auto' && plan.adapter === undefined && !mayHaveGpu()) return engines.prepare(plan);
  if (!(await prepare(0))) return false;
  // A trial must not be charged for the opening of the other devices.
  if (plan.device === 'auto' && plan.waves === 'all') {
    const others = Math.ceil(threads / THREADS_PER_FEEDER) - 1;
    await Promise.all(Array.from({ length: others }, (_, at) => prepare((at + 1) * THREADS_PER_FEEDER)));
  }
  return true;
}
