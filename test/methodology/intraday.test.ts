import {
  closes,
  composition,
  defined,
  dividend,
  FRI,
  instant,
  MON,
  observedLevel,
  SMALL,
  trade,
} from '../support/facts';
import { ledgerWith, levelOf } from '../support/ledgers';

/** Each change of status, with the time of day at which it came. */
async function statuses(facts: unknown[], index = 'P') {
  const { rows } = await (
    await ledgerWith(facts, MON)
  ).history({ indices: [index], intraday: true, from: MON, to: MON });
  return rows
    .filter((row, place) => row.status !== rows[place - 1]?.status)
    .map(({ time, status }) => `${time.slice(11, 19)} ${status}`);
}

const weighted = (a: number, b: number) =>
  SMALL.map((fact) => (fact.type === 'CompositionSet' ? composition(FRI, { A: a, B: b }) : fact));
const OPEN = [...SMALL, trade('A', MON, '09:00:00', 10), trade('B', MON, '09:00:00', 20)];
const intervention = (type: string, time: string) => ({
  type,
  index: 'P',
  at: instant(MON, time),
  reason: 'Feed outage',
});

describe('15 s levels (PW §3.1.2)', () => {
  it('uses the trades stamped at or before each mark, in whatever order they came; of equal stamps, the later', async () => {
    const ledger = await ledgerWith([
      ...SMALL,
      trade('A', MON, '10:00:00.000000001', 14),
      trade('A', MON, '10:00:00', 11),
      trade('A', MON, '08:59:59', 99),
    ]);
    await ledger.import({ facts: [trade('A', MON, '09:00:00Z', 12), trade('A', MON, '09:30:00', 13)] });
    const times = ['09:00:00', '09:59:59', '10:00:00', '10:00:14', '10:00:15'];
    expect(await Promise.all(times.map((time) => levelOf(ledger, 'P', `${MON}T${time}`)))).toEqual([
      '1000.00',
      '1150.00',
      '1100.00',
      '1100.00',
      '1200.00',
    ]);
    expect((await ledger.weights({ index: 'P', at: `${MON}T10:00:15` })).rows[0]).toMatchObject({
      instrument: 'A',
      price: '14',
    });
    expect((await ledger.level({ index: 'P', at: `${MON}T10:00` })).flags).toEqual(['provisional']);
  });

  it('answers with the last close outside the session', async () => {
    const ledger = await ledgerWith([...OPEN, ...closes(MON, { A: 11 })], MON);
    const times = ['2025-03-08T12:00', `${MON}T08:00`, `${MON}T17:35`, `${MON}T20:00`];
    expect(await Promise.all(times.map(async (at) => (await ledger.level({ index: 'P', at })).time))).toEqual([
      FRI,
      FRI,
      instant(MON, '17:30:00'),
      MON,
    ]);
  });

  it("counts the whole day's dividends from the first mark", async () => {
    expect(await levelOf(await ledgerWith([...SMALL, dividend('A', MON, '1')], FRI), 'G', `${MON}T09:00`)).toBe(
      '1050.00',
    );
  });

  it.each([
    ['2025-03-28', 2041, '09:00:00+01:00', '17:30:00+01:00'],
    ['2025-03-31', 2041, '09:00:00+02:00', '17:30:00+02:00'],
    ['2025-12-24', 1201, '09:00:00+01:00', '14:00:00+01:00'],
  ])('has on %s %i marks, from %s to %s', async (day, count, first, last) => {
    const { rows } = await (await ledgerWith(SMALL, day)).history({ indices: ['P'], intraday: true });
    expect([rows.length, rows[0].time, rows.at(-1)!.time]).toEqual([count, `${day}T${first}`, `${day}T${last}`]);
  });
});

describe('the opening (PW §3.1.1)', () => {
  it('comes at the first mark at which every constituent has traded, for derived indices too', async () => {
    const facts = [...SMALL, trade('A', MON, '09:00:01', 10), trade('B', MON, '09:01:01', 20)];
    expect(await statuses(facts)).toEqual(['09:00:00 pre-opening', '09:01:15 opening', '09:01:30 live']);
    expect(await statuses(facts, 'G')).toEqual(await statuses(facts));
  });

  it('comes from 09:05 with exactly 80% of the value', async () => {
    expect(await statuses([...weighted(400, 50), trade('A', MON, '09:00:01', 1)])).toEqual([
      '09:00:00 pre-opening',
      '09:05:00 opening',
      '09:05:15 live',
    ]);
  });

  it('never comes with less, and the day still closes (§3.2)', async () => {
    const facts = [...weighted(399, 50), trade('A', MON, '09:00:01', 20)];
    expect(await statuses(facts)).toEqual(['09:00:00 pre-opening']);
    // 8980 ÷ 4.99
    expect(await levelOf(await ledgerWith(facts, MON), 'P', MON)).toBe('1799.60');
  });

  it('starts VAR only once both legs have opened (VAR §2.3)', async () => {
    const leg = (index: string, time: string) => [
      defined(index, 'observed', {}, '2025-03-06'),
      ...['2025-03-06', FRI].map((day) => observedLevel(index, day, 100)),
      { type: 'IndexLevelObserved', index, at: instant(MON, time), level: '101' },
    ];
    const blend = defined('V', 'var-blend', { high: 'H', low: 'L', baseValue: '100', window: 1, horizon: 1 });
    expect(await statuses([...leg('H', '09:00:00'), ...leg('L', '09:02:10'), blend], 'V')).toEqual([
      '09:02:15 opening',
      '09:02:30 live',
    ]);
  });
});

describe("the Compiler's interventions (PW §3.2)", () => {
  const delay = { type: 'OpeningDelayed', index: 'P', date: MON, reason: 'Late auction' };

  it.each([
    [[{ ...delay, until: instant(MON, '09:30:00') }]],
    [[delay, intervention('PublicationResumed', '09:29:50')]],
  ])('delay the opening', async (facts) => {
    expect(await statuses([...OPEN, ...facts])).toEqual(['09:00:00 pre-opening', '09:30:00 opening', '09:30:15 live']);
  });

  it('suspend, mark indicative and resume an index and those derived from it', async () => {
    const facts = [
      ...OPEN,
      intervention('PublicationSuspended', '10:00:00'),
      intervention('LevelsMarkedIndicative', '11:00:00'),
      intervention('PublicationResumed', '12:00:01'),
    ];
    expect(await statuses(facts, 'G')).toEqual([
      '09:00:00 opening',
      '09:00:15 live',
      '10:00:00 suspended',
      '11:00:00 indicative',
      '12:00:15 live',
    ]);
    const ledger = await ledgerWith(facts);
    expect([await levelOf(ledger, 'P', `${MON}T10:30`), await levelOf(ledger, 'P', `${MON}T11:30`)]).toEqual([
      null,
      '1000.00',
    ]);
  });
});
