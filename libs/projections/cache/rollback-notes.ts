import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { isObject, type RollbackNoticed } from '#events';
import { eventOf } from '#ledger';
import type { Catalog } from '../catalog/catalog';
import type { Extent } from '../catalog/stored-cache';
import { type CacheFiles, succeeds } from './cache-files';

const isExtent = (value: unknown): value is Extent =>
  isObject(value) &&
  Number.isSafeInteger(value['position']) &&
  [value['hash'], value['firstHash']].every((hash) => typeof hash === 'string' && /^[0-9a-f]{64}$/.test(hash));

/** Whether the ledger is another one, has what was seen after all, or says that it was lost. */
function isSettled(seen: Extent, catalog: Catalog, position: number): boolean {
  return (
    catalog.entry(1)?.hash !== seen.firstHash ||
    catalog.entry(seen.position)?.hash === seen.hash ||
    catalog
      .entriesOfType('RollbackNoticed', position)
      .some((entry) => eventOf<RollbackNoticed>(catalog.record(entry.position)).seenHash === seen.hash)
  );
}

/**
 * What this machine had seen of a ledger that has since gone back. The notes have a file of their own, so that they
 * outlast the cache and every rebuild of it, until the ledger has them on record.
 */
export class RollbackNotes {
  private readonly file: string;
  /** Also holds those that a read-only folder could not take. */
  private notes: Extent[] = [];

  constructor(private readonly files: CacheFiles) {
    this.file = `${files.file}.rollback`;
  }

  load(): readonly Extent[] {
    const unknown = this.stored().filter(({ hash }) => !this.notes.some((note) => note.hash === hash));
    return (this.notes = [...this.notes, ...unknown]);
  }

  /** Call it with the cache's lock held. */
  add(seen: Extent): void {
    if (!this.load().some(({ hash }) => hash === seen.hash)) this.notes.push(seen);
    this.store(this.notes);
  }

  /** Those that the ledger does not have on record at a position. The others are forgotten. */
  async unrecorded(catalog: Catalog, position: number): Promise<readonly Extent[]> {
    if (position === 0) return [];
    const settled = this.notes.filter((seen) => isSettled(seen, catalog, position)).map(({ hash }) => hash);
    if (settled.length === 0) return this.notes;
    const isOpen = ({ hash }: Extent): boolean => !settled.includes(hash);
    await this.files.locked(() => this.store(this.stored().filter(isOpen)));
    return (this.notes = this.notes.filter(isOpen));
  }

  private stored(): Extent[] {
    let notes: unknown;
    succeeds(() => (notes = JSON.parse(readFileSync(this.file, 'utf8'))));
    return Array.isArray(notes) ? notes.filter(isExtent) : [];
  }

  private store(notes: readonly Extent[]): void {
    succeeds(() => {
      if (notes.length === 0) return rmSync(this.file, { force: true });
      writeFileSync(`${this.file}.partial`, JSON.stringify(notes), { flush: true });
      renameSync(`${this.file}.partial`, this.file);
    });
  }
}
