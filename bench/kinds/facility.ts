import { between, Draft, equal, type FamilyModel, sumOf } from '../families/draft.js';
import { Random, round, times, total } from '../families/random.js';
import { distance, scatter } from './plane.js';

/** All sites together can serve this many times the demand. */
const CAPACITY_RATIO: number = 4;

/** Capacitated facility location: a site is closed, or pays a fixed charge and runs at half of its capacity or more. */
export function facility(seed: number, sites: number, customers: number): FamilyModel {
  const random = new Random(seed);
  const draft = new Draft();
  const places = scatter(random, customers);
  const demands = times(customers, () => random.integer(5, 35));
  const shipments = scatter(random, sites).map((site, i) => {
    const capacity = Math.round((CAPACITY_RATIO * total(demands) * random.real(0.2, 1.8)) / sites);
    const open = draft.variable(`open${i}`, 0, 1, Math.round(random.real(100, 110) * Math.sqrt(capacity)));
    const sent = places.map((place, j) =>
      draft.variable(`sent${i}_${j}`, 0, demands[j], round(distance(site, place) / 10, 2)),
    );
    draft.either(
      [open, ...sent].map((name) => equal({ [name]: 1 }, 0)),
      [equal({ [open]: 1 }, 1), between(sumOf(sent), Math.floor(capacity / 2), capacity)],
    );
    return sent;
  });
  demands.forEach((demand, j) => draft.require(equal(sumOf(shipments.map((sent) => sent[j])), demand)));
  return draft.model;
}
