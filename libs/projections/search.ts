/** How many leading items pass a test that holds up to some point in the list and not after it. */
export function countWhile<T>(items: ArrayLike<T>, holds: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(items[middle] as T)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** Of equal items, the one added last comes last. */
export function insertInOrder<Key, Item>(
  lists: Map<Key, Item[]>,
  key: Key,
  item: Item,
  order: (a: Item, b: Item) => number,
): void {
  const list = lists.get(key) ?? [];
  lists.set(key, list);
  list.splice(
    countWhile(list, (other) => order(other, item) <= 0),
    0,
    item,
  );
}
