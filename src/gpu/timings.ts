import { shaders } from '../generated/shaders.js';
import type { Engine } from '../relax/engine.js';
import type { Tuning } from './batch.js';
import type { GpuEngine } from './engine.js';
import { sampleLanes, sampleLp } from './sample.js';
import { candidateShapes, measureCrossover, tune } from './tuning.js';

/**
 * Gives the value that is kept under `key` if it is `valid`, and else measures and keeps one. A value is plain JSON
 * data.
 */
export type TimingStore = <T>(key: string, valid: (kept: unknown) => boolean, measure: () => Promise<T>) => Promise<T>;

/** An engine's name has its adapter and driver, and a release with other kernels must time them anew. */
function keyOf({ adapter }: Engine, what: string): string {
  return [what, adapter, ...Object.values(shaders)].join('\n');
}

const isPositive = (value: unknown): boolean => typeof value === 'number' && value > 0;

/** Fits an engine to its device by the tuning that is kept for it, or else by a timing. */
export async function tuneOnce(engine: GpuEngine, store: TimingStore): Promise<void> {
  const shapes = candidateShapes({ name: engine.adapter, software: engine.software });
  function valid(kept: unknown): boolean {
    const { shape, tiles, budget } = (kept ?? {}) as Partial<Tuning>;
    const known = shapes.some(({ threads, lockstep }) => threads === shape?.threads && lockstep === shape.lockstep);
    return known && isPositive(tiles) && isPositive(budget);
  }
  engine.tuning = await store(keyOf(engine, 'tuning'), valid, async () => {
    await tune(engine, shapes);
    return engine.tuning;
  });
  // This shows that the device works, and keeps the compiling of the main kernel out of the first model's time.
  const lp = sampleLp();
  await engine.solve(lp, sampleLanes(lp, 1, 1));
}

/** The `nonzeros` of `measureCrossover`, measured once. */
export async function crossoverOnce(gpu: Engine, cpu: Engine, threads: number, store: TimingStore): Promise<number> {
  // JSON has no infinity.
  const measure = async (): Promise<number> =>
    Math.min((await measureCrossover(gpu, cpu, threads)).nonzeros, Number.MAX_VALUE);
  const nonzeros = await store(keyOf(gpu, `crossover with ${threads} threads`), isPositive, measure);
  return nonzeros < Number.MAX_VALUE ? nonzeros : Infinity;
}
