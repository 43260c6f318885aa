import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Random, Refusal } from '#operations';
import { SqliteStore } from '../../libs/ledger/sqlite/sqlite-store';
import { FAULTS, startTestServer } from '../eventstoredb/test-server';
import { scratchFolder } from '../support/folders';
import { figuresOf, freshFigures, randomCorrection, shuffled, smallMarket } from '../support/invented';
import { dispose, ledgerAt } from '../support/ledgers';
import { SEEDS } from '../support/seeds';

const STEPS = 30;

interface Site {
  address: string;
  /** Makes the next write go wrong. */
  sabotage(random: Random): void;
  close(): Promise<void>;
}

const SITES: Record<string, () => Promise<Site>> = {
  SQLite: async () => ({
    address: join(scratchFolder(), 'ledger.db'),
    sabotage(random) {
      const { append } = SqliteStore.prototype;
      const failure = new Refusal('storage', 'The simulator broke this write.');
      const survivors = random.between(0, 6);
      SqliteStore.prototype.append = async function (expected, records) {
        SqliteStore.prototype.append = append;
        function* cutShort() {
          let count = 0;
          for (const record of records)
            if (count++ < survivors) yield record;
            else throw failure;
        }
        // It breaks off in the middle or, if it is short, is stored without the writer hearing of it.
        await append.call(this, expected, cutShort());
        throw failure;
      };
      this.close = async () => void (SqliteStore.prototype.append = append);
    },
    close: async () => {},
  }),
  async EventStoreDB() {
    const server = await startTestServer({ nodes: 3 });
    return {
      address: server.addressWith({ defaultDeadline: 1_000 }),
      sabotage(random) {
        const faults = FAULTS.filter((fault) => fault !== 'deny');
        if (random.between(0, 3) === 0) server.moveLeader();
        else
          server.inject(random.between(0, 2) === 0 ? 'read' : 'append', faults[random.between(0, faults.length - 1)], {
            times: 1,
          });
      },
      close: () => server.close(),
    };
  },
};

async function simulate(site: Site, seed: number) {
  const random = new Random(seed);
  const { reference, days } = smallMarket(seed, 10);
  const cacheFolder = scratchFolder();
  let ledger = await ledgerAt(site.address, { cacheFolder });
  let [facts, fed, closed] = [reference, 0, 0];

  /** As a user would: after a fault, the same command again. */
  const write = async (command: () => Promise<unknown>) => {
    if (random.between(0, 2) === 0) site.sabotage(random);
    await command().catch((error) => (error.code === 'storage' ? command() : Promise.reject(error)));
    if (site.address.endsWith('.db')) await site.close();
  };
  const restart = async (loseCache: boolean) => {
    await dispose(ledger);
    if (loseCache) rmSync(cacheFolder, { recursive: true });
    mkdirSync(cacheFolder, { recursive: true });
    ledger = await ledgerAt(site.address, { cacheFolder });
  };
  const feed = async () => {
    const next = days.slice(fed, fed + random.between(1, 7));
    const prices = shuffled(
      next.flatMap((day) => day.prices),
      random,
    );
    await write(() => ledger.import({ facts: prices }));
    [facts, fed] = [[...facts, ...prices], fed + next.length];
  };
  const close = async () => {
    if (fed === closed) return feed();
    closed = random.between(closed + 1, fed);
    await write(() => ledger.close({ through: days[closed - 1].day }));
  };
  const correct = async () => {
    const { line, right } = randomCorrection(facts, random);
    await write(() => ledger.correct({ facts: [line], treatment: 'restate', reason: 'Simulated' }));
    facts = right;
  };
  const steps = {
    feed,
    close,
    closeAgain: close,
    correct,
    correctAgain: correct,
    restart: () => restart(false),
    loseCache: () => restart(true),
  };

  await write(() => ledger.import({ facts }));
  const names = Object.keys(steps) as (keyof typeof steps)[];
  for (let count = 1; count <= STEPS; count++) {
    const step = names[random.between(0, names.length - 1)];
    await steps[step]();
    expect({ seed, count, step, figures: await figuresOf(ledger) }).toEqual({
      seed,
      count,
      step,
      figures: await freshFigures(facts, days[closed - 1]?.day),
    });
  }
  expect((await ledger.verify()).closedDays).toBe(closed);
  await dispose(ledger);
}

describe.each(Object.keys(SITES))('a random life on %s', (name) => {
  it.each(SEEDS)('matches a plain fold from nothing after each step, with seed %i', async (seed) => {
    const site = await SITES[name]();
    await simulate(site, seed).finally(() => site.close());
  });
});
