import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Device } from 'hullbound';
import type { Form } from './forms.js';
import { cpSatPackage, nativePython } from './install.js';
import { type DisjunctiveProgram, hasCones, hasWholeData } from './program.js';

/** A peer's group is measured by its best member on each model. */
export type Group = 'hullbound' | 'npm' | 'native';

export interface Solver {
  group: Group;
  /** In place of the device of the run. */
  device?: Device;
  /** Whether one process serves all models. Otherwise each solve has its own, whose peak memory is reported. */
  warm?: boolean;
  /** Installs the solver if need be. `python` is one that has the native peers already. */
  command(python?: string): string[];
  /** The forms in which a peer is given this model, likeliest winner first. */
  forms?(program: DisjunctiveProgram): Form[];
}

/** Without these, V8 starts WebAssembly unoptimised, and a peer is several times slower in its first seconds. */
export const WARM_FLAGS: readonly string[] = ['--no-liftoff', '--no-wasm-lazy-compilation'];

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const ours = (): string[] => [process.execPath, beside('serve-hullbound.js')];
const warm = (name: string, ...args: string[]): string[] => [process.execPath, ...WARM_FLAGS, beside(name), ...args];

function native(name: string, forms: Solver['forms']): Solver {
  const script = resolve('bench/contest/serve_native.py');
  return { group: 'native', command: (python) => [python ?? nativePython(), script, name], forms };
}

function milpForms(program: DisjunctiveProgram): Form[] {
  if (hasCones(program)) return [];
  return program.disjunctions.length > 0 ? ['big-M', 'hull'] : ['big-M'];
}

function wholeForms(program: DisjunctiveProgram): Form[] {
  return hasWholeData(program) ? ['indicators'] : [];
}

function scipForms({ disjunctions }: DisjunctiveProgram): Form[] {
  if (disjunctions.length === 0) return ['big-M'];
  const cones = disjunctions.flat().flatMap((term) => term.cones);
  const squared: Form[] = cones.some(({ heads }) => heads[0].index.length === 0) ? ['big-M squared'] : [];
  return [...squared, 'big-M', 'indicators', ...(cones.length > 0 ? (['hull'] as const) : [])];
}

/** In the order in which they run. Where CP-SAT applies it is often the fastest, and so spares the others their time. */
export const SOLVERS = {
  hullbound: { group: 'hullbound', command: ours },
  'hullbound-cpu': { group: 'hullbound', device: 'cpu', command: ours },
  ortools: native('ortools', wholeForms),
  highspy: native('highspy', milpForms),
  pyscipopt: native('pyscipopt', scipForms),
  'cp-sat': { group: 'npm', warm: true, command: () => warm('serve-cp-sat.js', cpSatPackage()), forms: wholeForms },
  highs: { group: 'npm', warm: true, command: () => warm('serve-highs.js'), forms: milpForms },
} satisfies Record<string, Solver>;

export type SolverName = keyof typeof SOLVERS;

export function solverNamed(name: SolverName): Solver {
  return SOLVERS[name];
}
