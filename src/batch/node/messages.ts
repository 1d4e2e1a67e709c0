import type { MessagePort } from 'node:worker_threads';
import type { Problem } from '../../djc/problem.js';
import type { GpuPlan } from '../engines/plan.js';
import type { BatchProgress, Job, JobOptions, Outcome } from '../job.js';
import type { StopFlag } from './stop-flag.js';

/** What a thread must know of a run, as plain data. */
export interface Setup {
  readonly options: JobOptions;
  readonly base: Problem | undefined;
  readonly plan: GpuPlan | undefined;
  /** How many threads share the GPU. */
  readonly threads: number;
  readonly wantsProgress: boolean;
}

/** Sets a thread up for one run. */
export interface Begin extends Setup {
  readonly type: 'begin';
  /** With a plan: where its process's main thread serves the GPU. */
  readonly gpu: MessagePort | undefined;
  readonly stop: StopFlag;
}

export type NumberedJob = readonly [index: number, job: Job];

export type ToThread = Begin | { readonly type: 'jobs'; readonly jobs: NumberedJob[] };

/** Sent when a thread is ready, when it has room for more, and at intervals while it works. */
export interface Report {
  readonly type: 'report';
  readonly finished: [index: number, outcome: Outcome][];
  /** Jobs that it has not started, and leaves to whichever thread is free first. */
  readonly returned: number[];
  /** How many jobs it solves at once. */
  readonly width: number;
}

export type FromThread =
  | Report
  | { readonly type: 'progress'; readonly progress: BatchProgress }
  /** It could not open its engines. */
  | { readonly type: 'unfit'; readonly reason: string };

/** `id` names a thread of the feeder, or a call. */
export type ToFeeder = { readonly id: number } & (
  | { readonly type: 'prepare'; readonly plan: GpuPlan }
  | { readonly type: 'begin'; readonly setup: Setup }
  | { readonly type: 'jobs'; readonly jobs: NumberedJob[] }
  | { readonly type: 'stop' | 'release' | 'terminate' }
);

export type FromFeeder =
  | { readonly type: 'prepared'; readonly id: number; readonly found: boolean }
  /** `name` is that of the error's class. */
  | { readonly type: 'refused'; readonly id: number; readonly name: string; readonly reason: string }
  | { readonly type: 'news'; readonly id: number; readonly news: FromThread }
  | { readonly type: 'crash'; readonly id: number; readonly reason: string }
  | { readonly type: 'warning'; readonly warning: string };
