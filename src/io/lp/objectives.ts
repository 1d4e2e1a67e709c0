import { quote } from '../../djc/errors.js';
import { type FileObjective, NOT_LINEAR, type Rank, setObjectives } from '../assemble/objectives.js';
import type { Parser } from './parser.js';

const HEADING: RegExp = /multi-?objectives?(?=[ \t]*(?:\\|\n|$))/iy;
const ATTRIBUTE: RegExp = /([^\s=:\\]{1,255})[ \t]*=/y;
const ATTRIBUTES: ReadonlyMap<string, keyof Rank> = new Map([
  ['priority', 'priority'],
  ['weight', 'weight'],
  ['abstol', 'absoluteLoss'],
  ['reltol', 'relativeLoss'],
]);

/** After Minimize or Maximize: reads `multi-objectives` and the objectives under it, if that stands here. */
export function readObjectives(parser: Parser): boolean {
  const { lexer, source } = parser;
  const heading = lexer.match(HEADING, lexer.start);
  if (!heading) return false;
  lexer.moveTo(lexer.start + heading[0].length);
  const objectives: FileObjective[] = [];
  while (parser.continues()) {
    const at = lexer.start;
    if (!parser.atLabel() && !lexer.is(':'))
      lexer.unexpected("a sign, the next objective's name and a colon, or Subject To");
    const name = parser.label();
    const rank = readRank(parser);
    // An objective may be empty, and is then followed at once by the name of the next.
    const linear = parser.atLabel() ? { columns: [], values: [], constant: 0 } : parser.expression(true);
    if (linear.products || linear.piecewise) source.fail(linear.products?.at ?? at, NOT_LINEAR);
    objectives.push({ at, name, ...rank, linear, constant: linear.constant });
  }
  setObjectives(parser.draft, objectives);
  return true;
}

/** `Priority=2 Weight=1 AbsTol=0 RelTol=0`, any of which may be left out. */
function readRank(parser: Parser): Rank {
  const { lexer, source } = parser;
  const given: Partial<Rank> = {};
  for (let match; (match = lexer.match(ATTRIBUTE, lexer.start));) {
    const key =
      ATTRIBUTES.get(match[1].toLowerCase()) ??
      source.fail(lexer.start, `expected Priority, Weight, AbsTol or RelTol, found ${quote(match[1])}`);
    if (key in given) source.fail(lexer.start, `the objective has ${match[1]} twice`);
    lexer.moveTo(lexer.start + match[0].length);
    given[key] = parser.finiteNumber();
  }
  return { priority: 0, weight: 1, absoluteLoss: 0, relativeLoss: 0, ...given };
}
