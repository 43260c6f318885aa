import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Calendar } from '#methodology';
import { closes, MON, SMALL, TUE } from '../support/facts';
import { ledgerWith } from '../support/ledgers';

const calendar = new Calendar();
const REAL_CLOSES = join(__dirname, '../../../shared/data/cac40-ft/CAC_40_Price_Return.csv');

describe('the trading calendar', () => {
  it.each([
    ['2008-03-20', '2008-03-25'],
    ['2011-04-21', '2011-04-26'],
    ['2038-04-22', '2038-04-27'],
    ['2049-04-15', '2049-04-20'],
    ['2024-04-30', '2024-05-02'],
    ['2024-12-24', '2024-12-27'],
    ['2024-12-31', '2025-01-02'],
    ['2025-07-11', '2025-07-14'],
  ])('goes from %s to %s', (day, next) => {
    expect([calendar.next(day), calendar.previous(next)]).toEqual([next, day]);
  });

  it.each([
    ['2025-03', '2025-03-21'],
    ['2025-08', '2025-08-15'],
    ['2025-04', '2025-04-17'],
  ])('ends %s on %s', (month, expiry) => expect(calendar.expiry(month)).toBe(expiry));

  it('skips a day that the Compiler closes', async () => {
    const ledger = await ledgerWith(
      [
        ...SMALL,
        ...closes(MON, { A: 99 }),
        { type: 'CalendarAmended', calendar: 'trading', date: MON, status: 'closed', reason: 'Outage' },
      ],
      TUE,
    );
    expect((await ledger.history({ indices: ['P'], from: MON })).rows).toMatchObject([{ time: TUE, level: '1000.00' }]);
  });

  (existsSync(REAL_CLOSES) ? it : it.skip)('has exactly the days on which the CAC 40 closed, from 2004 on', () => {
    const days = readFileSync(REAL_CLOSES, 'utf8')
      .match(/^\d{4}-\d\d-\d\d/gm)!
      .filter((day) => day >= '2004');
    expect(days.length).toBeGreaterThan(5_600);
    expect([...calendar.days('2004-01-01', days.at(-1)!)]).toEqual(days);
  });
});
