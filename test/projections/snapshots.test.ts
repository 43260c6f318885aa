import { join } from 'node:path';
import { addDays } from '#events';
import { closes, FRI, SMALL } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { ledgerWith, levelOf } from '../support/ledgers';

it('snapshots do not pile up with each close and each correction', async () => {
  const ledger = await ledgerWith(SMALL, FRI, join(scratchFolder(), 'ledger.db'));
  for (let days = 3; days <= 42; days++) await ledger.close({ through: addDays(FRI, days), allowNoPrices: true });
  const { lastClosed } = await ledger.status();
  const { position } = await ledger.head();
  for (let price = 11; price <= 20; price++)
    await ledger.correct({ facts: closes(lastClosed!, { A: price }), treatment: 'restate', reason: 'Again' });
  // Four fortnights, the last days, and what the last correction stored.
  expect((await ledger.verify()).snapshots).toBeLessThanOrEqual(10);
  expect([
    await levelOf(ledger, 'P', lastClosed!),
    await levelOf(ledger, 'P', lastClosed!, { knownAt: position }),
  ]).toEqual(['1500.00', '1000.00']);
});
