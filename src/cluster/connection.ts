import { createRequire } from 'node:module';
import type { Redis } from 'ioredis';
import { messageOf } from '../batch/job.js';
import type { Address } from './address.js';
import { ClusterError } from './errors.js';
import { inTime } from './timing.js';

export type Warn = (message: string) => void;

/** For a server that neither answers nor refuses: several round trips between continents, on a busy machine. */
const CONNECT_SECONDS: number = 5;
const RECONNECT_MS: number = 250;
/** A connection that owes an answer for this long is dead, though nothing has closed it, and is made anew. */
export const DEAD_SOCKET_MS: number = 60_000;

/** Replies of a server that is failing over, loading, full or busy. A script's error has them after a prefix. */
const PASSING: RegExp = /(?:^|[ -])(READONLY|OOM|LOADING|MASTERDOWN|NOREPLICAS|MISCONF|BUSY|TRYAGAIN|UNBLOCKED) /;
/** Tells ioredis to connect anew, which finds a new master behind the same name, and to send the command again. */
const RECONNECT_AND_RESEND = 2;
/** Refusals that are closer together than this belong to one outage. */
const REFUSAL_GAP_MS: number = 3000;

/** The last passing refusal on any connection to a server. */
const refusals: WeakMap<Address, { readonly reason: string; readonly time: number }> = new WeakMap();

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/ECONNREFUSED/, 'is the server running, and listening on that address?'],
  [/NOAUTH/, 'give the password in the URL or in HULLBOUND_REDIS_PASSWORD'],
  [/self.signed|unable to (verify|get)/, "name its authority's certificate with ?ca=FILE"],
  [/certificate required/, "name this machine's certificate with ?cert=FILE&key=FILE"],
  [/ECONNRESET|EPIPE|is closed|no answer|ETIMEDOUT/, 'check the address; use rediss:// with TLS, redis:// without'],
];

/** Both packages are CommonJS, and `import()` would spend a third of their loading time in finding their exports. */
function load<Module>(name: 'bullmq' | 'ioredis'): Module {
  try {
    return createRequire(import.meta.url)(name);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    throw new ClusterError('solving through Redis needs two optional packages: npm install bullmq ioredis');
  }
}

export function loadBullmq(): typeof import('bullmq') {
  return load('bullmq');
}

/** The message of an error of Redis or its libraries. A server repeats the arguments of a command that it lacks. */
export function reasonOf(error: unknown, { server: { password } }: Address): string {
  // A host with several addresses gives an AggregateError, which has a code and no message.
  const message = messageOf(error) || String((error as NodeJS.ErrnoException).code);
  const reason = message.replace(/,? with args beginning with.*/s, '').trim();
  return password ? reason.replaceAll(password, '***') : reason;
}

/** What the server says, if it is refusing commands for the time being. */
export function refusalOf(address: Address): string | undefined {
  const last = refusals.get(address);
  return last && performance.now() - last.time < REFUSAL_GAP_MS ? last.reason : undefined;
}

/**
 * Fails at once if Redis cannot be had. From then on it reconnects for ever, and commands wait for that, as do those that
 * are refused for a passing reason. The timer of a `socketTimeout` keeps the process alive.
 */
export async function connect(address: Address, socketTimeout?: number): Promise<Redis> {
  const { Redis } = load<typeof import('ioredis')>('ioredis');
  let established = false;
  const redis = new Redis({
    ...address.server,
    protocol: 2,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    socketTimeout,
    disconnectTimeout: 0,
    retryStrategy: () => (established ? RECONNECT_MS : null),
    reconnectOnError(error) {
      if (!established || !PASSING.test(error.message)) return false;
      const reason = reasonOf(error, address).replace(/ script: .*/s, '');
      refusals.set(address, {
        reason: reason.slice(reason.search(PASSING)).replace(/^\W|\.$/g, ''),
        time: performance.now(),
      });
      return RECONNECT_AND_RESEND;
    },
  });
  // The first error event has the cause; `connect` says only that the connection closed, and ignores a wrong database.
  const failed = new Promise<never>((_, reject) => redis.on('error', reject));
  try {
    const opening = Promise.race([failed, redis.connect().then(() => redis.ping())]);
    if (!(await inTime(opening, 1000 * CONNECT_SECONDS))) throw new Error(`no answer in ${CONNECT_SECONDS} s`);
  } catch (error) {
    redis.disconnect();
    const reason = reasonOf(error, address);
    const hint = HINTS.find(([pattern]) => pattern.test(reason));
    throw new ClusterError(`cannot connect to Redis at ${address.label}: ${reason}${hint ? `; ${hint[1]}` : ''}`);
  }
  established = true;
  return redis;
}

/** Says once for each outage that it has begun, and that it is over. */
export function reportOutages(redis: Redis, address: Address, warn: Warn): void {
  const { label } = address;
  let down = false;
  let calm: NodeJS.Timeout | undefined;
  redis.on('reconnecting', () => {
    clearTimeout(calm);
    const refusal = refusalOf(address);
    const what = refusal
      ? `Redis at ${label} refuses commands (${refusal})`
      : `lost the connection to Redis at ${label}`;
    if (!down) warn(`${what}; trying again`);
    down = true;
  });
  redis.on('ready', function recover(): void {
    // A server that refuses commands still takes connections.
    if (refusalOf(address)) return void (calm = setTimeout(recover, RECONNECT_MS).unref());
    if (down) warn(`Redis at ${label} is back`);
    down = false;
  });
}
