import { span } from './draft.js';
import { quote } from './errors.js';
import { expected, type JsonObject, readArray, readNumber, readObject, readOptionalName } from './json/values.js';
import type { Level, Problem, Sense } from './problem.js';
import { rowTolerance, toleranceOf } from './tolerance.js';

/** One objective in full. `cost` has an entry for every variable of the problem. */
export interface Objective extends Level {
  readonly cost: Float64Array;
  readonly offset: number;
}

/** The keys that describe an objective besides its expression, in JSON and in the modelling API. */
export const LEVEL_KEYS: readonly string[] = ['name', 'sense', 'absoluteLoss', 'relativeLoss'];

export function readLevel(item: JsonObject, defaultSense?: Sense): Level {
  const sense = item.sense ?? defaultSense;
  if (sense !== 'minimize' && sense !== 'maximize') throw expected('"minimize" or "maximize"', sense, '.sense');
  const [absoluteLoss, relativeLoss] = ['absoluteLoss', 'relativeLoss'].map((key) => {
    const loss = readNumber(item[key] ?? 0, `.${key}`);
    if (loss < 0) throw expected('a loss of 0 or more', loss, `.${key}`);
    return loss;
  });
  return { name: readOptionalName(item), sense, absoluteLoss, relativeLoss };
}

/** Every objective of a problem, the most important first. */
export function objectivesOf({ priorities, sense, cost, offset }: Problem): Objective[] {
  if (!priorities) return [{ sense, absoluteLoss: 0, relativeLoss: 0, cost, offset }];
  const { levels, earlier } = priorities;
  const full = span(0, earlier.count, (k): Objective => {
    const dense = new Float64Array(cost.length);
    for (let e = earlier.start[k]; e < earlier.start[k + 1]; e++) dense[earlier.index[e]] = earlier.value[e];
    return { ...levels[k], cost: dense, offset: earlier.constant[k] };
  });
  return [...full, { ...levels[earlier.count], cost, offset }];
}

/**
 * The worst value that later objectives may leave to one whose own search reached `best`. A point may miss a cone by the
 * tolerance, and so be better than any true one; an equally good choice of terms must not be lost to that.
 */
export function worstAllowed(problem: Problem, objective: Objective, best: number): number {
  const { sense, absoluteLoss, relativeLoss, cost, offset } = objective;
  const largest = cost.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
  const room =
    problem.cones.length > 0 ? 2 * toleranceOf(problem) * Math.max(Math.min(1, largest), Math.abs(best - offset)) : 0;
  const loss = Math.max(absoluteLoss, relativeLoss * Math.abs(best), room);
  return sense === 'minimize' ? best + loss : best - loss;
}

/** The objective's name in a sentence. */
export function objectiveLabel({ name }: Pick<Level, 'name'>, index: number): string {
  return `objective ${name === undefined ? index : quote(name)}`;
}

interface Fault {
  index: number;
  name: string | null;
  message: string;
}

/** What is wrong with a result's `objectives` at the point `x`: a value that is not so, or a loss that is not allowed. */
export function objectiveFaults(problem: Problem, x: Float64Array, json: unknown): Fault[] {
  const objectives = objectivesOf(problem);
  const claims = readArray(json, 'objectives', (item) => {
    const { value, best } = readObject(item, ['name', 'value', 'best', 'bound']);
    return { value: readNumber(value, '.value'), best: best == null ? undefined : readNumber(best, '.best') };
  });
  if (claims.length !== objectives.length) {
    const message = `objectives has ${claims.length} entries, but the model has ${objectives.length}`;
    return [{ index: -1, name: null, message }];
  }
  return objectives.flatMap((objective, index) => {
    const { name = null, sense, cost, offset } = objective;
    const fault = (what: string): Fault[] => [{ index, name, message: `${objectiveLabel(objective, index)} ${what}` }];
    const value = cost.reduce((sum, each, j) => sum + each * x[j], 0) + offset;
    const magnitude = cost.reduce((sum, each, j) => sum + Math.abs(each * x[j]), Math.abs(offset));
    const room = rowTolerance(1, magnitude, toleranceOf(problem));
    const claim = claims[index];
    if (!(Math.abs(claim.value - value) <= room))
      return fault(`is given as ${claim.value}, but the values give ${value}`);
    if (claim.best === undefined) return [];
    const worst = worstAllowed(problem, objective, claim.best);
    const excess = sense === 'minimize' ? value - worst : worst - value;
    return excess > room ? fault(`is ${value}, but may lose no more than from ${claim.best} to ${worst}`) : [];
  });
}
