import { join } from 'node:path';
import { openLedger, Random, Refusal } from '#operations';
import { SqliteStore } from '../../libs/ledger/sqlite/sqlite-store';
import { startOnFirstRules } from '../support/first-rules';
import { scratchFolder } from '../support/folders';
import { SEEDS } from '../support/seeds';
import { type Home, Life } from './life';

let readsLeft = Infinity;
const { recordAt } = SqliteStore.prototype;
SqliteStore.prototype.recordAt = function (position) {
  if (readsLeft-- === 0) throw new Refusal('storage', 'The simulator broke this read.');
  return recordAt.call(this, position);
};

function homeAt(file: string): Home {
  return {
    open: (clock, cache) =>
      openLedger(file, { actor: 'desk', clock, cacheFolder: cache === 'empty' ? scratchFolder() : undefined }),
    failRead: (after = Infinity) => (readsLeft = after),
  };
}

// Odd seeds start on rules 1, and may upgrade on any day.
it.each(SEEDS)(
  'in a life of late facts and corrections, figures change only as reported, with seed %i',
  async (seed) => {
    const file = join(scratchFolder(), 'ledger.db');
    if (seed % 2 === 1) await startOnFirstRules(file);
    const life = new Life(homeAt(file), new Random(seed));
    await life.run().catch((error) => {
      throw new Error(`After ${life.told.slice(-12).join(', ')}: ${error.stack}`);
    });
    expect(life.live.length).toBeGreaterThan(15);
  },
  600_000,
);
