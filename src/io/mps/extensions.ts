import { quote } from '../../djc/errors.js';
import type { ConeType } from '../../djc/problem.js';
import { RowsBuilder } from '../../djc/rows.js';
import type { Draft } from '../assemble/draft.js';
import { addCall, addPiecewise, type Call, type Piecewise } from '../assemble/functions.js';
import type { Arrow } from '../assemble/indicators.js';
import { addOrderedSet, type OrderedSet } from '../assemble/logic.js';
import { addProduct, type Products } from '../assemble/quadratic.js';
import { notANumber, numberAt } from '../text/numbers.js';
import type { Cards } from './cards.js';
import type { Matrix } from './matrix.js';

export interface Context {
  readonly draft: Draft;
  readonly cards: Cards;
  readonly matrix: Matrix;
}

/** Reads the lines of one section. */
export interface SectionReader {
  line(): void;
  close?(): void;
}

const CONES: ReadonlyMap<string, ConeType> = new Map([
  ['QUAD', 'quadratic'],
  ['RQUAD', 'rotatedQuadratic'],
  ['PEXP', 'exponential'],
  ['DEXP', 'dualExponential'],
  ['PPOW', 'power'],
  ['DPOW', 'dualPower'],
]);

const ARROWS: ReadonlyMap<string, Arrow> = new Map([
  ['IF', '->'],
  ['IFF', '<->'],
  ['FI', '<-'],
]);

/** `IF row column value`. */
export function openIndicators({ cards, matrix }: Context): SectionReader {
  return {
    line(): void {
      cards.expectFields(4, 4, 'IF, a row, a column and 0 or 1');
      const arrow =
        ARROWS.get(cards.keyword(0)) ?? cards.fail(`an indicator is IF, IFF or FI, not ${quote(cards.field(0))}`);
      const row = matrix.row(1);
      if (matrix.guards.has(row)) cards.fail(`the row ${quote(cards.field(1))} has two indicators`);
      matrix.guards.set(row, { at: cards.at, column: matrix.column(2), value: cards.finiteNumber(3), arrow });
    },
  };
}

/** `S1 [SOS] [name] [priority]`, and then members: `[set] column [weight]` or `[set] column:weight`. */
export function openSets({ draft, cards, matrix }: Context): SectionReader {
  const named = new Map<string, OrderedSet>();
  let open: OrderedSet | undefined;
  const find = (name: string): number | undefined => draft.builder.findVariable(name);
  let header = { type: '', indent: 0 };
  let memberIndent = 0;

  /** Columns and sets are often called `s1` and `s2`, so a line that starts like a set may be a member. */
  function isMember(): boolean {
    const [first, second] = [cards.field(0), cards.field(1)];
    const asColumn = find(first) !== undefined && (cards.count === 1 || (cards.count === 2 && isNumber(cards, 1)));
    const inSet = named.has(first) && (cards.count === 3 ? isNumber(cards, 2) : second.includes(':'));
    if (!open || !(asColumn || (inSet && find(second.replace(/:[^:]*$/, '')) !== undefined))) return false;
    if (cards.indent > header.indent || first[0] !== header.type[0]) return true;
    if (memberIndent > header.indent) return false;
    return (
      open.members.length === 0 || cards.fail(`${quote(cards.rest(0))} may be a member or a new set; indent members`)
    );
  }

  return {
    line(): void {
      if (/^S\d$/.test(cards.keyword(0)) && !isMember()) {
        header = { type: cards.field(0), indent: cards.indent };
        const width = Number(cards.field(0)[1]);
        if (width !== 1 && width !== 2) cards.fail(`only sets of type S1 and S2 are supported, not S${width}`);
        const name = cards.field(cards.keyword(1) === 'SOS' && cards.count > 2 ? 2 : 1);
        open = { at: cards.at, name: name || undefined, width, members: [] };
        named.set(name, open);
        return addOrderedSet(draft, open);
      }
      cards.expectFields(1, 3, 'a column and its weight');
      memberIndent = cards.indent;
      draft.countNonzero(cards.at);
      const last = cards.field(cards.count - 1);
      const colon = find(last) === undefined ? last.lastIndexOf(':') : -1;
      const place = cards.count === 3 || (cards.count === 2 && colon > 0) ? 1 : 0;
      const set =
        (place === 1 ? named.get(cards.field(0)) : undefined) ?? open ?? cards.fail('a set starts with S1 or S2');
      const column = (colon > 0 ? find(last.slice(0, colon)) : undefined) ?? matrix.column(place);
      let weight = cards.count > place + 1 ? cards.finiteNumber(place + 1) : set.members.length + 1;
      if (colon > 0) weight = numberAt(last, colon + 1, last.length);
      if (!Number.isFinite(weight)) cards.fail(notANumber(last.slice(colon + 1)));
      set.members.push({ column, weight });
    },
  };
}

function isNumber(cards: Cards, k: number): boolean {
  return !Number.isNaN(cards.optionalNumber(k));
}

/**
 * QUADOBJ and QSECTION give one triangle of Q, and QMATRIX and QCMATRIX give both. A row gets `xᵀQx` from QCMATRIX,
 * and `½xᵀQx` from the others.
 */
export function openProducts({ draft, cards, matrix }: Context): SectionReader {
  const header = cards.keyword(0);
  const hasRow = header === 'QCMATRIX' || (header === 'QSECTION' && cards.count > 1);
  const row = hasRow ? matrix.row(1) : matrix.objective;
  if (row < 0) cards.fail(`${header} needs an objective row`);
  if (matrix.products.has(row)) cards.fail('this row already has a quadratic section');
  const products: Products = { at: cards.at, first: [], second: [], values: [] };
  matrix.products.set(row, products);
  return {
    line(): void {
      if (cards.count !== 5) cards.expectFields(3, 3, 'two columns and a value');
      for (let k = 1; k < cards.count; k += 2) {
        draft.countNonzero(cards.at);
        addProduct(products, matrix.column(0), matrix.column(k), cards.finiteNumber(k + 1));
      }
    },
    close(): void {
      const { at, first, second, values } = products;
      const key = (i: number, j: number): number => i * draft.builder.variableCount + j;
      const given = new Float64Array(values.map((_, k) => key(first[k], second[k]))).sort();
      const mirrored = new Float64Array(values.map((_, k) => key(second[k], first[k]))).sort();
      const hasBoth = given.every((entry, k) => entry === mirrored[k]);
      const isFull = header === 'QMATRIX' || header === 'QCMATRIX';
      if (hasBoth !== isFull && first.some((column, k) => column !== second[k])) {
        const found = hasBoth ? 'lists both triangles' : 'is not symmetric';
        draft.source.warn(at, 'triangle', `this ${header} ${found}; it is read as the whole matrix`);
      }
      const factor = header === 'QCMATRIX' ? 1 : 0.5;
      values.forEach((value, k) => (values[k] = value * (isFull || hasBoth || first[k] === second[k] ? factor : 1)));
    },
  };
}

/** MOSEK's `CSECTION name [parameter] type`, and then the members. */
export function openCone({ draft, cards, matrix }: Context): SectionReader {
  cards.expectFields(3, 4, 'CSECTION, a name, a parameter and a type');
  const [at, name, kind] = [cards.at, cards.field(1), cards.keyword(cards.count - 1)];
  const type = CONES.get(kind) ?? cards.fail(`the cone ${quote(kind)} is not supported`);
  const power = kind.endsWith('POW') ? cards.finiteNumber(2) : undefined;
  const rows = new RowsBuilder();
  return {
    line(): void {
      cards.expectFields(1, 1, 'one column');
      draft.countRow(cards.at);
      rows.add(matrix.column(0), 1);
      rows.finishRow(0, 0);
    },
    close(): void {
      const weights = power === undefined ? undefined : [power, 1 - power];
      draft.source.check(at, () => draft.builder.addCone({ type, name, rows: rows.buildAffine(), weights }));
    },
  };
}

/** Gurobi's `column x y`, a line for each point. */
export function openPiecewiseCosts({ draft, cards, matrix }: Context): SectionReader {
  const costs = new Map<number, Piecewise>();
  return {
    line(): void {
      cards.expectFields(3, 3, 'a column and a point');
      draft.countRow(cards.at);
      const x = matrix.column(0);
      const cost = costs.get(x) ?? { at: cards.at, x, points: [] };
      if (cost.points.push([cards.finiteNumber(1), cards.finiteNumber(2)]) > 1) return;
      costs.set(x, cost);
      addPiecewise(draft, cost);
    },
  };
}

/** Gurobi's `MAX name`, and then, indented further, the result and a line for each operand. */
export function openCalls({ draft, cards, matrix }: Context): SectionReader {
  let call: Call | undefined;
  let piecewise: Piecewise | undefined;
  let indent = Infinity;
  return {
    line(): void {
      draft.countNonzero(cards.at);
      if (!call || cards.indent <= indent) {
        indent = cards.indent;
        piecewise = undefined;
        call = { at: cards.at, name: cards.rest(1) || undefined, kind: cards.keyword(0), columns: [], constants: [] };
        if (call.kind !== 'PWL') addCall(draft, call);
        else if (!cards.next()) cards.fail('PWL has no variables');
        else addPiecewise(draft, (piecewise = { ...call, x: matrix.column(0), y: matrix.column(1), points: [] }));
      } else if (piecewise) {
        cards.expectFields(2, 2, 'a point');
        piecewise.points.push([cards.finiteNumber(0), cards.finiteNumber(1)]);
      } else {
        cards.expectFields(1, 1, 'a column or a number');
        const isConstant = draft.builder.findVariable(cards.field(0)) === undefined && isNumber(cards, 0);
        if (isConstant && call.columns.length > 0) call.constants.push(cards.finiteNumber(0));
        else call.columns.push(matrix.column(0));
      }
    },
  };
}
