import type { GpuPlan } from '../engines/plan.js';
import type { RunSettings } from '../job.js';
import type { Executor } from './in-order.js';

/** Some threads, or the calling thread alone, that can solve in more than one way. */
export interface Crew {
  readonly threads: number;
  /** As `Engines.prepare`, wherever these threads' waves would go. */
  prepare(plan: GpuPlan): Promise<boolean>;
  /** Without a plan it uses no GPU. */
  open(plan: GpuPlan | undefined, settings: RunSettings): Promise<Executor>;
}
