import { generateCheckpointKeys } from '#operations';
import * as f from '../support/facts';
import { closes, dividend, FRI, instant, MON, SMALL, trade, TUE, WED } from '../support/facts';
import { FakeClock, ledgerWith } from '../support/ledgers';
import { KEYS, pricesIn, proved } from './support';

const MONDAY = closes(MON, { A: '11.01', B: '21.02' });
const hashesIn = (value: unknown) => JSON.stringify(value).match(/(?<=")[A-Za-z0-9+/]{43}=|(?<="salt":")[^"]+/g)!;

describe('evidence reveals', () => {
  it('no other price in the pack, no earlier one that a control read, and no level of another index', async () => {
    const others = [f.listed('Z'), ...closes(TUE, { Z: '777.77' }), ...closes(WED, { A: '13.03', B: '23.04' })];
    const controls = { type: 'ControlsSet', maxMovePercent: '40', reason: 'Policy' };
    const facts = [
      ...SMALL,
      controls,
      ...MONDAY,
      ...closes(TUE, { A: 12, B: 22 }),
      dividend('A', MON, '0.77'),
      ...others,
    ];
    const ledger = await ledgerWith(facts, WED);
    const { text, check } = await proved(ledger, 'P', TUE);
    expect(pricesIn(check)).toEqual(['A 12', 'B 22']);
    expect(text).not.toMatch(/777\.77|11\.01|21\.02|13\.03|0\.77|"G"|closingValue/);
    expect(text).not.toContain((await ledger.level({ index: 'G', at: TUE })).level);
  });

  it('a carried price, but not a weekend price that was passed over on the way to it', async () => {
    const facts = [...SMALL, ...closes('2025-03-08', { A: '99.99' }), ...closes(MON, { B: 21 })];
    const { text, check } = await proved(await ledgerWith(facts, MON), 'P', MON);
    expect([pricesIn(check), text.includes('99.99')]).toEqual([['A 10', 'B 21'], false]);
  });

  it('the previous closes only on a day when they set the divisor', async () => {
    const special = dividend('B', TUE, '2', { nature: 'special' });
    const ledger = await ledgerWith([...SMALL, ...MONDAY, special, ...closes(TUE, { A: 12, B: 19 })], TUE);
    expect(pricesIn((await proved(ledger, 'P', TUE)).check)).toEqual(['A 11.01', 'A 12', 'B 19', 'B 21.02']);
  });

  it("a mark's last trades, but no earlier or later one, nor the previous close of a share that has traded", async () => {
    const trades = [
      trade('A', TUE, '09:00:01', '11.11'),
      trade('A', TUE, '09:30:00', 12),
      trade('A', TUE, '10:00:01', '13.13'),
    ];
    const controls = { type: 'ControlsSet', maxMovePercent: '40', staleAfterSeconds: 60, reason: 'Policy' };
    const ledger = await ledgerWith([...SMALL, controls, ...MONDAY, ...trades], TUE);
    const { text, check } = await proved(ledger, 'P', `${TUE}T10:00:00`);
    expect([check.level, pricesIn(check), check.withheld]).toEqual(['1125.50', ['A 12', 'B 21.02'], 1]);
    expect(text).not.toMatch(/11\.11|13\.13|11\.01/);
    expect(check.notProved.join()).toMatch('not published live');
  });

  it("no previous level of an observed index, which is its owner's data", async () => {
    const levels = [f.observedLevel('O', FRI, '4321.98'), f.observedLevel('O', MON, 5000)];
    const { text } = await proved(await ledgerWith([f.defined('O', 'observed'), ...levels], MON), 'O', MON);
    expect(text).not.toContain('4321.98');
  });

  it('nothing against which to test a guess, even to someone who could build the same ledger', async () => {
    const twin = () =>
      ledgerWith([...SMALL, ...MONDAY, f.listed('Z'), ...closes(MON, { Z: 7 })], MON, undefined, {
        clock: new FakeClock(instant(MON, '19:00:00')),
      });
    const [ledger, guessed] = [await twin(), await twin()];
    const head = await ledger.head();
    expect(await guessed.head()).toEqual(head);
    const { evidence, text } = await proved(ledger, 'P', MON);
    const guess = await guessed.prove({ index: 'P', at: MON, ...generateCheckpointKeys() });
    expect(hashesIn(evidence).length).toBeGreaterThan(20);
    expect(hashesIn(guess).filter((hash) => text.includes(hash))).toEqual([]);
    // Hashes of records and of files would be such a test, and so would the seal.
    expect(text).not.toMatch(/[0-9a-f]{64}/);
    expect(text).not.toContain((await ledger.checkpoint(KEYS)).tree!.seal);
    const salts = evidence.records.flatMap(({ items }: any) => items.map(({ salt }: any) => salt));
    expect(new Set(salts).size).toBe(salts.length);
  });
});
