import { ledgerAt, serve } from '../eventstoredb/support';
import { closes, MON, SMALL } from '../support/facts';
import { KEYS, proved } from './support';

it('gives the same root and evidence from each machine that reads a ledger in EventStoreDB', async () => {
  const { address } = await serve();
  const [ledger, elsewhere] = [await ledgerAt(address), await ledgerAt(address)];
  await ledger.import({ facts: [...SMALL, ...closes(MON, { A: 11, B: 20 })] });
  await ledger.checkpoint(KEYS);
  await ledger.close({ through: MON });
  const { text, check } = await proved(ledger, 'P', MON);
  expect([check.level, (await proved(elsewhere, 'P', MON)).text]).toEqual(['1050.00', text]);
  const { checkpoint } = await elsewhere.verify({ checkpoint: await ledger.checkpoint(KEYS) });
  expect(checkpoint?.root).toBe(check.root);
});
