// A large file is not built as objects first. Its reader puts these in the place of long arrays and of objects by name.

/** An array whose members are parsed one at a time, as they are asked for. */
export class StreamedArray implements Iterable<unknown> {
  private readonly members: () => Iterator<unknown>;

  constructor(members: () => Iterator<unknown>) {
    this.members = members;
  }

  [Symbol.iterator](): Iterator<unknown> {
    return this.members();
  }
}

/** An object as its keys and values. As keys of a real object, the engine would look up each name in a table of its own. */
export class EntryList implements Iterable<[string, unknown]> {
  readonly keys: string[] = [];
  readonly values: unknown[] = [];

  *[Symbol.iterator](): Iterator<[string, unknown]> {
    for (const [k, key] of this.keys.entries()) yield [key, this.values[k]];
  }
}
