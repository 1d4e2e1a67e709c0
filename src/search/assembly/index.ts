// The search's kernel. ../kernel.ts describes each export.
import { Jumping } from './heuristics/jumping';
import { Dual, createSimplex } from '../../simplex/assembly/dual';
import { F64s, I32s, Meter, U8s, claim, resetMemory } from '../../simplex/assembly/memory';
import { Lp } from '../../simplex/assembly/state';
import { createActivity } from './core/activity';
import { Learning, createAnalysis } from './core/analysis';
import { Descent, createDescent } from './core/descent';
import { Domain, createDomain } from './core/domain';
import { createInequalities } from './core/inequalities';
import { Model, Rows } from './core/model';
import { createNogoods } from './core/nogoods';
import { createPairs } from './core/pairs';
import { Point, createPoint } from './core/point';
import { createProbing } from './core/probing';
import { Propagation, propagateAll } from './core/propagate';
import { createResources } from './core/resources';
import { createSums } from './core/sums';
import { Separation } from './cuts/separate';
import { createDiving } from './heuristics/diving';
import { createBases } from './relaxation/bases';
import { Bound } from './relaxation/bound';
import { Columns, createColumns } from './relaxation/columns';
import { Pool, activate, createPool, finishPoolRow } from './relaxation/pool';
import { Proof, createProof } from './relaxation/proof';
import { scaleColumns } from './relaxation/scaling';
import { createBranching } from './tree/branching';
import { Children, Splits, createSplits } from './tree/splits';

export { branch, closeHere, openChoices, settle } from './core/decisions';
export { boxBound, descend, hasRoomForNogoods, tidyNogoods } from './core/descent';
export { chosenTerm } from './core/domain';
export { defineRows } from './core/model';
export { backtrack, impose, propagateAll, rootIsBehind, settleRoot } from './core/propagate';
export { addResource } from './core/resources';
export { separate } from './cuts/separate';
export { preferredChild, rankSplits } from './heuristics/diving';
export { jump } from './heuristics/jumping';
export { pinPoint } from './heuristics/pinning';
export { beginRounding, roundPoint } from './heuristics/rounding';
export { buildHull, describeRoot, linkColumns, translateExpressions } from './hull/hull';
export { probeRoot } from './hull/root';
export { snapshotBytes } from '../../simplex/assembly/snapshots';
export { keepBasis, keepNode, restoreBasis, returnToSnapshot } from './relaxation/bases';
export { beginNode, boundNode, proveBound } from './relaxation/bound';
export { readBox } from './relaxation/columns';
export { crossOver } from './relaxation/crossover';
export { defineLanes, takeColumns, takeProposal, writeLane } from './relaxation/lanes';
export { dropBasis, forgetCuts } from './relaxation/pool';
export { fixByProof, fixByRootProof, keepRootProof } from './relaxation/proof';
export { defineAtoms, defineCones, separateCones } from './relaxation/tangents';
export { chooseSplit, observe } from './tree/branching';
export { findSplits, listChildren } from './tree/splits';

/** After each solution the descent aims this much further below it. */
const STRIDE_GROWTH: f64 = 1.5;

export function reset(): void {
  resetMemory();
  Dual.pivots = Bound.objective = 0;
}

export function reserve(bytes: f64): usize {
  return claim(<u64>bytes);
}

export function defineModel(variables: i32, size: i32, whole: U8s, cost: F64s, offset: f64, constraints: Rows): void {
  Model.variables = variables;
  Model.size = size;
  Model.whole = whole;
  Model.cost = cost;
  Model.offset = offset;
  Model.constraints = constraints;
  Model.cutoff = Infinity;
}

export function defineTerms(count: i32, termStart: I32s, termSide: I32s, conditionStart: I32s, conditions: Rows): void {
  Model.disjunctions = count;
  Model.termStart = termStart;
  Model.termSide = termSide;
  Model.conditionStart = conditionStart;
  Model.conditions = conditions;
}

export function createCore(bounds: F64s, tolerance: f64, budget: f64, deduces: bool): bool {
  Model.tolerance = tolerance;
  Propagation.budget = budget;
  createDomain(bounds);
  createInequalities(deduces);
  createPairs();
  createSums();
  createNogoods();
  createResources();
  createActivity();
  createAnalysis();
  createProbing();
  createDescent();
  Jumping.ready = false;
  const holds = propagateAll();
  createPoint();
  return holds;
}

export function defineColumns(count: i32, cost: F64s, offset: f64, lower: F64s, upper: F64s): void {
  Columns.count = count;
  Columns.cost = cost;
  Columns.offset = offset;
  Columns.widestLower = lower;
  Columns.widestUpper = upper;
}

export function createRelaxation(rows: Rows, mostRows: i32): void {
  createSimplex(Columns.count, mostRows);
  createBases();
  createColumns();
  scaleColumns(rows);
  createPool(rows);
  createProof();
  createSplits();
  createBranching();
  createDiving();
  Separation.ready = false;
}

export function pushCutEntry(column: i32, value: f64): void {
  Pool.matrix.push(column, value);
}

export function finishCut(lower: f64, upper: f64): bool {
  return activate(finishPoolRow(lower, upper));
}

export function setCutoff(cutoff: f64): void {
  Model.cutoff = cutoff;
}

export function setLongestNogood(length: i32): void {
  Learning.longest = length;
}

export function noteBest(): usize {
  Descent.stride = Point.hasBest ? min(STRIDE_GROWTH * (Descent.stride + 0.3), 1e12) : 0;
  Point.hasBest = true;
  Descent.thorough = false;
  return changetype<usize>(Point.best);
}

export function addWork(work: f64): void {
  Meter.work += work;
}

export function work(): f64 {
  return Meter.work;
}

export function level(): i32 {
  return Domain.level;
}

export function isRefuted(): bool {
  return Domain.refuted;
}

export function conflicts(): f64 {
  return Learning.conflicts;
}

export function decisions(): f64 {
  return Descent.decisions;
}

export function pivots(): f64 {
  return Dual.pivots;
}

export function provedBound(): f64 {
  return Proof.bound;
}

export function lpObjective(): f64 {
  return Bound.objective;
}

export function lpRows(): i32 {
  return Lp.rows;
}

export function cutsMade(): i32 {
  return Pool.made;
}

/** In the order of `Place` in ../kernel.ts. */
export function addressOf(place: i32): usize {
  if (place === 0) return changetype<usize>(Domain.bounds);
  if (place === 1) return changetype<usize>(Domain.root);
  if (place === 2) return changetype<usize>(Point.values);
  if (place === 3) return changetype<usize>(Columns.x);
  if (place === 4) return changetype<usize>(Columns.lower);
  if (place === 5) return changetype<usize>(Columns.upper);
  if (place === 6) return changetype<usize>(Splits.choices.data);
  if (place === 7) return changetype<usize>(Children.side.data);
  if (place === 8) return changetype<usize>(Children.value.data);
  if (place === 9) return changetype<usize>(Children.key.data);
  if (place === 10) return changetype<usize>(Children.distance.data);
  if (place === 11) return changetype<usize>(Children.gain.data);
  if (place === 12) return changetype<usize>(Pool.rowIn);
  if (place === 13) return changetype<usize>(Pool.matrix.start.data);
  if (place === 14) return changetype<usize>(Pool.matrix.index.data);
  if (place === 15) return changetype<usize>(Pool.matrix.value.data);
  if (place === 16) return changetype<usize>(Pool.lower.data);
  return changetype<usize>(Pool.upper.data);
}

export function firstCut(): i32 {
  return Pool.firstCut;
}
