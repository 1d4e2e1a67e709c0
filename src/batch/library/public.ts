// What every entry point exports, besides the functions that `createLibrary` makes for it.
export type { CheckReport, Violation } from '../../djc/check.js';
export * from '../../djc/index.js';
export { type Device, type ExactEngineName, type Feature, FEATURES, type SolveOptions } from '../../djc/options.js';
export type {
  Alternative,
  ByStatus,
  Conflict,
  ConflictMember,
  ObjectiveResult,
  Point,
  Progress,
  Result,
  Solved,
  Stats,
  Status,
  Stop,
} from '../../djc/result.js';
export { FileError } from '../../io/errors.js';
export type { ModelFormat } from '../../io/formats.js';
export type { ReadOptions } from '../../io/read.js';
export type { WriteOptions } from '../../io/write.js';
export type { Devices } from '../engines/devices.js';
export type { AdapterEntry } from '../engines/platform.js';
export { DeviceError } from '../engines/engines.js';
export type { BatchProgress, BatchResult, Failure } from '../job.js';
export { type ModelInput, check, formatModel, parseModel } from './models.js';
export type { BatchOptions } from '../options.js';
