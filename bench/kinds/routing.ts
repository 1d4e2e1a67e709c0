import { after, type Coefficients, Draft, equal, type FamilyModel, sumOf } from '../families/draft.js';
import { Random } from '../families/random.js';
import { distance, type Place, scatter } from './plane.js';

const DEPOT: Place = [50, 50];
const DAY: number = 500;
const SERVICE: number = 10;
const CAPACITY: number = 200;

/** Vehicle routing with time windows and loads: after each customer comes one other, or the depot. */
export function routing(seed: number, customers: number, window: number): FamilyModel {
  const random = new Random(seed);
  const draft = new Draft();
  const travel = (a: Place, b: Place): number => Math.ceil(distance(a, b));
  const stops = scatter(random, customers).map((place, i) => {
    const opens = random.integer(travel(DEPOT, place), DAY - window);
    const demand = random.integer(5, 25);
    const arrivals: Coefficients = { [draft.variable(`first${i}`, 0, 1, travel(DEPOT, place))]: 1 };
    const time = draft.variable(`time${i}`, opens, opens + window);
    return { place, opens, demand, arrivals, time, load: draft.variable(`load${i}`, demand, CAPACITY) };
  });
  stops.forEach((stop, i) => {
    const legs = [draft.variable(`last${i}`, 0, 1, travel(stop.place, DEPOT))];
    const terms = [[equal({ [legs[0]]: 1 }, 1)]];
    stops.forEach((next, j) => {
      const length = travel(stop.place, next.place);
      if (j === i || stop.opens + SERVICE + length > next.opens + window) return;
      const leg = draft.variable(`leg${i}_${j}`, 0, 1, length);
      next.arrivals[leg] = 1;
      legs.push(leg);
      terms.push([
        equal({ [leg]: 1 }, 1),
        after(next.time, stop.time, SERVICE + length),
        after(next.load, stop.load, next.demand),
      ]);
    });
    draft.require(equal(sumOf(legs), 1));
    draft.either(...terms);
  });
  for (const { arrivals } of stops) draft.require(equal(arrivals, 1));
  return draft.model;
}
