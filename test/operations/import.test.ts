import { createHash } from 'node:crypto';
import { bytesInput } from '#operations';
import {
  closes,
  composition,
  defined,
  dividend,
  FRI,
  instant,
  listed,
  MON,
  observedLevel,
  rate,
  SMALL,
  split,
  THU,
  trade,
  TUE,
  WED,
} from '../support/facts';
import { ledgerAt, ledgerWith, levelOf, levelsOf, refusalOf, sharesOf } from '../support/ledgers';

const bytesOf = (facts: unknown[]) =>
  Buffer.from(facts.map((fact) => (typeof fact === 'string' ? fact : JSON.stringify(fact))).join('\n'));
const file = (facts: unknown[], name = 'facts.jsonl') => bytesInput(name, bytesOf(facts));
const sha256 = (facts: unknown[]) => createHash('sha256').update(bytesOf(facts)).digest('hex');

describe('bad input', () => {
  it('refuses the whole import, names file, line and field, and records the refusal without the content', async () => {
    const ledger = await ledgerAt();
    const facts = [{ ...listed('A'), name: 'Secret name' }, '{oops', ...closes(MON, { A: -1 })];
    expect(await refusalOf(ledger.import({ files: [file(facts)] }))).toMatch(
      /2 problems:\nfacts.jsonl, line 2: .*\nfacts.jsonl, line 3, field price: "-1" is not valid. Write a decimal above zero/,
    );
    const { rows } = await ledger.events();
    expect(rows).toMatchObject([
      { type: 'ImportRefused', actor: 'tester', data: { files: [{ name: 'facts.jsonl', sha256: sha256(facts) }] } },
      { type: 'RulesAdopted' },
    ]);
    expect(JSON.stringify(rows)).not.toMatch('Secret name');
  });

  it('lists the first 20 problems', async () => {
    const message = await refusalOf((await ledgerAt()).import({ facts: Array(500).fill({}) }));
    expect(message.split('\n')).toHaveLength(21);
  });

  it.each([
    [closes(MON, { AA: 1 }), /field instrument: The instrument "AA" is not listed. Did you mean A\?/],
    [[observedLevel('P', MON, 1)], /P is of the kind market-cap, to which IndexLevelObserved does not apply/],
    [
      [defined('X', 'funding', { underlying: 'Y' }), defined('Y', 'funding', { underlying: 'X' })],
      /X would depend on itself: X → Y → X/,
    ],
    [[defined('X', 'funding', { underlying: 'P' }, '2025-03-06')], /X would start before P/],
    [[defined('X', 'observed', {}, '2025-03-08')], /2025-03-08 is not a trading day/],
    [[{ ...composition(MON, {}), constituents: [{ instrument: 'A' }] }], /constituents\[0\].shares: It is missing/],
    [
      [...closes(MON, { A: 1 }), ...closes(MON, { A: 2 })],
      /line 2, field price: .* conflicts with line 1 of api: it has "2" where that has "1"/,
    ],
    [
      [
        { ...split('A', MON), id: 'x' },
        { ...split('B', MON), id: 'x' },
      ],
      /The id "x" is given to another fact/,
    ],
    [
      [dividend('A', MON, '1'), dividend('B', MON, '1', { dividend: 'A-1', announcedOn: FRI })],
      /used for more than one instrument/,
    ],
    [
      [{ type: 'IndexAmended', index: 'P', from: MON, parameters: { baseValue: '1' }, reason: 'x' }],
      /parameters.baseValue: It cannot be amended/,
    ],
  ])('refuses facts that do not fit together: %j', async (facts, message) => {
    expect(await refusalOf((await ledgerWith(SMALL)).import({ facts }))).toMatch(message);
  });
});

describe('repeats', () => {
  it('change nothing, however they are spelled; another value is a conflict that names the field', async () => {
    const ledger = await ledgerWith([...SMALL, split('A', MON), split('A', MON)]);
    const { position } = await ledger.head();
    expect(await ledger.import({ facts: [split('A', MON, '1.0', '2'), ...closes(FRI, { A: '10.00' })] })).toMatchObject(
      { added: 0, repeats: 2, position },
    );
    expect(await refusalOf(ledger.import({ facts: [split('A', MON, '1', '3')] }))).toMatch(
      /field after: This SharesSplit conflicts with the stored fact .*`correct`/,
    );
    expect(await sharesOf(ledger, 'P', MON)).toEqual({ A: '200', B: '50' });
  });

  it('keep two equal trades of one file, and add of an overlapping file only what is new', async () => {
    const ledger = await ledgerWith(SMALL);
    const [first, second] = [trade('A', MON, '10:00:00', 11), trade('A', MON, '10:00:01', 11)];
    expect(await ledger.import({ files: [file([first, first]), file([first, first])] })).toMatchObject({
      added: 2,
      repeats: 2,
    });
    expect(
      await ledger.import({ files: [file([trade('A', MON, '09:00:00Z', '11.0'), first, first, second])] }),
    ).toMatchObject({ added: 2, repeats: 2 });
    const ids = (await ledger.events({ types: ['PriceTraded'] })).rows.map(({ id }) => id);
    expect(new Set(ids).size).toBe(4);
  });

  it('tell trades with ids of their own by those ids', async () => {
    const own = (id: string, price = 11) => ({ ...trade('A', MON, '10:00:00', price), id });
    const ledger = await ledgerWith([...SMALL, own('t1')]);
    expect(await ledger.import({ facts: [own('t1'), own('t2')] })).toMatchObject({ added: 1, repeats: 1 });
    expect(await refusalOf(ledger.import({ facts: [own('t1', 12)] }))).toMatch('The id "t1" belongs to another fact');
  });

  it('do not undo a correction', async () => {
    const ledger = await ledgerWith(SMALL, FRI);
    await ledger.correct({ facts: closes(FRI, { A: 30 }), treatment: 'restate', reason: 'Wrong' });
    expect(await ledger.import({ facts: SMALL })).toMatchObject({
      added: 0,
      warnings: [expect.stringContaining('The corrections stand')],
    });
  });
});

describe('a fact dated on a closed day', () => {
  const future = (day: string, time: string, price: string, month = '2025-03') => ({
    type: 'FutureTraded',
    product: 'F',
    month,
    at: instant(day, time),
    price,
  });
  const CLOSED = [
    ...SMALL,
    listed('C'),
    defined('FU', 'funding', { underlying: 'P' }),
    defined('X', 'ext', { underlying: 'P', product: 'F' }, MON),
    ...['EONIA', 'EURIBOR_1W', 'EURIBOR_1M'].map((name) => rate(name, FRI, '0')),
    future(MON, '12:00:00', '1000'),
    ...closes(TUE, { A: 10, B: 20 }),
    dividend('B', MON, '1'),
  ];

  it.each([
    ["a constituent's close", closes(MON, { A: 11 })[0]],
    ["a constituent's trade, though the close stands", trade('A', TUE, '10:00:00', 11)],
    ['a dividend', dividend('A', MON, '1')],
    ['a dividend moved away from it', dividend('B', THU, '1', { announcedOn: TUE })],
    ['a split', split('A', TUE)],
    ['a composition', composition(TUE, { A: 1 })],
    ['a fixing that was carried', rate('ESTR', MON, '1')],
    ['a futures trade', future(MON, '19:00:00', '1001')],
    ['a holiday', { type: 'CalendarAmended', calendar: 'trading', date: MON, status: 'closed', reason: 'x' }],
    ['a suspension', { type: 'PublicationSuspended', index: 'P', at: instant(TUE, '10:00:00'), reason: 'x' }],
  ])('needs `correct` if it is %s', async (_, fact) => {
    expect(await refusalOf((await ledgerWith(CLOSED, TUE)).import({ facts: [fact] }))).toMatch(
      /would change a day that is closed.*`correct`/,
    );
  });

  it.each([
    ["yesterday's overnight rate", [rate('EONIA', TUE, '1')]],
    ['a rate that another took the place of', [rate('ESTR', FRI, '1')]],
    [
      'the past of a share in no index',
      [
        ...closes('2024-06-03', { C: 5 }),
        ...closes(MON, { C: 6 }),
        trade('C', MON, '10:00:00', 6),
        split('C', MON),
        dividend('C', TUE, '1'),
      ],
    ],
    ['a trade out of hours', [trade('A', TUE, '20:00:00', 11)]],
    [
      "last night's futures trade, or another contract's",
      [future(TUE, '19:00:00', '1001'), future(MON, '10:00:00', '1', '2025-06')],
    ],
  ])('is an ordinary import if it is %s', async (_, facts) => {
    const ledger = await ledgerWith(CLOSED, TUE);
    expect((await ledger.import({ facts })).added).toBe(facts.length);
    expect((await ledger.verify()).closedDays).toBe(3);
  });

  it('counts for EXT from the first open day if it is a dividend still to go ex', async () => {
    const ledger = await ledgerWith(CLOSED, TUE);
    await ledger.import({ facts: [dividend('A', THU, '1')] });
    await ledger.correct({ facts: closes(MON, { A: 11 }), treatment: 'restate', reason: 'An unrelated restatement' });
    await ledger.close({ through: WED, allowNoPrices: true });
    expect(await levelsOf(ledger, 'X')).toEqual(['1000.00', '1000.00', '1050.00']);
  });
});

describe('an import', () => {
  it('keeps a price that it disregards, and shows why', async () => {
    const ledger = await ledgerWith(SMALL);
    const { disregarded } = await ledger.import({
      facts: [...closes('2025-03-08', { A: 99 }), trade('A', MON, '08:00:00', 99), trade('A', MON, '10:00:00', 10)],
    });
    expect(disregarded).toEqual({ 'not a trading day': 1, 'outside trading hours': 1 });
    expect((await ledger.events({ disregarded: true })).rows.map((event) => event.disregarded)).toEqual([
      'not a trading day',
      'outside trading hours',
    ]);
    expect(await levelOf(ledger, 'P', MON)).toBe('1000.00');
  });

  it('lets `explain` lead from a level to the file, its hash and the line', async () => {
    const ledger = await ledgerWith(SMALL);
    const facts = closes(MON, { B: 20, A: 11 });
    await ledger.import({ files: [file(facts, 'monday.jsonl')], actor: 'desk' });
    const { events } = await ledger.explain({ index: 'P', at: MON });
    expect(events.find(({ type, time }) => type === 'PriceClosed' && time === MON)).toMatchObject({
      data: { instrument: 'A' },
      source: 'monday.jsonl',
      line: 2,
      sourceSha256: sha256(facts),
      actor: 'desk',
    });
  });

  it.each([
    ['10.1', 1],
    ['5.1', 0],
  ])('warns if the close after a split, %s, looks adjusted already, whichever comes first', async (price, count) => {
    const [action, prices] = [[split('A', MON)], closes(MON, { A: price })];
    for (const [first, second] of [
      [action, prices],
      [prices, action],
    ]) {
      const { warnings } = await (await ledgerWith([...SMALL, ...first])).import({ facts: second });
      expect(warnings).toEqual(Array(count).fill(expect.stringContaining('look adjusted already')));
    }
  });

  it('stores nothing in a dry run', async () => {
    const ledger = await ledgerAt();
    expect(await ledger.import({ facts: closes(MON, { A: 1 }), dryRun: true })).toMatchObject({
      added: 1,
      warnings: [expect.stringContaining('not listed')],
    });
    expect((await ledger.head()).position).toBe(0);
  });

  it('adds of a later table what is new, and lists the values that conflict', async () => {
    const ledger = await ledgerWith(SMALL, FRI);
    const table = bytesInput('a.csv', Buffer.from(`Date,Close\n${FRI},10.5\n${MON},11\n`));
    expect(await ledger.import({ files: [table], table: { as: 'closes', instrument: 'A' } })).toMatchObject({
      added: 1,
      conflicting: 1,
      conflicts: [{ file: 'a.csv', line: 2, field: 'price' }],
    });
    expect(
      await ledger.correct({
        files: [table],
        table: { as: 'closes', instrument: 'A' },
        treatment: 'restate',
        reason: 'Vendor file',
      }),
    ).toMatchObject({ unchanged: 1, facts: [{ fact: { price: '10.5' } }] });
  });
});

it('takes a field that is undefined as absent', async () => {
  const ledger = await ledgerWith(SMALL, FRI);
  const facts = [trade('A', MON, '10:00:00', 12), ...closes(MON, { A: 11 }), listed('C')];
  const imported = await ledger.import({ facts: facts.map((fact) => ({ ...fact, id: undefined, note: undefined })) });
  expect([imported.added, (await ledger.import({ facts })).repeats]).toEqual([3, 3]);
  await ledger.verify();
});
