import { join } from 'node:path';
import { clockTime, formatMoment, SECOND } from '#events';
import { SqliteStore } from '../../libs/ledger/sqlite/sqlite-store';
import { FactView } from '../../libs/projections/fold/fact-view';
import { closes, FRI, instant, MON, SMALL, split, trade, TUE } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { ledgerAt, ledgerWith, levelOf, levelsOf } from '../support/ledgers';

const restate = { treatment: 'restate', reason: 'Missed' } as const;

afterEach(() => jest.restoreAllMocks());

it('a new process answers without reading the lines of a large correction of prices', async () => {
  const file = join(scratchFolder(), 'ledger.db');
  const first = await ledgerWith(SMALL, MON, file);
  const facts = Array.from({ length: 1_500 }, (_, line) => ({
    ...trade('A', MON, '', 11 + (line % 2)),
    at: formatMoment({ day: MON, stamp: clockTime(9, 0) + line * SECOND }),
  }));
  await first.correct({ facts, ...restate });
  const reads = jest.spyOn(SqliteStore.prototype, 'recordAt');
  const ledger = await ledgerAt(file);
  expect((await ledger.status()).lastClosed).toBe(MON);
  // (100 × 11 + 50 × 20) ÷ 2 after an even number of seconds, and (100 × 12 + 50 × 20) ÷ 2 after an odd one.
  expect(await levelOf(ledger, 'P', instant(MON, '09:10:00'))).toBe('1050.00');
  expect(await levelOf(ledger, 'P', instant(MON, '09:10:15'))).toBe('1100.00');
  expect(await levelOf(ledger, 'P', MON)).toBe('1100.00');
  expect(reads.mock.calls.length).toBeLessThan(50);
});

it('a price that was cancelled, and then made into a split and a price again, is each in turn', async () => {
  const file = join(scratchFolder(), 'ledger.db');
  const ledger = await ledgerWith(
    [...SMALL, { ...closes(MON, { A: 12 })[0], id: 'odd' }, ...closes(TUE, { A: 6 })],
    TUE,
    file,
  );
  const steps = [
    [{ type: 'FactCancelled', corrects: 'odd' }, '1000.00', '800.00'],
    [{ ...split('A', TUE), corrects: 'correction-1.1' }, '1000.00', '1100.00'],
    [{ type: 'FactCancelled', corrects: 'odd' }, '1000.00', '800.00'],
    [{ ...closes(MON, { A: 14 })[0], corrects: 'correction-3.1' }, '1200.00', '800.00'],
  ] as const;
  for (const [line, ...expected] of steps) {
    await ledger.correct({ facts: [line], ...restate });
    for (const asked of [ledger, await ledgerAt(file, { cacheFolder: scratchFolder() })])
      expect([await levelOf(asked, 'P', MON), await levelOf(asked, 'P', TUE)]).toEqual(expected);
  }
  expect((await ledger.verify()).corrections).toBe(4);
  expect(await levelOf(ledger, 'P', FRI)).toBe('1000.00');
});

it("a day's marks go through its cancelled trades once, and stand on the last trade that is left", async () => {
  const traded = (line: number, price: number) => ({
    ...trade('A', MON, '', price),
    at: formatMoment({ day: MON, stamp: clockTime(9, 0) + line * 15 * SECOND }),
    id: `t${line}`,
  });
  const wrong = Array.from({ length: 200 }, (_, line) => line + 1).filter((line) => line !== 100);
  const ledger = await ledgerWith(
    [...SMALL, traded(0, 11), traded(100, 12), ...wrong.map((line) => traded(line, 50))],
    MON,
  );
  await ledger.correct({ facts: wrong.map((line) => ({ type: 'FactCancelled', corrects: `t${line}` })), ...restate });
  const asked = jest.spyOn(FactView.prototype, 'hides');
  const levels = await levelsOf(ledger, 'P', { intraday: true, from: MON, to: MON });
  // A is at 11 for 100 marks, and then at 12.
  expect(levels).toEqual(levels.map((_, mark) => (mark < 100 ? '1050.00' : '1100.00')));
  expect(levels).toHaveLength(2_041);
  expect(asked.mock.calls.length).toBeLessThan(2 * levels.length);
});
