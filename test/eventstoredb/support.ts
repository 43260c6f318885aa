import { setTimeout as sleep } from 'node:timers/promises';
import { type Access, type LedgerStore, openStore } from '#ledger';
import { type IndexLedger, openLedger, type OpenOptions } from '#operations';
import { draft } from '../ledger/store-behaviour';
import { scratchFolder } from '../support/folders';
import { startTestServer, type TestServerOptions } from './test-server';

export const STREAM = 'index-ledger';
export const STAGED = /-staged-/;
/** For tests that wait for a stall or an outage to be given up on. */
export const IMPATIENT = { defaultDeadline: 400, retryFor: 50 };

const endings: (() => Promise<unknown>)[] = [];

afterEach(async () => {
  for (const end of endings.splice(0).reverse()) await end();
});

// Each of these lasts until the end of the test.

export async function serve(options?: TestServerOptions) {
  const server = await startTestServer(options);
  endings.push(() => server.close());
  return server;
}

export async function storeAt(address: string, access: Access = 'create'): Promise<LedgerStore> {
  const store = await openStore(address, access);
  endings.push(() => store.close());
  return store;
}

/** With a cache folder of its own, as if on another machine. */
export async function ledgerAt(address: string, options: OpenOptions = {}): Promise<IndexLedger> {
  const ledger = await openLedger(address, { actor: 'operations-desk', cacheFolder: scratchFolder(), ...options });
  endings.push(() => ledger.dispose());
  return ledger;
}

/** Two of these fill an append, so three or more are staged. */
export const largeDrafts = (count: number) =>
  Array.from({ length: count }, (_, place) => draft(`${place % 10}`.repeat(300_000)));

export const hashes = (records: { hash: string }[]) => records.map(({ hash }) => hash);

export const storageRefusal = (message: RegExp) => ({ code: 'storage', message: expect.stringMatching(message) });

export async function until(condition: () => boolean) {
  for (const start = Date.now(); !condition(); await sleep(5)) {
    if (Date.now() - start > 20_000) throw new Error(`Waited in vain for ${condition}`);
  }
}
