import { atLeast, between, type Coefficients, Draft, equal, type FamilyModel } from './draft.js';
import { Random, round, times, total } from './random.js';

/** The share of the fleet's power that the grid connection can carry. */
const CONNECTION: number = 0.45;

/**
 * Pumped stores that trade through one grid connection. In each hour a store rests, pumps at nearly its full power, or
 * generates above a minimum. Each ends the day as full as it began.
 */
export function storage(shape: number, draw: number, stores: number, hours: number): FamilyModel {
  const fleet = new Random(shape);
  const market = new Random(draw);
  const draft = new Draft();
  const prices = times(hours, (t) => round(50 + 25 * Math.sin((t * Math.PI) / 6) + market.real(-15, 15), 2));
  const exchanges = times(hours, (): Coefficients => ({}));
  const powers = times(stores, (i) => {
    const power = fleet.integer(20, 100);
    const [volume, efficiency] = [Math.round(power * fleet.real(2, 5)), fleet.real(0.7, 0.85)];
    const start = Math.round(volume * market.real(0.2, 0.8));
    prices.forEach((price, t) => {
      const pumped = draft.variable(`pumped${i}_${t}`, 0, power, price);
      const sold = draft.variable(`sold${i}_${t}`, 0, power, -price);
      const level = draft.variable(`level${i}_${t}`, t === hours - 1 ? start : 0, volume);
      const before = t > 0 ? { [`level${i}_${t - 1}`]: -1 } : {};
      draft.require(equal({ [level]: 1, ...before, [pumped]: -efficiency, [sold]: 1 }, t > 0 ? 0 : start));
      const [noPumping, noSale] = [pumped, sold].map((name) => equal({ [name]: 1 }, 0));
      draft.either(
        [noPumping, noSale],
        [atLeast({ [pumped]: 1 }, Math.round(0.8 * power)), noSale],
        [noPumping, atLeast({ [sold]: 1 }, Math.round(0.4 * power))],
      );
      Object.assign(exchanges[t], { [pumped]: 1, [sold]: -1 });
    });
    return power;
  });
  const limit = Math.round(CONNECTION * total(powers));
  for (const exchange of exchanges) draft.require(between(exchange, -limit, limit));
  return draft.model;
}
