// A solver's process takes one request on each line of its input. Its own lines of output start with a mark.
import { createInterface } from 'node:readline';
import type { Device, Feature } from 'hullbound';

export interface Request {
  /** A model for hullbound, and a `Program` in JSON for a peer. */
  path: string;
  gap: number;
  absoluteGap: number;
  seconds: number;
  device?: Device;
  disable?: Feature;
}

export interface Answer {
  status: 'optimal' | 'infeasible' | 'unbounded' | 'stopped' | 'failed';
  /** Of the solve alone. */
  seconds: number;
  objective?: number | null;
  bound?: number | null;
  /** By column. */
  x?: number[] | null;
  /** Seconds until the first point. */
  firstPoint?: number | null;
  /** Of the whole process, where each solve has its own. */
  peakBytes?: number | null;
  /** Seconds and iterations in hullbound's first-order engine. */
  firstOrder?: number;
  iterations?: number;
  /** Why it failed. */
  message?: string;
}

export const MARKS = { ready: '@ready ', started: '@started ', answer: '@answer ' } as const;

/** `prepare` reads and converts a model, and gives the part that is timed. */
export async function serve(
  version: string,
  prepare: (request: Request) => Promise<() => Promise<Answer>>,
): Promise<void> {
  console.log(MARKS.ready + version);
  for await (const line of createInterface({ input: process.stdin })) {
    const solve = await prepare(JSON.parse(line));
    console.log(MARKS.started);
    console.log(MARKS.answer + JSON.stringify(await solve()));
  }
  process.exit();
}

export function stopwatch(): () => number {
  const started = performance.now();
  return () => (performance.now() - started) / 1000;
}
