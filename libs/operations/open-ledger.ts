import 'reflect-metadata';
import { homedir, userInfo } from 'node:os';
import { join, resolve } from 'node:path';
import { NestFactory } from '@nestjs/core';
import { sha256 } from '#events';
import { type Access, isRemoteAddress, openStore } from '#ledger';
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

/** The address of a ledger that lasts only while it is open. */
export const IN_MEMORY = ':memory:';

function systemUser(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return `user-${process.getuid?.() ?? 'unknown'}`;
  }
}

export function cacheFileOf(address: string, description: string, folder = process.env['INDEX_LEDGER_CACHE']): string {
  if (address === IN_MEMORY) return '';
  const isRemote = isRemoteAddress(address);
  if (!folder && !isRemote) return resolve(`${address}.cache`);
  const name = sha256(isRemote ? description : resolve(address)).slice(0, 24);
  return resolve(
    folder || join(process.env['XDG_CACHE_HOME'] || join(homedir(), '.cache'), 'index-ledger'),
    `${name}.cache`,
  );
}

/** Opens a ledger: a SQLite file, or an `esdb://` address. Call `dispose` when done with it. */
export async function openLedger(address: string, options: OpenOptions = {}): Promise<IndexLedger> {
  const { access = 'create', actor = process.env['INDEX_LEDGER_ACTOR'] || systemUser(), clock = new Clock() } = options;
  const store = await openStore(address, access);
  const { cacheFile = cacheFileOf(address, store.description, options.cacheFolder) } = options;
  const module = OperationsModule.over(store, cacheFile, actor, clock);
  return new IndexLedger(
    await NestFactory.createApplicationContext(module, { logger: false, abortOnError: false }),
    store,
  );
}
