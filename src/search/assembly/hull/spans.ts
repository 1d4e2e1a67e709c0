// Left sides that the terms share, each with the range that every term leaves it.
import { F64s, I32s, Vec, unset } from '../../../simplex/assembly/memory';
import { Form } from './form';
import { scratch, scratchRecord } from './scratch';
import { Condition, Shapes, sizeOver } from './shapes';

/** A condition is compared with at most this many earlier left sides, so that a large term costs linear time. */
const MOST_COMPARED: i32 = 8;

@unmanaged
export class Span {
  /** As `Form.summed`, for the ends of the ranges. */
  summed: f64;
  form: Form;
  lower: F64s;
  upper: F64s;
  /** Whether it is to be written as `Σ loₖλₖ ≤ a·x ≤ Σ hiₖλₖ`, which needs no copies, in place of its conditions. */
  isChosen: bool;
}

export class Spans {
  static count: i32 = 0;
  static all: Vec<Span> = unset<Vec<Span>>();
}

/** `a = ratio·b` up to constants, or NaN. */
function ratioOf(a: Form, b: Form): f64 {
  if (a.length !== b.length) return NaN;
  let ratio: f64 = NaN;
  for (let e = 0; e < a.length; e++) {
    const at = b.index[e] === a.index[e] ? e : b.find(a.index[e]);
    if (at < 0) return NaN;
    if (e === 0) ratio = a.value[0] / b.value[at];
    if (a.value[e] !== ratio * b.value[at]) return NaN;
  }
  return ratio;
}

/** Whether `Σ endₖλₖ` can stand for these ends: they are all finite, or there is no such side at all. */
export function isUniform(ends: F64s): bool {
  for (let k = 1; k < Shapes.count; k++) if (isFinite(ends[k]) !== isFinite(ends[0])) return false;
  return true;
}

/** A left side with the ranges that the terms' boxes alone leave it. */
function spanOf(form: Form): Span {
  const span = scratchRecord<Span>();
  span.form = form;
  span.summed = sizeOver(form, 0, Shapes.count);
  span.lower = scratch<f64>(Shapes.count);
  span.upper = scratch<f64>(Shapes.count);
  for (let position = 0; position < Shapes.count; position++) {
    const shape = Shapes.all[position];
    span.lower[position] = form.least(shape.lower, shape.upper);
    span.upper[position] = form.least(shape.upper, shape.lower);
  }
  return span;
}

function collect(position: i32, condition: Condition): void {
  const form = condition.form;
  if (form.length === 0) return;
  let at = max(0, Spans.count - MOST_COMPARED);
  while (at < Spans.count && isNaN(ratioOf(form, Spans.all[at].form))) at++;
  if (at === Spans.count) Spans.all[Spans.count++] = spanOf(form);
  const span = Spans.all[at];
  const ratio = ratioOf(form, span.form);
  const from = (condition.lower - form.constant) / ratio + span.form.constant;
  const to = (condition.upper - form.constant) / ratio + span.form.constant;
  span.lower[position] = max(span.lower[position], ratio > 0 ? from : to);
  span.upper[position] = min(span.upper[position], ratio > 0 ? to : from);
  span.summed = max(span.summed, form.summed / abs(ratio));
  condition.span = at;
}

function countUses(form: Form, uses: I32s): void {
  for (let e = 0; e < form.length; e++) uses[form.index[e]]++;
}

/** How many left sides and definitions each variable is in. */
function usesOfVariables(): I32s {
  const uses = scratch<i32>(Shapes.width).fill(0, Shapes.width);
  for (let s = 0; s < Spans.count; s++) countUses(Spans.all[s].form, uses);
  for (let position = 0; position < Shapes.count; position++) {
    for (let k = 0; k < Shapes.width; k++) {
      const definition = Shapes.all[position].definition[k];
      if (!definition) continue;
      uses[k]++;
      countUses(definition, uses);
    }
  }
  return uses;
}

/**
 * Sets `Spans`. Choosing a span loses nothing if its left side shares no variable with another. With `projected`, every
 * one whose ranges are finite is chosen.
 */
export function findSpans(projected: bool): void {
  let conditions = 0;
  for (let position = 0; position < Shapes.count; position++) conditions += Shapes.all[position].conditionCount;
  Spans.all = scratch<Span>(conditions);
  Spans.count = 0;
  for (let position = 0; position < Shapes.count; position++) {
    const shape = Shapes.all[position];
    for (let c = 0; c < shape.conditionCount; c++) collect(position, shape.conditions[c]);
  }
  const uses = usesOfVariables();
  for (let s = 0; s < Spans.count; s++) {
    const span = Spans.all[s];
    span.isChosen = isUniform(span.lower) && isUniform(span.upper);
    for (let e = 0; e < span.form.length && !projected; e++) if (uses[span.form.index[e]] > 1) span.isChosen = false;
  }
}
