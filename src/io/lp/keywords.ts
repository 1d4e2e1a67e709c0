export type Section =
  | 'minimize'
  | 'maximize'
  | 'constraints'
  | 'lazy'
  | 'cuts'
  | 'bounds'
  | 'functions'
  | 'integers'
  | 'binaries'
  | 'semis'
  | 'semiIntegers'
  | 'sos'
  | 'piecewiseCosts'
  | 'piecewise'
  | 'unsupported'
  | 'end';

/** A longer spelling comes before one that it starts with. */
const SPELLINGS: Readonly<Record<Section, string>> = {
  minimize: 'minimi[sz]e|minimum|min',
  maximize: 'maximi[sz]e|maximum|max',
  constraints: 'subject +to:?|such +that:?|subjectto|suchthat|s\\.t\\.?|st\\.?',
  lazy: 'lazy +constraints(?: +[123](?= *\\n))?|delayed +rows',
  cuts: '(?:user|model) +cuts',
  bounds: 'bounds?',
  functions: 'general +constr(?:aint)?s?|gencons|g\\.c\\.',
  integers: 'generals?|gens?|integers?|ints?',
  binaries: 'binary|binaries|bins?',
  unsupported: 'scenario|partial +integers?|p\\.i\\.',
  semiIntegers: 'semi(?:-| +)integers?|s\\.i\\.',
  semis: 'semi(?:-| +)?continuous|semis?|s\\.c\\.',
  sos: 'sos[12]?',
  piecewiseCosts: 'pwlobj',
  piecewise: 'pwl',
  end: 'end',
};

export const SECTIONS: readonly Section[] = Object.keys(SPELLINGS) as Section[];

/** Sticky. Group k + 1 matches a header of section k. */
export const HEADER: RegExp = new RegExp(
  `(?:${SECTIONS.map((section) => `(${SPELLINGS[section].replaceAll(' +', '[^\\S\\n]+')})`).join('|')})(?![^\\s\\\\:])`,
  'iy',
);
