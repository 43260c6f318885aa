import type { LedgerRecord, LedgerStore } from '#ledger';
import { Catalog } from '../catalog/catalog';
import { type Extent, inspectCache, type StoredCache } from '../catalog/stored-cache';
import { CacheFiles } from './cache-files';
import { RollbackNotes } from './rollback-notes';

/** The cache has seen only what the ledger has, more of the same ledger than it now has, or another ledger. */
type Standing = 'held' | 'ahead' | 'foreign';

interface Finding extends Partial<StoredCache> {
  readonly identity: string | undefined;
  readonly standing: Standing;
}

/** Opens the machine's cache of a ledger, and replaces one that does not fit the ledger without losing what it knew. */
export class SharedCache {
  readonly notes: RollbackNotes;
  private readonly files: CacheFiles;
  private opened: string | undefined;

  /** With an empty name, the cache is a private one. */
  constructor(
    private readonly store: LedgerStore,
    file: string,
    /** Told of another ledger's cache that has been set aside, and holds that ledger's records. */
    private readonly onForeign: (seen: Extent) => void,
  ) {
    this.files = new CacheFiles(file);
    this.notes = new RollbackNotes(this.files);
  }

  /** Whether the file that was opened has been rebuilt or deleted since. It costs one `stat`. */
  get isReplaced(): boolean {
    return this.files.file !== '' && this.files.identity() !== this.opened;
  }

  async open({ afresh = false } = {}): Promise<Catalog> {
    const { files } = this;
    const { local } = this.store;
    if (files.file === '') return Catalog.temporary(local);
    for (;;) {
      const { identity, standing, isUsable, extent } = await this.find();
      const catalog = await files.locked(() => {
        if (files.identity() !== identity) return undefined;
        if (standing === 'ahead' && extent) this.notes.add(extent);
        this.notes.load();
        const mustGo = identity !== undefined && (afresh || standing !== 'held' || isUsable === false);
        // A remote ledger's cache has the records themselves, and the store may have lost some.
        const isClear = !mustGo || (!local && extent ? files.setAside() : Catalog.discard(files.file));
        if (!local && extent && standing === 'foreign') this.onForeign(extent);
        const opened = isClear ? Catalog.open(files.file, local) : Catalog.temporary(local);
        this.opened = files.identity();
        return opened;
      });
      if (catalog) return catalog;
    }
  }

  /** Whether the ledger may have gone back. It changes nothing, and builds no cache. */
  async suspectsRollback(): Promise<boolean> {
    if (this.files.file === '' || (await this.store.head()).position === 0) return false;
    return this.notes.load().length > 0 || (await this.find()).standing === 'ahead';
  }

  /** Deletes the caches that were set aside and hold nothing that the store has not given again. */
  dropNeedless(catalog: Catalog): void {
    for (const file of this.files.file === '' ? [] : this.files.kept()) {
      const extent = inspectCache(file)?.extent;
      if (extent && catalog.entry(extent.position)?.hash === extent.hash) Catalog.discard(file);
    }
  }

  private async find(): Promise<Finding> {
    const { files } = this;
    const found = await files.locked(() => ({ identity: files.identity(), ...inspectCache(files.file) }));
    return { ...found, standing: found.extent ? await this.standingOf(found.extent) : 'held' };
  }

  private async standingOf({ position, hash, firstHash }: Extent): Promise<Standing> {
    if ((await this.recordAt(position))?.hash === hash) return 'held';
    return (await this.recordAt(1))?.hash === firstHash ? 'ahead' : 'foreign';
  }

  private async recordAt(position: number): Promise<LedgerRecord | undefined> {
    if (this.store.local) return this.store.local.recordAt(position);
    for await (const record of this.store.readAfter(position - 1)) return record;
    return undefined;
  }
}
