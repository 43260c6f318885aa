import type { LiveReport, PublishOptions } from '#operations';
import { closes, defined, FRI, instant, MON, SMALL, TUE } from '../support/facts';
import { FakeClock, ledgerWith, levelsOf } from '../support/ledgers';

async function publishing(start: string, options: PublishOptions = {}) {
  const clock = new FakeClock(start);
  const ledger = await ledgerWith([...SMALL, ...closes(MON, { A: 11, B: 20 })], FRI, undefined, { clock });
  const reports: LiveReport[] = [];
  const begin = () => ledger.publish(options).subscribe((report) => reports.push(report));
  const marks = () =>
    reports.flatMap((report) => (report.kind === 'published' ? [report.levels.map(({ index }) => index).join()] : []));
  return { ledger, clock, reports, begin, marks };
}

it('marks go on after a commit from a clock that was ahead, and verify says that their timing is not proved', async () => {
  const { ledger, clock, begin, marks } = await publishing(instant(TUE, '10:00:01'));
  await ledger.close({ through: MON });
  clock.jumpTo(instant(TUE, '15:00:00'));
  await ledger.import({ facts: closes(TUE, { A: 12 }) });
  clock.jumpTo(instant(TUE, '10:00:02'));
  const publisher = begin();
  await clock.runTo(instant(TUE, '10:00:30'));
  publisher.unsubscribe();
  expect(marks()).toHaveLength(2);
  expect(await ledger.verify()).toMatchObject({ marks: 2, untimedMarks: 2 });
});

describe('the automatic close', () => {
  it("records a new index's past at once, and publishes it from then on", async () => {
    const { ledger, clock, reports, begin, marks } = await publishing(instant(TUE, '10:00:01'));
    await ledger.close({ through: MON });
    await ledger.import({
      facts: [defined('D', 'decrement', { underlying: 'P', percent: '0', basis: '365', baseValue: '100' })],
    });
    const publisher = begin();
    await clock.runTo(instant(TUE, '10:00:30'));
    publisher.unsubscribe();
    expect(marks()).toEqual(['P,G', 'P,D,G']);
    expect(reports[1]).toMatchObject({ kind: 'back-calculated', indices: ['D'] });
    expect(await levelsOf(ledger, 'D')).toEqual(['100.00', '105.00']);
    await ledger.verify();
  });

  it('holds up no mark while another thread makes it, and is asked for once', async () => {
    const asked: (() => Promise<void>)[] = [];
    const { ledger, clock, reports, begin, marks } = await publishing(instant(TUE, '10:00:01'), {
      closeElsewhere: (close) =>
        new Promise((resolve) => asked.push(() => ledger.closeAutomatically(close).then(resolve))),
    });
    const publisher = begin();
    await clock.runTo(instant(TUE, '10:00:45'));
    expect([marks().length, asked.length]).toEqual([3, 1]);
    await asked[0]();
    await clock.runTo(instant(TUE, '10:01:15'));
    publisher.unsubscribe();
    expect(reports.filter(({ kind }) => kind === 'closed')).toMatchObject([{ through: MON }]);
    expect(asked).toHaveLength(1);
    await ledger.verify();
  });
});
