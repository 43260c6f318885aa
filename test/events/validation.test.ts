import fc from 'fast-check';
import { FACT_TYPES, factOf, readObservation } from '#events';
import { FactValidator } from '#events/validation';
import { KINDS } from '#methodology';
import { SHAPES } from '../../libs/events/validation/shapes';
import {
  closes,
  composition,
  defined,
  FRI,
  fx,
  listed,
  MON,
  observedLevel,
  rate,
  split,
  trade,
} from '../support/facts';

const validator = new FactValidator(KINDS);
const [CLOSE] = closes(MON, { A: 10 });

describe('a fact on its own', () => {
  it.each([
    [{ ...CLOSE, type: 'PriceClose' }, 'type', 'Did you mean PriceClosed?'],
    [{ ...CLOSE, prize: '1' }, 'prize', 'Did you mean price?'],
    [{ ...CLOSE, price: 10 }, 'price', 'in quotes'],
    [{ ...CLOSE, price: '0.00' }, 'price', 'above zero'],
    [{ ...CLOSE, price: '1e3' }, 'price', 'no exponent'],
    [{ ...CLOSE, price: '1'.repeat(35) }, 'price', 'at most 34 digits'],
    [{ ...CLOSE, date: '2025-02-29' }, 'date', 'a real date'],
    [{ ...CLOSE, note: null }, 'note', 'text'],
    [
      JSON.parse('{"type":"PriceClosed","instrument":"A","date":"2025-03-10","price":"1","__proto__":{}}'),
      '__proto__',
      'Its fields are',
    ],
    [{ ...trade('A', MON, '10:00:00', 1), at: `${MON}T10:00:00` }, 'at', 'with an offset'],
    [listed('FR0000120074'), 'instrument', 'check digit'],
    [{ ...split('A', MON), after: undefined }, 'after', 'above zero'],
    [defined('X', 'decrment'), 'kind', 'Did you mean decrement?'],
    [defined('X', 'market-cap', { baseValue: '1', universe: 'U' }), 'universe', 'Its fields are'],
    [
      defined('X', 'var-blend', { high: 'H', low: 'L', baseValue: '1', confidence: '0.99' }),
      'confidence',
      'percentage from 50',
    ],
    [
      { ...composition(FRI, {}), constituents: [{ instrument: 'A', freeFloat: '1.01' }] },
      'constituents[0].freeFloat',
      'at most 1',
    ],
    [{ ...composition(FRI, {}), constituents: [{ instrument: 'A' }, { instrument: 'A' }] }, 'constituents', 'once'],
    [{ type: 'RightsIssued', instrument: 'A', exDate: MON, held: '1', value: '1' }, 'value', 'alone'],
    [{ type: 'PublicationSuspended', index: 'P', at: `${MON}T10:00:00Z` }, 'reason', 'text'],
    [{ type: 'FactCancelled', corrects: 'x' }, 'type', '`correct`'],
  ])('is refused with its field and a remedy: %j', (fact, field, remedy) => {
    expect(validator.problems(fact)).toEqual([
      { field, message: expect.any(String), remedy: expect.stringContaining(remedy) },
    ]);
  });

  it('may have a right ISIN for its id', () => expect(validator.problems(listed('FR0000120073'))).toEqual([]));

  it('has a shape for each type', () => expect(Object.keys(SHAPES).sort()).toEqual([...FACT_TYPES].sort()));
});

describe('the fast validator of prices', () => {
  const valid = [
    CLOSE,
    trade('A', MON, '10:00:00.250', '9.5'),
    observedLevel('P', MON, 1),
    rate('ESTR', MON, '-0.5'),
    fx('ecb', MON, '1.1'),
    fx('live', `${MON}T10:00:00+01:00`, '1.1'),
    { type: 'FutureTraded', product: 'F C', month: '2025-03', at: `${MON}T10:00:00+01:00`, price: '1' },
  ];
  const fields = [...new Set(valid.flatMap(Object.keys)), 'id', 'note', 'other'];
  const values = [
    ...valid.flatMap(Object.values),
    null,
    1,
    true,
    [],
    {},
    '',
    ' A',
    'A\n',
    'EUR',
    '0',
    '-1',
    '1.',
    'FR0000120074',
    '2025-13',
    '2025-02-30',
    `${MON}T24:00:00Z`,
    'x'.repeat(121),
  ];
  const edit = fc.tuple(fc.constantFrom(...fields), fc.option(fc.constantFrom(...values), { nil: undefined }));

  it('accepts exactly what class-validator accepts', () => {
    const verdicts = new Set<boolean>();
    const property = fc.property(fc.constantFrom(...valid), fc.array(edit, { maxLength: 2 }), (fact, edits) => {
      const value = JSON.parse(JSON.stringify({ ...fact, ...Object.fromEntries(edits) }));
      const isValid = validator.problems(value).length === 0;
      verdicts.add(isValid);
      expect(readObservation(value) !== undefined).toBe(isValid);
    });
    fc.assert(property, { seed: 2, numRuns: 6_000 });
    expect(verdicts.size).toBe(2);
  });

  it.each(valid)('loses nothing of %j', (fact) => {
    const annotated = { ...fact, id: 'own', note: 'A note' };
    expect(factOf(readObservation(annotated)!)).toEqual(annotated);
  });
});
