import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { type BatchResult, check } from 'hullbound';
import { withScratch } from './command.js';
import { DEFAULT_GAP } from './gaps.js';
import { knownModel } from './soak-models.js';

/** One line in this many is bad. */
const BAD_LINE_PERIOD: number = 97;
const BAD_LINES: readonly string[] = [
  '{"version":1,"variables":[',
  'not JSON',
  '{"version":1,"variables":[],"objective":{"coefficients":{"undeclared":1}}}',
  '[]',
];
/** Late enough that the device has finished some models, and early enough for a software adapter. */
const FATAL_SUBMISSION: number = 150;

export interface SoakReport {
  lines: number;
  errors: number;
  /** Threads that crashed on a model that was then solved. */
  recoveredCrashes: number;
  solvedOnGpu: number;
  /** Results that say that the device was lost. */
  afterLoss: number;
  peakMegabytes: number;
  seconds: number;
  /** Empty if every model got exactly one right line. */
  faults: string[];
}

type Fate = 'bad' | 'crash-once' | 'crash-always' | 'plain';

function fateOf(index: number, count: number): Fate {
  if (index === Math.floor(count / 2)) return 'crash-always';
  if (index === Math.floor(count / 50) || index === Math.floor(0.7 * count)) return 'crash-once';
  return index % BAD_LINE_PERIOD === 5 ? 'bad' : 'plain';
}

function* input(count: number): Generator<string> {
  for (let index = 0; index < count; index++) {
    const fate = fateOf(index, count);
    if (fate === 'bad') yield `${BAD_LINES[index % BAD_LINES.length]}\n`;
    else yield `${JSON.stringify({ ...knownModel(index).model, name: `${fate}-${index}` })}\n`;
  }
}

/** What is wrong with the line for a model, if anything. */
function faultOf(result: BatchResult, index: number, count: number): string | undefined {
  const fate = fateOf(index, count);
  if (result.index !== index) return `has the index ${result.index}`;
  if (fate === 'bad' || fate === 'crash-always') {
    const expected = fate === 'bad' ? `standard input:${index + 1}:` : 'crashed';
    return result.status === 'error' && result.message.includes(expected) ? undefined : `does not say "${expected}"`;
  }
  if (result.status === 'error') return result.message;
  if (result.name !== `${fate}-${index}`) return `is the result of ${result.name}`;
  const { model, optimum } = knownModel(index);
  if (result.status !== (optimum === null ? 'infeasible' : 'optimal')) return `has the status ${result.status}`;
  if (optimum === null) return undefined;
  if (Math.abs(result.objective! - optimum) > DEFAULT_GAP * optimum) return `gives ${result.objective} for ${optimum}`;
  return check(model, result).violations[0]?.message;
}

/** Streams `count` models through the built command, with bad lines, crashing threads and, on `gpu`, a lost device. */
export function soak(count: number, device: string, threads: number): Promise<SoakReport> {
  return withScratch(async (folder) => {
    const started = performance.now();
    const command = [resolve('dist/cli/main.js'), 'batch', '-', '--device', device, '--threads', String(threads)];
    const child = spawn(process.execPath, ['--require', resolve('bench/soak-faults.cjs'), ...command], {
      env: { ...process.env, FAULT_FOLDER: folder, FAULT_LOSE_DEVICE: device === 'gpu' ? `${FATAL_SUBMISSION}` : '' },
    });
    // If the command ends early, its status and its log say why.
    const ended = Promise.all([
      text(child.stderr),
      once(child, 'close'),
      pipeline(input(count), child.stdin).catch(() => {}),
    ]);

    const tally = { lines: 0, errors: 0, solvedOnGpu: 0, afterLoss: 0 };
    const faults: string[] = [];
    for await (const line of createInterface(child.stdout)) {
      const result = JSON.parse(line) as BatchResult;
      const fault = faultOf(result, tally.lines++, count);
      if (fault) faults.push(`line ${tally.lines} ${fault}`);
      if (result.status === 'error') tally.errors++;
      else if (result.stats.device === 'gpu') tally.solvedOnGpu++;
      else if (result.warnings?.some((warning) => warning.includes('GPU'))) tally.afterLoss++;
    }
    const [log] = await ended;
    if (tally.lines !== count || child.exitCode !== 1) {
      throw new Error(
        `${tally.lines} lines for ${count} models, and status ${child.exitCode ?? child.signalCode}\n${log}`,
      );
    }
    const recoveredCrashes = readdirSync(folder).filter((name) => name.startsWith('crash-once')).length;
    if (recoveredCrashes === 0) faults.push('no thread crashed');
    if (device === 'gpu' && tally.afterLoss === 0) faults.push('no result reports the lost device');
    const peakMegabytes = Number(readFileSync(join(folder, 'peak-kB'), 'utf8')) / 1024;
    return { ...tally, recoveredCrashes, peakMegabytes, seconds: (performance.now() - started) / 1000, faults };
  });
}
