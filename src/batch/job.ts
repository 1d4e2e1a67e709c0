import { asMemoryError } from '../djc/memory.js';
import type { SolveOptions } from '../djc/options.js';
import type { ParameterValues } from '../djc/parameters.js';
import type { Problem } from '../djc/problem.js';
import type { BatchResult, Failure, Origin, Progress, Result } from '../djc/result.js';
import type { ModelFormat } from '../io/formats.js';

/** A model's own starting solution, which takes the place of the option. */
type Start = SolveOptions['start'];

/** One model of a batch as plain data. Text is parsed by whoever solves it, who then gives it any `values`. */
export type Job =
  /** A JSON model that starts on `line` of `file`. */
  | {
      readonly kind: 'line';
      readonly text: string;
      readonly file: string;
      readonly line: number;
      readonly start?: Start;
      readonly values?: ParameterValues;
    }
  /** The decoded text of a model file. Without `format`, the name or the text shows it. */
  | {
      readonly kind: 'file';
      readonly text: string;
      readonly file: string;
      readonly format?: ModelFormat;
      readonly values?: ParameterValues;
    }
  | { readonly kind: 'problem'; readonly problem: Problem; readonly start?: Start }
  /** Values for the parameters of the run's `base`. */
  | { readonly kind: 'scenario'; readonly values: ParameterValues; readonly name?: string }
  /** An input that could not be read, which still takes its place in the output. */
  | { readonly kind: 'error'; readonly message: string; readonly file?: string; readonly name?: string };

export type { BatchResult, Failure, Origin };

export type Outcome = (Result | Failure) & Origin;

/** The progress of one model of a batch. */
export interface BatchProgress extends Progress {
  index: number;
}

/** The options that are plain data, and so can travel to another thread or machine. */
export type JobOptions = Omit<SolveOptions, 'signal' | 'onProgress'>;

/** What all jobs of one run share. */
export interface RunSettings {
  readonly options: JobOptions;
  /** The model that `scenario` jobs fill in. */
  readonly base?: Problem;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: BatchProgress) => void;
}

/**
 * Solves a stream of jobs: one outcome for each, in order, as they come, reading ahead by a bounded amount. A bad job
 * is a `Failure`; it throws only if the run cannot go on. After an abort it gives the outcomes of the jobs that had
 * started, up to the first that had not, and ends. Leaving the loop early closes `jobs` and stops the work.
 */
export type Runner = (jobs: AsyncIterable<Job>, settings: RunSettings) => AsyncIterable<Outcome>;

/** About what an entry of a model takes as text. */
const BYTES_PER_ENTRY: number = 16;

/** The variables and nonzeros of a problem. */
export function entriesOf({ lower, constraints, disjunctions }: Problem): number {
  return lower.length + constraints.index.length + disjunctions.conditions.index.length;
}

/** Roughly the bytes of a job's model as text, by which the work in hand is limited. */
export function jobSize(job: Job, base: Problem | undefined): number {
  switch (job.kind) {
    case 'line':
    case 'file':
      return job.text.length;
    case 'problem':
      return BYTES_PER_ENTRY * entriesOf(job.problem);
    case 'scenario':
      return base ? BYTES_PER_ENTRY * entriesOf(base) : 0;
    case 'error':
      return job.message.length;
  }
}

/** What a job says of its origin before it is parsed. */
export function originOf(job: Job): Origin {
  if ((job.kind === 'file' || job.kind === 'error') && job.file !== undefined) return { file: job.file };
  if ((job.kind === 'scenario' || job.kind === 'error') && job.name !== undefined) return { name: job.name };
  return {};
}

export function failureOf(job: Job, message: string): Outcome {
  return { ...originOf(job), status: 'error', message };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? (asMemoryError(error) ?? error).message : String(error);
}
