import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { closes, dividend, FRI, instant, listed, MON, SMALL, split, trade, TUE, WED } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { dispose, FakeClock, ledgerAt, ledgerWith, levelOf, refusalOf } from '../support/ledgers';
import { publishMark } from '../support/live';
import { forge, replace, runSql } from '../support/tampering';

let honest: string;

beforeAll(async () => {
  honest = join(scratchFolder(), 'ledger.db');
  const clock = new FakeClock(instant(FRI, '20:00:00'));
  const ledger = await ledgerWith(
    [...SMALL, listed('Z'), dividend('B', MON, '2', { nature: 'special' })],
    FRI,
    honest,
    { clock },
  );
  await publishMark(ledger, clock, instant(MON, '10:00:00'));
  clock.jumpTo(instant(MON, '20:00:00'));
  await ledger.import({ facts: [...closes(MON, { A: 11, B: 18, Z: 77 }), trade('Z', MON, '10:00:00', 66)] });
  await ledger.close({ through: MON });
  await ledger.import({ facts: [split('A', WED)] });
  await ledger.correct({ facts: closes(MON, { A: 12 }), treatment: 'restate', reason: 'Wrong close' });
  const { id } = await ledger.proposals.propose({
    facts: closes(MON, { B: 19 }),
    treatment: 'restate',
    reason: 'Wrong too',
    actor: 'proposer',
  });
  await ledger.proposals.approve({ id, actor: 'approver' });
  await dispose(ledger);
});

function copy() {
  const file = join(scratchFolder(), 'ledger.db');
  copyFileSync(honest, file);
  return file;
}

function forged(sql: string) {
  const file = copy();
  forge(file, sql);
  return ledgerAt(file);
}

const moveBack = (hours: number) =>
  `UPDATE records SET recordedAt = strftime('%Y-%m-%dT%H:%M:%fZ', recordedAt, '${-hours} hours')`;

describe('verify admits each commit again', () => {
  it('and passes the honest ledger after a mere rehash', async () => {
    expect(await (await forged('')).verify()).toMatchObject({ marks: 1, corrections: 2, rules: 2, wounds: [] });
  });

  it.each([
    ['a negative close that no index reads', 'import', replace('"77"', '"-77"', "type = 'PriceClosed'")],
    ['a close of zero that no index reads', 'import', replace('"77"', '"0.0"', "type = 'PriceClosed'")],
    ['a pack with a value too many', 'record', replace('"66"', '"66","67"', "type = 'PriceTraded'")],
    ['a pack with a value too few', 'record', replace(',"77"', '', "type = 'PriceClosed'")],
    ['a negative trade that no index reads', 'import', replace('"66"', '"-66"', "type = 'PriceTraded'")],
    [
      'a split slipped in on a closed day',
      'import',
      `${replace(WED, MON, "type = 'SharesSplit'")}; UPDATE records SET time = '${MON}' WHERE type = 'SharesSplit'`,
    ],
    ['a fact in the wrong stream', 'record', "UPDATE records SET stream = 'instrument-B' WHERE type = 'SharesSplit'"],
    ['a false old value', 'correction', replace('"price":"11"', '"price":"11.5"', "type = 'FactReplaced'")],
    ['a false count of changes', 'correction', replace('"changes":1', '"changes":2', "type = 'CorrectionMade'")],
    ['a self-approval', 'four-eyes', "UPDATE records SET actor = 'proposer' WHERE actor = 'approver'"],
    ['a close recorded before its day was over', 'close-time', `${moveBack(6)} WHERE recordedAt < '${MON}'`],
    ['a mark recorded six hours late', 'mark-time', `${moveBack(-6)} WHERE type = 'LevelsPublished'`],
  ])('and fails %s, naming the rule "%s" and what to do', async (_, rule, sql) => {
    await expect((await forged(sql)).verify()).rejects.toMatchObject({
      rule,
      message: expect.stringMatching(/next: +\w/),
    });
  });

  it('and does not compare prose', async () => {
    const ledger = await forged(replace('lowered its close', 'cut its close', "type = 'DivisorChanged'"));
    await ledger.verify();
    const { effects } = await ledger.correct({
      facts: closes(FRI, { Z: 5 }),
      treatment: 'restate',
      reason: 'Z is in no index',
    });
    expect(Object.values(effects).flat()).toEqual([]);
    expect((await ledger.events({ types: ['DayRestated'], from: FRI, to: FRI })).rows).toEqual([]);
  });
});

describe('what a newer release wrote', () => {
  const NEWER = [
    ['a type of event', "UPDATE records SET type = 'SharesTokenised' WHERE type = 'SharesSplit'"],
    ['a kind of index', replace('market-cap', 'equal-weight', "type = 'IndexDefined'")],
    ['a rules version', replace('"rules":"2"', '"rules":"99"', "type = 'RulesAdopted'")],
  ];

  it.each(NEWER)('asks for a newer program if it is %s with a good hash', async (_, sql) => {
    const ledger = await forged(sql);
    for (const attempt of [() => ledger.verify(), () => levelOf(ledger, 'P', TUE)]) {
      const message = await refusalOf(attempt());
      expect(message).toMatch('Upgrade the program');
      expect(message).not.toMatch(/damaged|backup/);
    }
  });

  it.each(NEWER)('is damage if it is %s with a bad hash', async (_, sql) => {
    const file = copy();
    runSql(file, sql);
    expect(await refusalOf(levelOf(await ledgerAt(file), 'P', TUE))).toMatch('damaged');
  });
});
