import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { brief, readsAs, refusesAs, SEEDED, sheet, tableOf, workbook, zip } from './support';

const ALPHA = { instrument: 'ALPHA' };
const close = (date: [string, string], properties = '') =>
  workbook(sheet(['Date', 'Close'], [date, ['10.1']]), properties);
const ON_THE_DAY = ['ALPHA 2024-03-12 10.1'];

// 2024-03-12 is day 45363 from 1900, and 1,462 fewer from 1904.
readsAs('closes', [
  ['a serial date', close(['45363', 's="1"']), ALPHA, ON_THE_DAY],
  ['an ISO date', close(['2024-03-12T00:00:00', 's="1" t="d"']), ALPHA, ON_THE_DAY],
  ['an ISO date with a Z', close(['2024-03-12T00:00:00.000Z', 't="d"']), ALPHA, ON_THE_DAY],
  ['an ISO date late in the day', close(['2024-03-12T23:30:00', 't="d"']), ALPHA, ON_THE_DAY],
  ['1904 as 1', close(['43901', 's="1"'], 'date1904="1"'), ALPHA, ON_THE_DAY],
  ['1904 as true', close(['43901', "s='1'"], "date1904='true'"), ALPHA, ON_THE_DAY],
  ['1904 as false', close(['45363', 's="1"'], 'date1904="false"'), ALPHA, ON_THE_DAY],
  [
    'an error cell',
    workbook(sheet(['Date', 'Close'], [['#NAME?', 't="e"'], ['9']], [['45363', 's="1"'], ['10.1']])),
    ALPHA,
    ON_THE_DAY,
    /line 2 of One: .*#NAME\?/,
  ],
  [
    'pounds by the format',
    workbook(
      sheet(
        ['Date', 'Close'],
        [
          ['45363', 's="1"'],
          ['12.5', 's="4"'],
        ],
      ),
    ),
    { instrument: 'PENCE' },
    ['PENCE 2024-03-12 1250'],
  ],
  [
    "Excel's XML of 2003",
    `<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet ss:Name="One"><Table>
     <Row><Cell><Data ss:Type="String">Date</Data></Cell><Cell><Data ss:Type="String">Close</Data></Cell></Row>
     <Row><Cell><Data ss:Type="DateTime">2024-03-12T00:00:00.000</Data></Cell><Cell><Data ss:Type="Number">10.1</Data></Cell></Row></Table></Worksheet></Workbook>`,
    ALPHA,
    ON_THE_DAY,
  ],
]);
readsAs('trades', [
  [
    'a time in a column of its own',
    workbook(sheet(['Date', 'Time', 'Price'], [['45363', 's="1"'], ['0.375', 's="3"'], ['5']])),
    { ...ALPHA, timeZone: 'UTC' },
    ['ALPHA 2024-03-12T09:00:00+00:00 5'],
  ],
]);
readsAs('compositions', [
  [
    'a list beside a disclaimer',
    workbook({ Legal: sheet(['Past Performance']), List: sheet(['Name'], ['Alpha Gaz']) }),
    { index: 'DEMO', date: '2024-03-15' },
    ['DEMO 2024-03-15 ALPHA'],
    /"Legal" is left out/,
  ],
]);

test('a time keeps its millisecond', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.integer({ min: 1, max: 86_399_999 }), { minLength: 1, maxLength: 20 }),
      async (times) => {
        const rows = times.map((time): any => [[(45363 + time / 86_400_000).toPrecision(17), 's="3"'], ['5']]);
        const { facts } = await tableOf(workbook(sheet(['Time', 'Price'], ...rows)), {
          as: 'trades',
          ...ALPHA,
          timeZone: 'UTC',
        });
        expect(facts.map(({ at }) => Date.parse(at) - Date.parse('2024-03-12T00:00Z'))).toEqual(times);
      },
    ),
    { ...SEEDED, numRuns: 30 },
  );
});

// LibreOffice wrote these. It keeps hundredths of a second in an .ods file.
describe.each([
  ['book.xls', '.123'],
  ['from-1904.xls', '.123'],
  ['book.ods', '.120'],
])('%s', (name, fraction) => {
  const bytes = readFileSync(`${__dirname}/fixtures/${name}`);

  test('gives its dates, numbers, percentages, times and errors', async () => {
    const closes = await tableOf(bytes, { as: 'closes', ...ALPHA, sheet: 'Clôtures' });
    expect(closes.facts.map(brief)).toEqual(['ALPHA 2024-03-01 10.1', 'ALPHA 2024-07-02 1204.555']);
    expect(closes).toMatchObject({ lines: [2, 5], report: { warnings: [expect.stringMatching(/line 4 .*#NAME\?/)] } });
    expect((await tableOf(bytes, { as: 'rates', sheet: '2' })).facts.map(brief)).toEqual(['ESTR 2024-03-01 3.905']);
    expect((await tableOf(bytes, { as: 'trades', ...ALPHA, sheet: '3' })).facts.map(brief)).toEqual([
      `ALPHA 2024-07-02T09:00:15${fraction}+02:00 5.5`,
    ]);
  });

  refusesAs('closes', [[/damaged/, bytes.subarray(0, 1_500), ALPHA]]);
});

test('facts and skipped rows name their sheet or member, also when they were held back', async () => {
  const book = workbook({ Old: sheet(['Date', 'Close'], ['2024-03-12', '1'], ['2024-03-13', '2']) });
  const bytes = zip({ 'a.xlsx': book, 'b.csv': 'Date,Close\n2024-03-13,3\n' });
  const { facts, sources, lines, report } = await tableOf(bytes, {
    as: 'closes',
    ...ALPHA,
    file: 'all.zip',
    repeated: 'last',
  });
  expect([facts.map(brief), sources, lines]).toEqual([
    ['ALPHA 2024-03-12 1', 'ALPHA 2024-03-13 3'],
    ['all.zip (a.xlsx: Old)', 'all.zip (b.csv)'],
    [2, 2],
  ]);
  expect(report).toMatchObject({ rowsRead: 3, rowsTaken: 2, skipped: [{ part: 'a.xlsx: Old', lines: [[3, 3]] }] });
});
