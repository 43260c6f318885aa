import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { FRI, instant, MON, SMALL, trade, TUE, WED } from '../support/facts';
import { dispose, FakeClock, ledgerWith } from '../support/ledgers';
import { Desk } from '../support/processes';
import { forge, replace } from '../support/tampering';

it('two threads verify live days as one does, and name the same first forged mark', async () => {
  const desk = new Desk();
  const file = join(desk.folder, 'ledger.db');
  const clock = new FakeClock(instant(FRI, '20:00:00'));
  const ledger = await ledgerWith(SMALL, FRI, file, { clock });
  // Enough marks to be worth a second thread, and enough trades to put each day in a stretch of its own.
  for (const [place, day] of [MON, TUE, WED].entries()) {
    clock.jumpTo(instant(day, '08:59:59'));
    await ledger.import({ facts: Array.from({ length: 33_000 }, () => trade('A', day, '09:00:00', 11 + place)) });
    const publisher = ledger.publish().subscribe();
    await clock.runTo(instant(day, '17:45:00'));
    publisher.unsubscribe();
  }
  await dispose(ledger);
  const alone = await desk.json('verify --threads 1');
  expect(alone).toMatchObject({ marks: 3 * 2_041, closedDays: 4 });
  expect(await desk.json('verify --threads 2')).toEqual(alone);

  const forged = join(desk.folder, 'forged.db');
  copyFileSync(file, forged);
  forge(forged, replace('"level":"11', '"level":"21', "type = 'LevelsPublished' AND time LIKE '%T12:00:00%'"));
  const { status, stderr } = await desk.run('verify --threads 2 --ledger forged.db');
  expect([status, stderr]).toEqual([1, expect.stringContaining(`LevelsPublished of ${instant(TUE, '12:00:00')}`)]);
});
