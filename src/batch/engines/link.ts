import { type Engine, EngineError, type Lane, type LaneResult, type ScaledLp } from '../../relax/engine.js';
import { messageOf } from '../job.js';
import { type GpuPlan, LEAST_GPU_LOAD, type Offer } from './plan.js';
import { unless } from './waiting.js';

/** A run with a shorter time limit still waits this long for a GPU to open, before its first model's clock starts. */
const OPENING_SECONDS: number = 5;
/** A GPU has this long to end a wave that has been interrupted. */
const GRACE_MS: number = 500;
/** Nonzeros × iterations that a model's large waves take on SIMD before it is worth a GPU: some tenths of a second. */
const WORK_BEFORE_GPU: number = 3e8;

/** One thread's way to the GPU for one run. */
export class GpuLink {
  readonly plan: GpuPlan;
  /** Present once the GPU is open. */
  offer: Offer | undefined;
  /** What to tell the user, once the GPU has failed. */
  failure: string | undefined;
  private readonly request: () => Promise<Offer | undefined>;
  private opening: Promise<unknown> | undefined;
  private answered: boolean = false;

  constructor(plan: GpuPlan, request: () => Promise<Offer | undefined>) {
    this.plan = plan;
    this.request = request;
  }

  /** Whether the GPU has been asked for, and is neither open nor known to be of no use. */
  get pending(): boolean {
    return this.opening !== undefined && !this.answered;
  }

  /** Opens the GPU, and waits for that until `giveUp` returns true. */
  async open(giveUp: () => boolean): Promise<void> {
    if (this.answered) return;
    this.opening ??= this.request()
      .then(
        (offer) => (this.offer = offer),
        (error: unknown) => {
          this.failure = `The GPU could not be opened, so solving went on on the CPU: ${messageOf(error)}`;
          throw error;
        },
      )
      .finally(() => (this.answered = true));
    await unless(this.opening, giveUp);
  }

  /** Before a run: opens a GPU that is to get all waves. One that is slow to open holds up no limit and no abort. */
  async start(timeLimit: number = Infinity, signal?: AbortSignal): Promise<void> {
    const deadline = performance.now() + 1000 * Math.max(timeLimit, OPENING_SECONDS);
    if (this.plan.waves === 'all') await this.open(() => !!signal?.aborted || performance.now() > deadline);
  }
}

/**
 * The engine of one model. It sends each wave to the GPU or to the SIMD engine, by the plan and by counted work. What
 * the GPU fails at, the SIMD engine redoes.
 */
export class ModelEngine implements Engine {
  /** What to tell the user. */
  warning: string | undefined;
  private readonly link: GpuLink;
  private readonly cpu: Engine;
  /** The GPU, if it was ready to take all waves when the model began. */
  private readonly main: Engine | undefined;
  private gpuIterations: number = 0;
  private largeWork: number = 0;

  constructor(link: GpuLink, cpu: Engine) {
    this.link = link;
    this.cpu = cpu;
    if (link.plan.waves === 'large') return;
    this.main = link.offer?.engine;
    this.warning = link.pending ? 'The GPU was not ready in time, so this model was solved on the CPU' : link.failure;
  }

  /** What the search takes itself to run on. */
  private get face(): Engine {
    return (this.link.failure === undefined && this.main) || this.cpu;
  }

  get device(): Engine['device'] {
    return this.face.device;
  }

  get adapter(): string {
    return this.face.adapter;
  }

  get capacity(): number {
    return this.face.capacity;
  }

  /** For `stats`: the GPU if it has done iterations for this model and still serves it, and else the SIMD engine. */
  get credited(): Engine {
    return this.gpuIterations > 0 && this.warning === undefined ? this.link.offer!.engine : this.cpu;
  }

  async solve(lp: ScaledLp, lanes: readonly Lane[], interrupted: () => boolean = () => false): Promise<LaneResult[]> {
    const nonzeros = lp.rows.start[lp.rows.count];
    const load = lanes.length * nonzeros;
    const large = this.link.plan.waves === 'large' && load >= LEAST_GPU_LOAD;
    const gpu = large && this.largeWork >= WORK_BEFORE_GPU ? await this.gpuFor(load, interrupted) : this.main;
    const answer = gpu && (await this.onGpu(gpu, lp, lanes, interrupted));
    if (answer) return answer;
    const results = await this.cpu.solve(lp, lanes, interrupted);
    if (large) this.largeWork += nonzeros * iterationsOf(results);
    return results;
  }

  /** Both engines belong to the process, and outlive this one. */
  close(): void {}

  private async gpuFor(load: number, interrupted: () => boolean): Promise<Engine | undefined> {
    await this.link.open(interrupted).catch(() => (this.warning = this.link.failure));
    const { offer } = this.link;
    return offer && load >= offer.crossover ? offer.engine : undefined;
  }

  /** Undefined if the GPU has failed, or is silent after an interruption. */
  private async onGpu(
    gpu: Engine,
    lp: ScaledLp,
    lanes: readonly Lane[],
    interrupted: () => boolean,
  ): Promise<LaneResult[] | undefined> {
    const { link } = this;
    if ((this.warning ??= link.failure) !== undefined) return undefined;
    let since: number | undefined;
    const overdue = (): boolean => interrupted() && performance.now() - (since ??= performance.now()) > GRACE_MS;
    const wave = gpu.solve(lp, lanes, interrupted).catch((error: unknown) => {
      if (!(error instanceof EngineError)) throw error;
      link.failure ??= `The GPU (${gpu.adapter}) failed, so solving went on on the CPU: ${error.message}`;
      return undefined;
    });
    const results = await unless(wave, overdue);
    if (results) this.gpuIterations += iterationsOf(results);
    else
      this.warning = link.failure ?? `The GPU (${gpu.adapter}) did not answer in time, so this model ended on the CPU`;
    return results;
  }
}

function iterationsOf(results: readonly LaneResult[]): number {
  return results.reduce((sum, { iterations }) => sum + iterations, 0);
}
