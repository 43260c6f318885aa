import { setTimeout as sleep } from 'node:timers/promises';
import { type Access, type LedgerStore, openStore } from '#ledger';
import { type IndexLedger, openLedger, type OpenOptions } from '#operations';
import { draft } from '../ledger/store-behaviour';
import { MON, trade } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { startTestServer, type TestServer, type TestServerOptions } from './test-server';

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

/** The data of the events that open the ledger's stream and close its appends. */
export const markersOf = ({ log }: TestServer) =>
  log
    .events(STREAM)
    .filter(({ contentType }) => contentType === 'application/json')
    .map(({ data }) => JSON.parse(Buffer.from(data).toString()));

export const stagedStreamsOf = ({ log }: TestServer) =>
  [...log.streams.keys()].filter((stream) => stream.startsWith(`${STREAM}-staged-`));

/** Trades of A, a microsecond apart from a whole second on. Some 40,000 are too many for one append. */
export const manyTrades = (count: number, time = '10:00:00') =>
  Array.from({ length: count }, (_, place) =>
    trade('A', MON, `${time}.${String(place).padStart(6, '0')}`, `10.${String(place).padStart(8, '0')}`),
  );

export const tradeOfB = (number: number) => trade('B', MON, `10:00:00.${String(number).padStart(6, '0')}`, 20);

/** Stops the monotonic clock, so that nothing lapses however slow the machine is. */
export function stoppedTime() {
  const time = { now: performance.now() };
  jest.spyOn(performance, 'now').mockImplementation(() => time.now);
  return time;
}

export async function exported(ledger: IndexLedger, knownAt?: number) {
  const lines = [];
  for await (const line of (await ledger.export({ knownAt })).lines) lines.push(line);
  return lines.join('');
}

export const hashes = (records: { hash: string }[]) => records.map(({ hash }) => hash);

export const storageRefusal = (message: RegExp) => ({ code: 'storage', message: expect.stringMatching(message) });

export async function until(condition: () => boolean) {
  for (const start = Date.now(); !condition(); await sleep(5)) {
    if (Date.now() - start > 100_000) throw new Error(`Waited in vain for ${condition}`);
  }
}
