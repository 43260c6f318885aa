import { join } from 'node:path';
import {
  bytesInput,
  generateCheckpointKeys,
  type IndexLedger,
  signCheckpoint,
  type SignedCheckpoint,
} from '#operations';
import { closes, dividend, FRI, instant, MON, SMALL, THU, trade, TUE, WED } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { dispose, FakeClock, ledgerAt, ledgerWith, refusalOf } from '../support/ledgers';
import { publishMark } from '../support/live';
import { forge, replace, runSql } from '../support/tampering';

const { privateKey, publicKey } = generateCheckpointKeys();

/** Four live days, with a checkpoint after each. Only B has closing prices, so A's closes rest on its trades. */
async function lived() {
  const file = join(scratchFolder(), 'ledger.db');
  const clock = new FakeClock(instant(FRI, '20:00:00'));
  const ledger = await ledgerWith([...SMALL, dividend('A', TUE, '1')], FRI, file, { clock });
  const signed: Record<string, SignedCheckpoint> = {};
  for (const [place, day] of [MON, TUE, WED, THU].entries()) {
    await ledger.import({ facts: [trade('A', day, '09:00:05', 11 + place), trade('B', day, '09:00:05', 20)] });
    await publishMark(ledger, clock, instant(day, '10:00:00'));
    clock.jumpTo(instant(day, '20:00:00'));
    await ledger.import({ facts: closes(day, { B: 21 + place }) });
    await ledger.close({ through: day });
    signed[day] = await ledger.checkpoint({ privateKey });
  }
  return { ledger, file, signed };
}

describe('verify --since', () => {
  it('admits only the new commits, and reads the chain from the last signed day on', async () => {
    const { ledger, signed } = await lived();
    expect(await ledger.verify({ since: signed[WED], publicKey })).toMatchObject({
      hash: signed[THU].hash,
      commits: 4,
      marks: 1,
      closedDays: 1,
      firstDay: THU,
      snapshots: null,
      scope: { since: signed[WED].position, chainFrom: signed[TUE].position + 1 },
    });
    expect(await ledger.verify({ since: signed[THU], publicKey })).toMatchObject({ commits: 0 });
  });

  it('keeps apart old corrections whose commits end in the receipt of a request, which an outline lacks', async () => {
    const file = join(scratchFolder(), 'ledger.db');
    const ledger = await ledgerWith(SMALL, FRI, file);
    for (const name of ['A', 'B']) {
      const request = { key: name, fingerprint: name };
      await ledger.correct({ facts: [dividend(name, THU, '1')], treatment: 'forward', reason: 'Missed', request });
    }
    await ledger.close({ through: TUE, allowNoPrices: true });
    await ledger.close({ through: WED, allowNoPrices: true });
    const since = await ledger.checkpoint({ privateKey });
    await ledger.close({ through: THU, allowNoPrices: true });
    expect((await ledger.events({ types: ['RequestAccepted'] })).rows).toHaveLength(2);
    expect((await ledger.verify({ since, publicKey })).scope!.chainFrom).toBeGreaterThan(1);
  });

  it('reads as far back as a new restatement needs', async () => {
    const { ledger, signed } = await lived();
    await ledger.correct({ facts: [trade('A', TUE, '09:00:05', 9)], treatment: 'restate', reason: 'A bad print' });
    const { scope, restatedDays } = await ledger.verify({ since: signed[THU], publicKey });
    expect(restatedDays).toBe(3);
    expect(scope!.chainFrom).toBeLessThanOrEqual(signed[MON].position + 1);
  });

  it.each([
    ['mark', replace('"P","level":"1200.00"', '"P","level":"1200.01"', "type = 'LevelsPublished'")],
    ['close', replace('"P","level":"1300.00"', '"P","level":"1300.01"', "type = 'DayClosed'")],
  ])('catches a forged %s after the checkpoint', async (_, sql) => {
    const { ledger, file, signed } = await lived();
    await dispose(ledger);
    forge(file, sql);
    await expect((await ledgerAt(file)).verify({ since: signed[WED], publicKey })).rejects.toMatchObject({
      rule: 'determination',
    });
  });

  it.each([
    ['a snapshot', `UPDATE snapshots SET states = replace(states, '"#100"', '"#101"')`],
    ['a day of ticks', `DELETE FROM tick_days WHERE day = '${MON}'`],
    [
      'a closing price',
      "DELETE FROM records WHERE position = (SELECT max(position) FROM records WHERE position IN (SELECT position FROM daily WHERE day < '2025-03-12'))",
    ],
  ])('does not believe a cache with %s doctored, and reads the whole chain instead', async (_, sql) => {
    const { ledger, file, signed } = await lived();
    await dispose(ledger);
    runSql(`${file}.cache`, sql);
    expect((await (await ledgerAt(file)).verify({ since: signed[THU], publicKey })).scope).toMatchObject({
      chainFrom: 1,
    });
  });

  it('catches an old fact that was edited under its hash, and a ledger that was rewritten', async () => {
    const { ledger, file, signed } = await lived();
    await dispose(ledger);
    runSql(file, replace('"amount":"1"', '"amount":"2"', "type = 'DividendAnnounced'"));
    await expect((await ledgerAt(file)).verify({ since: signed[WED], publicKey })).rejects.toMatchObject({
      rule: 'chain',
    });
    forge(file, '');
    await expect((await ledgerAt(file)).verify({ since: signed[WED], publicKey })).rejects.toMatchObject({
      rule: 'checkpoint',
    });
  });

  it("starts from the first release's checkpoints too, and only from one signed with the key given", async () => {
    const { ledger, signed } = await lived();
    const since = signCheckpoint(signed[WED], privateKey);
    expect(await ledger.verify({ since, publicKey })).toMatchObject({ commits: 4, scope: { chainFrom: 1 } });
    expect(await refusalOf(ledger.verify({ since }))).toMatch('--public-key');
    expect(await refusalOf(ledger.verify({ since, publicKey: generateCheckpointKeys().publicKey }))).toMatch(
      'signature',
    );
  });
});

describe('verify --from --to', () => {
  it('recalculates that period alone', async () => {
    const { ledger, file } = await lived();
    await dispose(ledger);
    forge(file, replace('"P","level":"1200.00"', '"P","level":"1200.01"', "type = 'LevelsPublished'"));
    const forged = await ledgerAt(file);
    expect(await forged.verify({ from: TUE, to: WED })).toMatchObject({
      marks: 2,
      firstDay: TUE,
      lastDay: WED,
      scope: { chainFrom: 1, from: TUE },
    });
    await expect(forged.verify({ from: THU })).rejects.toMatchObject({ rule: 'determination' });
  });
});

describe('an export in parts', () => {
  async function part(ledger: IndexLedger, through: SignedCheckpoint, since?: SignedCheckpoint) {
    const lines = [];
    for await (const line of (await ledger.export({ since, knownAt: through.position })).lines) lines.push(line);
    return bytesInput(`to-${through.position}.jsonl`, Buffer.from(lines.join('')));
  }

  it('restores from a chain of them, in any order and with overlaps', async () => {
    const { ledger, signed } = await lived();
    const parts = [
      await part(ledger, signed[THU], signed[TUE]),
      await part(ledger, signed[MON]),
      await part(ledger, signed[WED], signed[MON]),
    ];
    const copy = await ledgerAt();
    await copy.restore(parts);
    expect(await copy.head()).toEqual(await ledger.head());
  });

  it('names the positions of a missing part, and stores nothing', async () => {
    const { ledger, signed } = await lived();
    const copy = await ledgerAt();
    const parts = [await part(ledger, signed[MON]), await part(ledger, signed[THU], signed[WED])];
    expect(await refusalOf(copy.restore(parts))).toMatch(
      `positions ${signed[MON].position + 1} to ${signed[WED].position}`,
    );
    expect((await copy.head()).position).toBe(0);
  });

  it("refuses another ledger's checkpoint", async () => {
    const other = await (await ledgerWith(SMALL)).checkpoint({ privateKey });
    expect(await refusalOf((await lived()).ledger.export({ since: other }))).toMatch('does not hold the head');
  });
});
