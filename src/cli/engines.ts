import type { Engines } from '../batch/engines/engines.js';
import { nodeEngines } from '../batch/node/platform.js';
import { warn } from './terminal.js';

/** The engines of this process, with their warnings in the command's log. */
export function commandEngines(quiet: boolean | undefined): Engines {
  nodeEngines.onWarning = warn;
  nodeEngines.quiet = !!quiet;
  return nodeEngines;
}
