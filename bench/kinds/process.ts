import { between, type Coefficients, Draft, equal, type FamilyModel } from '../families/draft.js';
import { Random, round, times } from '../families/random.js';

const STAGES: number = 4;
const MOST_FEED: number = 100;
const MOST_INVESTMENT: number = 1e4;

/**
 * Synthesis of a process network. A unit turns a chemical of one stage into one of the next, with a by-product. It is
 * not built, or is built in one of three technologies, which sets its yield and its range for all periods.
 */
export function processNetwork(seed: number, chemicals: number, unitsPerStage: number, periods: number): FamilyModel {
  const random = new Random(seed);
  const draft = new Draft();
  const balances = times(STAGES + 1, (stage) =>
    times(chemicals, (c) => {
      const value = random.real(0.8, 1.2) * 10 * 1.8 ** stage;
      return times(periods, (t): Coefficients => {
        const price = round(value * random.real(0.9, 1.1), 2);
        const market = stage === 0 ? random.integer(120, 260) : random.integer(20, stage === STAGES ? 110 : 40);
        const traded = draft.variable(`traded${stage}_${c}_${t}`, 0, market, stage === 0 ? price : -price);
        return stage === 0
          ? { [traded]: 1 }
          : { [traded]: -1, [draft.variable(`flared${stage}_${c}_${t}`, 0, 500, 2)]: -1 };
      });
    }),
  );
  for (let u = 0; u < STAGES * unitsPerStage; u++) {
    const stage = u % STAGES;
    const [from, [to, aside]] = [random.integer(0, chemicals - 1), random.permutation(chemicals)];
    const [running, share] = [random.real(0.5, 2), random.real(0.05, 0.2)];
    const investment = draft.variable(`investment${u}`, 0, MOST_INVESTMENT, 1);
    const streams = times(periods, (t) => {
      const feed = draft.variable(`feed${u}_${t}`, 0, MOST_FEED, running);
      const product = draft.variable(`product${u}_${t}`, 0, MOST_FEED);
      balances[stage][from][t][feed] = -1;
      balances[stage + 1][to][t][product] = 1;
      balances[stage + 1][aside][t][feed] = share;
      return { feed, product };
    });
    const technologies = times(3, () => {
      const [capacity, yields] = [random.integer(30, MOST_FEED), random.real(0.6, 0.8)];
      const cost = Math.round(periods * capacity ** 0.6 * yields ** 2 * 1.5 ** stage * random.real(18, 24));
      const ranges = streams.flatMap(({ feed, product }) => [
        between({ [feed]: 1 }, Math.round(0.4 * capacity), capacity),
        equal({ [product]: 1, [feed]: -yields }, 0),
      ]);
      return [equal({ [investment]: 1 }, cost), ...ranges];
    });
    const unbuilt = [investment, ...streams.flatMap(Object.values)].map((name) => equal({ [name]: 1 }, 0));
    draft.either(unbuilt, ...technologies);
  }
  for (const balance of balances.flat(2)) draft.require(equal(balance, 0));
  return draft.model;
}
