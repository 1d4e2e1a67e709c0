// Rounding from a point that propagation has first made consistent.
import { Place } from '../kernel.js';
import { complete } from '../tree/leaves.js';
import type { Heuristic } from './heuristic.js';

/** Work for each entry of the model. */
const PINNING_WORK: number = 1000;

export const pinning: Heuristic = {
  feature: 'pinning',
  firstDue: () => 1e7,
  create: (relaxation) => async () => {
    const { calls, work, size } = relaxation.core;
    calls.pinPoint(calls.addressOf(Place.point), work + PINNING_WORK * size);
    await complete(relaxation, 'pinning');
    return true;
  },
};
