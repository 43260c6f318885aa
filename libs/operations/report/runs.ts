export interface Run<Item> {
  readonly first: Item;
  last: Item;
  count: number;
}

/** Joins like items of neighbouring steps, such as days or marks, so that a month of one thing is one line. */
export class Runs<Item> {
  readonly all: Run<Item>[] = [];
  private readonly latest = new Map<string, { readonly run: Run<Item>; step: number }>();

  add(step: number, key: string, item: Item): void {
    const latest = this.latest.get(key);
    if (latest?.step === step - 1) {
      latest.step = step;
      latest.run.last = item;
      latest.run.count += 1;
      return;
    }
    const run = { first: item, last: item, count: 1 };
    this.all.push(run);
    this.latest.set(key, { run, step });
  }
}

/** Groups the items that have the same key, in the order of their first. */
export function alike<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): [Item, ...Item[]][] {
  const groups = new Map<string, [Item, ...Item[]]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.get(key)?.push(item) === undefined) groups.set(key, [item]);
  }
  return [...groups.values()];
}
