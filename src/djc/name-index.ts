/** Up to this many names, a `Map` stays in the processor's cache and is the faster. */
const MOST_IN_MAP: number = 1 << 14;

/** A record is the name's number and its length, each in two halves, and then its characters. */
const HEAD: number = 4;

const NO_SLOTS: Int32Array = new Int32Array(0);
const NO_RECORDS: Uint16Array = new Uint16Array(0);

/** Random, so that no file can be made whose names all collide. Nothing that is found depends on it. */
const SEED: number = (Math.random() * 2 ** 32) | 0;

/**
 * Numbers distinct names from 0. A look-up in a large `Map` follows a chain of pointers through the heap, and so grows
 * slower with the model. Here it touches two places: a slot, and the record that the slot points to.
 */
export class NameIndex {
  private map: Map<string, number> | undefined = new Map();
  /** Pairs of a hash and the end of a record's head; 0 for an empty slot. At most half are in use. */
  private slots: Int32Array = NO_SLOTS;
  private records: Uint16Array = NO_RECORDS;
  private used: number = 0;
  private count: number = 0;

  find(name: string): number | undefined {
    if (this.map) return this.map.get(name);
    const { slots, records } = this;
    const hash = hashOf(name);
    const mask = slots.length - 2;
    for (let slot = hash & mask; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const at = slots[slot + 1];
      if (slots[slot] !== hash || (records[at - 2] | (records[at - 1] << 16)) !== name.length) continue;
      let k = 0;
      while (k < name.length && records[at + k] === name.charCodeAt(k)) k++;
      if (k === name.length) return records[at - 4] | (records[at - 3] << 16);
    }
    return undefined;
  }

  /** Gives the next number to a name that has none. */
  add(name: string): void {
    const { map } = this;
    if (!map) return this.insert(name, this.count++);
    if (map.set(name, this.count++).size <= MOST_IN_MAP) return;
    this.map = undefined;
    for (const [known, number] of map) this.insert(known, number);
  }

  private insert(name: string, number: number): void {
    const at = this.used + HEAD;
    this.used = at + name.length;
    if (this.used > this.records.length) {
      const grown = new Uint16Array(2 * this.used);
      grown.set(this.records);
      this.records = grown;
    }
    const { records } = this;
    records[at - 4] = number;
    records[at - 3] = number >>> 16;
    records[at - 2] = name.length;
    records[at - 1] = name.length >>> 16;
    for (let k = 0; k < name.length; k++) records[at + k] = name.charCodeAt(k);

    const old = this.slots;
    if (4 * this.count > old.length) {
      this.slots = new Int32Array(Math.max(2 * old.length, 8 * MOST_IN_MAP));
      for (let slot = 0; slot < old.length; slot += 2) if (old[slot + 1] !== 0) this.place(old[slot], old[slot + 1]);
    }
    this.place(hashOf(name), at);
  }

  private place(hash: number, at: number): void {
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = hash & mask;
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
    slots[slot] = hash;
    slots[slot + 1] = at;
  }
}

function hashOf(name: string): number {
  let hash = SEED;
  for (let k = 0; k < name.length; k++) {
    hash = Math.imul(hash ^ name.charCodeAt(k), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}
