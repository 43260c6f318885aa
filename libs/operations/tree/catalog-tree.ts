import type { Catalog, Entry } from '#projections';
import { Frontier, type TreeHead } from './merkle';
import { RecordTree } from './record-tree';
import { FIRST_VEIL, type SaltKey, unsealed, veilAfter } from './salts';

const ENTRIES_AT_ONCE = 4_096;

function* entriesThrough(catalog: Catalog, position: number): Generator<Entry> {
  for (let after = 0; ;) {
    const entries = catalog.entriesBetween(after, position, ENTRIES_AT_ONCE);
    const last = entries.at(-1);
    if (last === undefined) return;
    yield* entries;
    after = last.position;
  }
}

/** Opens the seal of a checkpoint, which takes the hash of every record up to it. */
export function saltKeyIn(catalog: Catalog, position: number, seal: string): SaltKey {
  let veil = FIRST_VEIL;
  for (const entry of entriesThrough(catalog, position)) veil = veilAfter(veil, entry);
  return unsealed(seal, veil);
}

/** The tree worked out from the records alone, with nothing taken from the tree's cache. */
export function treeIn(catalog: Catalog, position: number, key: SaltKey): TreeHead {
  const frontier = new Frontier();
  let veil = FIRST_VEIL;
  for (const entry of entriesThrough(catalog, position)) {
    veil = veilAfter(veil, entry);
    frontier.add(new RecordTree(catalog.record(entry.position), key, veil).leaf);
  }
  return { size: frontier.size, root: frontier.root };
}
