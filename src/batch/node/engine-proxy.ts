import { once } from 'node:events';
import type { MessagePort } from 'node:worker_threads';
import { type Engine, EngineError, type Lane, type LaneResult, type ScaledLp } from '../../relax/engine.js';
import type { Offer } from '../engines/plan.js';
import { messageOf } from '../job.js';
import { POLL_MS } from './stop-flag.js';

/** What a thread needs to use an engine that lives on another. */
interface EngineHandle extends Pick<Engine, 'device' | 'adapter' | 'capacity'> {
  readonly port: MessagePort;
}

type Request =
  | { type: 'load'; lpId: number; lp: ScaledLp }
  | { type: 'forget'; lpId: number }
  | { type: 'solve'; call: number; lpId: number; lanes: LaneHead[]; vectors: Float32Array }
  | { type: 'interrupt'; call: number };

type Reply =
  { call: number; results: ResultHead[]; vectors: Float32Array } | { call: number; message: string; lost: boolean };

// The vectors of a call travel in one transferred buffer. Cloning them would copy every buffer that one is a view of.
type LaneHead = Omit<Lane, 'lower' | 'upper' | 'start' | 'shift'> & { weight: number; sinceRestart?: number };
type ResultHead = Omit<LaneResult, 'x' | 'y' | 'mean'> & { hasMean: boolean };

function laneVectors({ lower, upper, start, shift }: Lane): Float32Array[] {
  const own = [lower, upper, start.x, start.y];
  return shift ? [...own, shift.cost, shift.rowLower, shift.rowUpper, shift.slackDual] : own;
}

function pack(parts: readonly Float32Array[]): Float32Array<ArrayBuffer> {
  const vectors = new Float32Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    vectors.set(part, at);
    at += part.length;
  }
  return vectors;
}

/** Hands out the parts of a packed buffer in turn. */
function unpack(vectors: Float32Array): (length: number) => Float32Array {
  let at = 0;
  return (length) => vectors.subarray(at, (at += length));
}

/** An offer without its engine's calls; null if there is none, and a string for an error. */
type Terms = (Omit<EngineHandle, 'port'> & Pick<Offer, 'crossover'>) | null | string;

/** Answers `requestOffer` at the other end of `port`, and then serves the engine. Nothing is opened before that. */
export function serveOffer(open: () => Promise<Offer | undefined>, port: MessagePort): void {
  async function answer(): Promise<Terms> {
    const offer = await open();
    if (!offer) return null;
    serveEngine(offer.engine, port);
    const { device, adapter, capacity } = offer.engine;
    return { device, adapter, capacity, crossover: offer.crossover };
  }
  port.once('message', async () => port.postMessage(await answer().catch(messageOf), []));
  port.unref();
}

/** The GPU of the thread at the other end of `port`. */
export async function requestOffer(port: MessagePort): Promise<Offer | undefined> {
  port.postMessage(null, []);
  const [terms] = (await once(port, 'message')) as [Terms];
  if (typeof terms === 'string') throw new Error(terms);
  return terms ? { engine: new RemoteEngine({ ...terms, port }), crossover: terms.crossover } : undefined;
}

/** Answers a `RemoteEngine` at the other end of `port`, until either end is closed. */
function serveEngine(engine: Engine, port: MessagePort): void {
  const lps = new Map<number, ScaledLp>();
  const wanted = new Set<number>();

  async function solve({ call, lpId, lanes: heads, vectors }: Request & { type: 'solve' }): Promise<void> {
    const lp = lps.get(lpId)!;
    const next = unpack(vectors);
    const n = lp.columns.count;
    const m = lp.rows.count;
    const lanes = heads.map(({ weight, sinceRestart, ...limits }): Lane => {
      const lane = { ...limits, lower: next(n), upper: next(n), start: { x: next(n), y: next(m), weight } };
      if (sinceRestart === undefined) return lane;
      return {
        ...lane,
        shift: { cost: next(n), rowLower: next(m), rowUpper: next(m), slackDual: next(m), sinceRestart },
      };
    });
    wanted.add(call);
    try {
      const solved = await engine.solve(lp, lanes, () => !wanted.has(call));
      const results = solved.map(({ weight, stop, iterations, mean }) => ({
        weight,
        stop,
        iterations,
        hasMean: !!mean,
      }));
      const packed = pack(solved.flatMap(({ x, y, mean }) => (mean ? [x, y, mean] : [x, y])));
      port.postMessage({ call, results, vectors: packed } satisfies Reply, [packed.buffer]);
    } catch (error) {
      port.postMessage({ call, message: messageOf(error), lost: error instanceof EngineError } satisfies Reply);
    }
    wanted.delete(call);
  }

  port.on('message', (request: Request) => {
    if (request.type === 'load') lps.set(request.lpId, request.lp);
    else if (request.type === 'forget') lps.delete(request.lpId);
    else if (request.type === 'interrupt') wanted.delete(request.call);
    else void solve(request);
  });
  port.on('close', () => wanted.clear());
  port.unref();
}

/** An engine on another thread. Dawn must stay on one thread, and searches from a process's threads share its dispatches. */
class RemoteEngine implements Engine {
  readonly device: Engine['device'];
  readonly adapter: string;
  readonly capacity: number;
  private readonly port: MessagePort;
  private readonly lpIds: WeakMap<ScaledLp, number> = new WeakMap();
  private readonly unused: FinalizationRegistry<number>;
  private readonly waiting: Map<number, (reply: Reply) => void> = new Map();
  private serial: number = 0;

  constructor({ device, adapter, capacity, port }: EngineHandle) {
    this.device = device;
    this.adapter = adapter;
    this.capacity = capacity;
    this.port = port;
    this.unused = new FinalizationRegistry((lpId) => this.send({ type: 'forget', lpId }));
    port.on('message', (reply: Reply) => this.waiting.get(reply.call)!(reply));
  }

  async solve(lp: ScaledLp, lanes: readonly Lane[], interrupted?: () => boolean): Promise<LaneResult[]> {
    const call = this.serial++;
    const heads = lanes.map(({ lower: _lower, upper: _upper, start, shift, ...limits }) => ({
      ...limits,
      weight: start.weight,
      sinceRestart: shift?.sinceRestart,
    }));
    const vectors = pack(lanes.flatMap(laneVectors));
    this.send({ type: 'solve', call, lpId: this.load(lp), lanes: heads, vectors }, [vectors.buffer]);

    const poll = setInterval(() => {
      if (!interrupted?.()) return;
      clearInterval(poll);
      this.send({ type: 'interrupt', call });
    }, POLL_MS);
    const reply = await new Promise<Reply>((resolve) => this.waiting.set(call, resolve));
    clearInterval(poll);
    this.waiting.delete(call);

    if ('message' in reply) throw reply.lost ? new EngineError(reply.message) : new Error(reply.message);
    const next = unpack(reply.vectors);
    // Copies, so that one open node does not hold on to the vectors of its whole batch.
    return reply.results.map(({ hasMean, ...head }) => ({
      ...head,
      x: next(lp.columns.count).slice(),
      y: next(lp.rows.count).slice(),
      ...(hasMean && { mean: next(lp.columns.count + lp.rows.count) }),
    }));
  }

  close(): void {
    this.port.close();
  }

  /** Sends each LP once; the other side keeps it for as long as this side does. */
  private load(lp: ScaledLp): number {
    let lpId = this.lpIds.get(lp);
    if (lpId === undefined) {
      lpId = this.serial++;
      this.lpIds.set(lp, lpId);
      this.unused.register(lp, lpId);
      const { rows, columns, cost, rowLower, rowUpper, coneStart } = lp;
      this.send({ type: 'load', lpId, lp: { rows, columns, cost, rowLower, rowUpper, coneStart } });
    }
    return lpId;
  }

  private send(request: Request, transfer: ArrayBuffer[] = []): void {
    this.port.postMessage(request, transfer);
  }
}
