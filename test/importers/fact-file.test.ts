import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { bytesInput, fileInput, readFactFile, spooledInput } from '#importers';
import { scratchFolder } from '../support/folders';
import { drain, SEEDED } from './support';

const FACTS = [
  { type: 'InstrumentListed', instrument: 'X01', name: 'Société "Un" {€} 😀', currency: 'EUR', taxCountry: 'FR' },
  { type: 'PriceTraded', instrument: 'X01', at: '2024-03-22T09:00:15+01:00', price: '10.5' },
  { type: 'PriceTraded', instrument: 'X01', at: '2024-03-22T09:00:16+01:00', price: '10.600000000000001' },
];
const TEXT = FACTS.map((fact) => JSON.stringify(fact)).join('\n');

const read = (bytes: string | Buffer) => drain(readFactFile(bytesInput('facts.jsonl', Buffer.from(bytes))));
const inPieces = (bytes: Buffer, size: number) => ({
  name: 'facts.jsonl',
  open: () =>
    Readable.from(Array.from({ length: bytes.length / size + 1 }, (_, n) => bytes.subarray(n * size, n * size + size))),
});

test.each<[string, string | Buffer]>([
  ['plain', TEXT],
  ['with a byte-order mark', `\uFEFF${TEXT}\n`],
  ['with CRLF and blank lines', `\r\n${TEXT.replaceAll('\n', '\r\n \r\n')}`],
  ['with CR', TEXT.replaceAll('\n', '\r')],
  ['as UTF-16LE', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
  ['as UTF-16BE without a mark', Buffer.from(TEXT, 'utf16le').swap16()],
  ['gzipped', gzipSync(TEXT)],
  ['as an array', JSON.stringify(FACTS, null, 2)],
  ['indented', FACTS.map((fact) => JSON.stringify(fact, null, 2)).join('\n')],
])('reads facts %s, and hashes the bytes as given', async (_, bytes) => {
  const sha256 = createHash('sha256').update(bytes).digest('hex');
  expect(await read(bytes)).toMatchObject({ facts: FACTS, errors: [], sha256 });
});

test('agrees with JSON.parse on facts and lines, wherever the chunks are cut', async () => {
  const text = fc.oneof(fc.constantFrom('X01', '10.5', ''), fc.string({ unit: 'grapheme' }), fc.string());
  const type = fc.constantFrom('PriceTraded', 'PriceClosed', 'Other');
  const fact = fc.oneof(
    fc.tuple(type, text, text, text).map(([type, instrument, at, price]) => ({ type, instrument, at, price })),
    fc.record({ price: fc.oneof(text, fc.integer()), type, note: text }, { requiredKeys: ['type'] }),
  );
  const file = [fc.array(fact, { maxLength: 120, size: 'max' }), fc.integer({ min: 5, max: 900 })] as const;
  await fc.assert(
    fc.asyncProperty(...file, fc.constantFrom('\n', '\r\n'), async (facts, size, end) => {
      const lines = facts.map((each) => JSON.stringify(each));
      const result = await drain(readFactFile(inPieces(Buffer.from(lines.join(end)), size)));
      expect(result.facts).toEqual(lines.map((line) => JSON.parse(line)));
      expect(result.lines).toEqual(lines.map((_, place) => place + 1));
    }),
    SEEDED,
  );
});

test.each<[string, string | Buffer, RegExp]>([
  ['broken JSON', `${TEXT}\n{"type":`, /line 4: .* is not valid JSON/],
  ['a key given twice', `${TEXT}\n{"price":"1","pr\\u0069ce":"2"}`, /line 4, field price: It is given twice/],
  ['deep nesting', `{"a":${'['.repeat(100_000)}`, /line 1: It is nested more than 8 deep/],
  ['Windows-1252', Buffer.from('{}\n{"name":"Société"}\n', 'latin1'), /line 2: It is not valid UTF-8/],
  ['a table', 'Date,Close\n2024-03-22,10\n2024-03-25,11\n', /--as closes/],
  ['an array cut short', JSON.stringify(FACTS).slice(0, -1), /stops before its closing bracket/],
  ['gzip cut short', gzipSync(TEXT).subarray(0, 60), /damaged or cut short/],
  ['a gzip bomb', Buffer.concat(Array(500).fill(gzipSync(`${' '.repeat(999_999)}\n`))), /unpacks to more than 64 MiB/],
])('refuses %s with one message', async (_, bytes, message) => {
  expect((await read(bytes)).errors).toEqual([expect.stringMatching(message)]);
});

test('refuses an endless line without reading on', async () => {
  function* endless() {
    yield Buffer.from('{"note":"');
    for (;;) yield Buffer.alloc(65_536, 'a');
  }
  const { errors } = await drain(readFactFile({ name: 'endless', open: () => Readable.from(endless()) }));
  expect(errors).toEqual([expect.stringMatching(/line 1: The fact is longer than 1 MiB/)]);
});

test('refuses a missing file and a folder', async () => {
  const folder = scratchFolder();
  expect((await drain(readFactFile(fileInput(`${folder}/none`)))).errors[0]).toMatch(/no such file/);
  expect((await drain(readFactFile(fileInput(folder)))).errors[0]).toMatch(/It is a folder/);
});

test('a spooled stream can be read twice, and leaves nothing behind', async () => {
  const input = await spooledInput('standard input', Readable.from([Buffer.from(TEXT)]));
  expect((await drain(readFactFile(input))).facts).toEqual(FACTS);
  expect((await drain(readFactFile(input))).facts).toEqual(FACTS);
  input.dispose();
  expect(existsSync(input.path!)).toBe(false);
});
