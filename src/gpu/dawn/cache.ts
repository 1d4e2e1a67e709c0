import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus, homedir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** A timing that a busy machine has spoilt does not last for ever. */
const KEPT_MS: number = 30 * 24 * 3_600_000;
/** Far above what a timing takes, and all that a process which hangs in one can cost another. */
const LONGEST_WAIT_MS: number = 15_000;
const POLL_MS: number = 50;

export function cacheFolder(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'hullbound');
}

/** Undefined if the file is missing, old or damaged. */
function read(path: string, mostAge: number): unknown {
  try {
    return Date.now() - statSync(path).mtimeMs < mostAge ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
  } catch {
    return undefined;
  }
}

/** Whether `change` worked. A cache that cannot be written costs only time. */
function attempt(change: () => unknown): boolean {
  try {
    change();
    return true;
  } catch {
    return false;
  }
}

/** Whether the process whose id is in the file `lock` is still at work. */
function held(lock: string): boolean {
  const owner = read(lock, LONGEST_WAIT_MS);
  return typeof owner === 'number' && owner > 0 && attempt(() => process.kill(owner, 0));
}

/** The `TimingStore` of Node: a file for each key and CPU. Processes that start together leave the timing to one. */
export async function keepOnDisk<T>(
  key: string,
  valid: (kept: unknown) => boolean,
  measure: () => Promise<T>,
): Promise<T> {
  const folder = join(cacheFolder(), 'timings');
  const name = createHash('sha256').update(`${cpus()[0]?.model}\n${key}`).digest('hex').slice(0, 24);
  const path = join(folder, `${name}.json`);
  const lock = `${path}.lock`;
  for (let waited = 0; waited < LONGEST_WAIT_MS && held(lock); waited += POLL_MS) await sleep(POLL_MS);
  const kept = read(path, KEPT_MS);
  if (valid(kept)) return kept as T;
  attempt(() => mkdirSync(folder, { recursive: true }));
  attempt(() => writeFileSync(lock, String(process.pid)));
  try {
    const value = await measure();
    attempt(() => writeFileSync(path, JSON.stringify(value)));
    return value;
  } finally {
    attempt(() => rmSync(lock));
  }
}
