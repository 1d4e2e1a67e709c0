import type { Device, Feature } from 'hullbound';
import type { SolverName } from './contest/solvers.js';

/** What the sections of one benchmark run share. */
export interface Settings {
  device: Device;
  /** What `device` comes to on this machine. It says so if that is a software adapter. */
  deviceLabel: string;
  /** For us and for the peers. */
  threads: number;
  families: string[];
  /** A module that exports families, in place of the benchmark's own. */
  load?: string;
  /** What the ablation switches off, one at a time. */
  parts: Feature[];
  /** A choice among the families gets no verdict. */
  allFamilies: boolean;
  /** The least that a batch takes the best peer. Other sections size their batches in proportion. */
  seconds: number;
  /** The folder with the hard models and their expected.tsv. */
  instances?: string;
  hard: RegExp;
  /** Where to write the plot of ratios. */
  plot?: string;
  /** The folders of real models, each with its models.tsv. */
  folder?: string[];
  /** Which single models are raced, by their names. */
  models: RegExp;
  /** For single models. Each section has its own default of these two. */
  solvers?: SolverName[];
  timeLimit?: number;
  /** How many single models, or families, are measured side by side. */
  jobs: number;
  /** Whether a peer stops once it cannot be the best of its group. */
  cutOff: boolean;
  /** The file to which each run on a single model is added. */
  raw: string;
  /** Such a file, for the times of the solvers that are not run. */
  reuse?: string;
  /** A Python that has the native peers. */
  python?: string;
}

/** The batch time at which the targets are defined. Shorter runs give no verdicts. */
export const TARGET_SECONDS: number = 3;

export function commandFlags({ device, threads }: Pick<Settings, 'device' | 'threads'>): string[] {
  return ['--device', device, '--threads', `${threads}`];
}
