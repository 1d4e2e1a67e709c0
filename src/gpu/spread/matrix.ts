import type { ScaledLp, SparseRows32 } from '../../relax/engine.js';
import { SPREAD } from '../layout.js';

const { SLICE_LINES } = SPREAD;
/** A longer line is cut into pieces, so that no thread keeps the device waiting. */
const LONGEST_WHOLE: number = 64;
const SHORTEST_PIECE: number = 32;

/** The ends of the ranges of slots, in order. */
export interface SpreadShape {
  readonly columns: number;
  readonly lines: number;
  readonly columnPieces: number;
  readonly slots: number;
}

/** An LP as spread.wgsl reads it. */
export interface SpreadMatrix {
  readonly shape: SpreadShape;
  readonly words: Uint32Array<ArrayBuffer>;
}

/** A very long line has as many pieces as each has entries. Neither then nears llvmpipe's cap on loops. */
const pieceLength = (length: number): number => Math.max(SHORTEST_PIECE, Math.ceil(Math.sqrt(length)));
const piecesOf = (length: number): number => (length > LONGEST_WHOLE ? Math.ceil(length / pieceLength(length)) : 0);

function countPieces({ count, start }: SparseRows32): number {
  let pieces = 0;
  for (let i = 0; i < count; i++) pieces += piecesOf(start[i + 1] - start[i]);
  return pieces;
}

/** A matrix, with the first slots of its lines, of their pieces, and of the vector that it multiplies. */
type Side = readonly [matrix: SparseRows32, firstLine: number, firstPiece: number, firstFactor: number];

/** Writes how many entries each slot has. Those of a long line are its pieces. */
function measure(lengths: Int32Array, [{ count, start }, firstLine, firstPiece]: Side): void {
  for (let i = 0, piece = firstPiece; i < count; i++) {
    const length = start[i + 1] - start[i];
    const pieces = piecesOf(length);
    lengths[firstLine + i] = pieces || length;
    if (pieces === 0) continue;
    const each = pieceLength(length);
    for (let left = length; left > 0; left -= each) lengths[piece++] = Math.min(left, each);
  }
}

/** Where each slot's first entry goes, and then the end. The entries of a slice alternate, so that its reads coalesce. */
function place(lengths: Int32Array): Float64Array {
  const places = new Float64Array(lengths.length + 1);
  let at = lengths.length;
  for (let first = 0; first < lengths.length; first += SLICE_LINES) {
    let longest = 0;
    for (let slot = first; slot < first + SLICE_LINES && slot < lengths.length; slot++) {
      places[slot] = at + slot - first;
      longest = Math.max(longest, lengths[slot]);
    }
    at += SLICE_LINES * longest;
  }
  places[lengths.length] = at;
  return places;
}

function fill(words: Uint32Array, [{ count, start, index, value }, firstLine, firstPiece, firstFactor]: Side): void {
  const floats = new Float32Array(words.buffer);
  /** Gives a slot its entries from `e` on, and returns where they end. */
  function copy(slot: number, e: number): number {
    for (let at = 2 * words[2 * slot], end = e + words[2 * slot + 1]; e < end; e++, at += 2 * SLICE_LINES) {
      words[at] = firstFactor + index[e];
      floats[at + 1] = value[e];
    }
    return e;
  }
  for (let i = 0, piece = firstPiece; i < count; i++) {
    const slot = firstLine + i;
    if (start[i + 1] - start[i] <= LONGEST_WHOLE) {
      copy(slot, start[i]);
      continue;
    }
    for (let e = start[i], at = 2 * words[2 * slot]; e < start[i + 1]; at += 2 * SLICE_LINES) {
      words[at] = piece;
      floats[at + 1] = 1;
      e = copy(piece++, e);
    }
  }
}

/** Undefined if it would take more than `bytes`. */
export function packSpread({ rows, columns }: ScaledLp, bytes: number): SpreadMatrix | undefined {
  const lines = columns.count + rows.count;
  const columnPieces = lines + countPieces(columns);
  const slots = columnPieces + countPieces(rows);
  const sides: Side[] = [
    [columns, 0, lines, columns.count],
    [rows, columns.count, columnPieces, 0],
  ];
  const lengths = new Int32Array(slots);
  for (const side of sides) measure(lengths, side);
  const places = place(lengths);
  if (8 * places[slots] > bytes) return undefined;
  // An empty buffer cannot be bound.
  const words = new Uint32Array(2 * Math.max(1, places[slots]));
  for (let slot = 0; slot < slots; slot++) {
    words[2 * slot] = places[slot];
    words[2 * slot + 1] = lengths[slot];
  }
  for (const side of sides) fill(words, side);
  return { shape: { columns: columns.count, lines, columnPieces, slots }, words };
}
