import { availableParallelism } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import { batchOf, sizeBatch, timeBatch } from '../batch.js';
import { verifyResults, WrongAnswer } from '../cross-check.js';
import { loadFamilies } from '../families/load.js';
import { DEFAULT_GAP } from '../gaps.js';
import { factor, figure, tableHead, tableRow } from '../markdown.js';
import { commandFlags, type Settings } from '../settings.js';
import { meanLine } from '../targets.js';

/** The one-thread batch, as a multiple of the peers' batch time. Start-up and warm-up do not divide among threads. */
const BATCH_SHARE: number = 2;

const TARGET_ON_TWO: number = 1.7;

/** The gain from more threads, whose answers must be those of one thread to the last digit. */
export async function threadScaling(settings: Settings): Promise<void> {
  const cores = availableParallelism();
  if (cores < 2) return console.log('This machine has one core.');
  const counts = [...new Set([2, cores])];
  const flags = (threads: number): string[] => commandFlags({ ...settings, threads });
  console.log('The whole process on the same batch. Every thread count must give the same answers.\n');
  console.log(tableHead(['Family', 'Models', 'Models per second, 1 thread', ...counts.map((n) => `${n} threads`)]));
  const gainsOnTwo: number[] = [];
  const known = await loadFamilies(settings.load);
  for (const name of settings.families) {
    const one = await sizeBatch((count) => batchOf(known[name], count), flags(1), BATCH_SHARE * settings.seconds);
    verifyResults(one.models, one.results, DEFAULT_GAP);
    const gains: number[] = [];
    for (const threads of counts) {
      const { seconds, results } = await timeBatch(one.models, flags(threads));
      const differing = one.results.findIndex(
        (result, i) => !isDeepStrictEqual({ ...result, stats: null }, { ...results[i], stats: null }),
      );
      if (differing >= 0) throw new WrongAnswer(differing, `its result differs between 1 and ${threads} threads`);
      gains.push(one.seconds / seconds);
    }
    gainsOnTwo.push(gains[0]);
    console.log(
      tableRow([name, `${one.models.length}`, figure(one.models.length / one.seconds), ...gains.map(factor)]),
    );
  }
  console.log(meanLine('Geometric mean on 2 threads', gainsOnTwo, TARGET_ON_TWO, settings));
}
