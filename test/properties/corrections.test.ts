import fc from 'fast-check';
import { type IndexLedger, Random } from '#operations';
import { figuresOf, freshFigures, INDICES, randomCorrection, smallMarket } from '../support/invented';
import { ledgerWith } from '../support/ledgers';

const forSeeds = (check: (seed: number) => Promise<void>) =>
  fc.assert(fc.asyncProperty(fc.nat(), check), { seed: 5, numRuns: 8, endOnFailure: true });
const restate = (ledger: IndexLedger, line: object) =>
  ledger.correct({ facts: [line], treatment: 'restate', reason: 'Test' });

describe('over random histories', () => {
  it('a restated ledger has the figures of a fresh one that had the right facts, and keeps those it published', () =>
    forSeeds(async (seed) => {
      const { facts, lastDay } = smallMarket(seed);
      const [random, ledger] = [new Random(seed), await ledgerWith(facts, lastDay)];
      const first = await figuresOf(ledger);
      let known = facts;
      for (let count = 0; count < 4; count++) {
        const { line, right } = randomCorrection(known, random);
        await restate(ledger, line);
        known = right;
      }
      expect(await figuresOf(ledger)).toEqual(await freshFigures(known, lastDay));
      expect(await figuresOf(ledger)).not.toEqual(first);
      expect(await figuresOf(ledger, { published: true })).toEqual(first);
    }));

  it('a correction followed by its reversal gives the first figures back', () =>
    forSeeds(async (seed) => {
      const { facts, lastDay } = smallMarket(seed);
      const ledger = await ledgerWith(facts, lastDay);
      const first = await figuresOf(ledger);
      const { id } = await restate(ledger, randomCorrection(facts, new Random(seed)).line);
      await restate(ledger, { type: 'FactCancelled', corrects: id });
      expect(await figuresOf(ledger)).toEqual(first);
    }));

  it('an answer at a position never changes, whatever is appended', () =>
    forSeeds(async (seed) => {
      const { reference, days } = smallMarket(seed, 10);
      const [random, ledger] = [new Random(seed), await ledgerWith(reference)];
      const answers = async (knownAt: number, day: string) =>
        JSON.stringify(
          await Promise.all([
            ledger.status({ knownAt }),
            ledger.history({ knownAt, indices: INDICES, to: day }),
            ledger.explain({ knownAt, index: 'SD', at: `${day}T15:00` }),
            ledger.weights({ knownAt, index: 'W', at: day }),
            ledger.divisor({ knownAt, index: 'W', to: day }),
            ledger.events({ knownAt, instrument: 'X02', limit: 500 }),
          ]),
        );
      const given: [number, string, string][] = [];
      let known = reference;
      for (const rest = [...days]; rest.length > 0;) {
        const part = rest.splice(0, 10);
        const [prices, { day }] = [part.flatMap((each) => each.prices), part.at(-1)!];
        await ledger.import({ facts: prices });
        await ledger.close({ through: part[random.between(0, part.length - 1)].day });
        const { position } = await ledger.head();
        given.push([position, day, await answers(position, day)]);
        const { line, right } = randomCorrection([...known, ...prices], random);
        const treatment =
          ['PriceClosed', 'RateFixed'].includes((line as any).type) && random.between(0, 1) === 0
            ? 'forward'
            : 'restate';
        await ledger.correct({ facts: [line], treatment, reason: 'Test' });
        known = right;
      }
      await ledger.rebuild();
      for (const [position, day, answer] of given) expect((await answers(position, day)) === answer).toBe(true);
      await ledger.verify();
    }));
});
