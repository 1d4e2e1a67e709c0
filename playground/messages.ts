import type { StopFlag } from '../src/batch/node/stop-flag.js';
import type { Progress, ReadOptions, SolveOptions } from '../src/browser.js';

/** Code, the text of a model file, or a file that is still to be decoded. */
export interface ModelSource {
  readonly name: string;
  readonly content: string | File;
}

export const isCode = (name: string): boolean => /\.m?js$/i.test(name);

/** An error or a warning at a line of the source, counted from 1. */
export interface Mark {
  readonly line: number;
  readonly severity: 'error' | 'warning';
  readonly message: string;
}

export interface Task {
  readonly source: ModelSource;
  readonly reading: Pick<ReadOptions, 'format' | 'encoding'>;
  readonly options: Pick<SolveOptions, 'device' | 'timeLimit'>;
}

/** From the page to the worker. There is a `flag` only where the page may share memory. */
export type Request =
  { readonly kind: 'solve'; readonly task: Task; readonly flag?: StopFlag } | { readonly kind: 'stop' };

/** The parts of the page that show a solve, by their ids. */
export type Panel = 'error' | 'outcome' | 'drawing' | 'answer' | 'statistics';

/** From the worker to the page. It renders the answer itself, so that a large model never has to cross. */
export type Reply =
  | { readonly kind: 'decoded'; readonly text: string }
  | { readonly kind: 'read'; readonly size: string; readonly marks: readonly Mark[] }
  | { readonly kind: 'progress'; readonly progress: Progress }
  | {
      readonly kind: 'solved';
      readonly summary: string;
      readonly panels: Partial<Record<Panel, string>>;
      readonly report: Blob;
      readonly result: Blob;
    }
  | { readonly kind: 'failed'; readonly title: string; readonly message: string; readonly mark?: Mark };
