import { randomUUID } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import { Inject, Injectable } from '@nestjs/common';
import { Refusal } from '#events';
import {
  type Access,
  ChainCheck,
  type Head,
  isRemoteAddress,
  type LedgerRecord,
  type LedgerStore,
  openStore,
  recordsThrough,
  VerificationFailure,
} from '#ledger';
import { inBatches, LEDGER_STORE } from '#projections';
import type { WithProgress } from '../progress';
import { nameDurably } from './new-file';

/** SQLite would take any of these for part of a database that is put beside it. */
const COMPANIONS = ['-wal', '-shm', '-journal'];

function checkFree(file: string): void {
  if (isRemoteAddress(file) || ['', '-', ':memory:'].includes(file))
    throw new Refusal('usage', 'A backup is a file: give its name. `export -` writes to standard output.');
  const taken = ['', ...COMPANIONS].map((suffix) => file + suffix).find(existsSync);
  if (taken) throw new Refusal('conflict', `${taken} exists, and a backup never overwrites. Name another file.`);
}

/** The records up to a head, each passed on only once it has been held to the chain. */
async function* checked(
  store: LedgerStore,
  { position, hash }: Head,
  stage: string,
  { onProgress }: WithProgress,
): AsyncGenerator<LedgerRecord[]> {
  const chain = new ChainCheck();
  for await (const batch of inBatches(recordsThrough(store, position))) {
    batch.forEach((record) => chain.accept(record));
    yield batch;
    onProgress?.({ stage, done: chain.head.position, total: position });
  }
  const end = chain.finish();
  if (end.hash !== hash) throw new VerificationFailure(end.position, 'the records miss the head.', hash, end.hash);
}

async function using(file: string, access: Access, work: (store: LedgerStore) => Promise<void>): Promise<void> {
  const store = await openStore(file, access);
  await work(store).finally(() => store.close());
}

/** Copies a ledger, from either store, into one SQLite file. It reads as any reader does, so writers carry on. */
@Injectable()
export class Backup {
  constructor(@Inject(LEDGER_STORE) private readonly store: LedgerStore) {}

  /** The file gets its name only after it has been closed, opened again and read back. */
  async write(file: string, head: Head, options: WithProgress): Promise<void> {
    checkFree(file);
    const partial = `${file}.${randomUUID().slice(0, 8)}.partial`;
    try {
      await using(partial, 'create', async (copy) => {
        for await (const batch of checked(this.store, head, 'Copying', options))
          await copy.append((await copy.head()).position, batch);
      });
      // Closing moves the log into the file. If the disk is too full for that, SQLite leaves it without a word.
      if (existsSync(`${partial}-wal`))
        throw new Refusal('storage', `${file} could not be finished: the disk may be full. Free some space.`);
      await using(partial, 'read', async (copy) => {
        const batches = checked(copy, head, 'Reading it back', options);
        while (!(await batches.next()).done);
      });
      nameDurably(partial, file);
    } catch (error) {
      if (error instanceof Refusal) error.message = error.message.replace(partial, () => file);
      throw error;
    } finally {
      for (const suffix of ['', ...COMPANIONS]) rmSync(partial + suffix, { force: true });
    }
  }
}
