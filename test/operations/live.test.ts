import { join } from 'node:path';
import { type IndexLedger, Refusal } from '#operations';
import { SqliteStore } from '../../libs/ledger/sqlite/sqlite-store';
import { defined, FRI, instant, MON, rate, SMALL, trade, TUE } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { dispose, FakeClock, ledgerAt, ledgerWith } from '../support/ledgers';
import { publishing } from './publishing';

const monday = (time: string) => instant(MON, time);

const markAt = (ledger: IndexLedger, time: string, asOf = {}) =>
  ledger.level({ index: 'P', at: monday(time), ...asOf });

describe('the live publisher', () => {
  it('drives a whole day, with a late trade, a restart and a close that must wait, and it verifies', async () => {
    const [file, clock] = [join(scratchFolder(), 'ledger.db'), new FakeClock(monday('08:59:50'))];
    let ledger = await ledgerWith([...SMALL, defined('FU', 'funding', { underlying: 'P' })], FRI, file, { clock });
    let live = publishing(ledger);
    await ledger.import({ facts: [trade('A', MON, '09:00:05', 11)] });
    await clock.runTo(monday('09:01:05'));
    // Had this come in time, the index would have opened at 09:00:15.
    await ledger.import({ facts: [trade('B', MON, '09:00:10', 22)] });
    await clock.runTo(monday('12:00:05'));
    expect(await markAt(ledger, '09:01:00')).toMatchObject({
      level: '1050.00',
      status: 'pre-opening',
      flags: ['provisional', 'published-live'],
    });
    expect(await markAt(ledger, '09:01:15')).toMatchObject({ level: '1100.00', status: 'opening' });
    expect((await ledger.explain({ index: 'P', at: monday('09:01:00') })).tree.value).toBe('1050');
    expect(live.of('problem')).toEqual([
      {
        kind: 'problem',
        message: expect.stringMatching(/^FU is not being published. The EONIA or ESTR fixing of 2025-03-07 is missing/),
      },
    ]);

    live.stop();
    await dispose(ledger);
    clock.jumpTo(monday('12:01:07'));
    ledger = await ledgerAt(file, { clock });
    live = publishing(ledger);
    await ledger.import({ facts: [trade('A', MON, '12:00:20', 12)] });
    await clock.runTo(monday('17:45:00'));
    expect(live.of('published')[0].at).toBe(monday('12:01:15'));
    expect(live.of('problem').at(-1).message).toMatch(/^2025-03-10 cannot be closed. FU: The EONIA or ESTR fixing/);
    await ledger.import({ facts: [rate('EONIA', FRI, '3.6')] });
    await clock.runTo(monday('17:45:15'));
    live.stop();
    expect(live.of('closed')).toMatchObject([{ through: MON }]);

    const { rows } = await ledger.history({ indices: ['P'], intraday: true });
    const missed = rows.filter(({ flags }) => !flags.includes('published-live'));
    expect(missed.map(({ time, level }) => `${time.slice(11, 19)} ${level}`)).toEqual([
      '12:00:15 1100.00',
      '12:00:30 1150.00',
      '12:00:45 1150.00',
      '12:01:00 1150.00',
    ]);
    expect([rows.length, rows.filter(({ status }) => status === 'opening').length]).toEqual([2041, 1]);
    expect(await ledger.verify()).toMatchObject({ marks: 2037, lastDay: MON });
  });

  async function morning() {
    const clock = new FakeClock(monday('09:59:59'));
    const ledger = await ledgerWith(
      [
        ...SMALL,
        trade('B', MON, '09:00:00', 20),
        trade('A', MON, '09:00:00', 10),
        { ...trade('A', MON, '09:59:00', 15), id: 'bad' },
      ],
      FRI,
      undefined,
      { clock },
    );
    const live = publishing(ledger);
    await clock.runTo(monday('10:00:01'));
    return { clock, ledger, live };
  }

  it.each([
    ['forward', '1250.00'],
    ['restate', '1000.00'],
  ] as const)(
    'changes a published mark for a cancelled trade only if that is restated: %s',
    async (treatment, official) => {
      const { clock, ledger, live } = await morning();
      await ledger.import({ facts: [trade('B', MON, '09:30:00', 20.5)] });
      await ledger.correct({ words: ['cancel', 'bad'], treatment, reason: 'Cancelled by the exchange' });
      await clock.runTo(monday('10:00:15'));
      live.stop();
      const levels = await Promise.all([
        markAt(ledger, '10:00:00'),
        markAt(ledger, '10:00:00', { published: true }),
        markAt(ledger, '10:00:15'),
      ]);
      expect(levels.map(({ level }) => level)).toEqual([official, '1250.00', '1012.50']);
      expect((await ledger.verify()).marks).toBe(2);
    },
  );

  it('reports the marks that a stall made it miss, and repeats none when the clock steps back', async () => {
    const { clock, ledger, live } = await morning();
    clock.jumpTo(monday('10:00:47'));
    await clock.runTo(monday('10:00:47'));
    live.stop();
    expect(live.of('missed').map(({ at }) => at)).toEqual([monday('10:00:15'), monday('10:00:30')]);
    clock.jumpTo(monday('10:00:10'));
    const again = publishing(ledger);
    await clock.runTo(monday('10:01:00'));
    again.stop();
    expect(again.of('published').map(({ at }) => at)).toEqual([monday('10:01:00')]);
    expect((await ledger.verify()).marks).toBe(3);
  });

  it('keeps one official opening when a restatement adds an earlier trade', async () => {
    const clock = new FakeClock(monday('09:00:00'));
    const facts = [...SMALL, trade('A', MON, '09:00:01', 10), trade('B', MON, '09:00:40', 20)];
    const ledger = await ledgerWith(facts, FRI, undefined, { clock });
    const live = publishing(ledger);
    await clock.runTo(monday('09:01:00'));
    live.stop();
    await ledger.correct({ facts: [trade('B', MON, '09:00:02', 22)], treatment: 'restate', reason: 'A lost trade' });
    const { rows } = await ledger.history({ indices: ['P'], intraday: true });
    expect(rows.slice(1).map(({ level, status }) => `${level} ${status}`)).toEqual([
      '1050.00 pre-opening',
      '1050.00 pre-opening',
      '1000.00 opening',
      '1000.00 live',
    ]);
  });

  it('counts the marks that a restart lost', async () => {
    const { clock, ledger, live } = await morning();
    live.stop();
    clock.jumpTo(monday('10:00:50'));
    const again = publishing(ledger);
    await clock.runTo(monday('10:01:15'));
    again.stop();
    expect(live.of('missed')).toEqual([]);
    expect(again.of('missed')).toEqual(
      ['10:00:15', '10:00:30', '10:00:45'].map((time) => ({ kind: 'missed', at: monday(time), cause: 'restart' })),
    );
  });

  it('counts the marks that the store would not take, and tells of the fault once', async () => {
    const { clock, live } = await morning();
    const full = jest
      .spyOn(SqliteStore.prototype, 'append')
      .mockRejectedValue(new Refusal('storage', 'The disk is full.'));
    await clock.runTo(monday('10:00:30')).finally(() => full.mockRestore());
    await clock.runTo(monday('10:00:45'));
    live.stop();
    expect(live.of('missed').map(({ at, cause }) => [at, cause])).toEqual([
      [monday('10:00:15'), 'write-failed'],
      [monday('10:00:30'), 'write-failed'],
    ]);
    expect([live.of('problem').length, live.of('published').at(-1).at]).toEqual([1, monday('10:00:45')]);
  });

  it('first closes the days that ended while it was down', async () => {
    const clock = new FakeClock(instant(TUE, '06:00:00'));
    const live = publishing(
      await ledgerWith([...SMALL, trade('A', MON, '10:00:00', 11)], undefined, undefined, { clock }),
    );
    await clock.runTo(instant(TUE, '06:00:30'));
    live.stop();
    expect([live.of('closed'), live.of('published')]).toMatchObject([[{ through: MON }], []]);
  });
});
