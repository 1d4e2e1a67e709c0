import type { StopFlag } from '../src/batch/node/stop-flag.js';
import type { Progress, ReadOptions, SolveOptions } from '../src/browser.js';
import type { ExampleId } from './examples/catalogue.js';

export type ModelSource = { readonly example: ExampleId } | { readonly file: File };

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
  | { readonly kind: 'read'; readonly size: string }
  | { readonly kind: 'progress'; readonly progress: Progress }
  | {
      readonly kind: 'solved';
      readonly summary: string;
      readonly panels: Partial<Record<Panel, string>>;
      readonly report: Blob;
      readonly result: Blob;
    }
  | { readonly kind: 'failed'; readonly title: string; readonly message: string };
