import { type Coefficients, Draft, equal, type FamilyModel } from '../families/draft.js';
import { Random, round } from '../families/random.js';
import { distance, scatter } from './plane.js';

/** In radians, either way. */
const MOST_ANGLE: number = 0.6;
const SHEDDING_PRICE: number = 200;
const NEIGHBOURS: number = 3;

/** Transmission switching on a DC grid: a line is open, or carries the flow that its ends' angles give. */
export function switching(seed: number, buses: number): FamilyModel {
  const random = new Random(seed);
  const draft = new Draft();
  const places = scatter(random, buses);
  const angles = places.map((_, i) => draft.variable(`angle${i}`, i ? -MOST_ANGLE : 0, i ? MOST_ANGLE : 0));
  const loads = places.map(() => random.integer(10, 60));
  const balances = loads.map((load, i): Coefficients => ({
    [draft.variable(`shed${i}`, 0, load, SHEDDING_PRICE)]: 1,
    ...(i % 3 === 0 ? { [draft.variable(`made${i}`, 0, random.integer(150, 400), random.real(10, 60))]: 1 } : {}),
  }));
  const lines = new Set<string>();
  places.forEach((place, i) => {
    const nearest = [...places.keys()].toSorted((a, b) => distance(place, places[a]) - distance(place, places[b]));
    for (const j of nearest.filter((other) => other !== i).slice(0, NEIGHBOURS)) {
      if (lines.has(`${j}_${i}`)) continue;
      lines.add(`${i}_${j}`);
      const rating = random.integer(30, 120);
      const flow = draft.variable(`flow${i}_${j}`, -rating, rating);
      const susceptance = round(random.real(4000, 12000) / (5 + distance(place, places[j])), 1);
      [balances[i][flow], balances[j][flow]] = [-1, 1];
      draft.either(
        [equal({ [flow]: 1 }, 0)],
        [equal({ [flow]: 1, [angles[i]]: -susceptance, [angles[j]]: susceptance }, 0)],
      );
    }
  });
  balances.forEach((balance, i) => draft.require(equal(balance, loads[i])));
  return draft.model;
}
