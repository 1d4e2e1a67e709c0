// @ts-ignore
@global export let KNOB0: f64 = 0;
// @ts-ignore
@global export let KNOB1: f64 = 1;
// @ts-ignore
@global export let KNOB2: f64 = 1;
// @ts-ignore
@global export let KNOB3: f64 = 1;
// @ts-ignore
@global export let KNOB4: f64 = 0.8;
// @ts-ignore
@global export let KNOB5: f64 = 1;
// @ts-ignore
@global export let KNOB6: f64 = 1;
// @ts-ignore
@global export let KNOB7: f64 = 30;
// @ts-ignore
@global export let KNOB8: f64 = 1;
// @ts-ignore
@global export let KNOB9: f64 = 1;
// @ts-ignore
@global export let KNOB10: f64 = 1.2;
// @ts-ignore
@global export let KNOB11: f64 = 10;
// @ts-ignore
@global export let KNOB12: f64 = 50;
// @ts-ignore
@global export let KNOB13: f64 = 8;
// @ts-ignore
@global export let KNOB14: f64 = 1.5;
// @ts-ignore
@global export let KNOB15: f64 = 0.5;
export function setKnob(k: i32, v: f64): void {
  if (k === 0) KNOB0 = v;
  if (k === 1) KNOB1 = v;
  if (k === 2) KNOB2 = v;
  if (k === 3) KNOB3 = v;
  if (k === 4) KNOB4 = v;
  if (k === 5) KNOB5 = v;
  if (k === 6) KNOB6 = v;
  if (k === 7) KNOB7 = v;
  if (k === 8) KNOB8 = v;
  if (k === 9) KNOB9 = v;
  if (k === 10) KNOB10 = v;
  if (k === 11) KNOB11 = v;
  if (k === 12) KNOB12 = v;
  if (k === 13) KNOB13 = v;
  if (k === 14) KNOB14 = v;
  if (k === 15) KNOB15 = v;
}
