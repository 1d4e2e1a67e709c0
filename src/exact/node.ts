import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Highs } from 'highs';
import { HullboundError } from '../djc/errors.js';
import type { ExactEngineName } from '../djc/options.js';
import type { Backend } from './backend.js';
import { createExactSolver } from './create.js';
import { createGlpkBackend } from './glpk/backend.js';
import { createHighsBackend } from './highs.js';
import type { ExactSolver } from './solver.js';

const backends: Map<ExactEngineName, Promise<Backend>> = new Map();

/** A solver on the named engine, which is loaded once for each thread. There is nothing to close. */
export async function openExactSolver(name: ExactEngineName = 'glpk'): Promise<ExactSolver> {
  return createExactSolver(await openBackend(name));
}

export async function openBackend(name: ExactEngineName): Promise<Backend> {
  const loading = backends.get(name) ?? (name === 'highs' ? loadHighs() : loadGlpk());
  backends.set(name, loading);
  const backend = await loading;
  await backend.renewed?.();
  return backend;
}

async function loadGlpk(): Promise<Backend> {
  const wrapper = createRequire(import.meta.url).resolve('glpk.js/node');
  return createGlpkBackend(await readFile(join(dirname(wrapper), 'glpk.wasm')));
}

async function loadHighs(): Promise<Backend> {
  const require = createRequire(import.meta.url);
  let path: string;
  try {
    path = require.resolve('highs');
  } catch (cause) {
    throw new HullboundError('the exact engine "highs" is not installed; run `npm install highs`', { cause });
  }
  return createHighsBackend(async () => {
    const highs = await (require(path) as () => Promise<Highs>)();
    if (!highs.createModel) throw new HullboundError('the package "highs" is too old; run `npm install highs@latest`');
    return highs;
  });
}
