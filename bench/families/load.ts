import { pathToFileURL } from 'node:url';
import { families, type Family } from './index.js';

/** Those that the module at this path exports, or else the benchmark's own. */
export async function loadFamilies(path?: string): Promise<Record<string, Family>> {
  const loaded = path === undefined ? families : (await import(pathToFileURL(path).href)).families;
  if (!loaded) throw new Error(`${path} does not export "families"`);
  return loaded;
}
