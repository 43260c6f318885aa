import { join } from 'node:path';
import { SqliteStore } from '../../libs/ledger/sqlite/sqlite-store';
import { closes, FRI, MON, SMALL, trade, TUE } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { smallMarket } from '../support/invented';
import { dispose, ledgerAt, ledgerWith, levelOf } from '../support/ledgers';
import { Desk } from '../support/processes';

describe('writers in several processes', () => {
  it('import, close and make the same correction at once, with no gap, double or loss', async () => {
    const desk = new Desk();
    const { facts, days, lastDay } = smallMarket(8, 300);
    const race = (...commands: string[]) => Promise.all(commands.map((command) => desk.json(command)));
    const sum = (results: any[], field: string) => results.reduce((total, result) => total + result[field], 0);

    desk.write('all.jsonl', facts);
    expect(sum(await race('import all.jsonl', 'import all.jsonl', 'import all.jsonl'), 'added')).toBe(facts.length);
    const others = [1, 2, 3].map(
      (second) => `import ${desk.write(`${second}.jsonl`, [trade('X02', '2024-04-25', `10:00:0${second}`, 1)])}`,
    );
    expect(sum(await race(...others), 'added')).toBe(3);
    expect(sum(await race(...Array(3).fill(`close --through ${lastDay}`)), 'days')).toBe(days.length);
    const corrections = await race(...Array(3).fill('correct price X02 2024-03-04 77 --restate --reason test'));
    expect(corrections.map(({ id }) => id).filter(Boolean)).toEqual(['correction-1']);
    expect(await desk.json('verify')).toMatchObject({
      facts: facts.length + 3,
      closedDays: days.length,
      corrections: 1,
    });
  });
});

describe('a write that is held up while another lands', () => {
  /** Runs `first` until it is about to append, then `second` on another connection, and then lets the first go on. */
  async function overtaken(first: (ledger: any) => Promise<unknown>, second: (ledger: any) => Promise<unknown>) {
    const file = join(scratchFolder(), 'ledger.db');
    const [slow, quick] = [await ledgerWith(SMALL, FRI, file), await ledgerAt(file)];
    const { append } = SqliteStore.prototype;
    const spy = jest.spyOn(SqliteStore.prototype, 'append').mockImplementationOnce(async function (
      this: SqliteStore,
      ...given
    ) {
      await second(quick);
      return append.apply(this, given);
    });
    await first(slow).finally(() => spy.mockRestore());
    return { file, slow, quick };
  }

  it('is not skipped, live or after a restart', async () => {
    const { file, slow, quick } = await overtaken(
      (ledger) => ledger.import({ facts: [trade('A', MON, '10:00:00', 11)] }),
      (ledger) => ledger.import({ facts: [trade('B', MON, '10:00:01', 22)] }),
    );
    expect([await levelOf(slow, 'P', MON), await levelOf(quick, 'P', MON)]).toEqual(['1100.00', '1100.00']);
    await Promise.all([slow, quick].map(dispose));
    const restarted = await ledgerAt(file);
    await restarted.rebuild();
    expect(await levelOf(restarted, 'P', MON)).toBe('1100.00');
  });

  it.each([
    [closes(MON, { A: 12 })[0], '1100.00'],
    [trade('A', TUE, '10:00:00', 12), '1000.00'],
  ])('closes with all that was stored before it: %j', async (fact, level) => {
    const { slow } = await overtaken(
      (ledger) => ledger.close({ through: MON, allowNoPrices: true }),
      (ledger) => ledger.import({ facts: [fact] }),
    );
    expect([await levelOf(slow, 'P', MON), (await slow.verify()).closedDays]).toEqual([level, 2]);
  });

  it('is refused if the day that it is about has closed meanwhile', async () => {
    await expect(
      overtaken(
        (ledger) => ledger.import({ facts: closes(MON, { A: 12 }) }),
        (ledger) => ledger.close({ through: MON, allowNoPrices: true }),
      ),
    ).rejects.toMatchObject({ code: 'invalid-input' });
  });
});
