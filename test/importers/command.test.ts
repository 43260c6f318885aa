import { createHash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Desk } from '../support/processes';
import { listing, sheet, workbook, zip } from './support';

const closes = (...prices: string[]) =>
  ['Date,Close', ...prices.map((price, place) => `2024-03-1${place + 1},${price}`)].join('\n');

async function deskWith(...facts: object[]) {
  const desk = new Desk();
  await desk.ok(['import', desk.write('start.jsonl', facts)]);
  return desk;
}

test('a folder of files named after their shares lists each once, and its report ends in totals', async () => {
  const desk = new Desk();
  mkdirSync(join(desk.folder, 'shares/old'), { recursive: true });
  desk.write('shares/ALPHA GAZ.csv', closes('1', '2'));
  desk.write('shares/Alpha Gaz (1).csv', closes('1', '2', '3'));
  desk.write('shares/BETA.txt', closes('5', '-'));
  desk.write('shares/notes.pdf', '%PDF');
  desk.write('shares/.DS_Store', '\0');
  const { status, stdout, stderr } = await desk.run('import shares --as closes --list-unknown --tax-country FR');
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^Added 6 facts\. 2 were stored already/)]);
  expect(stderr).toContain('Left out of shares, as not named like a table: "notes.pdf", "old".');
  expect(stderr.trimEnd().split('\n').at(-1)).toBe('In all: 8 facts from 6 rows of 3 files; 1 row skipped; 1 warning.');
  expect((await desk.run('import shares')).stderr).toMatch(/holds no file of facts.*--as/);
});

test("a stored fact names its sheet or member, and leads to its file's hash", async () => {
  const desk = await deskWith(listing('ALPHA'), listing('BETA'));
  const bytes = Buffer.from(
    zip({ 'ALPHA.csv': closes('1'), 'more.xlsx': workbook({ BETA: sheet(['Date', 'Close'], ['2024-03-11', '2']) }) }),
  );
  await desk.ok(['import', desk.write('all.zip', bytes), '--as', 'closes']);
  const sourceSha256 = createHash('sha256').update(bytes).digest('hex');
  expect(JSON.parse(await desk.ok('events --type PriceClosed --format json')).rows).toMatchObject([
    { source: 'all.zip (ALPHA.csv)', line: 2, sourceSha256 },
    { source: 'all.zip (more.xlsx: BETA)', line: 2, sourceSha256 },
  ]);
  await desk.ok('verify');
});

test('an import in which every row conflicts says so', async () => {
  const desk = await deskWith(listing('ALPHA'));
  const said = (...prices: string[]) =>
    desk.ok(['import', desk.write('ALPHA.csv', closes(...prices)), '--as', 'closes']);
  await said('1', '2');
  expect(await said('3', '4')).toMatch(/^Nothing was added: every row conflicts with what the ledger holds.*`correct`/);
  expect(await said('1', '4')).toMatch(/^Nothing was added: 1 row conflicts .* 1 was stored already/);
  expect(await said('1', '4', '5')).toMatch(/^Added 1 fact\. 1 was stored already\. 1 was left out/);
});

test('two compositions in conflict are shown by their difference', async () => {
  const names = Array.from({ length: 30 }, (_, place) => `S${place}`);
  const desk = await deskWith(...names.map((name) => listing(name)), {
    type: 'IndexDefined',
    index: 'DEMO',
    kind: 'observed',
    baseDate: '2024-03-15',
  });
  const run = (rows: string[]) =>
    desk.run([
      'import',
      desk.write('DEMO.csv', ['ticker,shares', ...rows].join('\n')),
      '--as',
      'compositions',
      '--date',
      '2024-03-15',
    ]);
  const first = names.slice(0, 27).map((name) => `${name},100`);
  await run([...first, 'S27,100', 'S28,100']);
  expect((await run([...first, 'S27,150', 'S29,100'])).stderr).toContain(
    'it adds S29; it lacks S28; it has S27 shares 150 where that has 100.',
  );
});

test('--full-report lists every skipped line', async () => {
  const desk = await deskWith(listing('ALPHA'));
  const rows = Array.from(
    { length: 24 },
    (_, place) => `2024-01-${String(place + 1).padStart(2, '0')},${place % 2 ? '' : 5}`,
  );
  const words = ['import', desk.write('ALPHA.csv', ['Date,Close', ...rows].join('\n')), '--as', 'closes', '--dry-run'];
  expect((await desk.run(words)).stderr).toContain(
    'Skipped 12: no close (lines 3, 5, 7, 9, 11, 13, 15, 17, and 4 more)',
  );
  expect((await desk.run([...words, '--full-report'])).stderr).toContain('15, 17, 19, 21, 23, 25)');
});

test("--earliest keeps the rule books' later base dates, and moves the others to a trading day", async () => {
  const { definitions } = JSON.parse(await new Desk().ok('define all --earliest 2015-01-01 --format json'));
  expect(Object.fromEntries(definitions.map(({ index, baseDate }: any) => [index, baseDate]))).toMatchObject({
    CAPW: '2015-01-02',
    CAPWA: '2015-01-02',
    CAEXT: '2015-01-02',
    AEX: '2015-01-02',
    CAC40: '2015-01-02',
    C4SD: '2016-12-19',
    CAC3V: '2020-01-03',
  });
});

test('`correct` takes a folder, reports as `import` does, and cuts a long list of facts short', async () => {
  const desk = await deskWith(listing('A'), listing('B'));
  mkdirSync(join(desk.folder, 'shares'));
  const days = Array.from({ length: 30 }, (_, place) => `2024-03-${String(place + 1).padStart(2, '0')}`);
  desk.write(
    'shares/A.csv',
    ['Date,Close', ...days.map((day) => `${day},${day === '2024-03-29' || day < '2024-03-28' ? 1 : 100}`)].join('\n'),
  );
  desk.write('shares/B.csv', ['Date,Close', ...days.map((day) => `${day},2`)].join('\n'));
  const { status, stdout, stderr } = await desk.run('correct shares --as closes --restate --reason Missed');
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^60 facts change\. These are the first 50/)]);
  expect(stderr).toMatch(
    /Warning: shares\/A.csv, line 29: A goes from 1 .*\nIn all: 60 facts from 60 rows of 2 files; 1 warning/,
  );
});

test('--partial stores the good lines, and lists the others', async () => {
  const desk = await deskWith(listing('A'));
  const facts = ['A', 'Q'].map((instrument) => ({ type: 'PriceClosed', instrument, date: '2024-03-11', price: '1' }));
  const { status, stdout, stderr } = await desk.run(['import', desk.write('batch.jsonl', facts), '--partial']);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^Added 1 fact\. 1 was left out, as invalid/)]);
  expect(stderr).toMatch(/batch.jsonl, line 2, field instrument: The instrument "Q" is not listed/);
});
