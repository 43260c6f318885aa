import { IN_MEMORY, type IndexLedger, openLedger } from '#operations';
import { quotes } from './market/quotes';
import { INDICES, LAST_DAY, STORY, TRADED_DAY } from './market/story';
import { referenceFor } from './reference';
import type { Fact } from './reference/facts';
import { type Decimal, num } from './reference/numbers';

const FACTS = [...STORY, ...quotes(1)];
const NAMES: string[] = INDICES.map(({ index }) => index);
const reference = referenceFor(FACTS, LAST_DAY);

let ledger: IndexLedger;

beforeAll(async () => {
  ledger = await openLedger(IN_MEMORY, { actor: 'tester' });
  await ledger.import({ facts: FACTS });
  // SHORT1 has no level on one day, on purpose.
  await ledger.close({ through: LAST_DAY, allowNoPrices: true });
});

afterAll(() => ledger.dispose());

const closesOf = async (index: string) =>
  (await ledger.history({ indices: [index] })).rows.map(({ time, level }) => ({ day: time, level }));

describe('a whole market, against a calculation that shares no code with the engine', () => {
  test.each(NAMES)('every close of %s', async (index) => {
    expect(await closesOf(index)).toEqual(reference.closes(index));
  });

  test.each(['CAP', 'PERF'])('every divisor of %s', async (index) => {
    // A divisor is never rounded, so the last of its 34 digits depend on the order of operations.
    const step = (effective: string, cause: string, divisor: Decimal) => [effective, cause, divisor.toPrecision(28)];
    const { rows } = await ledger.divisor({ index });
    expect(rows.map(({ effective, cause, after }) => step(effective, cause, num(after)))).toEqual(
      reference.divisors(index).map(({ effective, cause, divisor }) => step(effective, cause, divisor)),
    );
  });

  test('every mark of the day with trades, and its status', async () => {
    const { rows } = await ledger.history({ indices: NAMES, intraday: true, from: TRADED_DAY, to: TRADED_DAY });
    for (const { index: name, kind } of INDICES) {
      const line = (time: string, level: string | null, status = '') => `${name} ${time} ${level} ${status}`;
      const actual = rows
        .filter(({ index }) => index === name)
        .map(({ time, level, status }) => line(time, level, kind === 'ext' ? '' : status));
      const expected = reference
        .marks(name, TRADED_DAY)
        .map(({ time, level, status }) => line(`${TRADED_DAY}T${time}+02:00`, level, status));
      expect(actual.join('\n')).toBe(expected.join('\n'));
    }
  });

  test.each<[string, string, Fact, Fact]>([
    ['a cent of a dividend', 'DIVS', { dividend: 'ELM-march' }, { amount: '0.96' }],
    ['the day of a change of tax', 'NET', { from: '2025-05-05' }, { from: '2025-05-06' }],
    ['a split that only the look-back sees', 'PERF', { type: 'SharesSplit', instrument: 'HOP' }, { after: '20' }],
    ['one overnight rate', 'FUND', { rate: 'ESTR', date: '2025-04-01' }, { percent: '2' }],
  ])('the closes differ if the reference alone is told otherwise of %s', async (_, index, which, change) => {
    const isIt = (fact: Fact) => Object.keys(which).every((field) => fact[field] === which[field]);
    const misled = referenceFor(
      FACTS.map((fact) => (isIt(fact) ? { ...fact, ...change } : fact)),
      LAST_DAY,
    );
    expect(await closesOf(index)).not.toEqual(misled.closes(index));
  });
});
