import { availableParallelism } from 'node:os';
import type { ExactEngineName } from '../../djc/options.js';
import type { ExactSolver } from '../../exact/solver.js';
import { mayHaveGpu } from '../../gpu/dawn/system.js';
import { Engines } from '../engines/engines.js';
import type { AdapterEntry, GpuSearch, OpenGpu } from '../engines/platform.js';
import { AbortableExactSolver, ExactThread } from './exact-thread.js';

const cores: number = availableParallelism();
const exactThreads: Record<ExactEngineName, ExactThread> = {
  glpk: new ExactThread('glpk'),
  highs: new ExactThread('highs'),
};

/** Kept, since even a repeated `import()` costs a good part of a quick solve. */
let exactModule: Promise<typeof import('../../exact/node.js')> | undefined;

async function findGpu(software: boolean, choice?: string | number): Promise<GpuSearch> {
  // Asked first, to spare `auto` the loading of the GPU's modules on a machine with none.
  if (!software && choice === undefined && !mayHaveGpu()) return { notes: [] };
  const { adapterAdvice, findAdapter } = await import('../../gpu/node.js');
  const { found, notes, missed } = await findAdapter({ software, choice });
  async function open(): Promise<OpenGpu> {
    const [{ openGpu }, { keepOnDisk }] = await Promise.all([
      import('../engines/open-gpu.js'),
      import('../../gpu/dawn/cache.js'),
    ]);
    return openGpu(found!.adapter, found!.name, keepOnDisk);
  }
  return {
    found: found && { name: found.name, software: found.software, open },
    notes: found && !found.software ? [] : [...notes, ...(choice === undefined ? adapterAdvice() : [])],
    obstacle: missed ? notes.join('; ') : undefined,
  };
}

async function listGpus(): Promise<AdapterEntry[]> {
  const { adapters } = await (await import('../../gpu/node.js')).listAdapters();
  return adapters.map(({ name, software, route, selectable }, number) => ({
    number,
    name,
    software,
    route,
    selectable,
  }));
}

async function openExact(name: ExactEngineName): Promise<ExactSolver> {
  const { openExactSolver } = await (exactModule ??= import('../../exact/node.js'));
  return new AbortableExactSolver(await openExactSolver(name), exactThreads[name]);
}

const warn = (message: string): void => process.emitWarning(`hullbound: ${message}`);

/** The engines of this process. */
export const nodeEngines: Engines = new Engines({ cores, findGpu, listGpus, openExact, warn });
