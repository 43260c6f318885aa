import fc from 'fast-check';
import { canonicalJson, clockTime, draftOfPack, namesInPack, packRows, readPack, rowAt } from '#events';
import { RecordForms } from '../../libs/operations/verify/record-form';
import { MON } from '../support/facts';

const price = fc.constantFrom('1', '0.05', '10.50', '7421.52');
const stamp = fc.integer({ min: clockTime(9, 0), max: clockTime(9, 1) });
const awkward = fc.constantFrom('","values":["', ',"lines":[1]', ',"names":["x"]', ']', '\\', 'é');

function packOf(rows: { name: string; stamp: number; value: string; id?: string; note?: string }[]) {
  const sorted = rows
    .toSorted((a, b) => a.stamp - b.stamp)
    .map(({ id, note, ...row }, place) => ({
      observation: { type: 'PriceTraded' as const, day: MON, id, note, ...row },
      line: place + 1,
    }));
  return { rows: sorted, draft: draftOfPack('PriceTraded', [...packRows(sorted)][0], 'feed') };
}

it('a stored pack gives back its rows in any order, whatever its names, ids and notes hold', () => {
  const text = fc.option(awkward, { nil: undefined, freq: 2 });
  const row = fc.record({ name: fc.oneof(fc.constant('A'), awkward), stamp, value: price, id: text, note: text });
  fc.assert(
    fc.property(fc.array(row, { minLength: 1, maxLength: 6 }), fc.array(fc.nat()), (given, asked) => {
      const { rows, draft } = packOf(given);
      const pack = readPack(draft.data);
      for (const place of asked.map((each) => each % rows.length))
        expect(rowAt('PriceTraded', pack, place)).toEqual(rows[place]);
      expect(pack.isWhole).toBe(true);
      expect(readPack(draft.data.replace(/"\]\}$/, '","1"]}')).isWhole).toBe(false);
      expect(namesInPack(draft.data)).toEqual({
        names: [...new Set(rows.map(({ observation }) => observation.name))],
        hasIds: given.some(({ id }) => id !== undefined),
      });
    }),
    { seed: 15, numRuns: 300 },
  );
});

it("verify's quick reading of a pack passes exactly what its reading cell by cell passes", () => {
  const inMilliseconds = stamp.map((each) => each - (each % 1_000_000));
  const row = fc.record({ name: fc.constantFrom('A', 'B', 'C'), stamp: fc.oneof(stamp, inMilliseconds), value: price });
  const edit = fc.record({
    at: fc.nat(),
    cut: fc.nat(2),
    put: fc.constantFrom(
      '',
      '0',
      '1',
      '2',
      '9',
      '00',
      '99999',
      ',',
      ',1',
      '"',
      '.',
      '-',
      ' ',
      'A',
      'e1',
      '","1',
      '\\u0041',
    ),
  });
  const seen = { quick: 0, failed: 0 };
  fc.assert(
    fc.property(fc.array(row, { minLength: 1, maxLength: 4 }), edit, (rows, { at, cut, put }) => {
      const { draft } = packOf(rows);
      const place = at % draft.data.length;
      const data = draft.data.slice(0, place) + put + draft.data.slice(place + cut);
      const record = { ...draft, data, position: 1 };
      const forms: any = new RecordForms();
      const flaw = forms.packFlaw('PriceTraded', record);
      expect(flaw).toEqual((new RecordForms() as any).cellFlaw('PriceTraded', record));
      seen.quick += forms.takePacks().size;
      seen.failed += Number(flaw !== undefined);
    }),
    { seed: 15, numRuns: 8_000 },
  );
  expect(Math.min(seen.quick, seen.failed)).toBeGreaterThan(500);
});

it('canonical JSON escapes every text as JSON does, and puts keys in code-unit order', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), fc.string({ unit: 'binary-ascii' }), (any, ascii) => {
      expect(canonicalJson({ b: any, a: ascii })).toBe(JSON.stringify({ a: ascii, b: any }));
      expect(canonicalJson({ [ascii]: 1 })).toBe(`{${JSON.stringify(ascii)}:1}`);
    }),
    { seed: 15, numRuns: 500 },
  );
  expect(canonicalJson({ 9: 1, 10: 2, a: undefined, B: [{ z: 1, y: null }] })).toBe(
    '{"10":2,"9":1,"B":[{"y":null,"z":1}]}',
  );
});
