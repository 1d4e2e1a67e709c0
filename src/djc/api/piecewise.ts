import { ModelError } from '../errors.js';
import { expected, isObject, readNumber, readObject } from '../json/values.js';

/** `y = slope·x + intercept` for x from `from` to `to`. An end that is missing is infinite. */
export interface Piece {
  from?: number;
  to?: number;
  slope: number;
  intercept: number;
}

/** A corner of a piecewise-linear function. */
export type Breakpoint = readonly [x: number, y: number];

/** From pieces, or from breakpoints in order of x, where two at one x make a jump. */
export function readPieces(given: unknown): Required<Piece>[] {
  if (!Array.isArray(given) || given.length === 0) throw expected('an array of breakpoints or of pieces', given);
  return isObject(given[0]) ? given.map(readPiece) : piecesThrough(given.map(readBreakpoint));
}

function readPiece(given: unknown, k: number): Required<Piece> {
  const { from = -Infinity, to = Infinity, slope, intercept } = readObject(given, ['from', 'to', 'slope', 'intercept']);
  const piece = {
    from: from === -Infinity ? from : readNumber(from),
    to: to === Infinity ? to : readNumber(to),
    slope: readNumber(slope),
    intercept: readNumber(intercept),
  };
  if (piece.from > piece.to) throw new ModelError(`piece ${k} ends at ${piece.to}, before it starts at ${piece.from}`);
  return piece;
}

function readBreakpoint(given: unknown): Breakpoint {
  if (!Array.isArray(given) || given.length !== 2) throw expected('a breakpoint [x, y]', given);
  return [readNumber(given[0]), readNumber(given[1])];
}

function piecesThrough(points: readonly Breakpoint[]): Required<Piece>[] {
  return points.flatMap(([x, y], k) => {
    const [nextX, nextY] = points[k + 1] ?? points[k];
    if (nextX < x) throw new ModelError(`breakpoints must be in order of x, but ${nextX} follows ${x}`);
    // A point that ends no segment and starts none is a piece by itself.
    if (nextX === x) return k > 0 && points[k - 1][0] < x ? [] : [{ from: x, to: x, slope: 0, intercept: y }];
    const slope = (nextY - y) / (nextX - x);
    return [{ from: x, to: nextX, slope, intercept: y - slope * x }];
  });
}
