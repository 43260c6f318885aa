import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { generateCheckpointKeys, verifyEvidence } from '#operations';
import * as f from '../support/facts';
import { closes, dividend, FRI, instant, MON, SMALL, THU, trade, TUE, WED } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { INDICES, smallMarket } from '../support/invented';
import { FakeClock, ledgerAt, ledgerWith, refusalOf } from '../support/ledgers';
import { ROOT } from '../support/processes';
import { KEYS, pricesIn, proved } from './support';

const WEEK = [...SMALL, ...closes(MON, { A: 11, B: 21 }), ...closes(TUE, { A: '12.5', B: '19.5' })];

describe('evidence', () => {
  it('gives the level, worked out again from the inputs', async () => {
    const { check } = await proved(await ledgerWith([...WEEK, dividend('A', MON, '0.5')], TUE), 'G', MON);
    // (100 × 11 + 50 × 21 + 100 × 0.5) ÷ 2.
    expect(check).toMatchObject({ level: '1100.00', time: MON, keyWasGiven: true, explanation: { value: '1100' } });
    expect(check.determinations).toMatchObject([{ type: 'DayClosed', level: '1100.00' }]);
    expect(check.inputs.map(({ fact }) => fact.type)).toContain('DividendAnnounced');
    expect(check.notProved.join()).toMatch(/state of G, P .* taken as signed.*no other fact existed/);
  });

  it('is there for the closes and marks of every kind of index, through actions and reviews', async () => {
    const { facts, days, lastDay } = smallMarket(1, 60);
    const ledger = await ledgerWith(facts, lastDay);
    const steps = [...(await ledger.divisor({ index: 'CAC40' })).rows, ...(await ledger.divisor({ index: 'W' })).rows];
    const busy = [...new Set(steps.map(({ effective }) => effective))].filter(
      (day) => day > '2024-03-13' && day <= lastDay,
    );
    expect(busy.length).toBeGreaterThan(2);
    const times = [
      '2024-03-12',
      '2024-03-13',
      ...busy.slice(0, 3),
      `${days.at(-2)!.day}T16:00:00`,
      `${busy[0]}T15:00:20`,
    ];
    for (const index of INDICES)
      for (const at of times) {
        const { level, time } = await ledger.level({ index, at });
        expect((await proved(ledger, index, at)).check).toMatchObject({ index, level, time });
      }
  });

  it('is there for a ledger of the first release, with its restated days and live marks', async () => {
    const file = join(scratchFolder(), 'ledger.db');
    writeFileSync(file, gunzipSync(readFileSync(join(ROOT, 'test/fixtures/format-1/ledger.db.gz'))));
    const ledger = await ledgerAt(file);
    const restated = (await ledger.history({ indices: ['WN'] })).rows.find(({ publishedLevel }) => publishedLevel)!;
    expect((await proved(ledger, 'WN', restated.time)).check).toMatchObject({
      rules: 1,
      level: restated.level,
      publishedLevel: restated.publishedLevel,
    });
    for (const index of ['CAC40', 'W', 'WA', 'SD', 'X'])
      for (const at of ['2024-04-23', '2024-04-24T12:00:15'])
        expect((await proved(ledger, index, at)).check.level).toBe((await ledger.level({ index, at })).level);
  });

  it('is there for an index that was calculated back', async () => {
    const ledger = await ledgerWith(WEEK, MON);
    await ledger.import({
      facts: [f.defined('D', 'decrement', { underlying: 'P', percent: '36.5', basis: '365', baseValue: '100' })],
    });
    expect(await refusalOf(proved(ledger, 'D', MON))).toMatch('provisional');
    await ledger.close({ through: TUE });
    // 100 × (1075 ÷ 1000 − 0.365 × 3 ÷ 365).
    expect((await proved(ledger, 'D', MON)).check.determinations).toMatchObject([
      { type: 'DayBackCalculated', level: '107.20' },
    ]);
  });

  it('is there for an index whose close was deferred, once it has caught up', async () => {
    const ledger = await ledgerWith([...WEEK, f.NET, dividend('A', MON, '1')], FRI);
    await ledger.close({ through: MON, defer: ['N'], reason: 'No tax rate yet' });
    expect(await refusalOf(proved(ledger, 'N', MON))).toMatch(/provisional|withholding tax/);
    await ledger.import({ facts: [f.TAX] });
    await ledger.close({ through: TUE });
    // 1075, and 100 × 1 × 0.75 ÷ 2.
    expect((await proved(ledger, 'N', MON)).check.level).toBe('1112.50');
  });

  it('is the same for the same position, whatever came after', async () => {
    const ledger = await ledgerWith(WEEK, MON);
    const { text, evidence } = await proved(ledger, 'P', MON);
    await ledger.close({ through: TUE });
    expect((await proved(ledger, 'P', MON, { knownAt: evidence.position })).text).toBe(text);
  });

  it('is held to a checkpoint of its position', async () => {
    const [ledger, other] = [await ledgerWith(WEEK, MON), await ledgerWith(WEEK, MON)];
    const { evidence } = await proved(ledger, 'P', MON);
    const against = async (checkpoint: any) => verifyEvidence(evidence, { checkpoint: await checkpoint });
    expect((await against(ledger.checkpoint(KEYS))).matchesCheckpoint).toBe(true);
    expect(await refusalOf(against(other.checkpoint(KEYS)))).toMatch('two histories');
    expect(await refusalOf(against(ledger.checkpoint(generateCheckpointKeys())))).toMatch('another key');
    await ledger.close({ through: TUE });
    expect(await refusalOf(against(ledger.checkpoint(KEYS)))).toMatch('--known-at');
  });

  it('is refused for a level that may still change, or that does not exist', async () => {
    const suspension = { type: 'PublicationSuspended', index: 'P', at: instant(MON, '10:00:00'), reason: 'Outage' };
    const ledger = await ledgerWith([...WEEK, suspension], MON);
    expect(await refusalOf(proved(ledger, 'P', TUE))).toMatch('provisional');
    expect(await refusalOf(proved(ledger, 'P', `${TUE}T10:00:00`))).toMatch('provisional');
    expect(await refusalOf(proved(ledger, 'P', `${MON}T11:00:00`))).toMatch('suspended');
    expect(await refusalOf(proved(ledger, 'P', MON, { privateKey: KEYS.publicKey }))).toMatch('not an Ed25519 key');
  });
});

describe('evidence of a corrected level', () => {
  it('shows both figures and the correction, but neither the wrong price nor the others corrected', async () => {
    const ledger = await ledgerWith([...WEEK, f.listed('Z'), ...closes(MON, { Z: '777.77' })], TUE);
    const fix = (prices: Record<string, string>, reason: string, day = MON) =>
      ledger.correct({ treatment: 'restate', reason, facts: closes(day, prices) });
    await fix({ A: '10.25' }, 'First try');
    await fix({ A: '10', Z: '888.88' }, 'Wrong close');
    await fix({ B: '19.75' }, 'Another day', TUE);
    const { text, check } = await proved(ledger, 'P', MON);
    expect(check).toMatchObject({ level: '1025.00', publishedLevel: '1075.00' });
    expect(check.determinations.map(({ level }) => level)).toEqual(['1075.00', '1037.50', '1025.00']);
    expect(check.corrections.map(({ reason }) => reason)).toEqual(['First try', 'Wrong close']);
    expect(pricesIn(check)).toEqual(['A 10', 'B 21']);
    expect(text).not.toMatch(/777\.77|888\.88|10\.25|"11"|19\.75|close-\d/);

    const first = (await proved(ledger, 'P', MON, { published: true })).check;
    expect([first.level, first.corrections, pricesIn(first)]).toEqual(['1075.00', [], ['A 11', 'B 21']]);
    expect(first.notProved.join()).toMatch('may have been restated');
  });

  it('shows a forward correction on the day that books it', async () => {
    const later = [...closes(WED, { A: 10, B: 20 }), ...closes(THU, { A: 10, B: 20 })];
    const ledger = await ledgerWith([...WEEK, ...later, f.CUMULATIVE, dividend('A', MON, '1')], WED);
    await ledger.correct({
      treatment: 'forward',
      reason: 'Cut',
      facts: [dividend('A', MON, '0.8'), ...closes(MON, { B: '21.75' })],
    });
    await ledger.close({ through: THU });
    const { check, text } = await proved(ledger, 'CD', THU);
    // 100 × 1 ÷ 2, less 100 × 0.2 ÷ 2.
    expect(check).toMatchObject({ level: '40.00', corrections: [{ treatment: 'forward', reason: 'Cut' }] });
    expect([pricesIn(check), text.includes('21.75')]).toEqual([[], false]);
  });

  it('keeps a live mark to what it saw, and shows its restatement', async () => {
    const clock = new FakeClock(instant(MON, '08:59:50'));
    const ledger = await ledgerWith(SMALL, FRI, undefined, { clock });
    const live = ledger.publish().subscribe();
    await ledger.import({ facts: [{ ...trade('A', MON, '09:00:05', 11), id: 'typo' }] });
    await clock.runTo(instant(MON, '09:00:35'));
    live.unsubscribe();
    await ledger.import({ facts: [trade('B', MON, '09:00:10', 22)] });
    const at = `${MON}T09:00:30`;
    const { check } = await proved(ledger, 'P', at);
    expect([check.level, pricesIn(check)]).toEqual(['1050.00', ['A 11', 'B 20']]);
    expect(check.determinations).toMatchObject([{ type: 'LevelsPublished', remarks: ['pre-opening'] }]);

    clock.jumpTo(instant(MON, '18:00:00'));
    await ledger.close({ through: MON });
    await ledger.correct({
      treatment: 'restate',
      reason: 'Typo',
      facts: [{ ...trade('A', MON, '09:00:05', 12), corrects: 'typo' }],
    });
    expect((await proved(ledger, 'P', at)).check).toMatchObject({
      level: '1100.00',
      publishedLevel: '1050.00',
      corrections: [{ reason: 'Typo' }],
    });
    expect((await proved(ledger, 'P', at, { published: true })).check.level).toBe('1050.00');
  });
});
