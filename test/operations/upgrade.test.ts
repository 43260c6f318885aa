import { join } from 'node:path';
import { bytesInput, type IndexLedger } from '#operations';
import { closes, dividend, FRI, instant, listed, MON, SMALL, TUE } from '../support/facts';
import { startOnFirstRules } from '../support/first-rules';
import { scratchFolder } from '../support/folders';
import { dispose, FakeClock, ledgerAt, ledgerWith, levelOf, levelsOf, refusalOf } from '../support/ledgers';
import { publishMark } from '../support/live';
import { forge, replace } from '../support/tampering';

const MARK = instant(MON, '10:00:00');
const reason = 'Index committee';

/** A dividend comes in after a live mark, and then something that no index reads is restated. */
async function lived(rules: 1 | 2) {
  const file = join(scratchFolder(), 'ledger.db');
  if (rules === 1) await startOnFirstRules(file);
  const clock = new FakeClock(instant(FRI, '20:00:00'));
  const ledger = await ledgerWith([...SMALL, listed('Z')], FRI, file, { clock });
  await publishMark(ledger, clock, MARK);
  clock.jumpTo(instant(MON, '20:00:00'));
  await ledger.import({ facts: [dividend('A', MON, '1'), ...closes(MON, { A: 9, B: 20 })] });
  await ledger.close({ through: MON });
  await ledger.correct({ facts: closes(FRI, { Z: 5 }), treatment: 'restate', reason: 'Z is in no index' });
  return { ledger, file, clock };
}

async function restored(ledger: IndexLedger) {
  const lines = [];
  for await (const line of (await ledger.export()).lines) lines.push(line);
  return (await ledgerAt()).restore(bytesInput('export.jsonl', Buffer.from(lines.join(''))));
}

// Under rules 1 the mark comes to see the dividend: 1000 + 100 × 1 ÷ 2.
describe('rules', () => {
  it.each([
    [1, '1050.00'],
    [2, '1000.00'],
  ] as const)('%i give the mark as %s, and both verify', async (rules, level) => {
    const { ledger } = await lived(rules);
    expect(await levelOf(ledger, 'G', MARK)).toBe(level);
    expect(await ledger.status()).toMatchObject({ rules, newestRules: 2 });
    expect(await ledger.verify()).toMatchObject({ rules });
  });

  it('adopted forward change no figure', async () => {
    const { ledger } = await lived(1);
    const { effects, id } = await ledger.upgrade({ treatment: 'forward', reason });
    expect([id, Object.values(effects).flat()]).toEqual(['correction-2', []]);
    expect(await levelOf(ledger, 'G', MARK)).toBe('1050.00');
    expect(await ledger.verify()).toMatchObject({ rules: 2 });
    expect((await ledger.upgrade({ treatment: 'restate', reason })).id).toBeNull();
  });

  it('adopted for all of history report each figure that changes, in the preview and the notice', async () => {
    const { ledger } = await lived(1);
    const { position } = await ledger.head();
    const marks = [
      { index: 'G', day: MON, marks: 1, live: 1, largest: { time: MARK, before: '1050.00', after: '1000.00' } },
    ];
    expect((await ledger.upgrade({ treatment: 'restate', reason, dryRun: true })).effects.marks).toMatchObject(marks);
    expect((await ledger.head()).position).toBe(position);
    const { id } = await ledger.upgrade({ treatment: 'restate', reason });
    expect((await ledger.notice({ id: id! })).effects.marks).toMatchObject(marks);
    expect(await levelOf(ledger, 'G', MARK)).toBe('1000.00');
    expect(await levelOf(ledger, 'G', MARK, { knownAt: position })).toBe('1050.00');
    await ledger.verify();
  });
});

describe('a wound', () => {
  const WRONG_CLOSE = replace('"P","level":"950.00"', '"P","level":"951.00"', "type = 'DayClosed'");
  const HALF_CHARACTER = (record: any) =>
    record.type === 'DividendAnnounced' || record.type === 'PriceClosed'
      ? { ...record, source: 'feed \ud83d' }
      : record;

  async function wounded(rules: 1 | 2, sql: string, edit?: (record: any) => any) {
    const file = join(scratchFolder(), 'ledger.db');
    if (rules === 1) await startOnFirstRules(file);
    const ledger = await ledgerWith(SMALL, FRI, file);
    await ledger.import({ facts: [dividend('A', MON, '1'), ...closes(MON, { A: 9, B: 20 })] });
    await ledger.close({ through: MON });
    const { position } = await ledger.head();
    await dispose(ledger);
    forge(file, sql, edit && ((record) => (record.time === MON ? edit(record) : record)));
    return { ledger: await ledgerAt(file), file, position };
  }

  it.each([
    ['figure', WRONG_CLOSE, undefined],
    ['text', '', HALF_CHARACTER],
  ])('of the kind %s goes on record, after which the ledger verifies and restores', async (kind, sql, edit) => {
    const { ledger, position } = await wounded(1, sql, edit);
    const { hash } = await ledger.head();
    expect(await refusalOf(ledger.verify())).toMatch('upgrade --restate --record-wounds');
    expect(await refusalOf(ledger.upgrade({ treatment: 'restate', reason }))).toMatch('--record-wounds');
    await ledger.upgrade({ treatment: 'restate', reason, recordWounds: true });
    await ledger.close({ through: TUE, allowNoPrices: true });
    expect(await levelsOf(ledger, 'P')).toEqual(['1000.00', '950.00', '950.00']);
    expect((await ledger.head({ knownAt: position })).hash).toBe(hash);
    expect((await ledger.verify()).wounds).toMatchObject([{ kind }]);
    expect((await restored(ledger)).wounds).toMatchObject([{ kind }]);
  });

  it('in a figure cannot be left standing, and stays readable as first published', async () => {
    const { ledger } = await wounded(1, WRONG_CLOSE);
    expect(await refusalOf(ledger.upgrade({ treatment: 'forward', reason, recordWounds: true }))).toMatch('--restate');
    await ledger.upgrade({ treatment: 'restate', reason, recordWounds: true });
    expect(await levelOf(ledger, 'P', MON, { published: true })).toBe('951.00');
  });

  it('excuses nothing under rules 2', async () => {
    const { ledger } = await wounded(2, WRONG_CLOSE);
    await ledger.upgrade({ treatment: 'restate', reason, recordWounds: true });
    expect(await refusalOf(ledger.verify())).not.toMatch('wounds');
  });

  it('on record excuses no other', async () => {
    const { ledger, file } = await wounded(1, WRONG_CLOSE);
    await ledger.upgrade({ treatment: 'restate', reason, recordWounds: true });
    await dispose(ledger);
    forge(file, replace('"P","level":"1000.00"', '"P","level":"1001.00"', "type = 'DayClosed'"));
    expect(await refusalOf((await ledgerAt(file)).verify())).toMatch('Verification failed');
  });
});
