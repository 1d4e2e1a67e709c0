import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { type Answer, MARKS, type Request } from './protocol.js';

/** A solve that runs this long past its limit is killed. */
const GRACE_SECONDS: number = 10;

/** How much of a process's standard error is kept, to explain its end. */
const LOG_LENGTH: number = 600;

/** A process that speaks the protocol. It is started when it is needed, and again after it has ended. */
export class SolverProcess {
  private running?: { child: ChildProcessWithoutNullStreams; lines: AsyncIterator<string>; version?: string };
  private log: string = '';

  constructor(private readonly command: readonly string[]) {}

  /** Waits until the solver is loaded, and gives its name and version. */
  async start(): Promise<string> {
    if (!this.running) {
      const child = spawn(this.command[0], this.command.slice(1));
      const note = (text: unknown): string => (this.log = `${this.log}${text}`.slice(-LOG_LENGTH));
      child.on('error', note).stdin.on('error', note);
      child.stderr.on('data', note);
      this.running = { child, lines: createInterface({ input: child.stdout })[Symbol.asyncIterator]() };
      this.running.version = await this.next(MARKS.ready);
    }
    if (this.running.version === undefined) throw new Error(`${this.command.join(' ')} did not start: ${this.log}`);
    return this.running.version;
  }

  async solve(request: Request): Promise<Answer> {
    await this.start();
    const { child } = this.running!;
    child.stdin.write(`${JSON.stringify(request)}\n`);
    await this.next(MARKS.started);
    const seconds = request.seconds + GRACE_SECONDS;
    const guard = setTimeout(() => child.kill('SIGKILL'), 1000 * seconds);
    const answer = await this.next(MARKS.answer);
    clearTimeout(guard);
    if (answer !== undefined) return JSON.parse(answer);
    const message = child.killed ? `still running ${GRACE_SECONDS} s after its limit` : `it ended: ${this.log.trim()}`;
    this.stop();
    return { status: 'failed', seconds, message };
  }

  stop(): void {
    this.running?.child.kill('SIGKILL');
    this.running = undefined;
    this.log = '';
  }

  /** The rest of the next line with this mark, or undefined if the process ends first. */
  private async next(mark: string): Promise<string | undefined> {
    for (;;) {
      const { value, done } = await this.running!.lines.next();
      if (done) return undefined;
      if (value.startsWith(mark)) return value.slice(mark.length);
    }
  }
}
