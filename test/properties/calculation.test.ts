import { rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Decimal, Random } from '#operations';
import { scratchFolder } from '../support/folders';
import { figuresOf, freshFigures, INDICES, shuffled, smallMarket } from '../support/invented';
import { dispose, ledgerAt, ledgerWith, levelsOf } from '../support/ledgers';
import { Desk } from '../support/processes';

const forSeeds = (numRuns: number, check: (seed: number) => Promise<void>) =>
  fc.assert(fc.asyncProperty(fc.nat(), check), { seed: 4, numRuns, endOnFailure: true });

describe('over random markets', () => {
  it('no action or review moves the level', () =>
    forSeeds(12, async (seed) => {
      // Each share has its first price only, so nothing but the actions and reviews could move a level.
      const priced = new Set<string>();
      const facts = smallMarket(seed).facts.flatMap((fact: any) => {
        if (fact.type === 'FxRateObserved') return { ...fact, perEuro: '1.1' };
        if (fact.type === 'CompanySpunOff')
          return (
            priced.add(fact.child) && [
              fact,
              { type: 'PriceClosed', instrument: fact.child, date: fact.exDate, price: fact.childPrice },
            ]
          );
        return fact.type !== 'PriceClosed' || (!priced.has(fact.instrument) && priced.add(fact.instrument)) ? fact : [];
      });
      const ledger = await ledgerWith(facts, '2024-04-24');
      expect([new Set(await levelsOf(ledger, 'CAC40')), new Set(await levelsOf(ledger, 'W'))]).toEqual([
        new Set(['7000.00']),
        new Set(['1000.00']),
      ]);
      const causes = (await ledger.divisor({ index: 'W' })).rows.map(({ cause }) => cause);
      expect(causes).toEqual(expect.arrayContaining(['review', 'special-dividend']));
    }));

  it('weights sum to 1, at a close and in between', () =>
    forSeeds(4, async (seed) => {
      const { facts, days, lastDay } = smallMarket(seed, 40);
      const ledger = await ledgerWith(facts, lastDay);
      for (const at of days.slice(8).flatMap(({ day }) => [day, `${day}T13:00`])) {
        for (const index of ['CAC40', 'W']) {
          const total = Decimal.sum(...(await ledger.weights({ index, at })).rows.map(({ weight }) => weight));
          expect(total.toDecimalPlaces(10).toString()).toBe('1');
        }
      }
    }));

  it('the order of the facts, and how they are cut into imports and closes, change nothing', () =>
    forSeeds(6, async (seed) => {
      const { reference, days, facts, lastDay } = smallMarket(seed, 20);
      const random = new Random(seed);
      const ledger = await ledgerWith(shuffled(reference, random));
      for (const rest = [...days]; rest.length > 0;) {
        const part = rest.splice(0, random.between(1, 6));
        const prices = shuffled(
          part.flatMap((day) => day.prices),
          random,
        );
        while (prices.length > 0) await ledger.import({ facts: prices.splice(0, random.between(1, 90)) });
        if (rest.length === 0 || random.between(0, 2) > 0) await ledger.close({ through: part.at(-1)!.day });
      }
      const fresh = await ledgerWith(facts, lastDay);
      const marks = async (each: typeof ledger) => (await each.history({ indices: ['W', 'X'], intraday: true })).rows;
      expect(await figuresOf(ledger)).toEqual(await figuresOf(fresh));
      expect(JSON.stringify(await marks(ledger))).toBe(JSON.stringify(await marks(fresh)));
    }));

  it('a fold from a snapshot equals a fold from nothing, to the last digit', () =>
    forSeeds(3, async (seed) => {
      const { facts, days, lastDay } = smallMarket(seed);
      const file = join(scratchFolder(), 'ledger.db');
      await dispose(await ledgerWith(facts, lastDay, file));
      const explained = async (at: string) => {
        const ledger = await ledgerAt(file);
        const trees = await Promise.all(INDICES.map(async (index) => (await ledger.explain({ index, at })).tree));
        expect((await ledger.verify()).snapshots).toBeGreaterThan(0);
        await dispose(ledger);
        return trees;
      };
      const { day } = days[new Random(seed).between(20, days.length - 1)];
      const fromSnapshot = await explained(day);
      rmSync(`${file}.cache`);
      expect(await explained(day)).toEqual(fromSnapshot);
    }));

  it("the host's time zone and locale change nothing", async () => {
    const { facts, lastDay } = smallMarket(5, 30);
    const outputIn = async (TZ: string, LC_ALL: string) => {
      const [desk, options] = [new Desk(), { env: { TZ, LC_ALL } }];
      await desk.ok(['import', desk.write('facts.jsonl', facts)], options);
      await desk.ok(`close --through ${lastDay}`, options);
      return (
        (await desk.ok(`history ${INDICES.join(' ')} --format csv`, options)) +
        (await desk.ok('history W X --intraday --from 2024-03-28 --to 2024-04-02 --format csv', options))
      );
    };
    const [east, west] = await Promise.all([
      outputIn('Pacific/Kiritimati', 'tr_TR.UTF-8'),
      outputIn('America/St_Johns', 'C'),
    ]);
    expect(east === west).toBe(true);
    const { levels } = await freshFigures(facts, lastDay);
    expect(east).toContain(levels!.at(-1)!.replaceAll(' ', ','));
  });
});
