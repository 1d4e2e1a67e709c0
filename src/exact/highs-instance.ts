import type { Highs } from 'highs';

/** One copy of HiGHS with its own memory. */
export class HighsInstance {
  readonly highs: Highs;
  /** After a trap the heap cannot be trusted, and nothing more is run. */
  crashed: boolean = false;
  private readonly onCrash: () => void;

  constructor(highs: Highs, onCrash: () => void) {
    this.highs = highs;
    this.onCrash = onCrash;
  }

  /** Runs calls into HiGHS; undefined if it refuses or fails on the model, crashes, or has crashed. */
  guard<T>(work: () => T): T | undefined {
    if (this.crashed) return undefined;
    try {
      return work();
    } catch (error) {
      if (error instanceof this.highs.errors.HighsError) return undefined;
      // Whatever else comes through has torn WebAssembly's frames down.
      this.crashed = true;
      this.onCrash();
      // A RangeError is an overflow of the call stack, and what is no Error at all is an exception of C++.
      const own = error instanceof WebAssembly.RuntimeError || error instanceof RangeError || !(error instanceof Error);
      if (own) return undefined;
      throw error;
    }
  }
}
