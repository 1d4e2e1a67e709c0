import { DASHES, WIDE_BLANKS } from '../text/typography.js';

export type Comparison = '<' | '>' | '=';

export type Kind =
  'name' | 'number' | 'end' | Comparison | '+' | '-' | ':' | '[' | ']' | '*' | '^' | '/' | '(' | ')' | ',';

const ASCII_KINDS: readonly Kind[] = Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  return '<>=+-:[]*^/(),'.includes(character) ? (character as Kind) : 'name';
});

const TYPESET_KINDS: readonly (readonly [RegExp, Kind | 'blank'])[] = [
  [new RegExp(`[${WIDE_BLANKS}]`), 'blank'],
  [new RegExp(`[${DASHES}]`), '-'],
  [/[≤≦⩽＜]/, '<'],
  [/[≥≧⩾＞]/, '>'],
  [/＝/, '='],
  [/＋/, '+'],
  [/[×·⋅∗]/, '*'],
];

const known: (Kind | 'blank' | undefined)[] = [];

/** What a character is at the start of a token. Only a wide blank is called `blank`. */
export function kindOf(code: number): Kind | 'blank' {
  if (code < 128) return ASCII_KINDS[code];
  return (known[code] ??= TYPESET_KINDS.find(([pattern]) => pattern.test(String.fromCharCode(code)))?.[1] ?? 'name');
}

/** 1 for each ASCII character at which a name may end. */
export const STOPS: Uint8Array = Uint8Array.from(ASCII_KINDS, (kind, code) =>
  code <= 32 || code === 92 || (kind !== 'name' && !'/),'.includes(kind)) ? 1 : 0,
);

/** The cap keeps the scan linear. */
const LONGEST_INDICES: number = 256;

/**
 * Where the bracket that opens at `from` closes; `from` if it does not. Anything but a blank may stand in indices:
 * `flow[a-b,2]`, `x(-1)`, `y[a[1],2]`.
 */
export function indicesEnd(text: string, from: number): number {
  const opening = text.charCodeAt(from);
  const closing = opening === 40 ? 41 : 93;
  let depth = 0;
  for (let at = from; at <= from + LONGEST_INDICES; at++) {
    const code = text.charCodeAt(at);
    if (!(code > 32) || code === 92) break;
    if (code === opening) depth++;
    else if (code === closing && --depth === 0) return at + 1;
  }
  return from;
}
