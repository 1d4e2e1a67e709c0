import { addCall, addPiecewise, type Call } from '../assemble/functions.js';
import { addOrderedSet, type OrderedSet } from '../assemble/logic.js';
import { SET_TYPE, type Expression, type Parser } from './parser.js';

const NAMED_SET: RegExp = /\s*:\s*s[12]\s*:\s*:/iy;
const WEIGHT: RegExp = /\s*:\s*[+-]?\.?\d[\d.eE+-]*(?=\s|$)/y;
const CALL: RegExp = /\s*=\s*([a-z]\w*)\s*(?:\(|:)/iy;
const PLAIN_CALL: RegExp = /\s*=\s*(max|min|abs|and|or|pwl)\s*\(/iy;
const SET_AS_SIDE: RegExp = /=\s*s([12])[^\S\n]*(?:\\|\n)/iy;

/**
 * `S1:: x:1 y:2`, if it stands here. Among the constraints a set ends with its line, unless the next holds only
 * members: `c: 2 x >= 1` starts like one.
 */
export function readOrderedSet(parser: Parser, name: string | undefined, amongRows: boolean): boolean {
  const { lexer } = parser;
  const type = lexer.match(SET_TYPE, lexer.start);
  if (!type) return false;
  const set: OrderedSet = { at: lexer.start, name, width: Number(type[1]), members: [] };
  lexer.moveTo(lexer.start + type[0].length);
  while (lexer.is('name') && !lexer.match(SET_TYPE, lexer.start) && !lexer.match(NAMED_SET, lexer.end)) {
    if (lexer.opensLine && amongRows && /[<>=]/.test(lexer.match(/[^\n\\]*/y, lexer.end)![0])) break;
    if (!lexer.match(WEIGHT, lexer.end) && (lexer.opensLine || parser.header())) break;
    parser.draft.countNonzero(lexer.start);
    const column = parser.variable();
    lexer.expect(':');
    set.members.push({ column, weight: parser.finiteNumber() });
  }
  addOrderedSet(parser.draft, set);
  return true;
}

/** Xpress's `1 x + 2 y = S1`, if the row of weights that was just read ends so. */
export function readSetAsRow(parser: Parser, at: number, name: string | undefined, row: Expression): boolean {
  const { lexer, draft } = parser;
  const side = lexer.is('=') ? lexer.match(SET_AS_SIDE, lexer.start) : null;
  if (!side) return false;
  const type = `S${side[1]}`;
  if (
    [type, type.toLowerCase()].some((word) => side[0].includes(word) && draft.builder.findVariable(word) !== undefined)
  ) {
    parser.source.fail(at, `${type} may be the variable, which belongs on the left, or the type of an SOS`);
  }
  if (row.products || row.constant !== 0) parser.source.fail(at, 'an SOS takes only variables and their weights');
  const members = row.columns.map((column, k) => ({ column, weight: row.values[k] }));
  addOrderedSet(draft, { at, name, width: Number(side[1]), members });
  lexer.moveTo(lexer.start + side[0].length - 1);
  return true;
}

/** Gurobi's `r = MAX ( x , y , 3 )` or `y = PWL ( x ) : (0, 0) (1, 2)`, if one stands here. */
export function readCall(parser: Parser, name: string | undefined, amongRows: boolean): boolean {
  const { lexer } = parser;
  const kind = lexer.is('name') ? lexer.match(amongRows ? PLAIN_CALL : CALL, lexer.end)?.[1].toUpperCase() : undefined;
  if (!kind) return false;
  lexer.names.setting = 'call';
  readOperands(parser, name, kind);
  lexer.names.setting = 'row';
  lexer.moveTo(lexer.previousEnd);
  return true;
}

function readOperands(parser: Parser, name: string | undefined, kind: string): void {
  const { lexer, draft } = parser;
  const at = lexer.start;
  const call: Call = { at, name, kind, columns: [parser.variable()], constants: [] };
  if (kind !== 'PWL') addCall(draft, call);
  lexer.expect('=');
  lexer.moveTo(lexer.start + kind.length);
  lexer.expect('(');
  if (kind === 'PWL') {
    const x = parser.variable();
    lexer.expect(')');
    lexer.expect(':');
    return addPiecewise(draft, { at, name, x, y: call.columns[0], points: readPoints(parser) });
  }
  do {
    draft.countNonzero(lexer.start);
    if (lexer.is('name')) call.columns.push(parser.variable());
    else call.constants.push(parser.finiteNumber());
  } while (lexer.take(','));
  lexer.expect(')');
}

/** Gurobi's `x: (0, 0) (1, 2)`. If the objective has a term for it, that leaves `factors`, and a linear cost adds to it. */
export function readPiecewiseCost(parser: Parser, factors: Map<number, number> | undefined): void {
  const { cost } = parser.draft.builder;
  const at = parser.lexer.start;
  const x = parser.variable();
  parser.lexer.expect(':');
  const points = readPoints(parser);
  const factor = factors?.get(x);
  if (factor !== undefined) {
    for (const point of points) point[1] = factor * point[1] + cost[x] * point[0];
    cost[x] = 0;
    factors?.delete(x);
  }
  addPiecewise(parser.draft, { at, x, points });
}

/** CPLEX's `name: y = x 0.5 (0, 0) (1, 2) 3`, with the slopes before and after the points. */
export function readPiecewise(parser: Parser): void {
  const at = parser.lexer.start;
  const name = parser.label();
  const y = parser.variable();
  parser.lexer.expect('=');
  const x = parser.variable();
  const before = parser.finiteNumber();
  const points = readPoints(parser);
  addPiecewise(parser.draft, { at, name, x, y, points, slopes: [before, parser.finiteNumber()] });
}

function readPoints(parser: Parser): [number, number][] {
  const { lexer } = parser;
  const points: [number, number][] = [];
  while (lexer.take('(')) {
    parser.draft.countRow(lexer.start);
    const x = parser.finiteNumber();
    lexer.expect(',');
    points.push([x, parser.finiteNumber()]);
    lexer.expect(')');
  }
  return points;
}
