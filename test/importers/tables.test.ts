import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { addDays } from '#events';
import { FactValidator } from '#events/validation';
import { TABLE_KINDS } from '#importers';
import { listing, SEEDED, tableOf, workbook, zip } from './support';

const X01 = listing('X01', { name: 'Un', aliases: ['XUN.PA'] });
const read = (bytes: string | Uint8Array, options: any = {}, lenient = false) =>
  tableOf(bytes, { as: 'closes', instrument: 'X01', ...options, known: { instruments: [X01], lenient } });
const datedCell = (value: string, style = 0) =>
  workbook(`<row r="1"><c r="A1" s="1"><v>45373</v></c><c r="B1" s="${style}"><v>${value}</v></c></row>`);
const PLAIN = 'Date,Close\n2024-03-22,1204.1\n';

function zipDeclaring(unpackedBytes: number) {
  const bytes = Buffer.from(zip({ 'a.csv': PLAIN }));
  bytes.writeUInt32LE(unpackedBytes, bytes.indexOf('504b0102', 0, 'hex') + 24);
  return bytes;
}

test.each(TABLE_KINDS)('the template of %s gives valid facts', async (as) => {
  const { facts, errors } = await read(
    readFileSync(`${__dirname}/../../examples/tables/${as}.csv`),
    { as, instrument: undefined },
    true,
  );
  expect(errors).toEqual([]);
  expect(facts.length).toBeGreaterThan(0);
  expect(facts.flatMap((fact) => new FactValidator([]).problems(fact))).toEqual([]);
});

test.each<[string, string | Uint8Array]>([
  ['Adj Close first', 'Price,Adj Close,Close\nTicker,XUN.PA,XUN.PA\nDate,,\n2024-03-22,9.5,1204.1\n'],
  [
    'titles, blanks and a total',
    'Exported,2024-04-02\n\nDatum;Slot\n21-03-2024;N/A\n22-03-2024;€ 1.204,1\nTotaal;1.204,1\n',
  ],
  ['Windows-1252', Buffer.from('Séance;Clôture\r\n22 mars 2024;1\xa0204,1\r\n', 'latin1')],
  ['no headings', 'X01;22/03/24;1200;1210;1190;1204.1;500\n'],
  ['a wide table', 'Date,X02,XUN.PA\n2024-03-22,7,1204.1\n'],
  ['dates across', ',2024-03-21,2024-03-22\nX01,,1204.1\n'],
  ['gzip', gzipSync(PLAIN)],
  ['a zip', zip({ 'a.csv': PLAIN })],
  ['a workbook', datedCell('1204.0999999999999')],
])('reads a close from %s', async (_, bytes) => {
  expect(await read(bytes)).toMatchObject({
    errors: [],
    facts: [{ type: 'PriceClosed', instrument: 'X01', date: '2024-03-22', price: '1204.1' }],
  });
});

test.each<[string | Uint8Array, object, object]>([
  [datedCell('0.01925', 2), { as: 'rates', rate: 'ESTR' }, { percent: '1.925' }],
  ['Ex-date,Brut\n1997-05-12,12.500 F\n', { as: 'dividends' }, { amount: '12.500', currency: 'FRF' }],
  ['ISIN,Name\nFR0000000010,Un\u00A0Ａ\n', { as: 'instruments' }, { name: 'Un A', taxCountry: 'FR' }],
  ['Time,Price\n2024-07-01 09:00,5.5\n', { as: 'trades' }, { at: '2024-07-01T09:00:00+02:00' }],
  ['Date,Close\n2024-03-21 23:00Z,5\n', {}, { date: '2024-03-22' }],
  [`${PLAIN}2024-03-22,7\n`, { repeated: 'last' }, { price: '7' }],
  [
    'action,instrument,date,ratio\n,,(day),-\nsplit,X01,2024-03-22,3:2\n',
    { as: 'actions' },
    { before: '2', after: '3' },
  ],
])('reads case %#', async (bytes, options, fact) => {
  expect(await read(bytes, options)).toMatchObject({ errors: [], facts: [fact] });
});

test.each<[RegExp, string | Uint8Array]>([
  [/line 2.*--date-format/, 'Date,Close\n03/04/2024,5\n'],
  [/line 2.*--decimal/, 'Date;Close\n2024-03-22;1.204\n'],
  [/adjusted prices only/, 'Date,Adj Close\n2024-03-22,5\n'],
  [/line 3.*on line 2.*--repeated/, `${PLAIN}2024-03-22,7\n`],
  [/line 3.*3 fields under 2/, `${PLAIN}2024-03-25,7,5\n`],
  [/line 3.*not a date/, `${PLAIN}2024-02-30,7\n`],
  [/more than 64 MiB/, zipDeclaring(2_000_000_000)],
  [/damaged.*too many bytes/, zipDeclaring(5)],
  [/spans more than/, workbook('<row r="1000000"><c r="XFD1000000"><v>1</v></c></row>')],
])('refuses with %s', async (message, bytes) => {
  expect((await read(bytes)).errors).toEqual([expect.stringMatching(message)]);
});

test('what is written in any supported form reads back the same', async () => {
  const spellings = ['Y-M-D', 'D/M/Y', 'M/D/Y', 'D.M.Y', 'YMD', 'D N Y', 'N D, Y'];
  const marks = [
    ['', '.'],
    [',', '.'],
    ['.', ','],
    [' ', ','],
    ["'", '.'],
  ] as const;
  const rows = fc.uniqueArray(
    fc.tuple(fc.nat(9_000), fc.integer({ min: 1, max: 9_999_999 }), fc.integer({ min: 10, max: 99 })),
    { selector: ([day]) => day, maxLength: 12 },
  );
  const forms = [
    fc.constantFrom(...spellings),
    fc.constantFrom(...marks),
    fc.constantFrom(',', ';', '\t', '|'),
    fc.constantFrom('utf8', 'utf16le'),
  ] as const;
  await fc.assert(
    fc.asyncProperty(rows, ...forms, async (drawn, spelling, [group, mark], separator, encoding) => {
      const closes = [[-1, 5, 25], ...drawn].map(([day, whole, cents]) => ({
        date: addDays('2000-01-01', day!),
        price: `${whole}.${cents}`,
      }));
      const lines = closes.map(({ date, price }) => {
        const [Y, M, D] = date.split('-');
        const parts: any = { Y, M, D, N: 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ')[Number(M) - 1] };
        const number = price
          .replace('.', '#')
          .replace(/\B(?=(\d{3})+#)/g, group)
          .replace('#', mark);
        return `"${spelling.replace(/[YMDN]/g, (part) => parts[part])}"${separator}"${number}"`;
      });
      const text = [`\uFEFFDate${separator}Close`, ...lines].join('\r\n');
      expect(await read(Buffer.from(text, encoding as BufferEncoding))).toMatchObject({ errors: [], facts: closes });
    }),
    SEEDED,
  );
});

test('arbitrary bytes give a refusal, never a crash', async () => {
  const start = fc.constantFrom('', '504b0304', '1f8b', 'fffe');
  await fc.assert(
    fc.asyncProperty(
      start,
      fc.uint8Array({ maxLength: 300, size: 'max' }),
      fc.constantFrom(...TABLE_KINDS),
      async (hex, bytes, as) => {
        expect((await read(Buffer.concat([Buffer.from(hex, 'hex'), bytes]), { as })).errors).not.toEqual([]);
      },
    ),
    SEEDED,
  );
});
