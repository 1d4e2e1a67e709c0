import { Engines } from './batch/engines/engines.js';
import { type Library, createLibrary } from './batch/library/library.js';
import type { AdapterEntry, GpuSearch, OpenGpu } from './batch/engines/platform.js';
import type { Runner } from './batch/job.js';
import type { BatchOptions } from './batch/options.js';
import { crewHere } from './batch/run/in-thread.js';
import { runnerOf } from './batch/run/runner.js';
import { fromBase64 } from './djc/base64.js';
import { HullboundError, OptionError } from './djc/errors.js';
import type { ExactEngineName } from './djc/options.js';
import type { ExactSolver } from './exact/solver.js';
import { describeAdapter, fitsChoice, requestAdapter, unknownChoice } from './gpu/adapter.js';

export * from './batch/library/public.js';

let glpk: Promise<() => ExactSolver> | undefined;

async function findGpu(_software: boolean, choice?: string | number): Promise<GpuSearch> {
  const gpu: GPU | undefined = globalThis.navigator?.gpu;
  if (!gpu) {
    const insecure = globalThis.isSecureContext === false;
    return { notes: [insecure ? 'WebGPU needs a page from https or localhost' : 'this browser has no WebGPU'] };
  }
  const adapter = await requestAdapter(gpu).catch(() => undefined);
  if (!adapter) return { notes: ['the browser gave no WebGPU adapter; its graphics acceleration may be off'] };
  const facts = describeAdapter(adapter);
  if (choice !== undefined && !fitsChoice(facts, 0, choice)) return { notes: [unknownChoice([facts], choice)] };
  const open = async (): Promise<OpenGpu> => (await import('./batch/engines/open-gpu.js')).openGpu(adapter, facts.name);
  return { found: { ...facts, open }, notes: facts.software ? ['the browser has only a software adapter'] : [] };
}

/** A browser offers one adapter. */
async function listGpus(): Promise<AdapterEntry[]> {
  const { found } = await findGpu(true);
  return found ? [{ number: 0, name: found.name, software: found.software, route: 'browser', selectable: true }] : [];
}

/** Imported at the first solve, so that a bundler leaves it out of a page's first load. */
async function loadGlpk(): Promise<() => ExactSolver> {
  const [{ glpkBase64 }, { createGlpkBackend }, { createExactSolver }] = await Promise.all([
    import('./generated/glpk.js'),
    import('./exact/glpk/backend.js'),
    import('./exact/create.js'),
  ]);
  const backend = await createGlpkBackend(fromBase64(glpkBase64));
  return () => createExactSolver(backend);
}

async function openExact(name: ExactEngineName): Promise<ExactSolver> {
  if (name !== 'glpk') throw new OptionError(`the exact engine ${name} needs Node; a browser has glpk`);
  return (await (glpk ??= loadGlpk()))();
}

const engines: Engines = new Engines({
  cores: 1,
  findGpu,
  listGpus,
  openExact,
  warn: (message) => console.warn(message),
});

async function openRunner({ redis }: BatchOptions): Promise<Runner> {
  if (redis !== undefined) throw new OptionError('the option redis needs Node');
  return runnerOf(crewHere(engines), 1);
}

function write(): never {
  throw new HullboundError('writeTask needs Node; in a browser, formatModel(model, format) gives the text of the file');
}

export const { solve, solveBatch, solveScenarios, explain, devices }: Library = createLibrary(
  engines,
  write,
  openRunner,
);
