import { clockTime, type Day, epochOf, type Fact, formatMoment, MILLISECOND, present } from '#events';
import { DEMO, type InventedMarket, openLedger, Random, RULE_BOOK_INDICES } from '#operations';
import { publishMark, SetClock } from './live-days';
import { milliseconds, percentile } from './measure';

const [FIRST_QUESTIONS, STEADY_QUESTIONS] = [1_000, 10_000];
const MARKS = 40;
const TRADES_A_MARK = 10_000;

/**
 * The p95s, in milliseconds, of a random index's level at a random instant: over the first questions to a ledger just
 * opened, when many are the first about their day, and then in the steady state.
 */
export async function randomLevels(address: string, days: readonly Day[]): Promise<{ first: number; steady: number }> {
  const ledger = await openLedger(address, { access: 'read' });
  const random = new Random(1);
  const pick = <T>(items: readonly T[]): T => present(items[random.between(0, items.length - 1)]);
  const samples: number[] = [];
  while (samples.length < FIRST_QUESTIONS + STEADY_QUESTIONS) {
    const at = formatMoment({ day: pick(days), stamp: clockTime(9, 10) + random.between(0, 30_000_000) * MILLISECOND });
    samples.push(await milliseconds(() => ledger.level({ index: pick(RULE_BOOK_INDICES), at })));
  }
  await ledger.dispose();
  return {
    first: percentile(samples.slice(0, FIRST_QUESTIONS), 95),
    steady: percentile(samples.slice(FIRST_QUESTIONS), 95),
  };
}

/** The median, in milliseconds, of calculating each day's marks for the ten indices. */
export async function wholeDays(address: string, days: readonly Day[]): Promise<number> {
  const ledger = await openLedger(address, { access: 'read' });
  const samples: number[] = [];
  for (const day of days)
    samples.push(
      await milliseconds(() => ledger.history({ indices: RULE_BOOK_INDICES, intraday: true, from: day, to: day })),
    );
  await ledger.dispose();
  return percentile(samples, 50);
}

/** The p95s of taking in one interval's trades, and of then publishing its mark durably. */
export async function liveMarks(address: string, market: InventedMarket): Promise<{ intake: number; mark: number }> {
  const clock = new SetClock();
  const ledger = await openLedger(address, { clock });
  const day = DEMO.nextDay;
  await ledger.import({
    facts: [...market.daysThrough(day)]
      .flatMap(({ facts }) => facts)
      .filter((fact) => !('date' in fact || 'at' in fact)),
  });
  const [intakes, marks]: [number[], number[]] = [[], []];
  for (let count = 1; count <= MARKS; count++) {
    const stamp = clockTime(10, 0, 15 * count);
    const facts = [...market.trades(day, TRADES_A_MARK)].map(
      (trade, place): Fact =>
        ({ ...trade, at: formatMoment({ day, stamp: stamp - (TRADES_A_MARK - place) * MILLISECOND }) }) as Fact,
    );
    clock.time = epochOf({ day, stamp });
    intakes.push(await milliseconds(() => ledger.import({ facts })));
    marks.push(
      await milliseconds(async () => {
        const report = await publishMark(ledger);
        if (report.kind !== 'published' || report.levels.length < RULE_BOOK_INDICES.length)
          throw new Error(`No full mark: ${JSON.stringify(report)}`);
      }),
    );
  }
  await ledger.dispose();
  return { intake: percentile(intakes, 95), mark: percentile(marks, 95) };
}
