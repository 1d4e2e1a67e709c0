import type { Stats } from '../../djc/result.js';
import type { Engine } from '../../relax/engine.js';
import { nextTurn } from '../engines/waiting.js';

/** `running` has the thread; `away` let the event loop turn and may take it back unseen; `waiting` is for the device. */
type State = 'running' | 'away' | 'waiting';

/** The thread's time goes to the first of these that has any models, in equal parts. */
const STATES: readonly State[] = ['running', 'away', 'waiting'];

/** One model's part of its thread's time. */
export interface Share {
  /** The engine, with the time inside it counted as waiting. */
  watch(engine: Engine): Engine;
  /** Ends the share, and makes `stats` say what the model itself took. */
  end(stats?: Stats): void;
}

interface Account {
  state: State | undefined;
  /** The state's clock when the account entered it. */
  since: number;
  readonly ms: Record<State, number>;
}

const zeros = (): Record<State, number> => ({ running: 0, away: 0, waiting: 0 });

/**
 * Divides a thread's time among the models that it solves at once, so that their `seconds` add up to no more than it.
 * Models whose waves come back together are let go on one by one, or there would be no telling whose time is whose.
 */
export class TimeShares {
  private readonly counts: Record<State, number> = zeros();
  /** What an account would have been charged had it always been in the state. */
  private readonly clocks: Record<State, number> = zeros();
  private last: number = performance.now();
  private holder: Account | undefined;
  private readonly ready: [Account, resume: () => void][] = [];
  private turning: boolean = false;

  /** Resolves when the model has the thread. */
  async begin(): Promise<Share> {
    const account: Account = { state: undefined, since: 0, ms: zeros() };
    await this.acquire(account);
    return {
      watch: (engine) => this.watch(account, engine),
      end: (stats) => {
        this.release(account, undefined);
        if (stats) correct(stats, account.ms);
      },
    };
  }

  private watch(account: Account, engine: Engine): Engine {
    const solve: Engine['solve'] = async (lp, lanes, interrupted) => {
      this.release(account, 'waiting');
      try {
        return await engine.solve(lp, lanes, interrupted);
      } finally {
        // A wave may come back after its search has ended.
        if (account.state) await this.acquire(account);
      }
    };
    return Object.create(engine, { solve: { value: solve } }) as Engine;
  }

  private acquire(account: Account): Promise<void> {
    return new Promise((resume) => {
      this.ready.push([account, resume]);
      this.pass();
    });
  }

  private release(account: Account, state: State | undefined): void {
    this.move(account, state);
    if (this.holder === account) this.holder = undefined;
    this.pass();
  }

  private pass(): void {
    if (this.holder || this.ready.length === 0) return;
    const [account, resume] = this.ready.shift()!;
    this.move((this.holder = account), 'running');
    resume();
    if (this.turning) return;
    this.turning = true;
    void nextTurn().then(() => {
      this.turning = false;
      if (this.holder) this.release(this.holder, 'away');
    });
  }

  private move(account: Account, state: State | undefined): void {
    const { counts, clocks } = this;
    const now = performance.now();
    const charged = STATES.find((name) => counts[name] > 0);
    if (charged) clocks[charged] += (now - this.last) / counts[charged];
    this.last = now;
    if (account.state) {
      counts[account.state]--;
      account.ms[account.state] += clocks[account.state] - account.since;
    }
    account.state = state;
    if (!state) return;
    counts[state]++;
    account.since = clocks[state];
  }
}

function correct(stats: Stats, ms: Record<State, number>): void {
  const host = (ms.running + ms.away) / 1000;
  const { firstOrder: _firstOrder, ...others } = stats.phases;
  // A phase that spans a wave has counted the other models' time too.
  const scale = Math.min(1, host / (Object.values(others).reduce((sum, seconds) => sum + seconds, 0) || 1));
  for (const phase of Object.keys(others) as (keyof typeof others)[]) stats.phases[phase] *= scale;
  stats.phases.firstOrder = ms.waiting / 1000;
  stats.seconds = host + stats.phases.firstOrder;
}
