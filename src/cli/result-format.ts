import type { BatchResult } from '../djc/result.js';
import type { Setting } from '../report/scenarios.js';

/** How a batch's results are written, one record for each, and read back for `--resume`. */
export interface ResultFormat {
  /** The record above the first result. */
  readonly header?: string;
  /** Whether a record leaves out part of its result. */
  readonly abridges: boolean;
  write(result: BatchResult, setting: Setting | undefined): string;
  /** Whether this line opens a cell that runs on past its end, or closes one. */
  spansCell(line: string): boolean;
  /** Undefined for a record that is damaged. */
  read(record: string): BatchResult | undefined;
  /** Called after the last result. */
  finish?(): void;
}

export const JSON_LINES: ResultFormat = {
  abridges: false,
  write: (result) => JSON.stringify(result),
  spansCell: () => false,
  read(record) {
    try {
      return JSON.parse(record) ?? undefined;
    } catch {
      return undefined;
    }
  },
};
