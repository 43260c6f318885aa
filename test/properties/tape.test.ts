import fc from 'fast-check';
import { clockTime, formatMoment, SECOND } from '#events';
import { Projector } from '#projections';
import { listed, MON, trade } from '../support/facts';
import { dispose, ledgerWith } from '../support/ledgers';

const NAMES = ['A', 'B', 'C'];
const second = fc.integer({ min: 0, max: 40 });
const tick = fc.record({ name: fc.constantFrom(...NAMES), second });
// Both small packs and large ones, which overlap and come in any order.
const batch = fc.oneof(
  fc.array(tick, { minLength: 1, maxLength: 4 }),
  fc.array(tick, { minLength: 30, maxLength: 40 }),
);
const question = fc.record({
  name: fc.constantFrom(...NAMES),
  from: fc.constantFrom(0, 10),
  through: second,
  batches: fc.nat(11),
  hidden: fc.nat(4),
});

it('the tape finds what a plain search of all ticks finds, in whatever order it is asked', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(batch, { minLength: 12, maxLength: 12 }),
      fc.array(question, { minLength: 60, maxLength: 60 }),
      async (batches, questions) => {
        const ledger = await ledgerWith(NAMES.map((name) => listed(name)));
        const cutoffs: number[] = [];
        let price = 100;
        for (const ticks of batches) {
          const facts = ticks.map(({ name, second }) =>
            trade(name, MON, `10:00:${String(second).padStart(2, '0')}`, price++),
          );
          cutoffs.push((await ledger.import({ facts })).position);
        }
        const { fold } = await (ledger as any).use(Projector).current();
        for (const { name, from, through, batches: count, hidden } of questions) {
          const { rows } = await ledger.events({
            instrument: name,
            types: ['PriceTraded'],
            knownAt: cutoffs[count],
            limit: 1_000,
          });
          expect(rows).toHaveLength(
            batches
              .slice(0, count + 1)
              .flat()
              .filter((each) => each.name === name).length,
          );
          const inRange = rows
            .map(({ position, time }) => ({ position, stamp: clockTime(10, 0, Number(time.slice(17, 19))) }))
            .filter(({ stamp }) => stamp >= clockTime(10, 0, from) && stamp <= clockTime(10, 0, through))
            .sort((a, b) => a.stamp - b.stamp || a.position - b.position);
          const asked = [`PriceTraded:${name}`, MON, clockTime(10, 0, from), clockTime(10, 0, through), cutoffs[count]];
          const hides = (position: number) => position % 5 === hidden;
          expect(fold.tape.last(...asked)?.position).toBe(inRange.at(-1)?.position);
          expect(fold.tape.first(...asked, hides)).toBe(inRange.find(({ position }) => !hides(position))?.stamp);
          expect(fold.tape.between(...asked)).toHaveLength(inRange.length);
        }
        await dispose(ledger);
      },
    ),
    { seed: 15, numRuns: 6 },
  ));

it('the tape follows marks that move on while trades come in late, and a share that seldom trades', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(
        fc.record({
          ticks: fc.array(
            fc.record({ name: fc.constantFrom('A', 'A', 'A', 'B', 'B', 'C'), lag: fc.integer({ min: -20, max: 90 }) }),
            { minLength: 1, maxLength: 3 },
          ),
          step: fc.constantFrom(0, 15, 15, 15, 400),
          asked: fc.subarray(NAMES),
        }),
        { minLength: 60, maxLength: 60 },
      ),
      async (commits) => {
        const ledger = await ledgerWith(NAMES.map((name) => listed(name)));
        const stored: { name: string; stamp: number; price: string }[] = [];
        let now = clockTime(9, 2);
        for (const { ticks, step, asked } of commits) {
          now += step * SECOND;
          const added = ticks.map(({ name, lag }, place) => ({
            name,
            stamp: now - lag * SECOND,
            price: `${100 + stored.length + place}`,
          }));
          stored.push(...added);
          const facts = added.map(({ name, stamp, price }) => ({
            ...trade(name, MON, '', price),
            at: formatMoment({ day: MON, stamp }),
          }));
          const { position } = await ledger.import({ facts });
          const { fold } = await (ledger as any).use(Projector).current();
          for (const name of asked) {
            const own = stored
              .filter((each) => each.name === name && each.stamp <= now)
              .sort((a, b) => a.stamp - b.stamp);
            expect(fold.tape.last(`PriceTraded:${name}`, MON, 0, now, position)?.value).toBe(own.at(-1)?.price);
          }
        }
        await dispose(ledger);
      },
    ),
    { seed: 15, numRuns: 8 },
  ));
