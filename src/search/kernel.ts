import { fromBase64 } from '../djc/base64.js';
import { MemoryError } from '../djc/memory.js';
import type { AffineRows, Rows, SparseRows } from '../djc/rows.js';
import { searchBase64 } from '../generated/search.js';

/** WebAssembly's booleans. */
type Flag = 0 | 1;

/** The exports of assembly/index.ts, each described where it is defined. Arrays and rows go by their addresses. */
export interface Calls {
  readonly memory: WebAssembly.Memory;
  reset(): void;
  reserve(bytes: number): number;
  addressOf(place: number): number;
  work(): number;
  addWork(work: number): void;
  defineRows(count: number, start: number, index: number, value: number, lower: number, upper: number): number;

  defineModel(variables: number, size: number, whole: number, cost: number, offset: number, constraints: number): void;
  defineTerms(count: number, termStart: number, termSide: number, conditionStart: number, conditions: number): void;
  createCore(bounds: number, tolerance: number, budget: number, deduces: boolean): Flag;
  addResource(count: number, variables: number, guards: number, lengths: number): void;
  setCutoff(cutoff: number): void;
  setLongestNogood(length: number): void;
  noteBest(): number;
  level(): number;
  isRefuted(): Flag;
  chosenTerm(disjunction: number): number;
  branch(side: number, value: number): Flag;
  settle(): Flag;
  closeHere(): void;
  backtrack(level: number): void;
  rootIsBehind(): Flag;
  settleRoot(): Flag;
  propagateAll(): Flag;
  hasRoomForNogoods(): Flag;
  tidyNogoods(): Flag;
  boxBound(): number;
  openChoices(): number;
  probeRoot(budget: number, integerWork: number): Flag;
  descend(until: number, decisions: number): number;
  decisions(): number;
  conflicts(): number;

  buildHull(constraints: number, uses: number, marginCount: number, margins: number): number;
  describeRoot(): number;
  translateExpressions(rows: number): number;
  defineColumns(count: number, cost: number, offset: number, lower: number, upper: number): void;
  linkColumns(): void;
  createRelaxation(rows: number, mostRows: number): void;
  readBox(): void;
  beginNode(precise: boolean): void;
  boundNode(until: number): number;
  proveBound(): number;
  provedBound(): number;
  lpObjective(): number;
  lpRows(): number;
  pivots(): number;
  keepNode(slot: number): void;
  snapshotBytes(): number;
  returnToSnapshot(slot: number, leastMove: number): Flag;
  keepBasis(): void;
  restoreBasis(): void;
  crossOver(x: number, y: number, until: number): Flag;
  dropBasis(): void;
  takeColumns(x: number): void;
  fixByProof(): Flag;
  keepRootProof(): void;
  fixByRootProof(): void;
  separate(work: number, withTableau: boolean): number;
  pushCutEntry(column: number, value: number): void;
  finishCut(lower: number, upper: number): Flag;
  forgetCuts(): void;
  defineCones(count: number, firstAtom: number, units: number, guards: number): void;
  defineAtoms(entries: number, firstEntry: number, powers: number): void;
  separateCones(share: number): number;
  firstCut(): number;
  cutsMade(): number;
  defineLanes(rows: number, columnFactors: number, rowFactors: number): void;
  writeLane(box: number): number;
  takeProposal(x: number, y: number): number;

  findSplits(tolerance: number): number;
  listChildren(choice: number): number;
  chooseSplit(pivots: number, until: number): number;
  observe(key: number, distance: number, gain: number): void;
  pinPoint(x: number, until: number): void;
  jump(until: number): Flag;
  beginRounding(conflicts: number): void;
  roundPoint(x: number, until: number): number;
  rankSplits(rule: number, seed: number): void;
  preferredChild(choice: number, rule: number): number;
}

/** Arrays that the host reads. Those that grow may move with any call. */
export const Place = {
  bounds: 0,
  root: 1,
  point: 2,
  columns: 3,
  columnLower: 4,
  columnUpper: 5,
  splits: 6,
  childSide: 7,
  childValue: 8,
  childKey: 9,
  childDistance: 10,
  childGain: 11,
  poolRowIn: 12,
  poolStart: 13,
  poolIndex: 14,
  poolValue: 15,
  poolLower: 16,
  poolUpper: 17,
} as const;
type Place = (typeof Place)[keyof typeof Place];

/** The share of a condition's range, or the distance from a whole number, within which a solution of simplex meets it. */
export const MET: number = 1e-8;

/** A kernel whose memory has grown past this is left to the garbage collector, since memory cannot shrink. */
const LARGEST_KEPT: number = 64 * 2 ** 20;
const MOST_KEPT: number = 256;

let compiled: WebAssembly.Module | undefined;
const spare: Kernel[] = [];

function outOfMemory(): never {
  throw new MemoryError('the search needs more than WebAssembly can have');
}

/** One search's flat state and hot loops. */
export class Kernel {
  readonly calls: Calls;
  private f64: Float64Array = new Float64Array(0);
  private i32: Int32Array = new Int32Array(0);

  private constructor() {
    compiled ??= new WebAssembly.Module(fromBase64(searchBase64));
    this.calls = new WebAssembly.Instance(compiled, { memory: { outOfMemory } }).exports as unknown as Calls;
  }

  static take(): Kernel {
    const kernel = spare.pop() ?? new Kernel();
    kernel.calls.reset();
    return kernel;
  }

  /** Hands the memory on. Neither the kernel nor a view of it may be used again. */
  release(): void {
    if (this.doubles.byteLength <= LARGEST_KEPT && spare.length < MOST_KEPT) spare.push(this);
  }

  /** All of the memory. A view is good only until the next call, which may grow it. */
  get doubles(): Float64Array {
    return this.f64.length > 0 ? this.f64 : (this.f64 = new Float64Array(this.calls.memory.buffer));
  }

  get ints(): Int32Array {
    return this.i32.length > 0 ? this.i32 : (this.i32 = new Int32Array(this.calls.memory.buffer));
  }

  double(place: Place, at: number): number {
    return this.doubles[(this.calls.addressOf(place) >> 3) + at];
  }

  int(place: Place, at: number): number {
    return this.ints[(this.calls.addressOf(place) >> 2) + at];
  }

  view(place: Place, length: number): Float64Array {
    const first = this.calls.addressOf(place) >> 3;
    return this.doubles.subarray(first, first + length);
  }

  putDoubles(values: ArrayLike<number>): number {
    const address = this.calls.reserve(8 * values.length);
    this.doubles.set(values, address >> 3);
    return address;
  }

  putInts(values: ArrayLike<number>): number {
    const address = this.calls.reserve(4 * values.length);
    this.ints.set(values, address >> 2);
    return address;
  }

  putBytes(values: Uint8Array): number {
    const address = this.calls.reserve(values.length);
    new Uint8Array(this.ints.buffer, address).set(values);
    return address;
  }

  putRows(rows: SparseRows | Rows | AffineRows): number {
    const lower =
      'constant' in rows ? this.putDoubles(rows.constant) : 'lower' in rows ? this.putDoubles(rows.lower) : 0;
    const upper = 'upper' in rows ? this.putDoubles(rows.upper) : 0;
    const { count, start, index, value } = rows;
    return this.calls.defineRows(count, this.putInts(start), this.putInts(index), this.putDoubles(value), lower, upper);
  }
}
