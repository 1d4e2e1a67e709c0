import { HullboundError } from '../../djc/errors.js';
import type { Problem } from '../../djc/problem.js';
import { type AffineRows, type Rows, type SparseRows, withoutZeros } from '../../djc/rows.js';
import { parseJsonModel } from './read.js';

const PLAIN: string = String.raw`[^"\\\0-\x1f]*`;
const STRING: string = String.raw`"${PLAIN}(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})${PLAIN})*"`;
const NUMBER: string = String.raw`-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?`;
/** A string, or a number that is the value of any key but the version. */
const TOKEN: RegExp = new RegExp(String.raw`${STRING}|(?=[-\d])(?<=:\s*)(?<!"version"\s*:\s*)${NUMBER}(?=[,}\s])`, 'g');
const STRING_HERE: RegExp = new RegExp(STRING, 'y');
const NUMBER_HERE: RegExp = new RegExp(NUMBER, 'y');

/** Hole k is marked with this number plus k, or with this name, to see where the reader puts it. */
const FIRST_MARK: number = 2 ** 30;
const NAME_MARK: string = '\0';

/** A place in the text for a number, or for the model's name. */
interface Hole {
  /** What the first text has there, with and without what follows up to the next hole. */
  readonly usual: string;
  readonly token: string;
  readonly after: string;
  /** Its entry in the arrays of `numbersOf`; −1 for the name. */
  array: number;
  at: number;
}

function numbersOf({ lower, upper, cost, offset, constraints, disjunctions, cones }: Problem): Float64Array[] {
  const ofRows = [constraints, disjunctions.conditions].flatMap((rows) => [rows.value, rows.lower, rows.upper]);
  const ofCones = cones.flatMap(({ rows }) => [rows.value, rows.constant]);
  return [lower, upper, cost, Float64Array.of(offset), ...ofRows, ...ofCones];
}

/** The problem with other arrays, in the order of `numbersOf`. No spreads: their hidden classes would slow the solver. */
function withNumbers(problem: Problem, name: string | undefined, numbers: readonly Float64Array[]): Problem {
  let k = 0;
  const next = (): Float64Array => numbers[k++];
  const rowsOf = ({ count, start, index }: Rows): Rows =>
    withoutZeros({ count, start, index, value: next(), lower: next(), upper: next() });
  const affineOf = ({ count, start, index }: SparseRows): AffineRows =>
    withoutZeros({ count, start, index, value: next(), constant: next() });
  const { count, termStart, conditionStart, conditions } = problem.disjunctions;
  return {
    name,
    sense: problem.sense,
    variableNames: problem.variableNames,
    lower: next(),
    upper: next(),
    integer: problem.integer,
    cost: next(),
    offset: next()[0],
    constraints: rowsOf(problem.constraints),
    constraintNames: problem.constraintNames,
    disjunctions: { count, termStart, conditionStart, conditions: rowsOf(conditions) },
    disjunctionNames: problem.disjunctionNames,
    cones: problem.cones.map((cone) => ({ ...cone, rows: affineOf(cone.rows) })),
  };
}

/** The text before the first hole, and the holes. The model's name is taken to be the first string that spells it. */
function findHoles(text: string, name: string | undefined): { head: string; holes: Hole[] } {
  const found: RegExpMatchArray[] = [];
  let sought = name;
  for (const match of text.matchAll(TOKEN)) {
    if (match[0][0] !== '"') found.push(match);
    else if (sought !== undefined && JSON.parse(match[0]) === sought) {
      found.push(match);
      sought = undefined;
    }
  }
  const holes = found.map(({ 0: token, index }, k): Hole => {
    const usual = text.slice(index, found[k + 1]?.index);
    return { usual, token, after: usual.slice(token.length), array: -1, at: -1 };
  });
  return { head: text.slice(0, found[0]?.index), holes };
}

const isName = ({ token }: Hole): boolean => token[0] === '"';

/** Gives each hole the entry that has its mark, and that entry the hole's number. False unless each has just one. */
function placeHoles(holes: readonly Hole[], numbers: readonly Float64Array[]): boolean {
  for (const [array, values] of numbers.entries()) {
    for (let at = 0; at < values.length; at++) {
      const hole = values[at] >= FIRST_MARK ? holes[values[at] - FIRST_MARK] : undefined;
      if (!hole) continue;
      if (hole.array >= 0 || isName(hole)) return false;
      Object.assign(hole, { array, at });
      values[at] = Number(hole.token);
    }
  }
  return holes.every((hole) => (isName(hole) ? true : hole.array >= 0 && Number.isFinite(Number(hole.token))));
}

/** Reads texts that differ from a first one only in their numbers and the model's name, by filling those in. */
export class Template {
  private constructor(
    private readonly head: string,
    private readonly holes: readonly Hole[],
    private readonly problem: Problem,
    private readonly numbers: readonly Float64Array[],
  ) {}

  /** For a text that reads as this problem. Undefined if the reader does more with a number than store it. */
  static of(text: string, problem: Problem): Template | undefined {
    const { head, holes } = findHoles(text, problem.name);
    const marks = holes.map((hole, k) => (isName(hole) ? JSON.stringify(NAME_MARK) : FIRST_MARK + k) + hole.after);
    let marked: Problem;
    try {
      marked = parseJsonModel(head + marks.join(''));
    } catch (error) {
      if (error instanceof HullboundError) return undefined;
      throw error;
    }
    if (marked.logic || marked.written || marked.parameters || marked.priorities) return undefined;
    if (holes.some(isName) && (marked.name !== NAME_MARK || problem.name === NAME_MARK)) return undefined;
    const numbers = numbersOf(marked);
    return placeHoles(holes, numbers)
      ? new Template(head, holes, { ...marked, name: problem.name }, numbers)
      : undefined;
  }

  /** What `parseJsonModel` would give, sharing the arrays that have not changed; undefined if the text does not fit. */
  read(text: string): Problem | undefined {
    if (!text.startsWith(this.head)) return undefined;
    const numbers = this.numbers.slice();
    let { name } = this.problem;
    let from = this.head.length;
    for (const { usual, after, array, at } of this.holes) {
      // Twice as fast as `startsWith`.
      if (text.slice(from, from + usual.length) === usual) {
        from += usual.length;
        continue;
      }
      const pattern = array < 0 ? STRING_HERE : NUMBER_HERE;
      pattern.lastIndex = from;
      if (!pattern.test(text) || !text.startsWith(after, pattern.lastIndex)) return undefined;
      const token = text.slice(from, pattern.lastIndex);
      from += token.length + after.length;
      if (array < 0) name = JSON.parse(token) as string;
      else {
        if (numbers[array] === this.numbers[array]) numbers[array] = numbers[array].slice();
        if (!Number.isFinite((numbers[array][at] = Number(token)))) return undefined;
      }
    }
    return from === text.length ? withNumbers(this.problem, name, numbers) : undefined;
  }
}
