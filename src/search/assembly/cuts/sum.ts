import { F64s, I32s, U8s, record, vec } from '../../../simplex/assembly/memory';

/** A sum of sparse rows. */
@unmanaged
export class Sum {
  value: F64s;
  /** The total size of what went into each entry. */
  size: F64s;
  listed: U8s;
  index: I32s;
  count: i32;

  static of(length: i32): Sum {
    const sum = record<Sum>();
    sum.value = vec<f64>(length);
    sum.size = vec<f64>(length);
    sum.listed = vec<u8>(length);
    sum.index = vec<i32>(length);
    return sum;
  }

  @inline
  add(at: i32, amount: f64): void {
    this.value[at] += amount;
    this.size[at] += abs(amount);
    if (!this.listed[at]) {
      this.listed[at] = 1;
      this.index[this.count++] = at;
    }
  }

  /** Whether an entry is no more than the rounding of what has cancelled in it. */
  @inline
  isNoise(at: i32): bool {
    return abs(this.value[at]) <= 1e-12 * this.size[at];
  }

  clear(): void {
    for (let k = 0; k < this.count; k++) {
      const at = this.index[k];
      this.value[at] = this.size[at] = 0;
      this.listed[at] = 0;
    }
    this.count = 0;
  }
}
