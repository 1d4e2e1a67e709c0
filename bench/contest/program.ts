import type { JsonModel, Sense } from 'hullbound';

/** `constant + Σ value · x[index]`. */
export interface Sum {
  index: number[];
  value: number[];
  constant: number;
}

/** Holds when this 0-1 column has this value. */
export type Literal = [column: number, value: 0 | 1];

export interface LinearRow {
  index: number[];
  value: number[];
  lower: number;
  upper: number;
  /** The row need only hold then. */
  when?: Literal;
}

/** `Σ tail² ≤ h²` for one head h, and `Σ tail² ≤ 2·h₀·h₁` for two. Heads are not negative. */
export interface QuadraticCone {
  heads: Sum[];
  tail: Sum[];
}

/** What a peer is given. It travels as JSON, so `±UNLIMITED` stands for a missing bound. */
export interface Program {
  sense: Sense;
  lower: number[];
  upper: number[];
  integer: boolean[];
  cost: number[];
  offset: number;
  rows: LinearRow[];
  cones: QuadraticCone[];
}

export type Term = Pick<Program, 'rows' | 'cones'>;

export interface DisjunctiveProgram extends Program {
  disjunctions: Term[][];
}

export const UNLIMITED: number = 1e30;

export interface WrittenSum {
  coefficients?: Record<string, number>;
  constant?: number;
}

export interface WrittenCone {
  type: string;
  rows: WrittenSum[];
}

type Condition = (WrittenSum & { lower?: number | null; upper?: number | null }) | { cone: WrittenCone };

const HEADS: Record<string, number> = { quadratic: 1, rotatedQuadratic: 2 };

/** A model by column numbers. It may have no parameters, no logic beyond ORs of ANDs, and only quadratic cones. */
export function programOf(model: JsonModel): DisjunctiveProgram {
  if (model.parameters?.length || model.logic?.length) throw new Error('the peers take no parameters and no logic');
  const columns = new Map(model.variables.map(({ name }, j) => [name, j]));
  const sumOf = ({ coefficients = {}, constant = 0 }: WrittenSum): Sum => ({
    index: Object.keys(coefficients).map((name) => columns.get(name)!),
    value: Object.values(coefficients),
    constant,
  });
  function termOf(conditions: unknown): Term {
    const term: Term = { rows: [], cones: [] };
    for (const condition of [conditions].flat() as Condition[]) {
      if ('cone' in condition) {
        const { type, rows } = condition.cone;
        if (!HEADS[type]) throw new Error(`the peers take no cone of the type ${type}`);
        term.cones.push({ heads: rows.slice(0, HEADS[type]).map(sumOf), tail: rows.slice(HEADS[type]).map(sumOf) });
      } else if (condition.coefficients) {
        const { index, value } = sumOf(condition);
        term.rows.push({ index, value, lower: condition.lower ?? -UNLIMITED, upper: condition.upper ?? UNLIMITED });
      } else throw new Error('the peers take no nested logic');
    }
    return term;
  }
  const objective = sumOf((model.objective ?? {}) as WrittenSum);
  const cost = model.variables.map(() => 0);
  objective.index.forEach((j, e) => (cost[j] = objective.value[e]));
  return {
    sense: model.sense ?? 'minimize',
    lower: model.variables.map(({ lower }) => Number(lower ?? -UNLIMITED)),
    upper: model.variables.map(({ upper }) => Number(upper ?? UNLIMITED)),
    integer: model.variables.map(({ integer }) => integer === true),
    cost,
    offset: objective.constant,
    ...termOf([...(model.constraints ?? []), ...(model.cones ?? []).map((cone) => ({ cone }))]),
    disjunctions: (model.disjunctions ?? []).map(({ terms }) => terms.map(termOf)),
  };
}

export function isSide(side: number): boolean {
  return Math.abs(side) < UNLIMITED;
}

export function hasCones({ cones, disjunctions }: DisjunctiveProgram): boolean {
  return cones.length > 0 || disjunctions.some((terms) => terms.some((term) => term.cones.length > 0));
}

/** Whether CP-SAT can take the model, with every variable made whole. Costs may be fractions. */
export function hasWholeData(program: DisjunctiveProgram): boolean {
  const whole = ({ value, lower, upper }: LinearRow): boolean => [...value, lower, upper].every(Number.isInteger);
  return (
    !hasCones(program) &&
    [program.lower, program.upper].every((bounds) => bounds.every(Number.isSafeInteger)) &&
    [program, ...program.disjunctions.flat()].every(({ rows }) => rows.every(whole))
  );
}
