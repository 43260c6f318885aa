import { copyFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { bytesInput, generateCheckpointKeys, type IndexLedger, signCheckpoint, verifyExport } from '#operations';
import { closes, dividend, FRI, listed, MON, SMALL, trade, TUE, WED } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { dispose, ledgerAt, ledgerWith, levelOf, refusalOf } from '../support/ledgers';
import { forge, replace, runSql } from '../support/tampering';

const KEYS = generateCheckpointKeys();

/** A closed ledger on disk, and a way to tamper with it as someone who can write the file could. */
async function sample() {
  const file = join(scratchFolder(), 'ledger.db');
  const ledger = await ledgerWith(
    [
      ...SMALL,
      ...closes(MON, { A: 11, B: 20 }),
      trade('A', TUE, '10:00:00', 12),
      dividend('B', TUE, '2', { nature: 'special' }),
    ],
    TUE,
    file,
  );
  await ledger.correct({ facts: closes(MON, { B: 21 }), treatment: 'restate', reason: 'Wrong close' });
  await ledger.import({ facts: [listed('C')] });
  const checkpoint = signCheckpoint(await ledger.head(), KEYS.privateKey);
  const positionOf = async (type: string) =>
    (await ledger.events({ types: [type] })).rows.map(({ position }) => position);
  const positions = {
    closes: await positionOf('PriceClosed'),
    closed: await positionOf('DayClosed'),
    restated: await positionOf('DayRestated'),
    last: checkpoint.position,
  };
  await dispose(ledger);
  const tamper = (sql: string, { rehash = false, target = file } = {}) => {
    (rehash ? forge : runSql)(target, sql);
    return ledgerAt(file);
  };
  return { file, checkpoint, positions, tamper };
}

async function exported(ledger: IndexLedger) {
  const lines = [];
  for await (const line of (await ledger.export()).lines) lines.push(line);
  return lines;
}

const exportFile = (lines: string[]) => bytesInput('export.jsonl', Buffer.from(lines.join('')));

describe('verify', () => {
  it('says what it covered', async () => {
    const { file, checkpoint } = await sample();
    expect(await (await ledgerAt(file)).verify({ checkpoint, publicKey: KEYS.publicKey })).toMatchObject({
      position: checkpoint.position,
      commits: 4,
      facts: 12,
      closedDays: 3,
      firstDay: FRI,
      lastDay: TUE,
      restatedDays: 2,
      corrections: 1,
      checkpoint: { keyWasGiven: true },
    });
  });

  it('catches a changed price', async () => {
    const { tamper, positions } = await sample();
    expect(await refusalOf((await tamper(replace('"11"', '"12"', "type = 'PriceClosed'"))).verify())).toMatch(
      `at position ${positions.closes[0]}: the PriceClosed record does not match its hash`,
    );
  });

  it('catches a dropped event', async () => {
    expect(await refusalOf((await (await sample()).tamper('DELETE FROM records WHERE position = 2')).verify())).toMatch(
      /at position 2: an event is missing.*\n.*position 2\n.*position 3/,
    );
  });

  it('catches two swapped events', async () => {
    const swap =
      'UPDATE records SET position = 0 WHERE position = 1; UPDATE records SET position = 1 WHERE position = 2; UPDATE records SET position = 2 WHERE position = 0';
    expect(await refusalOf((await (await sample()).tamper(swap)).verify())).toMatch(
      'at position 1: the InstrumentListed record does not match its hash',
    );
  });

  it('catches a forged level whose hashes were recomputed, with the expected and found values', async () => {
    const { tamper, positions } = await sample();
    const ledger = await tamper(replace('"P","level":"1050.00"', '"P","level":"1050.01"', "type = 'DayClosed'"), {
      rehash: true,
    });
    await expect(ledger.verify()).rejects.toMatchObject({
      position: positions.closed[1],
      expected: '"1050.00"',
      found: '"1050.01"',
      message: expect.stringContaining('levels[P].level'),
    });
  });

  it.each([
    ['price under a published level', replace('"11"', '"12"', "type = 'PriceClosed'")],
    ['divisor', replace('"after":"2"', '"after":"3"', "type = 'DivisorChanged'")],
    ['restated level', replace('1075.00', '1076.00', "type = 'DayRestated'")],
    ['treatment', replace('restate', 'forward', "type IN ('CorrectionMade', 'FactReplaced')")],
  ])('catches a forged %s', async (_, sql) => {
    expect(await refusalOf((await (await sample()).tamper(sql, { rehash: true })).verify())).toMatch(
      /Verification failed at position \d+: .*(does not follow|cannot be calculated)/,
    );
  });

  it.each([
    ["UPDATE daily SET value = '99' WHERE value = '11'", 'table "daily"'],
    ['DELETE FROM tick_days', 'table "tick_days"'],
    ['DELETE FROM records WHERE position = 2', 'table "records"'],
    [`UPDATE snapshots SET states = replace(states, '"#100"', '"#101"')`, 'snapshot of'],
  ])('catches a doctored cache, which `rebuild` mends: %s', async (sql, message) => {
    const { file, tamper } = await sample();
    const ledger = await tamper(sql, { target: `${file}.cache` });
    expect(await refusalOf(ledger.verify())).toMatch(message);
    await ledger.rebuild();
    expect((await ledger.verify()).snapshots).toBeGreaterThan(0);
  });

  it('catches a cut tail only with a checkpoint', async () => {
    const { tamper, checkpoint, positions } = await sample();
    const ledger = await tamper(`DELETE FROM records WHERE position = ${positions.last}`);
    expect((await ledger.verify()).position).toBe(positions.last - 1);
    expect(await refusalOf(ledger.verify({ checkpoint }))).toMatch('shorter than its checkpoint');
  });

  it('catches a wholly rewritten chain only with a checkpoint, and a checkpoint that was forged too', async () => {
    const { tamper, checkpoint } = await sample();
    const ledger = await tamper("UPDATE records SET actor = 'someone-else'", { rehash: true });
    const { hash } = await ledger.verify();
    expect(await refusalOf(ledger.verify({ checkpoint }))).toMatch('rewritten at or before its checkpoint');
    expect(await refusalOf(ledger.verify({ checkpoint: { ...checkpoint, hash } }))).toMatch('signature does not hold');
    const forged = signCheckpoint(await ledger.head(), generateCheckpointKeys().privateKey);
    expect(await refusalOf(ledger.verify({ checkpoint: forged, publicKey: KEYS.publicKey }))).toMatch(
      'signature does not hold',
    );
  });
});

describe('the cache', () => {
  it.each([
    ['is deleted', (file: string) => rmSync(`${file}.cache`)],
    ['is garbage', (file: string) => writeFileSync(`${file}.cache`, 'garbage'.repeat(2_000))],
    [
      'has an unreadable snapshot',
      (file: string) => new Sqlite(`${file}.cache`).exec("UPDATE snapshots SET states = '['").close(),
    ],
    ["is another ledger's", async (file: string) => copyFileSync(`${(await sample()).file}.cache`, `${file}.cache`)],
  ])('heals itself if it %s', async (_, damage) => {
    const { file } = await sample();
    await damage(file);
    const ledger = await ledgerAt(file);
    // A at 12 and B at 21 − 2, over a divisor of 2 × 2050 ÷ 2150.
    expect(await levelOf(ledger, 'P', WED)).toBe('1127.44');
    await ledger.verify();
  });
});

describe('an export', () => {
  it('verifies on its own, and restores to the same head, once', async () => {
    const original = await ledgerAt((await sample()).file);
    const file = exportFile(await exported(original));
    const copy = await ledgerAt();
    expect(await verifyExport(file)).toMatchObject({ hash: (await original.head()).hash, closedDays: 3 });
    await copy.restore(file);
    await copy.restore(file);
    expect([await copy.head(), await copy.history({ indices: ['P', 'G'] })]).toEqual([
      await original.head(),
      await original.history({ indices: ['P', 'G'] }),
    ]);
    expect(await refusalOf((await ledgerWith(SMALL)).restore(file))).toMatch('Restore into a new ledger');
  });

  it.each([
    ['cut between commits', (lines: string[]) => lines.slice(0, -1), 'does not end where its first line says'],
    ['cut in a line', (lines: string[]) => [lines.join('').slice(0, -40)], 'is not a record'],
    ['edited', (lines: string[]) => lines.map((line) => line.replace('"11"', '"12"')), 'does not match its hash'],
    [
      'given a field that no hash covers',
      (lines: string[]) => lines.map((line) => line.replace('"record":{', '"record":{"more":1,')),
      'is not a record',
    ],
    [
      'of a newer format',
      (lines: string[]) => lines.map((line) => line.replace('"version":1', '"version":2')),
      'Upgrade index-ledger',
    ],
  ])('restores nothing if it is %s', async (_, edit, message) => {
    const lines = await exported(await ledgerAt((await sample()).file));
    const copy = await ledgerAt();
    expect(await refusalOf(copy.restore(exportFile(edit(lines))))).toMatch(message);
    expect((await copy.head()).position).toBe(0);
  });
});
