/**
 * Works through the items with one in hand in each lane. `onDone` gets the outcomes in the order of the items. After a
 * failure no item is begun, and it is thrown once the other lanes have finished theirs.
 */
export async function inLanes<Lane, Item, Outcome>(
  lanes: readonly Lane[],
  items: readonly Item[],
  work: (item: Item, lane: Lane) => Promise<Outcome>,
  onDone?: (outcome: Outcome, item: Item) => void,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  let [taken, reported] = [0, 0];
  async function drain(lane: Lane): Promise<void> {
    while (taken < items.length) {
      const index = taken++;
      try {
        outcomes[index] = await work(items[index], lane);
      } catch (error) {
        taken = items.length;
        throw error;
      }
      for (; reported in outcomes; reported++) onDone?.(outcomes[reported], items[reported]);
    }
  }
  for (const end of await Promise.allSettled(lanes.map(drain))) if (end.status === 'rejected') throw end.reason;
  return outcomes;
}
