import { F64s, I32s, claim } from '../../../simplex/assembly/memory';
import { Model } from '../core/model';
import { scratch, scratchRecord } from './scratch';

/** A short affine expression `Σ value·x[index] + constant`. It lies in scratch memory, unless it has been `kept`. */
@unmanaged
export class Form {
  constant: f64;
  /** The total size of the terms that were summed into it. They may have cancelled, but their rounding errors have not. */
  summed: f64;
  index: I32s;
  value: F64s;
  length: i32;
  private capacity: i32;
  /** No entry is beyond these, of the model's own columns and of added ones. Both come in order when terms are summed. */
  private lastOwn: i32;
  private lastAdded: i32;

  static empty(): Form {
    const form = scratchRecord<Form>();
    form.constant = form.summed = 0;
    form.length = form.capacity = 0;
    form.lastOwn = form.lastAdded = -1;
    return form;
  }

  static of(index: i32, value: f64): Form {
    const form = Form.empty();
    form.push(index, value);
    return form;
  }

  /** Appends an entry without looking for an earlier one of the same variable. */
  push(index: i32, value: f64): void {
    if (value === 0) return;
    if (this.length === this.capacity) {
      this.capacity = 2 * this.capacity + 6;
      this.moveTo(scratch<i32>(this.capacity), scratch<f64>(this.capacity));
    }
    if (index < Model.size) this.lastOwn = max(this.lastOwn, index);
    else this.lastAdded = max(this.lastAdded, index);
    this.index[this.length] = index;
    this.value[this.length++] = value;
  }

  /** Where a variable's entry is, or −1. */
  find(index: i32): i32 {
    if (index > (index < Model.size ? this.lastOwn : this.lastAdded)) return -1;
    let at = this.length - 1;
    while (at >= 0 && this.index[at] !== index) at--;
    return at;
  }

  add(index: i32, value: f64): void {
    const at = this.find(index);
    if (at < 0) return this.push(index, value);
    this.value[at] += value;
    if (this.value[at] !== 0) return;
    this.length--;
    for (let e = at; e < this.length; e++) {
      this.index[e] = this.index[e + 1];
      this.value[e] = this.value[e + 1];
    }
  }

  addForm(other: Form, factor: f64): void {
    for (let e = 0; e < other.length; e++) this.add(other.index[e], factor * other.value[e]);
    this.addConstant(factor * other.constant);
    this.summed += abs(factor) * other.summed;
  }

  addConstant(value: f64): void {
    this.constant += value;
    this.summed += abs(value);
  }

  copy(): Form {
    const form = Form.empty();
    for (let e = 0; e < this.length; e++) form.push(this.index[e], this.value[e]);
    form.constant = this.constant;
    form.summed = this.summed;
    return form;
  }

  /** A copy that outlasts the scratch memory, and is not to be changed. */
  kept(): Form {
    const length = <usize>this.length;
    const at = claim(offsetof<Form>() + 12 * length);
    const form = changetype<Form>(at);
    form.constant = this.constant;
    form.summed = this.summed;
    form.length = form.capacity = this.length;
    form.lastOwn = this.lastOwn;
    form.lastAdded = this.lastAdded;
    form.index = this.index;
    form.value = this.value;
    const values = at + offsetof<Form>();
    form.moveTo(changetype<I32s>(values + 8 * length), changetype<F64s>(values));
    return form;
  }

  /** The least value over a box; with the ends swapped, the greatest. */
  least(lower: F64s, upper: F64s): f64 {
    let sum = this.constant;
    for (let e = 0; e < this.length; e++) sum += this.value[e] * (this.value[e] > 0 ? lower : upper)[this.index[e]];
    return sum;
  }

  private moveTo(index: I32s, value: F64s): void {
    for (let e = 0; e < this.length; e++) {
      index[e] = this.index[e];
      value[e] = this.value[e];
    }
    this.index = index;
    this.value = value;
  }
}
