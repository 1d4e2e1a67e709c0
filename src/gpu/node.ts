import { isMainThread } from 'node:worker_threads';
import { HullboundError, OptionError, quote } from '../djc/errors.js';
import { describeAdapter } from './adapter.js';
import type { AdapterFacts } from './adapter.js';
import { createGpuEngine } from './create.js';
import type { GpuOptions } from './create.js';
import { type Listing, chooseAdapter, listRoutes } from './dawn/listing.js';
import { llvmpipe, loadDawn, native, openGlEs, swiftShader } from './dawn/routes.js';
import type { Route } from './dawn/routes.js';
import { deniedDevices, mayHaveGpu } from './dawn/system.js';
import { closeGpuEngines, hasAbandonedDevice } from './engine.js';
import type { GpuEngine } from './engine.js';
import { firstLine } from './errors.js';

export interface FoundAdapter extends AdapterFacts {
  readonly adapter: GPUAdapter;
  /** The API or driver through which it was found. */
  readonly route: string;
}

export interface AdapterSearch {
  readonly found?: FoundAdapter;
  /** Why each route that was tried gave nothing. */
  readonly notes: string[];
  /** The machine seems to have a GPU, which the user has not ruled out and no route led to. */
  readonly missed?: boolean;
}

/** The GPU was asked for, and there is no WebGPU adapter. */
export class NoAdapterError extends HullboundError {
  override name: string = 'NoAdapterError';
}

function chosenRoutes(software: boolean): Route[] {
  const system = process.platform === 'linux' ? [native, openGlEs] : [native];
  const choices = new Map([
    ['', software && process.platform === 'linux' ? [...system, swiftShader] : system],
    ['system', system],
    ['llvmpipe', software ? [llvmpipe] : []],
    ['swiftshader', software ? [swiftShader] : []],
    ['none', []],
  ]);
  const choice = process.env.HULLBOUND_ADAPTER ?? '';
  const routes = choices.get(choice.toLowerCase());
  if (routes) return routes;
  throw new OptionError(`HULLBOUND_ADAPTER must be system, llvmpipe, swiftshader or none, found ${quote(choice)}`);
}

const leave = (): never => process.exit();

/** When a process ends by itself, Node frees every device, and waits for a stalled one. `process.exit` does not. */
function leaveStalledDevices(): void {
  // As the last listener, so that the program's own have run.
  if (hasAbandonedDevice()) process.off('exit', leave).on('exit', leave);
}

/** Undefined once Dawn is ready, and else the reason why it cannot be. */
async function startDawn(): Promise<string | undefined> {
  // A worker's changes to its environment do not reach the drivers, and Dawn does not survive a second thread.
  if (!isMainThread) return 'Dawn runs on the main thread only';
  try {
    await loadDawn();
  } catch (error) {
    return `Dawn (the optional package webgpu) did not load: ${firstLine(error)}`;
  }
  // A driver's threads crash if they are still at work when `process.exit` unloads it.
  process.off('exit', closeGpuEngines).on('exit', closeGpuEngines);
  process.off('beforeExit', leaveStalledDevices).on('beforeExit', leaveStalledDevices);
  return undefined;
}

const ruledOut = (): string => `HULLBOUND_ADAPTER is ${process.env.HULLBOUND_ADAPTER}`;

async function search(software: boolean): Promise<AdapterSearch> {
  const routes = chosenRoutes(software);
  if (routes.length === 0) return { notes: [ruledOut()] };
  const hardware = mayHaveGpu();
  const notes = hardware ? deniedDevices() : ['no GPU is visible in /dev'];
  if (!hardware && !software) return { notes };
  const missed = hardware && routes.includes(native);
  const obstacle = await startDawn();
  if (obstacle) return { notes: [obstacle], ...(missed && { missed }) };

  let fallback: FoundAdapter | undefined;
  for (const route of routes) {
    if (fallback && (!hardware || route === swiftShader)) break;
    try {
      const adapter = await route.request();
      const found = { ...describeAdapter(adapter), adapter, route: route.name };
      if (!found.software) return { found, notes };
      if (software) fallback ??= found;
      if (hardware) notes.push(`${route.name}: only the software adapter ${found.name}`);
    } catch (error) {
      notes.push(`${route.name}: ${firstLine(error)}`);
    }
  }
  // Elsewhere the system's own API has been asked, and its word is final.
  return { found: fallback, notes, ...(missed && process.platform === 'linux' && { missed }) };
}

/** Kept by HULLBOUND_ADAPTER, so that a number means one adapter for as long as the process lives. */
const listings: Map<string | undefined, Listing> = new Map();

async function list(): Promise<Listing> {
  const routes = chosenRoutes(true);
  const obstacle = routes.length === 0 ? ruledOut() : await startDawn();
  if (obstacle) return { adapters: [], notes: [obstacle] };
  const key = process.env.HULLBOUND_ADAPTER;
  if (!listings.has(key)) listings.set(key, await listRoutes(routes));
  return listings.get(key)!;
}

async function choose(choice: string | number): Promise<AdapterSearch> {
  const { adapters, notes } = await list();
  const chosen = chooseAdapter(adapters, choice);
  if (typeof chosen === 'string') return { notes: [chosen, ...notes] };
  const { name, software, route } = chosen;
  return { found: { name, software, route, adapter: await chosen.request() }, notes: [] };
}

let previous: Promise<unknown> = Promise.resolve();

/** Searches take turns, since each changes the environment for a moment. */
function inTurn<T>(work: () => Promise<T>): Promise<T> {
  const result = previous.then(work);
  previous = result.catch(() => {});
  return result;
}

/**
 * The adapter of this `choice`, or else the best: hardware if there is any, and else, if `software` allows, one that
 * runs on the CPU. With neither option, a Linux machine with no GPU is answered at once, and Dawn is not loaded.
 */
export function findAdapter(wanted: {
  readonly software: boolean;
  readonly choice?: string | number;
}): Promise<AdapterSearch> {
  return inTurn(() => (wanted.choice === undefined ? search(wanted.software) : choose(wanted.choice)));
}

/** Every adapter that a `choice` can name, by its number. */
export function listAdapters(): Promise<Listing> {
  return inTurn(list);
}

/** How to get an adapter on this platform, a line for each way. */
export function adapterAdvice(): string[] {
  const dawn = 'Dawn comes with the optional package webgpu: npm install webgpu';
  if (process.platform !== 'linux') return ["A GPU needs its vendor's current driver.", dawn];
  return [
    "A GPU needs its vendor's Vulkan driver and the loader: apt install libvulkan1 (for AMD and Intel, also mesa-vulkan-drivers)",
    'A container needs the device: docker run --gpus all -e NVIDIA_DRIVER_CAPABILITIES=all, or --device /dev/dri',
    "NVIDIA's Vulkan driver in a container also needs: apt install libegl1 libxext6",
    'With no GPU, to try the WGSL path: apt install libegl-dev libgles2 libegl-mesa0 libgl1-mesa-dri (llvmpipe)',
    'The same without root: npm install @sparticuz/chromium (SwiftShader)',
    dawn,
  ];
}

/** The WGSL engine on the best adapter, software ones included. */
export async function openGpuEngine(options?: GpuOptions): Promise<GpuEngine> {
  const { found, notes } = await findAdapter({ software: true });
  if (found) return createGpuEngine(found.adapter, options);
  const lines = ['There is no WebGPU adapter:', ...notes.map((note) => `  ${note}`), ...adapterAdvice()];
  throw new NoAdapterError([...lines, 'The device "cpu" runs the same iteration with no adapter.'].join('\n'));
}
