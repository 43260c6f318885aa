import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { fileInput } from '#operations';
import { officialFigures } from '../life/figures';
import { ledgerAt } from '../support/ledgers';

// A simulated life under rules 2, and the figures that it then had. These files must never be made again.
const fixture = (name: string) => join(__dirname, '../fixtures/rules-2', name);

it('a ledger of rules 2 still verifies, and gives the same closes, marks and divisors', async () => {
  const { live, figures } = JSON.parse(gunzipSync(readFileSync(fixture('figures.json.gz'))).toString());
  const ledger = await ledgerAt();
  expect(await ledger.restore(fileInput(fixture('export.jsonl.gz')))).toMatchObject({
    rules: 2,
    hash: '1433c3a6508445259df38180e1f772f205675ce261c60a4f1d9f9141b0b29a10',
  });
  expect(Object.fromEntries(await officialFigures(ledger, live))).toEqual(figures);
});
