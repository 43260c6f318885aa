import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { bytesInput, type IndexLedger } from '#operations';
import { closes, defined, dividend, FRI, listed, MON, SMALL, split, THU, trade, TUE, WED } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { dispose, ledgerAt, ledgerWith, levelOf, levelsOf, refusalOf } from '../support/ledgers';
import { forge, replace } from '../support/tampering';

/** Closed through Monday, on which B's close of 20 was carried. */
const closedLedger = (address?: string) => ledgerWith([...SMALL, ...closes(MON, { A: 10 })], MON, address);
const download = (rows: string[], name = 'week.csv') => ({
  files: [bytesInput(name, Buffer.from(['Date,Instrument,Close', ...rows].join('\n')))],
  table: { as: 'closes' } as const,
});
const jsonLines = (...lines: unknown[]) => [
  bytesInput(
    'facts.jsonl',
    Buffer.from(lines.map((line) => (typeof line === 'string' ? line : JSON.stringify(line))).join('\n')),
  ),
];
const eventsOf = async (ledger: IndexLedger, type: string, query = {}) =>
  (await ledger.events({ types: [type], ...query })).rows;
const WEEK = [`${FRI},A,10.5`, `${MON},A,10`, `${MON},B,21`, `${TUE},A,11`, `${TUE},B,22`];

describe('a download that overlaps closed days', () => {
  it('gives its new rows, and what is left out is on record once', async () => {
    const ledger = await closedLedger();
    const leftOut = [
      { line: 2, why: 'conflicting', time: FRI, fact: { price: '10.5' } },
      { line: 4, why: 'late', time: MON, fact: { instrument: 'B', price: '21' } },
    ];
    const { position, ...first } = await ledger.import(download(WEEK));
    expect(first).toMatchObject({ added: 2, repeats: 1, conflicting: 1, late: 1, leftOut });
    expect(await ledger.import(download(WEEK, 'renamed.csv'))).toMatchObject({ added: 0, late: 1, leftOut, position });
    expect(await eventsOf(ledger, 'FactsLeftOut')).toMatchObject([
      { data: { from: FRI, to: MON, counts: { conflicting: 1, late: 1 }, rows: leftOut } },
    ]);
    expect([await levelOf(ledger, 'P', MON), await levelOf(ledger, 'P', TUE)]).toEqual(['1000.00', '1100.00']);
    await ledger.verify();
  });

  it('is on record when nothing is added, once for two at a time, and is found by its dates', async () => {
    const ledger = await closedLedger();
    await ledger.import({ ...download([`${MON},B,21`]), dryRun: true });
    expect(await eventsOf(ledger, 'FactsLeftOut')).toEqual([]);
    await Promise.all([1, 2].map(() => ledger.import(download([`${MON},B,21`]))));
    expect(await eventsOf(ledger, 'FactsLeftOut', { from: MON, to: MON })).toHaveLength(1);
    expect(await eventsOf(ledger, 'FactsLeftOut', { from: TUE })).toEqual([]);
    await ledger.verify();
  });

  it('loses only its late dividend or trade', async () => {
    const ledger = await closedLedger();
    const table = (as: 'dividends' | 'trades', text: string) => ({
      files: [bytesInput('table.csv', Buffer.from(text))],
      table: { as },
    });
    const dividends = table('dividends', `instrument,exDate,amount\nA,${MON},1\nB,${TUE},2`);
    const trades = table('trades', `instrument,time,price\nA,${MON}T10:00:00Z,11\nA,${TUE}T10:00:00Z,10`);
    for (const input of [dividends, trades]) expect(await ledger.import(input)).toMatchObject({ added: 1, late: 1 });
    // B's 50 shares pay 2, over a divisor of 2.
    expect([await levelOf(ledger, 'G', MON), await levelOf(ledger, 'G', TUE)]).toEqual(['1000.00', '1050.00']);
    await ledger.verify();
  });

  it('counts and dates all of thousands of rows, and lists the first', async () => {
    const ledger = await closedLedger();
    const rows = Array.from(
      { length: 3_000 },
      (_, place) => `A,${new Date(Date.parse(`${MON}T09:00Z`) + place * 1e3).toISOString()},10`,
    );
    const files = [bytesInput('trades.csv', Buffer.from(['instrument,time,price', ...rows].join('\n')))];
    const { late, leftOut } = await ledger.import({ files, table: { as: 'trades' } });
    const [{ data }] = await eventsOf(ledger, 'FactsLeftOut');
    expect([late, leftOut.length, data.counts]).toMatchObject([3_000, 1_000, { late: 3_000 }]);
    expect(JSON.stringify(data).length).toBeLessThan(210_000);
    await ledger.verify();
  });
});

it('a refused import is on record with the business dates of its lines, valid or not', async () => {
  const ledger = await closedLedger();
  await refusalOf(ledger.import({ facts: [listed('C'), ...closes(TUE, { A: 1 }), ...closes(THU, { A: -1 })] }));
  expect(await eventsOf(ledger, 'ImportRefused', { from: WED, to: WED })).toMatchObject([
    { data: { from: TUE, to: THU } },
  ]);
  expect(await eventsOf(ledger, 'ImportRefused', { to: MON })).toEqual([]);
  await ledger.verify();
});

describe('a partial import', () => {
  const GOOD = [trade('A', TUE, '10:00:00', 11), ...closes(TUE, { B: 21 }), listed('C'), dividend('B', THU, '1')];
  const BAD: [object, string][] = [
    [trade('A', TUE, '10:00:01', -1), 'invalid'],
    [trade('NOBODY', TUE, '10:00:02', 1), 'invalid'],
    [trade('NOBODY', TUE, '10:00:03', 1), 'invalid'],
    [{ ...trade('A', TUE, '10:00:04', 11), id: 'correction-1' }, 'invalid'],
    [{ type: 'Nonsense' }, 'invalid'],
    [defined('X', 'funding', { underlying: 'MISSING' }), 'invalid'],
    [defined('Y', 'decrement', { underlying: 'X', percent: '5', basis: '365', baseValue: '1' }), 'invalid'],
    [dividend('A', TUE, '50', { nature: 'special' }), 'invalid'],
    [trade('A', MON, '10:00:00', 10), 'late'],
    [split('B', MON), 'late'],
    [closes(FRI, { A: 9 })[0], 'conflicting'],
  ];

  it('stores the good facts and returns each bad one, in any order and mix', async () => {
    const all = [...GOOD.map((fact): [object, string] => [fact, '']), ...BAD];
    const property = fc.asyncProperty(fc.shuffledSubarray(all, { minLength: 6 }), async (batch) => {
      const ledger = await closedLedger();
      const { added, leftOut } = await ledger.import({ facts: batch.map(([fact]) => fact), partial: true });
      const wanted = batch.flatMap(([, why], place) => (why ? [[place + 1, why]] : []));
      expect([added, leftOut.map(({ line, why }) => [line, why])]).toEqual([batch.length - wanted.length, wanted]);
      await ledger.verify();
      await dispose(ledger);
    });
    await fc.assert(property, { numRuns: 15, seed: 16 });
  });

  it('passes over a line that is not JSON, and keeps nothing of an invalid one', async () => {
    const ledger = await closedLedger();
    const files = jsonLines(GOOD[0], '{oops', { ...listed('C'), name: 'Secret name', currency: '?' });
    expect(await ledger.import({ files, partial: true })).toMatchObject({ added: 1, invalid: 2 });
    expect(JSON.stringify(await eventsOf(ledger, 'FactsLeftOut'))).not.toMatch('Secret');
  });

  it('still refuses a table that it cannot read', async () => {
    const request = { ...download([`${TUE},A,11`, `${TUE},B,22`, `${WED},A,1x1`]), partial: true };
    expect(await refusalOf((await closedLedger()).import(request))).toMatch('line 4');
  });

  it('answers a repeated request with the same bad facts', async () => {
    const ledger = await closedLedger();
    const request = { facts: [GOOD[0], BAD[0][0]], partial: true, request: { key: 'k', fingerprint: 'f' } };
    const first = await ledger.import(request);
    expect(await ledger.import(request)).toEqual({ ...first, replayed: true });
  });
});

describe('cancelling a whole import', () => {
  async function cancelLast(ledger: IndexLedger, treatment: 'restate' | 'forward' = 'restate') {
    const [{ id }] = await eventsOf(ledger, 'FactsImported', { newestFirst: true });
    return ledger.correct({ words: ['cancel', id], treatment, reason: 'The wrong file' });
  }
  const day = (price: number) =>
    jsonLines(
      listed('C'),
      ...closes(TUE, { A: price, B: 22 }),
      trade('B', WED, '10:00:00', 24),
      { ...trade('A', WED, '10:00:00', 12), id: 'own' },
      { ...dividend('A', THU, '1'), id: 'paid' },
    );

  it('withdraws each of its facts, on closed days too, and can itself be undone', async () => {
    const ledger = await closedLedger();
    await ledger.import({ files: day(11) });
    await ledger.close({ through: TUE });
    const { id, facts } = await cancelLast(ledger);
    expect([facts.length, await levelOf(ledger, 'P', TUE), await levelOf(ledger, 'G', THU)]).toEqual([
      6,
      '1000.00',
      '1000.00',
    ]);
    expect((await cancelLast(ledger)).id).toBeNull();
    await ledger.correct({ words: ['cancel', id!], treatment: 'restate', reason: 'It was right' });
    expect(await levelsOf(ledger, 'P', { from: TUE, to: WED })).toEqual(['1100.00', '1200.00']);
    expect((await cancelLast(ledger)).facts).toHaveLength(6);
    await ledger.verify();
  });

  it('lets a mended file bring the right rows again, but not the very same file', async () => {
    const ledger = await closedLedger();
    await ledger.import({ files: day(110) });
    await cancelLast(ledger);
    expect(await ledger.import({ files: day(110) })).toMatchObject({
      added: 0,
      warnings: [expect.stringContaining('cancelled by correction-1')],
    });
    expect(await ledger.import({ files: day(11) })).toMatchObject({ added: 6, warnings: [] });
    expect(await ledger.import({ files: day(11) })).toMatchObject({ added: 0, repeats: 6, warnings: [] });
    expect(await levelsOf(ledger, 'G', { from: TUE })).toEqual(['1100.00', '1200.00']);
    expect(await levelOf(ledger, 'G', THU)).toBe('1250.00');
    await ledger.correct({ words: ['cancel', 'paid'], treatment: 'restate', reason: 'Not paid' });
    expect(await levelOf(ledger, 'G', THU)).toBe('1200.00');
    await ledger.verify();
  });

  it('leaves standing what a correction put in its place, and says so', async () => {
    const ledger = await closedLedger();
    await ledger.import(download([`${TUE},A,110`, `${TUE},B,220`]));
    await ledger.correct({ facts: closes(TUE, { A: 11 }), treatment: 'forward', reason: 'Typed' });
    expect((await cancelLast(ledger, 'forward')).warnings).toEqual([expect.stringContaining('stand: correction-1.1')]);
    expect(await levelOf(ledger, 'P', TUE)).toBe('1050.00');
    await ledger.verify();
  });

  it('is refused while later facts rest on it', async () => {
    const ledger = await closedLedger();
    await ledger.import({ files: jsonLines(listed('C')) });
    await ledger.import({ facts: [split('C', THU)] });
    expect(await refusalOf(cancelLast(ledger))).toMatch('would no longer fit');
  });
});

describe('verify', () => {
  let honest: string;

  beforeAll(async () => {
    honest = join(scratchFolder(), 'ledger.db');
    const ledger = await closedLedger(honest);
    await ledger.import(download(WEEK));
    await refusalOf(ledger.import({ facts: closes(TUE, { NOBODY: 1 }) }));
    const [{ id }] = await eventsOf(ledger, 'FactsImported');
    await ledger.correct({ words: ['cancel', id], treatment: 'restate', reason: 'The wrong file' });
    await ledger.verify();
    await dispose(ledger);
  });

  const LEFT_OUT = "type = 'FactsLeftOut'";
  it.each([
    [
      'a row called late that was in time',
      replace('"instrument":"B"', '"instrument":"Z"', LEFT_OUT),
      /not left out as late/,
    ],
    ['a row called conflicting that agreed', replace('"price":"10.5"', '"price":"10"', LEFT_OUT), /as conflicting/],
    ['a count below its rows', replace('"late":1', '"late":0', LEFT_OUT), /counts/],
    ['a period that hides a row', replace(`"to":"${MON}"`, `"to":"${FRI}"`, LEFT_OUT), /not for that date/],
    ['a refusal without a period', replace(`"to":"${TUE}"`, `"to":"${MON}"`, "type = 'ImportRefused'"), /not a period/],
    [
      'an import that is said to be withdrawn, and is not all',
      `UPDATE records SET data = json_remove(data, '$.withdraws') WHERE position = (SELECT max(position) FROM records WHERE type = 'FactCancelled')`,
      /same fact/,
    ],
  ])('fails %s', async (_, sql, why) => {
    const file = join(scratchFolder(), 'ledger.db');
    copyFileSync(honest, file);
    forge(file, sql);
    expect(await refusalOf((await ledgerAt(file)).verify())).toMatch(why);
  });
});
