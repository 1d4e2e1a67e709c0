import type { BatchResult } from '../batch/job.js';
import { count, counted, duration } from '../report/format.js';
import { log, showStatus, warn } from './terminal.js';

const BAR_INTERVAL_MS: number = 100;
/** Where standard error is a file, a line this often takes the place of the bar. */
const LINE_INTERVAL_MS: number = 30_000;
const BAR_WIDTH: number = 20;
/** Of errors, and of different warnings. The rest are in the output. */
const MOST_MESSAGES: number = 10;

const STATUSES: readonly BatchResult['status'][] = [
  'optimal',
  'infeasible',
  'unbounded',
  'feasible',
  'unknown',
  'error',
];

/** Counts a batch's results, and shows its progress, errors and warnings on standard error. */
export class BatchLog {
  /** How many models there are, about; NaN if that is not known. */
  total: number = NaN;
  /** Results so far, with those of an earlier run. */
  done: number = 0;
  readonly showsBar: boolean;
  private readonly quiet: boolean;
  private readonly statuses: Map<BatchResult['status'], number> = new Map();
  private readonly warnings: Set<string> = new Set();
  private kept: number = 0;
  private errorsShown: number = 0;
  private started: number = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(quiet: boolean) {
    this.quiet = quiet;
    this.showsBar = !quiet && process.stderr.isTTY && process.env.TERM !== 'dumb';
  }

  get errors(): number {
    return this.statuses.get('error') ?? 0;
  }

  tally({ status }: BatchResult): void {
    this.done++;
    this.statuses.set(status, (this.statuses.get(status) ?? 0) + 1);
  }

  start(): void {
    this.kept = this.done;
    this.started = performance.now();
    if (this.quiet) return;
    if (this.kept > 0) log(`Resuming after ${counted(this.kept, 'result')}.`);
    const show = this.showsBar ? () => showStatus(this.bar()) : () => log(this.state());
    this.timer = setInterval(show, this.showsBar ? BAR_INTERVAL_MS : LINE_INTERVAL_MS).unref();
  }

  add(result: BatchResult): void {
    this.tally(result);
    if (result.status === 'error') {
      if (this.errorsShown < MOST_MESSAGES) log(`error: model ${result.index}: ${result.message}`);
      if (this.errorsShown++ === MOST_MESSAGES) log('Further errors are in the output only.');
      return;
    }
    for (const warning of result.warnings ?? []) {
      if (this.warnings.size >= MOST_MESSAGES || this.warnings.has(warning)) continue;
      this.warnings.add(warning);
      warn(`model ${result.index}: ${warning}`);
    }
  }

  stop(): void {
    clearInterval(this.timer);
  }

  summarise(): void {
    if (this.quiet) return;
    const parts = STATUSES.filter((status) => this.statuses.has(status)).map(
      (status) => `${count(this.statuses.get(status)!)} ${status}`,
    );
    const fresh = this.kept > 0 ? `, ${count(this.done - this.kept)} of them` : '';
    const speed = `in ${duration(this.seconds)} (${this.speed()})`;
    log(`${counted(this.done, 'model')}${fresh} ${speed}${parts.length > 0 ? `: ${parts.join(', ')}` : ''}`);
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  private get rate(): number {
    return (this.done - this.kept) / this.seconds;
  }

  private speed(): string {
    const { rate } = this;
    return `${rate >= 100 ? count(rate) : Number(rate.toPrecision(2))}/s`;
  }

  private state(): string {
    const { done, total, rate, errors } = this;
    const known = total >= done;
    return [
      known ? `${count(done)}/${count(total)}` : counted(done, 'model'),
      this.speed(),
      known && rate > 0 ? `${duration((total - done) / rate)} left` : duration(this.seconds),
      ...(errors > 0 ? [counted(errors, 'error')] : []),
    ].join('  ');
  }

  private bar(): string {
    const share = this.done / this.total;
    const filled = Math.floor(BAR_WIDTH * share);
    const percent = `${Math.floor(100 * share)}%`.padStart(4);
    const bar = share <= 1 ? `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${percent}  ` : '';
    // A line that wraps cannot be redrawn.
    return (bar + this.state()).slice(0, (process.stderr.columns || 80) - 1);
  }
}
