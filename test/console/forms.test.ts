import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { FACT_TYPES, parseInstant } from '#events';
import { FactValidator } from '#events/validation';
import { KINDS } from '#methodology';
import { type Draft, draftOf, type FieldRule, fieldsFor, pastedRows, statedIn } from '../../apps/console/forms/draft';
import { fieldName } from '../../apps/console/parts/names';
import { instantOf, parisText } from '../../apps/console/parts/times';
import { plainly } from '../../apps/console/parts/wording';
import { ROOT } from '../support/processes';
import { rawWordsIn } from './inspect';

Object.assign(globalThis, jest.requireActual('../../apps/console/constants'));

const validator = new FactValidator(KINDS);
const kindOf = () => 'decrement';
const CODES = { currency: 'USD', country: 'FR', taxCountry: 'FR', isin: 'FR0003500008', basis: '360' };
const TYPED = { date: '2024-03-22', month: '2024-03', instant: '2024-03-22 10:15', switch: 'true' };

/** What a user might type, going by the kind of input alone. */
function typed({ name, input, item, choices, columns }: FieldRule): Draft[string] {
  if (input === 'rows') return [filled(columns!.filter((each) => each.name !== 'count'))];
  if (input === 'parameters') return filled(columns!);
  if (input === 'number') return name === 'confidence' ? '95' : '1';
  return choices?.[0] ?? TYPED[item ?? input] ?? CODES[name] ?? ` ${name} `;
}
const filled = (fields: readonly FieldRule[]): Draft =>
  Object.fromEntries(fields.map((each) => [each.name, typed(each)]));

describe('the forms', () => {
  const cases = [
    ...FACT_TYPES.filter((type) => type !== 'IndexDefined').map((type) => [type, {}] as const),
    ...KINDS.map(({ name }) => ['IndexDefined', { kind: name }] as const),
  ];

  test.each(cases)('of %s %j give every field in the form that the validator wants', (type, chosen) => {
    const fields = fieldsFor(type, chosen, kindOf);
    const fact = { type, ...statedIn(fields, { ...filled(fields), ...chosen }) };
    expect(Object.keys(fact)).toEqual(['type', ...fields.map(({ name }) => name)]);
    // With every field given, some exclude each other. That is found only once each is well formed.
    expect(validator.problems(fact).filter(({ message }) => /not valid|missing|no such/.test(message))).toEqual([]);
    expect(statedIn(fields, draftOf(fields, fact))).toEqual({ ...fact, type: undefined });
    expect(rawWordsIn(fields.map(({ name }) => fieldName(name, type)).join(' '))).toEqual([]);
  });

  test.each(cases)("of %s %j put the validator's refusals in the form's own words", (type, chosen) => {
    const fields = fieldsFor(type, chosen, kindOf);
    const wrong = [{}, statedIn(fields, filled(fields)), Object.fromEntries(fields.map(({ name }) => [name, '']))];
    const problems = wrong.flatMap((fact) => validator.problems({ type, ...fact, ...chosen }));
    expect(problems.length).toBeGreaterThan(0);
    const said = problems.map(({ message, remedy }) => plainly(`${message} ${remedy}`)).join(' ');
    expect([...rawWordsIn(said), ...(said.match(/quotes|offset/g) ?? [])]).toEqual([]);
  });

  test('a correction keeps the spelling of what was not touched, and drops what was emptied', () => {
    const stored = { instrument: 'A', at: '2024-10-27T01:30:00.123456789Z', price: '10.0', note: 'Late' };
    const fields = fieldsFor('PriceTraded', {}, kindOf);
    const draft = draftOf(fields, stored);
    expect(draft.at).toBe('2024-10-27 02:30:00.123456789');
    expect(statedIn(fields, { ...draft, price: '11', note: ' ' }, stored)).toEqual({
      instrument: 'A',
      at: stored.at,
      price: '11',
    });
  });

  test('a typed Paris time is that time, summer and winter, and one that does not exist is left to be refused', () => {
    const times = fc.date({ min: new Date('2001-01-01'), max: new Date('2040-01-01'), noInvalidDate: true });
    fc.assert(
      fc.property(times, (time) => {
        const text = parisText(time.toISOString());
        expect(parisText(instantOf(text))).toBe(text);
        expect(parseInstant(instantOf(text))).toBeDefined();
      }),
      { seed: 13, numRuns: 300 },
    );
    expect(['2024-06-28 09:00', '2024-01-05 09:00:15', '2024-03-31 02:30', '2024-02-30 09:00'].map(instantOf)).toEqual([
      '2024-06-28T09:00:00+02:00',
      '2024-01-05T09:00:15+01:00',
      '2024-03-31 02:30',
      '2024-02-30 09:00',
    ]);
  });

  test('pasted rows keep their commas, and a column too many is refused', () => {
    const { columns } = fieldsFor('CompositionSet', {}, kindOf).find(({ name }) => name === 'constituents')!;
    expect(pastedRows(columns!, 'A\t1,000\r\n\r\nB; 2 ;0.5\n')).toMatchObject([
      { instrument: 'A', shares: '1,000', freeFloat: '' },
      { instrument: 'B', shares: '2', freeFloat: '0.5' },
    ]);
    expect(() => pastedRows(columns!, 'A;1;1;1;9')).toThrow('more than the 4 columns');
  });
});

describe("the server's messages", () => {
  test.each([
    ['Give it to `correct`, with a reason and --restate or --forward.', 'Propose it as a correction.'],
    ['List it, or give --list-unknown.', 'List it, or give “List unknown instruments”.'],
    ['This PriceClosed conflicts with PriceClosed:X07.', 'This closing price conflicts with PriceClosed:X07.'],
    ['Import a RateFixed for that date.', 'Import an interest rate for that date.'],
    ['decision, line 1, field exDate: It is a holiday.', 'Ex-date: It is a holiday.'],
    ['The day is not over until 2024-07-01T16:30:00Z.', 'The day is not over until 2024-07-01 18:30:00.'],
    ['`explain` shows what it is made of.', 'The Explain page shows what it is made of.'],
    ['"--date PriceClosed" in exDate.csv is not valid.', '"--date PriceClosed" in exDate.csv is not valid.'],
  ])('%s', (message, said) => expect(plainly(message)).toBe(said));

  test('no sentence in the libraries that names a flag or a command keeps it', () => {
    const sentences = (readdirSync(join(ROOT, 'libs'), { recursive: true }) as string[])
      .filter((file) => file.endsWith('.ts'))
      .flatMap(
        (file) => readFileSync(join(ROOT, 'libs', file), 'utf8').match(/(?<=[ ([]')[A-Z][^'\n]* [^'\n]*\.(?=')/g) ?? [],
      )
      .filter((sentence) => /--[a-z]|`[a-z]/.test(sentence));
    expect(sentences.length).toBeGreaterThan(30);
    expect(sentences.map(plainly).filter((said) => /--[a-z]|`[a-z]/.test(said))).toEqual([]);
  });
});
