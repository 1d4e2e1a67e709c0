// The ways of writing disjunctions for a peer. They share no code with the solver, whose answers they check.
import {
  type DisjunctiveProgram,
  isSide,
  type LinearRow,
  type Literal,
  type Program,
  type QuadraticCone,
  type Sum,
  type Term,
  UNLIMITED,
} from './program.js';

/**
 * `indicators` switches each row by a literal; a cone in a term then gets a big-M. `big-M squared` differs from `big-M`
 * where a term has a ball of fixed radius: it relaxes the square of the radius.
 */
export type Form = 'indicators' | 'big-M' | 'big-M squared' | 'hull';

class MissingBound extends Error {}

function addColumn(program: Program, lower: number, upper: number, integer: boolean): number {
  program.lower.push(lower);
  program.upper.push(upper);
  program.integer.push(integer);
  return program.cost.push(0) - 1;
}

function chooseAmong(program: Program, terms: number, most: number): Literal[] {
  const index = Array.from({ length: terms }, () => addColumn(program, 0, 1, true));
  program.rows.push({ index, value: index.map(() => 1), lower: 1, upper: most });
  return index.map((column) => [column, 1]);
}

function bound(program: Program, side: 'lower' | 'upper', column: number): number {
  if (!isSide(program[side][column])) throw new MissingBound();
  return program[side][column];
}

/** The greatest `sign · sum` over the box. */
function reach(program: Program, { index, value, constant }: Sum, sign: number): number {
  const far = (j: number, e: number): number => bound(program, sign * value[e] > 0 ? 'upper' : 'lower', j);
  return sign * index.reduce((sum, j, e) => sum + value[e] * far(j, e), constant);
}

/** The sum, plus `amount` wherever the literal is false. */
function plusUnless({ index, value, constant }: Sum, amount: number, [column, on]: Literal): Sum {
  return { index: [...index, column], value: [...value, on ? -amount : amount], constant: constant + on * amount };
}

function addBigMRow(program: Program, { index, value, lower, upper }: LinearRow, literal: Literal): void {
  for (const sign of [1, -1]) {
    const side = sign > 0 ? upper : lower;
    if (!isSide(side)) continue;
    const excess = { index, value, constant: -side };
    const most = reach(program, excess, sign);
    if (most <= 0) continue;
    const { constant, ...entries } = plusUnless(excess, -sign * most, literal);
    program.rows.push({
      ...entries,
      lower: sign > 0 ? -UNLIMITED : -constant,
      upper: sign > 0 ? -constant : UNLIMITED,
    });
  }
}

function addBigMCone(program: Program, { heads, tail }: QuadraticCone, literal: Literal, form: Form): void {
  const norm = Math.hypot(...tail.map((sum) => Math.max(reach(program, sum, 1), reach(program, sum, -1))));
  const fixed = (constant: number): Sum => ({ index: [], value: [], constant });
  const [{ index, constant: radius }] = heads;
  if (form === 'big-M squared' && heads.length === 1 && index.length === 0 && radius >= 0) {
    const square = plusUnless(fixed(radius ** 2), Math.max(0, norm ** 2 - radius ** 2), literal);
    program.cones.push({ heads: [fixed(0.5), square], tail });
  } else {
    const lifted = (head: Sum): Sum => plusUnless(head, Math.max(0, norm + reach(program, head, -1)), literal);
    program.cones.push({ heads: heads.map(lifted), tail });
  }
}

function addSwitched(program: Program, terms: Term[], form: Form): void {
  const pair = terms.length === 2 ? addColumn(program, 0, 1, true) : undefined;
  const literals =
    pair === undefined
      ? chooseAmong(program, terms.length, form === 'indicators' ? UNLIMITED : 1)
      : ([0, 1] as const).map((value): Literal => [pair, value]);
  terms.forEach(({ rows, cones }, k) => {
    for (const row of rows) {
      if (form === 'indicators') program.rows.push({ ...row, when: literals[k] });
      else addBigMRow(program, row, literals[k]);
    }
    for (const cone of cones) addBigMCone(program, cone, literals[k], form);
  });
}

/** Each term holds on its own copies of the variables, with its constants times its share. */
function addHull(program: Program, terms: Term[]): void {
  const sumsOf = ({ rows, cones }: Term): { index: number[] }[] => [
    ...rows,
    ...cones.flatMap((c) => [...c.heads, ...c.tail]),
  ];
  const mentioned = [...new Set(terms.flatMap(sumsOf).flatMap(({ index }) => index))];
  const copies = chooseAmong(program, terms.length, 1).map(([share], k) => {
    const copyOf = new Map<number, number>();
    const onCopies = ({ index, value, constant }: Sum): Sum => ({
      index: [...index.map((j) => copyOf.get(j)!), ...(constant ? [share] : [])],
      value: constant ? [...value, constant] : value,
      constant: 0,
    });
    const addRow = ({ index, value, lower, upper }: LinearRow): void => {
      const add = (side: number, from: number, to: number): void => {
        const sum = onCopies({ index, value, constant: -side });
        if (isSide(side)) program.rows.push({ index: sum.index, value: sum.value, lower: from, upper: to });
      };
      add(lower, 0, lower === upper ? 0 : UNLIMITED);
      if (lower !== upper) add(upper, -UNLIMITED, 0);
    };
    for (const j of mentioned) {
      const [lower, upper] = [bound(program, 'lower', j), bound(program, 'upper', j)];
      copyOf.set(j, addColumn(program, Math.min(0, lower), Math.max(0, upper), false));
      addRow({ index: [j], value: [1], lower: lower || -UNLIMITED, upper: upper || UNLIMITED });
    }
    terms[k].rows.forEach(addRow);
    for (const { heads, tail } of terms[k].cones)
      program.cones.push({ heads: heads.map(onCopies), tail: tail.map(onCopies) });
    return copyOf;
  });
  for (const j of mentioned) {
    const index = [j, ...copies.map((copyOf) => copyOf.get(j)!)];
    program.rows.push({ index, value: index.map((_, e) => (e === 0 ? -1 : 1)), lower: 0, upper: 0 });
  }
}

/** The model without disjunctions, with its own columns first. Undefined if the form needs a bound that is missing. */
export function inForm({ disjunctions, ...rest }: DisjunctiveProgram, form: Form): Program | undefined {
  const program = structuredClone(rest);
  try {
    for (const terms of disjunctions) {
      if (form === 'hull') addHull(program, terms);
      else addSwitched(program, terms, form);
    }
  } catch (error) {
    if (error instanceof MissingBound) return undefined;
    throw error;
  }
  return program;
}
