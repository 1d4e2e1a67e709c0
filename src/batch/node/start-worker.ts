import { type ChildProcess, spawn } from 'node:child_process';
import { Worker } from 'node:worker_threads';
import { claimThreadSpace } from './address-space.js';

/**
 * Runs a module of this folder on a new thread. It is imported from a line of code, because a thread started from a
 * file fails under the `--input-type` that it inherits. A failed import is thrown, to reach the `error` event.
 */
export function startWorker(module: string, workerData?: unknown): Worker {
  const url = JSON.stringify(new URL(module, import.meta.url).href);
  const started = claimThreadSpace();
  return new Worker(`import(${url}).catch((error) => queueMicrotask(() => { throw error; }))`, {
    eval: true,
    workerData,
  }).once('online', started);
}

/** Node's flags that a child needs too. The others may name the caller's own script, or a debugger's port. */
const PRELOAD_FLAG: RegExp = /^(-r|--require|--import|--max.old.space.size|--max.semi.space.size)(=|$)/;

/** Runs a module of this folder in a new process, with a channel for messages and a pipe for its standard error. */
export function startProcess(module: string): ChildProcess {
  const { execArgv, execPath, platform } = process;
  const flags = execArgv.flatMap((flag, at) => {
    return PRELOAD_FLAG.test(flag) ? execArgv.slice(at, at + (flag.includes('=') ? 1 : 2)) : [];
  });
  const url = JSON.stringify(new URL(module, import.meta.url).href);
  return spawn(execPath, [...flags, '--eval', `import(${url})`], {
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    serialization: 'advanced',
    // Out of the reach of Ctrl-C, even while it is still loading.
    detached: platform !== 'win32',
    windowsHide: true,
  });
}
