import 'reflect-metadata';
import { userInfo } from 'node:os';
import { NestFactory } from '@nestjs/core';
import { Refusal } from '#events';
import { type Access, isRemoteAddress, openStore, remainsOf, SALVAGE_ADVICE } from '#ledger';
import { inspectCache } from '#projections';
import { cacheFileOf } from './cache-file';
import { Clock } from './clock';
import { IndexLedger } from './index-ledger';
import { OperationsModule } from './operations.module';

export interface OpenOptions {
  /** `create`, the default, makes a missing ledger; `write` and `read` refuse one. */
  readonly access?: Access;
  /** Recorded on every write that names no other. The default is $INDEX_LEDGER_ACTOR, else the system's user name. */
  readonly actor?: string;
  readonly clock?: Clock;
  /** Where the cache is kept. The default is $INDEX_LEDGER_CACHE, else beside a file or in the user's cache folder. */
  readonly cacheFolder?: string;
  /** @internal The very file, for a thread that shares another's cache. */
  readonly cacheFile?: string;
}

export { IN_MEMORY } from './cache-file';

function systemUser(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return `user-${process.getuid?.() ?? 'unknown'}`;
  }
}

/** A server that has been wiped looks like one that never had the ledger, except to a machine that has its cache. */
async function withWordOfCache(error: unknown, address: string, { cacheFolder }: OpenOptions): Promise<unknown> {
  if (!(error instanceof Refusal) || error.code !== 'not-found' || !isRemoteAddress(address)) return error;
  const { description } = await remainsOf(address);
  const extent = inspectCache(cacheFileOf(address, description, cacheFolder))?.extent;
  const seen = `this machine's cache holds ${extent?.position} events of one that was there`;
  return extent
    ? new Refusal('not-found', `There is no ledger at ${description}, but ${seen}. ${SALVAGE_ADVICE}`)
    : error;
}

/** Opens a ledger: a SQLite file, or an `esdb://` address. Call `dispose` when done with it. */
export async function openLedger(address: string, options: OpenOptions = {}): Promise<IndexLedger> {
  const { access = 'create', actor = process.env['INDEX_LEDGER_ACTOR'] || systemUser(), clock = new Clock() } = options;
  const store = await openStore(address, access).catch(async (error: unknown) => {
    throw await withWordOfCache(error, address, options);
  });
  const { cacheFile = cacheFileOf(address, store.description, options.cacheFolder) } = options;
  const module = OperationsModule.over(store, cacheFile, actor, clock);
  return new IndexLedger(
    await NestFactory.createApplicationContext(module, { logger: false, abortOnError: false }),
    store,
  );
}
