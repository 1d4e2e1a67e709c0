/** Of reports and the playground. A class such as `c0` or `optimal` sets `--colour`, which each kind of shape uses. */
export const STYLE: string = `
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --card: #fff; --ink: #1b2330; --soft: #566173; --rule: #dfe3ea;
  --blue: #1f5fc4; --orange: #b4500a; --green: #17753f; --red: #b92b27; --violet: #7345b8;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #12161d; --card: #1b212b; --ink: #e7ebf1; --soft: #a3aebf; --rule: #323b49;
    --blue: #7db1ff; --orange: #ffab66; --green: #68d391; --red: #ff918a; --violet: #c3a4ff;
  }
}
.c0 { --colour: #7fb2e8; } .c1 { --colour: #f4b266; } .c2 { --colour: #82cba2; } .c3 { --colour: #c4a7e7; }
.c4 { --colour: #ee9a9a; } .c5 { --colour: #e3d26a; } .c6 { --colour: #77d0d6; } .c7 { --colour: #d0ad8f; }
.c8 { --colour: #f0b3d8; } .c9 { --colour: #b3bcc9; }
.incumbent, .feasible { --colour: var(--blue); }
.bound, .infeasible { --colour: var(--orange); }
.optimal { --colour: var(--green); }
.unbounded { --colour: var(--violet); }
.unknown { --colour: var(--soft); }
.error { --colour: var(--red); }

* { box-sizing: border-box; print-color-adjust: exact; }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.45 system-ui, sans-serif; }
:focus-visible { outline: 2px solid var(--blue); outline-offset: 2px; }
h1 { margin: 0; font-size: 1.5rem; }
h2 { margin: 0 0 0.6rem; font-size: 1rem; }
h1, h2, p, li, td { overflow-wrap: anywhere; }
small { color: var(--soft); font-size: 0.8rem; font-weight: 400; }
.report { display: grid; grid-template-columns: minmax(0, 1fr); gap: 1rem; max-width: 62rem; margin: auto; padding: 1.5rem 1rem; }
section, .facts { padding: 1rem 1.2rem; border: 1px solid var(--rule); border-radius: 8px; background: var(--card); }
.note { margin: 0.3rem 0; color: var(--soft); font-size: 0.9rem; }
.warnings { margin: 0; padding: 0.6rem 1rem 0.6rem 2rem; border-left: 4px solid var(--orange); background: var(--card); }

.facts { display: flex; flex-wrap: wrap; gap: 0.6rem 1.2rem; margin: 0; }
.facts div { flex: 1 1 auto; min-width: 5rem; }
.facts dt { color: var(--soft); font-size: 0.8rem; }
.facts dd { margin: 0; font-size: 1.25rem; font-weight: 600; font-variant-numeric: tabular-nums; }
section .facts { margin-top: 0.8rem; padding: 0.8rem 0 0; border-width: 1px 0 0; border-radius: 0; }
section .facts dd { font-size: 1rem; }
.status { color: var(--colour); font-weight: 600; white-space: nowrap; }

.scroll { max-height: 25rem; overflow: auto; }
table { min-width: min(100%, 28rem); border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.3rem 0.7rem; border-bottom: 1px solid var(--rule); text-align: left; }
th { position: sticky; top: 0; background: var(--card); color: var(--soft); font-weight: 600; white-space: nowrap; }
td.text { min-width: 8rem; white-space: pre-wrap; }
.number { text-align: right; }
.number, .word { white-space: nowrap; }
@media print { .scroll { max-height: none; } }

.bar { display: flex; gap: 1px; height: 1.1rem; margin: 0.6rem 0; overflow: hidden; border-radius: 4px; }
td .bar { width: 12rem; height: 0.7rem; margin: 0; }
.bar span { min-width: 2px; background: var(--colour); }
.legend { display: flex; flex-wrap: wrap; gap: 0.2rem 1.2rem; margin: 0; padding: 0; list-style: none; font-size: 0.85rem; }
.key { display: inline-block; width: 0.8rem; height: 0.8rem; margin-right: 0.4rem; border-radius: 2px; background: var(--colour); vertical-align: -1px; }
.key.curve { width: 1.3rem; height: 0; border-top: 2px solid var(--colour); border-radius: 0; background: none; vertical-align: middle; }
.key.bound { border-top-style: dashed; }
.key.dot { border-radius: 50%; }
.key.hollow { border: 1.5px solid var(--colour); background: none; }

.charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(22rem, 100%), 1fr)); gap: 1rem; margin-bottom: 0.6rem; }
.chart { min-width: 0; margin: 0; }
.frame { --height: 16rem; padding: 0 1.2rem 0 var(--margin); color: var(--soft); font-size: 0.8rem; }
.frame > svg { display: block; width: 100%; height: var(--height); overflow: visible; }
.true-to-scale { box-sizing: content-box; max-width: calc(var(--height) * var(--aspect)); margin: auto; }
.true-to-scale > svg { height: auto; aspect-ratio: var(--aspect); }
.y-title { margin: 0 0 0.6rem calc(-1 * var(--margin)); }
.x-title { margin-top: 1.5rem; text-align: right; overflow-wrap: anywhere; }
.chart text { fill: currentColor; text-anchor: middle; }
.chart .up text { text-anchor: end; }
.chart line { stroke: var(--rule); shape-rendering: crispEdges; }
.chart polyline, .chart polygon { vector-effect: non-scaling-stroke; stroke-linejoin: round; }
.chart circle { fill: var(--colour); stroke: var(--card); stroke-width: 1.5; }
.charts circle { stroke: none; }
.charts circle.hollow { fill: var(--card); stroke: var(--colour); stroke-width: 1; }
polyline.curve { fill: none; stroke: var(--colour); stroke-width: 2.2; }
polyline.bound { stroke-dasharray: 6 3; }
polygon.gap { fill: var(--blue); opacity: 0.09; }
`;
