import { int32s } from '../djc/pool.js';

/** Union-find. */
export class Groups {
  private readonly parent: Int32Array;

  constructor(size: number) {
    this.parent = int32s(size);
    for (let k = 0; k < size; k++) this.parent[k] = k;
  }

  find(member: number): number {
    const { parent } = this;
    for (; parent[member] !== member; member = parent[member]) parent[member] = parent[parent[member]];
    return member;
  }

  join(a: number, b: number): void {
    this.parent[this.find(a)] = this.find(b);
  }
}
