import { OptionError } from '../djc/errors.js';
import { type ModelFormat, formatOfName } from '../io/formats.js';
import { readProblem, writeProblem } from '../io/node/index.js';
import type { WriteOptions } from '../io/write.js';
import { checkOutputs, writeAndTell } from './files.js';
import type { InputFlags } from './flags.js';
import { withParameters } from './parameters.js';
import { EXIT, warn } from './terminal.js';

interface ConvertFlags extends InputFlags, Pick<WriteOptions, 'disjunctions'> {
  to?: ModelFormat;
}

export async function convertCommand(input: string, output: string, flags: ConvertFlags): Promise<number> {
  const { format, encoding, to, disjunctions } = flags;
  if (!to && !formatOfName(output)) {
    throw new OptionError(`${output} shows no format; end it in .json, .ptf, .lp or .mps, or give --to`);
  }
  checkOutputs([output], [input]);
  const problem = withParameters(await readProblem(input, { format, encoding, onWarning: warn }), flags);
  await writeAndTell(output, flags.quiet, () =>
    writeProblem(problem, output, { format: to, disjunctions, onWarning: warn }),
  );
  return EXIT.done;
}
