import type { Outcome } from '../batch/job.js';
import type { BatchOptions } from '../batch/options.js';

/** Begins a call. One runs at a time. Models travel as JSON text, to be parsed by the thread that solves them. */
export interface Call {
  call: 'solve' | 'batch';
  options: BatchOptions;
  /** The model to solve, or the one that a batch's scenarios fill in. */
  model?: string;
  log?: boolean;
}

/** One job of a batch. */
export type Item = { model: string; start?: Record<string, number> } | { scenario: Record<string, number> };

/** `end` follows a batch's last item. */
export type Request = Call | Item | { end: true } | { abort: true };

/** A call's last reply is `done` or `error`. `kind` is the name of the error's class. */
export type Reply = { log: string } | { result: Outcome } | { done: true } | { error: string; kind: string };
