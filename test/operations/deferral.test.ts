import { join } from 'node:path';
import type { IndexLedger } from '#operations';
import {
  closes,
  defined,
  dividend,
  FRI,
  instant,
  MON,
  NET,
  observedLevel,
  SMALL,
  TAX,
  TUE,
  WED,
} from '../support/facts';
import { startOnFirstRules } from '../support/first-rules';
import { scratchFolder } from '../support/folders';
import { dispose, ledgerAt, ledgerWith, levelOf, levelsOf, refusalOf } from '../support/ledgers';
import { forge, replace } from '../support/tampering';

const reason = 'An input is late';
const FOLLOWER = defined('D', 'decrement', { underlying: 'N', percent: '0', basis: '360', baseValue: '100' });
/** A pays 1 on Monday: 50 points gross and 37.5 net, while P falls to 950. */
const WEEK = [
  ...SMALL,
  NET,
  FOLLOWER,
  dividend('A', MON, '1'),
  ...[MON, TUE, WED].flatMap((day) => closes(day, { A: 9, B: 20 })),
];
const OBSERVED = [defined('O', 'observed'), observedLevel('O', FRI, 500)];

async function deferred(more: object[] = [], defer = ['N'], file?: string) {
  const ledger = await ledgerWith([...WEEK, ...more], FRI, file);
  await ledger.close({ through: MON, defer, reason });
  return ledger;
}

const rowsOf = async (ledger: IndexLedger, index: string, query = {}) =>
  (await ledger.history({ indices: [index], ...query })).rows.map(({ level, status, flags }) =>
    [level, status, ...flags].join(' '),
  );

describe('close --defer', () => {
  it('closes the others, and puts the index and its dependants on record', async () => {
    const ledger = await deferred();
    const { rows } = await ledger.events({ types: ['IndexDeferred'] });
    expect(rows.map(({ data, actor }) => [data.index, data.day, data.reason, data.waitsFor, actor])).toEqual([
      ['N', MON, reason, undefined, 'tester'],
      ['D', MON, reason, 'N', 'tester'],
    ]);
    const { indices, lacks, missing } = await ledger.status();
    expect(indices.find(({ index }) => index === 'N')).toMatchObject({
      level: '1000.00',
      time: FRI,
      deferred: { from: MON, reason },
    });
    expect([lacks, missing]).toMatchObject([[], [{ table: 'taxes', day: MON }]]);
    expect(await rowsOf(ledger, 'G')).toEqual(['1000.00 closed', '1000.00 closed']);
    await ledger.verify();
  });

  it('stands until the input comes, and then catches up on every day since', async () => {
    const ledger = await deferred();
    expect(await ledger.close({ through: TUE })).toMatchObject({
      days: 1,
      deferred: [{ index: 'N' }, { index: 'D' }],
      warnings: [expect.stringMatching(/N, D cannot catch up yet.*tax rate for FR/)],
    });
    const { position } = await ledger.import({ facts: [TAX] });
    const provisional = ['1000.00 closed', ...Array(2).fill('987.50 provisional provisional deferred')];
    expect(await rowsOf(ledger, 'N')).toEqual(provisional);
    expect(await ledger.close({ through: WED, dryRun: true })).toMatchObject({ caughtUp: ['N', 'D'], position });
    expect(await ledger.close({ through: WED })).toMatchObject({
      caughtUp: ['N', 'D'],
      deferred: [],
      backCalculated: [],
    });
    expect(await rowsOf(ledger, 'D')).toEqual([
      '100.00 closed',
      '98.75 closed deferred',
      '98.75 closed deferred',
      '98.75 closed',
    ]);
    expect(await rowsOf(ledger, 'N', { knownAt: position })).toEqual(provisional);
    await ledger.verify();
  });

  it('catches up those that can while others cannot', async () => {
    const ledger = await deferred(OBSERVED, ['N', 'O']);
    await ledger.import({ facts: [observedLevel('O', MON, 510), observedLevel('O', TUE, 520)] });
    expect(await ledger.close({ through: TUE })).toMatchObject({
      caughtUp: ['O'],
      deferred: [{ index: 'N' }, { index: 'D' }],
    });
    expect(await levelsOf(ledger, 'O')).toEqual(['500.00', '510.00', '520.00']);
    await ledger.verify();
  });

  it('keeps the days before the deferral sealed, and the others after it has caught up', async () => {
    const ledger = await ledgerWith([...WEEK, ...OBSERVED, TAX], MON);
    await ledger.close({ through: TUE, defer: ['O'], reason });
    const late = (day: string) => ledger.import({ facts: [observedLevel('O', day, 510)] });
    expect(await refusalOf(late(MON))).toMatch(/would change a day that is closed/);
    await ledger.close({ through: TUE, allowNoPrices: true });
    expect(await refusalOf(late(TUE))).toMatch(/would change a day that is closed/);
  });

  it('takes in a restatement made meanwhile, and is restated like any other afterwards', async () => {
    const ledger = await deferred();
    const restate = async (price: number) =>
      (await ledger.correct({ facts: closes(MON, { A: price }), treatment: 'restate', reason })).indices.map(
        ({ index }) => index,
      );
    expect(await restate(8)).toEqual(['P', 'G']);
    await ledger.import({ facts: [TAX] });
    await ledger.close({ through: MON });
    expect((await restate(7)).sort()).toEqual(['D', 'G', 'N', 'P']);
    // 850 + 37.5, and as first published 900 + 37.5.
    expect([await levelOf(ledger, 'N', MON), await levelOf(ledger, 'N', MON, { published: true })]).toEqual([
      '887.50',
      '937.50',
    ]);
    await ledger.verify();
  });

  it('lets a deferred index be discontinued from its last close', async () => {
    const ledger = await deferred([...OBSERVED, TAX], ['O']);
    await ledger.import({ facts: [{ type: 'IndexDiscontinued', index: 'O', afterCloseOf: FRI, reason }] });
    expect(await ledger.close({ through: TUE })).toMatchObject({ deferred: [], warnings: [] });
    expect(await levelsOf(ledger, 'O')).toEqual(['500.00']);
    await ledger.verify();
  });

  it('can put off the back-calculation of a new index', async () => {
    const ledger = await ledgerWith(
      WEEK.filter((fact) => fact !== NET && fact !== FOLLOWER),
      MON,
    );
    await ledger.import({ facts: [NET] });
    expect((await ledger.close({ through: TUE, defer: ['N'], reason })).days).toBe(1);
    await ledger.import({ facts: [TAX] });
    expect((await ledger.close({ through: TUE })).backCalculated).toEqual(['N']);
    expect(await rowsOf(ledger, 'N')).toEqual(
      ['1000.00', '987.50', '987.50'].map((level) => `${level} back-calculated`),
    );
    await ledger.verify();
  });

  it('goes on calculating the marks of a deferred index that it can', async () => {
    const ledger = await deferred([TAX]);
    expect(await levelOf(ledger, 'N', instant(TUE, '10:00:00'))).toBe('987.50');
  });

  it.each([
    [{ defer: ['N'] }, /Say why/],
    [{ reason }, /only for the indices that it defers/],
    [{ defer: ['NN'], reason }, /no index "NN"/],
    [{ defer: ['P'], reason }, /every index/],
  ])('refuses %j', async (request, message) => {
    expect(await refusalOf((await ledgerWith(WEEK, FRI)).close({ through: MON, ...request }))).toMatch(message);
  });

  it('asks a ledger on rules 1 to upgrade first', async () => {
    const file = join(scratchFolder(), 'ledger.db');
    await startOnFirstRules(file);
    const ledger = await ledgerWith(WEEK, FRI, file);
    const close = () => ledger.close({ through: MON, defer: ['N'], reason });
    expect(await refusalOf(close())).toMatch(/upgrade --forward/);
    await ledger.upgrade({ treatment: 'forward', reason });
    await close();
    expect((await ledger.close({ through: TUE })).caughtUp).toEqual(['N', 'D']);
    await ledger.verify();
  });

  it.each([
    ['deferral of another index', replace('"index":"N"', '"index":"G"', "type = 'IndexDeferred'")],
    ['deferral without a reason', replace(reason, ' ', "type = 'IndexDeferred'")],
    ['deferral of another day', replace(MON, TUE, "type = 'IndexDeferred'")],
    ['level in the catching up', replace('987.50', '987.51', "type = 'DayBackCalculated'")],
    ['catching up without the underlying', replace('["N","D"]', '["D"]', "type = 'DayBackCalculated'")],
  ])('fails verify with a forged %s', async (_, sql) => {
    const file = join(scratchFolder(), 'ledger.db');
    const ledger = await deferred([TAX], ['N'], file);
    await ledger.close({ through: TUE });
    await ledger.verify();
    await dispose(ledger);
    forge(file, sql);
    expect(await refusalOf((await ledgerAt(file)).verify())).toMatch(/does not follow/);
  });
});
