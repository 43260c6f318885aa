import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { bytesInput, Decimal, type IndexLedger } from '#operations';
import { split } from '../support/facts';
import { ledgerWith } from '../support/ledgers';
import { ROOT } from '../support/processes';
import { proved } from './support';

const FILE = join(ROOT, '../shared/acceptance/paris-real/facts.jsonl.gz');
const [THROUGH, WRONG_PRICE, SPLIT] = ['2017-12-29', '2017-03-08', '2017-10-04'];

function realFacts(): any[] {
  const lines = gunzipSync(readFileSync(FILE)).toString().trim().split('\n');
  const kept = ['CAC40GR', 'CAC40', 'CAPW', 'CAPWG', 'CAPWA'];
  return lines
    .map((line) => JSON.parse(line))
    .filter((fact) =>
      fact.type === 'IndexDefined' ? kept.includes(fact.index) : (fact.date ?? fact.at ?? '') <= THROUGH,
    );
}

const scaled = (fact: any, factor: string) => ({ ...fact, price: new Decimal(fact.price).times(factor).toString() });

async function levelsOf(ledger: IndexLedger, index: string) {
  const { rows } = await ledger.history({ indices: [index] });
  return bytesInput(
    'theirs.csv',
    Buffer.from(['Date,Close', ...rows.map(({ time, level }) => `${time},${level}`)].join('\n')),
  );
}

(existsSync(FILE) ? describe : describe.skip)('on real closes and dividends', () => {
  it('finds a planted missing dividend, a wrong price and a missed split on their days, on either side', async () => {
    // The real closes are adjusted already, so the split is put back in.
    const isAfterSplit = (fact: any) => fact.type === 'PriceClosed' && fact.instrument === 'LVMH' && fact.date >= SPLIT;
    const prices = realFacts().map((fact) => (isAfterSplit(fact) ? scaled(fact, '0.25') : fact));
    const missing = prices.find((fact) => fact.instrument === 'SANOFI' && fact.exDate?.startsWith('2017'));
    const right = await ledgerWith([...prices, split('LVMH', SPLIT, '1', '4')], THROUGH);
    const planted = prices
      .filter((fact) => fact.dividend !== missing.dividend)
      .map((fact) => (fact.instrument === 'AXA' && fact.date === WRONG_PRICE ? scaled(fact, '1.03') : fact));
    const wrong = await ledgerWith(planted, THROUGH);

    const found = async (ours: IndexLedger, theirs: IndexLedger, index: string, atLeast = 100) => {
      const { changes, differing } = await ours.reconcile({ index, file: await levelsOf(theirs, index) });
      expect(differing).toBeGreaterThan(atLeast);
      return changes.filter(({ kind }) => kind !== 'follows').map(({ time, kind, finding }) => [time, kind, finding]);
    };
    const wrongPrice = [
      [WRONG_PRICE, 'passes', expect.stringMatching('a price that one side has wrong')],
      ['2017-03-09', 'undoes', expect.anything()],
    ];
    for (const index of ['CAPWG', 'CAPWA'])
      expect(await found(right, wrong, index)).toEqual([
        ...wrongPrice,
        [missing.exDate, 'equals', expect.stringMatching('Dividend of EUR .* on SANOFI')],
        [SPLIT, 'equals', expect.stringMatching('Split of LVMH, 4 for 1')],
      ]);
    expect(await found(wrong, right, 'CAPWG')).toEqual([
      ...wrongPrice,
      [missing.exDate, 'unexplained', expect.stringMatching('only the other side has')],
      [SPLIT, 'equals', expect.stringMatching('split of LVMH, 4 for 1, .* which the ledger lacks')],
    ]);

    // A ledger of adjusted closes has no split and no jump to go by.
    expect(await found(await ledgerWith(realFacts(), THROUGH), wrong, 'CAPW', 50)).toEqual([
      ...wrongPrice,
      [SPLIT, 'equals', expect.stringMatching('moves with LVMH, .* missed a split of 4 for 1')],
    ]);

    const { text, check } = await proved(right, 'CAPW', '2017-06-15');
    expect([check.level, check.inputs.length, text.length < 100_000]).toEqual(['1114.87', 79, true]);
  });
});
