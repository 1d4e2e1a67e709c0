import { resolve } from 'node:path';
import { LOADER, MANIFEST, findSwiftShader } from './swiftshader.js';
import { loadLibrary, withEnvironment } from './system.js';

/** One way to an adapter. */
export interface Route {
  readonly name: string;
  /** The best adapter, or the first with `adapter` in Dawn's name for it. Throws, with the reason, if there is none. */
  request(adapter?: string): Promise<GPUAdapter>;
  /** Dawn's names for the adapters, best first. Throws, with the reason, if there is none. */
  names(): Promise<string[]>;
}

type Dawn = typeof import('webgpu');

/**
 * The kernels index only by offsets that the host has computed and write workgroup memory before they read it, so
 * Dawn's bounds checks and clearing are pure cost.
 */
const TOGGLES: string = 'enable-dawn-features=disable_robustness,disable_workgroup_init';

/** Node aborts if an instance is collected while anything made from it lives. They do not keep the process running. */
const instances: Map<string, GPU> = new Map();

const libraries: Map<string, boolean> = new Map();

export async function loadDawn(): Promise<Dawn> {
  return import('webgpu');
}

async function request(
  route: string,
  backend: string | undefined,
  name: string | undefined,
  options: GPURequestAdapterOptions = {},
): Promise<GPUAdapter> {
  const { create } = await loadDawn();
  const flags = [TOGGLES, ...(backend ? [`backend=${backend}`] : []), ...(name ? [`adapter=${name}`] : [])];
  const key = [route, ...flags].join('\n');
  const gpu = instances.get(key) ?? create(flags);
  instances.set(key, gpu);
  const adapter = await gpu.requestAdapter({ powerPreference: 'high-performance', ...options });
  if (!adapter) throw new Error('no driver offers an adapter that Dawn accepts');
  return adapter;
}

/** The first answer stands: once SwiftShader's own copy of the loader is in, it would pass for the system's. */
function installed(name: string): boolean {
  if (!libraries.has(name)) libraries.set(name, loadLibrary(name));
  return libraries.get(name)!;
}

/** Looked for here first, because Dawn would print a warning of its own about a missing library. */
function requireLibrary(name: string): void {
  if (process.platform === 'linux' && !installed(name)) throw new Error(`${name} is not installed`);
}

/** Dawn has no call that lists adapters, but names them all when it is asked for one that does not exist. */
function routeOf(name: string, ask: Route['request']): Route {
  async function names(): Promise<string[]> {
    const refusal: Error = await ask('\x01').then(
      () => new Error('Dawn does not choose adapters by name'),
      (error: Error) => error,
    );
    const listed = [...refusal.message.matchAll(/^ \* backend: '[^']*', name: '(.*)'$/gm)];
    if (listed.length === 0) throw refusal;
    return listed.map((match) => match[1]);
  }
  return { name, request: ask, names };
}

export const native: Route = routeOf(
  process.platform === 'darwin' ? 'Metal' : process.platform === 'win32' ? 'Direct3D 12' : 'Vulkan',
  async (adapter) => {
    requireLibrary(LOADER);
    return request('native', undefined, adapter);
  },
);

function openGl(name: string, variables: Record<string, string>): Route {
  return routeOf(name, async (adapter) => {
    // Dawn asks for this name alone, which Debian ships in libegl-dev.
    requireLibrary('libEGL.so');
    // Mesa otherwise looks for a display.
    const all = { EGL_PLATFORM: process.env.EGL_PLATFORM || 'surfaceless', ...variables };
    return withEnvironment(all, () => request(name, 'opengles', adapter, { featureLevel: 'compatibility' }));
  });
}

export const openGlEs: Route = openGl('OpenGL ES', {});

export const llvmpipe: Route = openGl('llvmpipe', { LIBGL_ALWAYS_SOFTWARE: '1', GALLIUM_DRIVER: 'llvmpipe' });

export const swiftShader: Route = routeOf('SwiftShader', async (adapter) => {
  const folder = findSwiftShader();
  if (!folder) throw new Error('neither Chromium nor the package @sparticuz/chromium is installed');
  if (!installed(LOADER)) requireLibrary(resolve(folder, LOADER));
  const manifest = resolve(folder, MANIFEST);
  const variables = { VK_ICD_FILENAMES: manifest, VK_DRIVER_FILES: manifest };
  return withEnvironment(variables, () => request('swiftshader', 'vulkan', adapter));
});
