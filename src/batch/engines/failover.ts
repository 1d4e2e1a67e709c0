import { type Engine, EngineError, type Lane, type LaneResult, type ScaledLp } from '../../relax/engine.js';

/** The GPU until it fails, and from then on the SIMD engine, which also redoes the lanes that were under way. */
export class FailoverEngine implements Engine {
  /** What to tell the user, once the GPU has failed. */
  warning: string | undefined;
  private readonly gpu: Engine;
  private readonly cpu: Engine;

  constructor(gpu: Engine, cpu: Engine) {
    this.gpu = gpu;
    this.cpu = cpu;
  }

  private get current(): Engine {
    return this.warning === undefined ? this.gpu : this.cpu;
  }

  get device(): Engine['device'] {
    return this.current.device;
  }

  get adapter(): string {
    return this.current.adapter;
  }

  get capacity(): number {
    return this.current.capacity;
  }

  async solve(lp: ScaledLp, lanes: readonly Lane[], interrupted?: () => boolean): Promise<LaneResult[]> {
    if (this.warning === undefined) {
      try {
        return await this.gpu.solve(lp, lanes, interrupted);
      } catch (error) {
        if (!(error instanceof EngineError)) throw error;
        this.warning ??= `The GPU (${this.gpu.adapter}) failed, so solving went on on the CPU: ${error.message}`;
      }
    }
    return this.cpu.solve(lp, lanes, interrupted);
  }

  /** Both engines belong to the process, and outlive this one. */
  close(): void {}
}
