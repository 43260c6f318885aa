import { existsSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { identityOf } from '#ledger';
import { Catalog } from '../catalog/catalog';

/** The lock is held for a few file operations, so one that is older was left by a process that was killed. */
const LOCK_LAPSES_MS = 2_000;
const KEPT = /^\.kept-\d+$/;

/** The files of one ledger's cache, which every process and thread on the machine shares. */
export class CacheFiles {
  constructor(readonly file: string) {}

  /** Changes when the cache is rebuilt, since that makes a new file. */
  identity(): string | undefined {
    return identityOf(this.file);
  }

  /**
   * A SQLite database is three files, which cannot be replaced in one step. Whoever opens or replaces them holds this
   * lock, so that nobody pairs a new database with an old log.
   */
  async locked<T>(work: () => T): Promise<T> {
    const lock = `${this.file}.lock`;
    for (const since = performance.now(); !this.take(lock); await sleep(2)) {
      const age = Date.now() - (statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Infinity);
      if (Math.max(age, performance.now() - since) > LOCK_LAPSES_MS) break;
    }
    try {
      // Somebody may have deleted the database alone.
      if (!existsSync(this.file)) Catalog.discard(this.file);
      return work();
    } finally {
      succeeds(() => rmdirSync(lock));
    }
  }

  /** Moves the cache out of use, and keeps what it holds. False if the folder is read-only. */
  setAside(): boolean {
    let time = Date.now();
    while (existsSync(`${this.file}.kept-${time}`)) time += 1;
    return succeeds(() => {
      for (const suffix of ['', '-wal'])
        if (existsSync(this.file + suffix)) renameSync(this.file + suffix, `${this.file}.kept-${time}${suffix}`);
      rmSync(`${this.file}-shm`, { force: true });
    });
  }

  /** The caches that were set aside, the latest first. */
  kept(): string[] {
    const [folder, name] = [dirname(this.file), basename(this.file)];
    let names: string[] = [];
    succeeds(() => (names = readdirSync(folder)));
    return names
      .filter((each) => each.startsWith(name) && KEPT.test(each.slice(name.length)))
      .sort()
      .reverse()
      .map((each) => join(folder, each));
  }

  /** Where no lock can be made, no file can be replaced either, so none is needed. */
  private take(lock: string): boolean {
    succeeds(() => mkdirSync(dirname(lock), { recursive: true }));
    try {
      mkdirSync(lock);
      return true;
    } catch (error) {
      return (error as NodeJS.ErrnoException).code !== 'EEXIST';
    }
  }
}

/** A ledger works without a cache folder that it can write to. */
export function succeeds(fileOperation: () => unknown): boolean {
  try {
    fileOperation();
    return true;
  } catch {
    return false;
  }
}
