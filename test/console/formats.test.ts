import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { csvOf } from '../../apps/console/parts/csv';
import { difference, grouped, percent, percentChange, rounded, shortened } from '../../apps/console/parts/figures';
import { businessTime, isAtOrBefore } from '../../apps/console/parts/times';

const SEEDED = { seed: 6, numRuns: 300 };
const cents = fc.bigInt({ min: -(10n ** 33n), max: 10n ** 33n });

function decimalOf(amount: bigint) {
  const digits = (amount < 0n ? -amount : amount).toString().padStart(3, '0');
  return `${amount < 0n ? '-' : ''}${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

describe('figures', () => {
  test('grouping adds commas to the whole part, and changes no digit', () => {
    fc.assert(
      fc.property(cents.map(decimalOf), (figure) => {
        expect(grouped(figure)).toMatch(/^-?\d{1,3}(,\d{3})*\.\d\d$/);
        expect(grouped(figure).replaceAll(',', '')).toBe(figure);
      }),
      SEEDED,
    );
  });

  test('a difference is exact at 34 digits', () => {
    fc.assert(
      fc.property(cents, cents, (before, after) => {
        expect(difference(decimalOf(before), decimalOf(after))).toBe(decimalOf(after - before));
      }),
      SEEDED,
    );
  });

  test('halves round up where a float would round down, and a shortened figure is cut', () => {
    expect([rounded('1.005', 2), percent('0.010045', 3), percentChange('200', '202.01')]).toEqual([
      '1.01',
      '1.005%',
      '1.01',
    ]);
    expect([shortened('1234.56789', 3), shortened('1234.567', 3)]).toEqual(['1,234.567…', '1,234.567']);
    expect([percentChange('0', '1'), percentChange('100000', '99999.99')]).toEqual([null, '0.00']);
  });
});

describe('times', () => {
  test('an instant is shown in Paris time, summer and winter', () => {
    const times = ['2024-06-28T08:15:00Z', '2024-01-05T23:30:00-05:00', '2024-06-28T10:15', '2024-06-28'];
    expect(times.map(businessTime)).toEqual([
      '2024-06-28 10:15:00',
      '2024-01-06 05:30:00',
      '2024-06-28 10:15',
      '2024-06-28',
    ]);
  });

  test("a day's close comes after its marks", () => {
    expect(isAtOrBefore('2024-06-28T17:30:00+02:00', '2024-06-28')).toBe(true);
    expect(isAtOrBefore('2024-06-28', '2024-06-28T17:30:00+02:00')).toBe(false);
  });
});

describe('CSV', () => {
  test('what a spreadsheet would run stays text, and negative numbers stay numbers', () => {
    expect(csvOf([['=1+1', '+33', '-A1', '@x', ' =1', '-12.50', null]])).toBe("'=1+1,'+33,'-A1,'@x,' =1,-12.50,\n");
  });

  test('any other text reads back the same', () => {
    const text = fc.string({ unit: fc.constantFrom(...'a",;\n\té') }).map((rest) => `x${rest}`);
    fc.assert(
      fc.property(fc.array(fc.tuple(text, text), { minLength: 1 }), (lines) => {
        expect(JSON.stringify(parse(csvOf(lines)))).toBe(JSON.stringify(lines));
      }),
      SEEDED,
    );
  });
});
