// The generated models that are raced one at a time. Their names are `KIND/NAME`.
import type { Generated, Made } from './contest/folder.js';
import { memberOf } from './batch.js';
import { flow } from './families/flow.js';
import { dispatch, type Family, type FamilyModel, lotsizing, piecewise } from './families/index.js';
import { orders } from './families/orders.js';
import { times } from './families/random.js';
import { storage } from './families/storage.js';
import { DEFAULT_GAP } from './gaps.js';
import { clustering, layout } from './kinds/circles.js';
import { classification } from './kinds/classification.js';
import { facility } from './kinds/facility.js';
import { freight } from './kinds/freight.js';
import { processNetwork } from './kinds/process.js';
import { routing } from './kinds/routing.js';
import { switching } from './kinds/switching.js';

/** A generator takes a seed and then its sizes, which are written here as they stand in the model's name. */
type Kind = [make: (seed: number, ...sizes: number[]) => Generated, sizes: string];

// The sizes of these two sets were chosen by the native peers' times alone, for the best to take 0.1 to 10 s.
const HELD_OUT: Record<string, Kind> = {
  facility: [facility, '15x30 20x40 25x50 30x50 30x70'],
  process: [processNetwork, '3x5x2 4x7x3 3x4x2 4x5x3 4x6x4'],
  freight: [freight, '5x3x12 6x3x14 6x4x10 5x4x14 7x4x12'],
  classification: [classification, '35x3 45x3 50x4 60x3 70x2'],
  routing: [routing, '25x80 30x100 40x80 50x80 35x140'],
  switching: [switching, '18 26 20 22 30'],
};

const CONIC: Record<string, Kind> = {
  layout: [layout, '4x2 4x3 3x3 4x4 4x5'],
  clustering: [clustering, '15x3x2 25x3x2 20x3x3 40x2x3 12x4x2'],
};

/** Each has 5,000 to 10,000 variables. */
const MEDIUM: Record<string, [family: Family, gap: number]> = {
  dispatch: [(shape, draw) => dispatch(shape, draw, 200, 24), 1e-3],
  lotsizing: [(shape, draw) => lotsizing(shape, draw, 60, 24), 1e-2],
  storage: [(shape, draw) => storage(shape, draw, 100, 24), 1e-2],
};

const MEDIUM_BATCH: number = 4;

/** Seeds count up from `first` within each kind. */
function ofKinds(kinds: Record<string, Kind>, first: number): Made[] {
  return Object.entries(kinds).flatMap(([kind, [make, sizes]]) =>
    sizes.split(' ').map((size, k) => ({
      name: `${kind}/${size}-seed${first + k}`,
      source: () => make(first + k, ...size.split('x').map(Number)),
      gap: DEFAULT_GAP,
    })),
  );
}

export const SETS = {
  heldout: (seed: number = 1): Made[] => ofKinds(HELD_OUT, seed),
  conic: (seed: number = 1): Made[] => ofKinds(CONIC, seed),
  medium: (seed: number = 1): Made<FamilyModel>[] =>
    Object.entries(MEDIUM).flatMap(([kind, [family, gap]]) =>
      times(MEDIUM_BATCH, (k) => ({ name: `${kind}/${seed + k}`, source: () => memberOf(family, seed - 1 + k), gap })),
    ),
  /** Each has 10,000 to 100,000 variables. */
  large: (seed: number = 1): Made<FamilyModel>[] => [
    { name: 'dispatch', source: () => dispatch(seed, seed, 1000, 24), gap: 1e-3 },
    { name: 'piecewise', source: () => piecewise(seed, seed, 60, 100), gap: 1e-2 },
    { name: 'orders', source: () => orders(seed, 2500), gap: 1e-4 },
    { name: 'flow', source: () => flow(seed, 24, 45), gap: 1e-4 },
  ],
};

export type SetName = keyof typeof SETS;
