// What clients and workers send each other. All of it is JSON, and each side checks what it reads.
import type { Job, JobOptions, Outcome, RunSettings } from '../batch/job.js';
import { checkOptions, jobOptionsOf } from '../batch/options.js';
import { problemFromJson } from '../djc/json/read.js';
import { expected, isObject, readArray, readAt, readObject, readString } from '../djc/json/values.js';
import { problemToJson } from '../djc/json/write.js';
import { type ParameterValues, isList } from '../djc/parameters.js';
import { MODEL_FORMATS } from '../io/formats.js';

/** Part of every key, so that releases whose messages differ never meet. */
export const WIRE_VERSION: number = 1;

/** A model's text or a scenario's values. `file` is a label for messages, and is never opened. */
export type WireJob = Extract<Job, { kind: 'line' | 'file' | 'scenario' }>;

/** The data of a BullMQ job, whose name is the id of its batch. */
export interface Chunk {
  /** The worker must run nothing else beside it, so that a crash can be laid at its door. */
  readonly alone: boolean;
  readonly jobs: readonly (readonly [index: number, job: WireJob])[];
}

/** A worker's news of a chunk. */
export interface Reply {
  readonly chunk: string;
  /**
   * After `done`, the models with no outcome are the client's again. `lost` says that the chunk's earlier worker died,
   * and `refused` that this one cannot serve the batch, for `reason`.
   */
  readonly state: 'working' | 'done' | 'lost' | 'refused';
  readonly outcomes: readonly (readonly [index: number, outcome: Outcome])[];
  /** Models that the worker gives up before the chunk ends. */
  readonly returned?: readonly number[];
  readonly reason?: string;
}

export type Header = Pick<RunSettings, 'options' | 'base'>;

const STATES: readonly Reply['state'][] = ['working', 'done', 'lost', 'refused'];
const SOLVED: readonly Outcome['status'][] = ['optimal', 'infeasible', 'unbounded', 'feasible', 'unknown'];

const plainList = (value: unknown): unknown => (isList(value) ? Array.from(value, plainList) : value);

export function toWire(job: Exclude<Job, { kind: 'error' }>): WireJob {
  if (job.kind === 'problem') {
    return { kind: 'line', text: JSON.stringify(problemToJson(job.problem)), file: 'model', line: 1, start: job.start };
  }
  if (job.kind !== 'scenario') return job;
  const values = Object.fromEntries(Object.entries(job.values).map(([name, value]) => [name, plainList(value)]));
  return { ...job, values: values as ParameterValues };
}

/**
 * JSON has no infinity. A limit of time or nodes is then left out, which is the same. The adapter is each worker's own
 * choice.
 */
export function writeHeader({ options, base }: Header): string {
  const { nodeMemory } = options;
  const bounded = {
    ...options,
    adapter: undefined,
    nodeMemory: nodeMemory && Math.min(nodeMemory, Number.MAX_SAFE_INTEGER),
  };
  const finite = Object.fromEntries(Object.entries(bounded).filter(([, value]) => value !== Infinity));
  return JSON.stringify({ options: finite, base: base && problemToJson(base) });
}

export function readHeader(text: string): Header {
  const { options, base } = readObject(JSON.parse(text), ['options', 'base']);
  checkOptions(options);
  return {
    options: jobOptionsOf(options as JobOptions),
    base: base === undefined ? undefined : readAt(base, 'base', problemFromJson),
  };
}

function readCount(value: unknown, place: string): number {
  if (!Number.isSafeInteger(value) || (value as number) < 0) throw expected('a whole number', value, place);
  return value as number;
}

function readChoice<T>(value: unknown, choices: readonly T[], place: string): T {
  if (!choices.includes(value as T)) throw expected(`one of ${choices.join(', ')}`, value, place);
  return value as T;
}

function readNumbered<T>(list: unknown, place: string, read: (value: unknown) => T): [number, T][] {
  return readArray(list, place, (pair) => {
    if (!Array.isArray(pair) || pair.length !== 2) throw expected('an index and a value', pair);
    return [readCount(pair[0], '[0]'), readAt(pair[1], '[1]', read)];
  });
}

/** The text and the values are checked by the thread that solves them, as in a local run. */
function readJob(value: unknown): WireJob {
  if (!isObject(value)) throw expected('an object', value);
  const kind = readChoice(value.kind, ['line', 'file', 'scenario'] as const, '.kind');
  if (kind === 'scenario') {
    const { values, name } = readObject(value, ['kind', 'values', 'name']);
    return { kind, values: values as ParameterValues, name: name === undefined ? name : readString(name, '.name') };
  }
  const { text, file, format, line, start, values } = readObject(value, [
    'kind',
    'text',
    'file',
    'format',
    'line',
    'start',
    'values',
  ]);
  const source = {
    text: readString(text, '.text'),
    file: readString(file, '.file'),
    values: values as ParameterValues | undefined,
  };
  if (kind === 'file') {
    return { kind, ...source, format: format === undefined ? format : readChoice(format, MODEL_FORMATS, '.format') };
  }
  if (start !== undefined) checkOptions({ start });
  return { kind, ...source, line: readCount(line, '.line'), start: start as JobOptions['start'] };
}

export function readChunk(data: unknown): Chunk {
  const { alone, jobs } = readObject(data, ['alone', 'jobs']);
  return { alone: readChoice(alone, [true, false], 'alone'), jobs: readNumbered(jobs, 'jobs', readJob) };
}

function readOutcome(value: unknown): Outcome {
  if (!isObject(value)) throw expected('a result', value);
  if (value.status === 'error') readString(value.message, '.message');
  else {
    readChoice(value.status, SOLVED, '.status');
    if (!isObject(value.stats) || typeof value.stats.seconds !== 'number') throw expected('stats', value.stats);
  }
  return value as unknown as Outcome;
}

export function readReply(text: string): Reply {
  const fields = ['chunk', 'state', 'outcomes', 'returned', 'reason'];
  const { chunk, state, outcomes, returned, reason } = readObject(JSON.parse(text), fields);
  return {
    chunk: readString(chunk, 'chunk'),
    state: readChoice(state, STATES, 'state'),
    outcomes: readNumbered(outcomes, 'outcomes', readOutcome),
    returned: readArray(returned ?? [], 'returned', (index) => readCount(index, '')),
    reason: readString(reason ?? '', 'reason'),
  };
}
