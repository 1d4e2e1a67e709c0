import type { Backend } from '../backend.js';
import { GlpkInstance, compileGlpk } from './instance.js';
import { solveGlpkMilp } from './milp.js';
import { GlpkSimplex } from './simplex.js';

/** GLPK from the bytes of `glpk.js/dist/glpk.wasm`, in Node or a browser. */
export async function createGlpkBackend(binary: Uint8Array<ArrayBuffer>): Promise<Backend> {
  const module = await compileGlpk(binary);
  let current = new GlpkInstance(module);
  const instance = (): GlpkInstance => {
    if (current.spent) current = new GlpkInstance(module);
    return current;
  };
  return {
    name: 'glpk.js',
    load: (lp, near) => new GlpkSimplex(instance(), lp, near),
    solveMilp: (lp, integer, settings) => solveGlpkMilp(instance(), lp, integer, settings),
  };
}
