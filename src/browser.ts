import { Engines } from './batch/engines/engines.js';
import { type Library, createLibrary } from './batch/library/library.js';
import type { GpuSearch } from './batch/engines/platform.js';
import { HullboundError, OptionError } from './djc/errors.js';
import type { ExactEngineName } from './djc/options.js';
import type { ExactSolver } from './exact/solver.js';
import { describeAdapter, requestAdapter } from './gpu/adapter.js';

export * from './batch/library/public.js';

let glpk: Promise<() => ExactSolver> | undefined;

async function findGpu(): Promise<GpuSearch> {
  const gpu: GPU | undefined = globalThis.navigator?.gpu;
  if (!gpu) {
    const insecure = globalThis.isSecureContext === false;
    return { notes: [insecure ? 'WebGPU needs a page from https or localhost' : 'this browser has no WebGPU'] };
  }
  const adapter = await requestAdapter(gpu).catch(() => undefined);
  if (!adapter) return { notes: ['the browser gave no WebGPU adapter; its graphics acceleration may be off'] };
  const facts = describeAdapter(adapter);
  return { found: { adapter, ...facts }, notes: facts.software ? ['the browser has only a software adapter'] : [] };
}

/** Imported at the first solve, so that a bundler leaves it out of a page's first load. */
async function loadGlpk(): Promise<() => ExactSolver> {
  const [{ glpkBase64 }, { createGlpkBackend }, { createExactSolver }] = await Promise.all([
    import('./generated/glpk.js'),
    import('./exact/glpk/backend.js'),
    import('./exact/create.js'),
  ]);
  const backend = await createGlpkBackend(Uint8Array.from(atob(glpkBase64), (byte) => byte.charCodeAt(0)));
  return () => createExactSolver(backend);
}

async function openExact(name: ExactEngineName): Promise<ExactSolver> {
  if (name !== 'glpk') throw new OptionError(`the exact engine ${name} needs Node; a browser has glpk`);
  return (await (glpk ??= loadGlpk()))();
}

function queue(): never {
  throw new OptionError('the option redis needs Node');
}

function write(): never {
  throw new HullboundError('writeTask needs Node; in a browser, formatModel(model, format) gives the text of the file');
}

export const { solve, solveBatch, solveScenarios, explain, devices }: Library = createLibrary(
  new Engines({ cores: 1, findGpu, openExact }),
  write,
  queue,
);
