import type { Halpern } from './halpern.js';

/** A run that starts from the main iterate, and the test of whether it has got what it is for. */
export interface Try {
  readonly run: Halpern;
  reaches(run: Halpern): boolean;
}

/** An early try is for a first point or bound of any quality. None starts before this many main iterations. */
const FIRST_TRY: number = 256;
/** A try gives way to a new one when the main iterations have grown by this factor. */
const EARLY_LIFE: number = 8;
const LATE_LIFE: number = 1.5;
/** All early tries together may do this share of the main run's work, and the late ones, which can end the solve, this. */
const EARLY_SHARE: number = 0.6;
const LATE_SHARE: number = 1;

/** Gives one kind of polishing its tries, and its turns beside the main run. */
export class Polisher {
  iterations: number = 0;
  /** How many tries have given way to another. */
  failures: number = 0;
  isLate: boolean = false;
  private current: Try | undefined;
  /** The main run's iterations when the last try started. */
  private started: number = 0;
  private readonly spent = { early: 0, late: 0 };

  constructor(private readonly main: Halpern) {}

  get work(): number {
    return this.spent.early + this.spent.late;
  }

  get hasTurn(): boolean {
    return this.current !== undefined && this.hasWorkLeft(this.isLate);
  }

  /** Starts a try if one is due. It is `late` if the main iterate is within the gap. */
  want(late: boolean, make: () => Try | undefined): void {
    const now = this.main.iterations;
    const life = this.current && !this.isLate ? EARLY_LIFE : LATE_LIFE;
    const due = (late && !this.isLate) || (now >= life * this.started && (late || now >= FIRST_TRY));
    if (!due || !this.hasWorkLeft(late)) return;
    if (this.current && this.isLate === late) this.failures++;
    this.started = now;
    this.isLate = late;
    this.current = make();
    this.spend(this.current?.run.work ?? 0);
  }

  drop(): void {
    this.current = undefined;
  }

  /** One call of the engine. Returns true if the try has now, for the first time, run out of work. */
  async advance(interrupted: () => boolean): Promise<boolean> {
    const current = this.current!;
    const { run } = current;
    const { iterations, work } = run;
    const changed = await run.advance(interrupted);
    this.iterations += run.iterations - iterations;
    this.spend(run.work - work);
    if (run.diverged) this.failures++;
    if (run.diverged || (changed && current.reaches(run))) this.drop();
    if (!this.current || this.hasTurn || this.exhausted === current) return false;
    this.exhausted = current;
    return true;
  }

  private exhausted: Try | undefined;

  private hasWorkLeft(late: boolean): boolean {
    return late ? this.spent.late < LATE_SHARE * this.main.work : this.spent.early < EARLY_SHARE * this.main.work;
  }

  private spend(work: number): void {
    this.spent[this.isLate ? 'late' : 'early'] += work;
  }
}
