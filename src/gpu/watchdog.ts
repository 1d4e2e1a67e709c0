import { EngineError } from '../relax/engine.js';

/** A driver ends a submission after about 2 s, and ours are sized to take 25 ms. */
const SILENCE_MS: number = 5000;
/** More for each time that a submission's work holds its budget, since one round of a large LP cannot be split. */
const MS_PER_BUDGET: number = 500;
/** More for each kernel that a driver may still be compiling. SwiftShader on a busy machine takes over 15 s. */
const MS_PER_COMPILE: number = 30_000;
/** A device that has been silent for this long, beyond those allowances, may have stalled. */
const LATE_MS: number = 500;
const TICK_MS: number = 250;

/** A device has stopped answering without being lost. */
export class StallError extends EngineError {}

/** Notices a device that owes answers and gives none, since `mapAsync` need never settle. */
export class Watchdog {
  private readonly onStall: (error: StallError) => void;
  private timer: ReturnType<typeof setInterval> | undefined;
  private owed: number = 0;
  private allowedMs: number = SILENCE_MS;
  /** Counted in ticks, so that time for which a search held this thread is left out. */
  private silentMs: number = 0;

  constructor(onStall: (error: StallError) => void) {
    this.onStall = onStall;
  }

  /** Whether the device is late enough that nothing should block on it, though it is not yet given up. */
  get late(): boolean {
    return this.silentMs >= this.allowedMs - SILENCE_MS + LATE_MS;
  }

  /** Waits for a submission whose work is `budgets` times what is meant for one, and that uses `compiles` new kernels. */
  async watch<T>(submission: Promise<T>, budgets: number, compiles: number): Promise<T> {
    const extraMs = MS_PER_BUDGET * budgets + MS_PER_COMPILE * compiles;
    this.allowedMs += extraMs;
    if (this.owed++ === 0) {
      this.timer = setInterval(() => this.tick(), TICK_MS);
      // A call that its search has given up must not keep the process alive. A browser's timer is a number.
      this.timer.unref?.();
    }
    try {
      return await submission;
    } finally {
      this.allowedMs -= extraMs;
      this.silentMs = 0;
      if (--this.owed === 0) clearInterval(this.timer);
    }
  }

  private tick(): void {
    this.silentMs += TICK_MS;
    if (this.silentMs < this.allowedMs) return;
    clearInterval(this.timer);
    this.onStall(new StallError(`the device gave no answer for ${Math.round(this.silentMs / 1000)} s`));
  }
}
