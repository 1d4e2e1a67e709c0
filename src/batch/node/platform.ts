import { availableParallelism } from 'node:os';
import type { ExactEngineName } from '../../djc/options.js';
import type { ExactSolver } from '../../exact/solver.js';
import { mayHaveGpu } from '../../gpu/dawn/system.js';
import { Engines } from '../engines/engines.js';
import type { Runner } from '../job.js';
import type { GpuSearch } from '../engines/platform.js';
import { AbortableExactSolver, ExactThread } from './exact-thread.js';
import { threadedRunner } from './threaded.js';

const cores: number = availableParallelism();
const exactThreads: Record<ExactEngineName, ExactThread> = {
  glpk: new ExactThread('glpk'),
  highs: new ExactThread('highs'),
};

/** Kept, since even a repeated `import()` costs a good part of a quick solve. */
let exactModule: Promise<typeof import('../../exact/node.js')> | undefined;

async function findGpu(software: boolean): Promise<GpuSearch> {
  // Asked first, to spare `auto` the loading of the GPU's modules on a machine with none.
  if (!software && !mayHaveGpu()) return { notes: [] };
  const { adapterAdvice, findAdapter } = await import('../../gpu/node.js');
  const { found, notes } = await findAdapter({ software });
  return { found, notes: found && !found.software ? [] : [...notes, ...adapterAdvice()] };
}

async function openExact(name: ExactEngineName): Promise<ExactSolver> {
  const { openExactSolver } = await (exactModule ??= import('../../exact/node.js'));
  return new AbortableExactSolver(await openExactSolver(name), exactThreads[name]);
}

function threaded(threads: number): Runner {
  return threadedRunner(nodeEngines, threads);
}

/** The engines of this process. */
export const nodeEngines: Engines = new Engines({ cores, findGpu, openExact, threaded });
