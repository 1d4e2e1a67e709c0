import { between, type Coefficients, Draft, equal, type FamilyModel, sumOf } from '../families/draft.js';
import { Random, round, times } from '../families/random.js';
import { distance, type Place, scatter } from './plane.js';

/** A lane's brackets by load. A whole load goes at its bracket's rate, so the cost jumps down where one begins. */
const BRACKETS: readonly { from: number; to: number; fixed: number; rate: number }[] = [
  { from: 0, to: 0, fixed: 0, rate: 0 },
  { from: 0, to: 15, fixed: 6, rate: 1 },
  { from: 15, to: 40, fixed: 4, rate: 0.8 },
  { from: 40, to: 80, fixed: 0, rate: 0.65 },
  { from: 80, to: 160, fixed: 48, rate: 0 },
];

/** Freight from each plant to each store goes through hubs, on lanes with a discontinuous tariff. */
export function freight(seed: number, plants: number, hubs: number, stores: number): FamilyModel {
  const random = new Random(seed);
  const draft = new Draft();
  const [origins, centres, ends] = [plants, hubs, stores].map((count) => scatter(random, count));
  function lane(name: string, from: Place, to: Place): Coefficients {
    const load = draft.variable(`load${name}`, 0, BRACKETS.at(-1)!.to);
    const charge = draft.variable(`charge${name}`, 0, 60, round(20 + distance(from, to), 1));
    const terms = BRACKETS.map(({ from, to, fixed, rate }) => [
      between({ [load]: 1 }, from, to),
      equal(rate ? { [charge]: 1, [load]: -rate } : { [charge]: 1 }, fixed),
    ]);
    draft.either(...terms);
    return { [load]: -1 };
  }
  const inbound = origins.map((origin, p) => centres.map((centre, h) => lane(`In${p}_${h}`, origin, centre)));
  const outbound = ends.map((end, s) => centres.map((centre, h) => lane(`Out${s}_${h}`, centre, end)));
  for (let p = 0; p < plants; p++) {
    for (let s = 0; s < stores; s++) {
      const amount = random.integer(2, 18);
      const routes = times(hubs, (h) => draft.variable(`routed${p}_${s}_${h}`, 0, amount));
      routes.forEach((route, h) => (inbound[p][h][route] = outbound[s][h][route] = 1));
      draft.require(equal(sumOf(routes), amount));
    }
  }
  for (const carried of [...inbound, ...outbound].flat()) draft.require(equal(carried, 0));
  return draft.model;
}
