import { join } from 'node:path';
import { type IndexLedger, Refusal } from '#operations';
import { SqliteStore } from '../../libs/ledger/sqlite/sqlite-store';
import {
  closes,
  composition,
  dividend,
  FRI,
  instant,
  listed,
  MON,
  SMALL,
  split,
  trade,
  TUE,
  WED,
} from '../support/facts';
import { scratchFolder } from '../support/folders';
import { FakeClock, ledgerAt, ledgerWith, levelOf, levelsOf, refusalOf } from '../support/ledgers';
import { publishMark } from '../support/live';

const restate = (ledger: IndexLedger, ...facts: object[]) =>
  ledger.correct({ facts, treatment: 'restate', reason: 'A test' });
const cancel = (corrects: unknown) => ({ type: 'FactCancelled', corrects });
const eventsOf = async (ledger: IndexLedger, type: string) => (await ledger.events({ types: [type] })).rows;

describe('a restatement', () => {
  it('takes in the late facts that its own lines need, and records which', async () => {
    const ledger = await ledgerWith(
      [...SMALL, listed('Z'), ...closes(MON, { A: 10, B: 20 }), ...closes(TUE, { A: 10, B: 20 })],
      TUE,
    );
    await ledger.import({ facts: [...closes(MON, { Z: 10 }), ...closes(TUE, { Z: 15 }), dividend('Z', TUE, '1')] });
    await restate(ledger, composition(MON, { A: 100, B: 50, Z: 200 }));
    // The divisor goes from 2 to 4. Tuesday: 5000 ÷ 4, and 200 × 1 ÷ 4 of dividends.
    expect([await levelOf(ledger, 'P', TUE), await levelOf(ledger, 'G', TUE)]).toEqual(['1250.00', '1300.00']);
    expect(await eventsOf(ledger, 'LateFactsUsed')).toHaveLength(1);
    await ledger.verify();
  });

  it('that moves marks alone tells the proposer, the approver, the notice and diff, with the opening', async () => {
    const clock = new FakeClock(instant(FRI, '20:00:00'));
    const opening = [trade('A', MON, '09:00:05', 10), trade('B', MON, '09:00:05', 20), trade('A', MON, '09:00:50', 10)];
    const ledger = await ledgerWith([...SMALL, ...opening], FRI, undefined, { clock });
    await publishMark(ledger, clock, instant(MON, '09:00:30'));
    clock.jumpTo(instant(MON, '20:00:00'));
    await ledger.close({ through: MON });
    const { position } = await ledger.head();
    const correction = {
      facts: [trade('A', MON, '09:00:05', 5)],
      treatment: 'restate',
      reason: 'A bad print',
    } as const;
    const preview = await ledger.correct({ ...correction, dryRun: true });
    const { id } = await ledger.proposals.propose({ ...correction, actor: 'proposer' });
    const [proposal] = (await ledger.proposals.list()).rows;
    await ledger.proposals.approve({ id, actor: 'approver' });
    const told = [
      preview.effects,
      proposal,
      (await ledger.notice({ id: 'correction-1' })).effects,
      await ledger.diff({ since: position }),
    ];
    // (100 × 5 + 50 × 20) ÷ 2, at 09:00:15, :30 and :45.
    const change = {
      day: MON,
      marks: 3,
      live: 1,
      largest: { before: '1000.00', after: '750.00' },
      openingBefore: { level: '1000.00' },
      openingAfter: { level: '750.00' },
    };
    for (const { marks } of told) expect(marks!.find(({ index }) => index === 'P')).toMatchObject(change);
    expect(preview.effects.levels).toEqual([]);
  });

  it('marks what it superseded, and not what came out the same', async () => {
    const ledger = await ledgerWith(
      [...SMALL, dividend('B', MON, '2', { nature: 'special' }), ...closes(MON, { A: 10, B: 18 })],
      MON,
    );
    await restate(ledger, ...closes(MON, { A: 11 }));
    expect((await ledger.divisor({ index: 'P' })).rows.map(({ restatedBy }) => restatedBy)).toEqual([null, null]);
    expect((await eventsOf(ledger, 'DayClosed')).map(({ supersededBy }) => Boolean(supersededBy))).toEqual([
      false,
      true,
    ]);
  });
});

describe('cancelling', () => {
  it('goes back through two corrections, one at a time', async () => {
    const ledger = await ledgerWith([...SMALL, ...closes(MON, { A: 10, B: 20 })], MON);
    await restate(ledger, ...closes(MON, { A: 11 }));
    await restate(ledger, ...closes(MON, { A: 12 }));
    await restate(ledger, cancel('correction-2'));
    expect(await levelOf(ledger, 'P', MON)).toBe('1050.00');
    await restate(ledger, cancel('correction-1'));
    expect(await levelOf(ledger, 'P', MON)).toBe('1000.00');
    await ledger.verify();
  });

  it('a price dated years ahead gives the latest day back', async () => {
    const ledger = await ledgerWith(
      [...SMALL, trade('A', MON, '09:00:05', 10), { ...closes('2026-03-10', { A: 10 })[0], id: 'slip' }],
      FRI,
    );
    await restate(ledger, cancel('slip'));
    expect((await ledger.history({ indices: ['P'], intraday: true })).rows[0].time.slice(0, 10)).toBe(MON);
  });
});

describe('half a character', () => {
  it('is never stored, from a source or from a refusal that quotes a long value', async () => {
    const ledger = await ledgerWith(SMALL);
    await ledger.import({ source: 'feed \ud83d', facts: [listed('C')] }).catch(() => undefined);
    for (const start of ['', 'x'])
      await refusalOf(ledger.import({ facts: closes(MON, { A: start + '📈'.repeat(200) }) }));
    let text = '';
    for await (const line of (await ledger.export()).lines) text += line;
    expect(text).toMatch('📈');
    expect(text).not.toMatch(/\\ud[89ab]/);
    await ledger.verify();
  });
});

describe('a read that fails while the fold catches up', () => {
  afterEach(() => jest.restoreAllMocks());

  it.each([0, 1, 2])('applies nothing twice, if %i reads went before it', async (reads) => {
    const { recordAt } = SqliteStore.prototype;
    let left = Infinity;
    jest.spyOn(SqliteStore.prototype, 'recordAt').mockImplementation(function (this: SqliteStore, position) {
      if (left-- === 0) throw new Refusal('storage', 'A broken read.');
      return recordAt.call(this, position);
    });
    const file = join(scratchFolder(), 'ledger.db');
    const ledger = await ledgerWith(SMALL, FRI, file);
    await (
      await ledgerAt(file)
    ).import({ facts: [split('A', MON), listed('C'), split('B', WED), ...closes(MON, { A: 5, B: 20 })] });
    left = reads;
    expect(await refusalOf(ledger.close({ through: MON }))).toMatch('A broken read');
    await ledger.close({ through: MON });
    expect(await levelsOf(ledger, 'P')).toEqual(['1000.00', '1000.00']);
  });
});
