import { OptionError, describeValue, quote, step } from '../djc/errors.js';
import { type Device, type ExactEngineName, FEATURES, type Feature, type SolveOptions } from '../djc/options.js';
import type { BatchProgress, JobOptions } from './job.js';

/** The options of a solve apply to each model of a batch. */
export interface BatchOptions extends Omit<SolveOptions, 'onProgress'> {
  /** How many threads solve. Default: one for each core. With 1, and in a browser, the calling thread does. */
  threads?: number;
  /** The URL of a Redis server, to have the batch solved by every `hullbound worker` that serves it. */
  redis?: string;
  /** As for one solve, with the `index` of the model. It is not called with `redis`. */
  onProgress?: (progress: BatchProgress) => void;
}

export const DEVICES: readonly Device[] = ['auto', 'gpu', 'cpu', 'exact'];
export const EXACT_ENGINES: readonly ExactEngineName[] = ['glpk', 'highs'];

/** Far above any machine's cores; more would be a slip that exhausts memory. */
const MOST_THREADS: number = 1024;

type Test = (value: unknown) => boolean;

/** What a value must be, in words and as a test. The rule of a list or an object also has the test of one entry. */
export type Rule = readonly [wanted: string, test: Test, entryTest?: Test];

const oneOf = (choices: readonly unknown[]): Rule => [`one of ${choices.join(', ')}`, (v) => choices.includes(v)];
const numeric = (wanted: string, test: (value: number) => boolean): Rule => [
  wanted,
  (value) => typeof value === 'number' && test(value),
];
const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean'];
const isFeature: Test = (value) => FEATURES.includes(value as Feature);

export const RULES: Readonly<Record<keyof BatchOptions, Rule>> = {
  device: oneOf(DEVICES),
  adapter: [
    'a name, or a whole number, 0 or more',
    (value) => (typeof value === 'string' ? value !== '' : Number.isInteger(value) && (value as number) >= 0),
  ],
  exact: oneOf(EXACT_ENGINES),
  gap: numeric('a finite number, 0 or more', (gap) => gap >= 0 && gap < Infinity),
  absoluteGap: numeric('a finite number, 0 or more', (gap) => gap >= 0 && gap < Infinity),
  feasibilityTolerance: numeric('a number from 1e-9 to 0.1', (tolerance) => tolerance >= 1e-9 && tolerance <= 0.1),
  timeLimit: numeric('a number of seconds, 0 or more', (seconds) => seconds >= 0),
  nodeLimit: numeric('a whole number, 0 or more', (nodes) => nodes >= 0 && Math.floor(nodes) === nodes),
  nodeMemory: numeric('a number of megabytes above 0', (megabytes) => megabytes > 0),
  start: ['an object of finite numbers by variable name', isStart, Number.isFinite],
  explain: FLAG,
  duals: FLAG,
  solutions: numeric('a whole number, 1 or more', (count) => Number.isInteger(count) && count >= 1),
  disable: [`a list out of ${FEATURES.join(', ')}`, (list) => Array.isArray(list) && list.every(isFeature), isFeature],
  signal: ['an AbortSignal', (value) => typeof (value as AbortSignal | null)?.addEventListener === 'function'],
  onProgress: ['a function', (value) => typeof value === 'function'],
  threads: numeric(
    `a whole number from 1 to ${MOST_THREADS}`,
    (n) => Number.isInteger(n) && n >= 1 && n <= MOST_THREADS,
  ),
  redis: ['a URL such as redis://host:6379', (value) => typeof value === 'string' && value !== ''],
};

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !(Symbol.iterator in value);
}

function isStart(value: unknown): boolean {
  return isRecord(value) && Object.values(value).every(Number.isFinite);
}

/** The first entry that is at fault, with its place, or else the value as a whole. */
function describeFault(value: unknown, entryTest?: Test): string {
  const entries = Array.isArray(value) ? [...value.entries()] : isRecord(value) ? Object.entries(value) : [];
  const fault = entryTest && entries.find(([, entry]) => !entryTest(entry));
  return fault ? `${describeValue(fault[1])} at ${step(fault[0])}` : describeValue(value);
}

const squashed = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');

/** Throws an `OptionError` for the first option that is unknown or has a wrong value. Undefined means the default. */
export function checkOptions(options: unknown): void {
  if (!isRecord(options)) throw new OptionError(`the options must be an object, found ${describeValue(options)}`);
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, key)) {
      const known = Object.keys(RULES);
      const meant = known.find((name) => squashed(name) === squashed(key));
      const hint = meant ? `it is spelled ${meant}` : `the options are ${known.join(', ')}`;
      throw new OptionError(`unknown option ${quote(key)}; ${hint}`);
    }
    const [wanted, test, entryTest] = RULES[key as keyof BatchOptions];
    if (value !== undefined && !test(value)) {
      throw new OptionError(`the option ${key} must be ${wanted}, found ${describeFault(value, entryTest)}`);
    }
  }
}

/** The options that decide a model's result. */
export function jobOptionsOf(options: BatchOptions): JobOptions {
  const { signal: _signal, onProgress: _onProgress, threads: _threads, redis: _redis, ...rest } = options;
  return rest;
}
