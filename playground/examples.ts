export interface Example {
  readonly title: string;
  readonly about: string;
  readonly name: string;
  readonly text: string;
}

const SHOP: string =
  'Each job visits every machine in its own order. On a machine, one job goes before another OR after it.';

const TEXTS: Record<string, string> = import.meta.glob('./examples/*', {
  query: '?raw',
  import: 'default',
  eager: true,
});

const file = (name: string): Pick<Example, 'name' | 'text'> => ({ name, text: TEXTS[`./examples/${name}`] });

export const EXAMPLES: readonly Example[] = [
  {
    ...file('job-shop.mjs'),
    title: 'Job shop, 8 × 6',
    about: SHOP,
  },
  {
    name: 'job-shop.mjs',
    text: file('job-shop.mjs').text.replace('JOBS = 8', 'JOBS = 20').replace('MACHINES = 6', 'MACHINES = 15'),
    title: 'Job shop, 20 × 15 (hard)',
    about: `${SHOP} A proof takes very long at this size: stop when the gap is small enough.`,
  },
  {
    ...file('strip.mjs'),
    title: 'Strip packing',
    about: 'The shortest strip that holds the rectangles. One lies left of another OR right of it OR below OR above.',
  },
  {
    ...file('floor.mjs'),
    title: 'Floor layout (conic)',
    about: 'Rooms of given areas and free proportions, on the floor of least perimeter. Each area is a rotated cone.',
  },
  {
    ...file('modes.mjs'),
    title: '2D: three modes',
    about:
      'A plant runs in one of three modes. Their convex hull gives the bound, and holds better points than any mode does.',
  },
  {
    ...file('open.mjs'),
    title: '2D: no bounds',
    about: 'Two disjunctions whose terms run off to infinity. No big-M is valid here, but the hull is.',
  },
  {
    ...file('discs.mjs'),
    title: '2D: three discs',
    about: 'A point lies in one of three discs. Each term is a cone, and no variable has a bound.',
  },
  {
    ...file('lots.lp'),
    title: 'An LP file',
    about: 'Buy nothing in bulk OR at least 50, and the rest at retail.',
  },
];
