import { join } from 'node:path';
import { clockTime, type Day, epochOf, type Fact, formatMoment, present, type Stamp } from '#events';
import { DEMO, type IndexLedger, openLedger, Refusal } from '#operations';
import { publishMark, SetClock } from './live-days';
import { prepareMarket } from './market';
import { cli, copyLedger, heading, milliseconds, percentile, inTurns, row, secondsOf, times } from './measure';

const ROUNDS = 21;
const { instrument } = DEMO.wrongPrice;
const reason = 'Benchmark';

interface Ledgers {
  readonly prepared: string;
  readonly file: string;
}

const tradeAt = (day: Day, stamp: Stamp, price = '100'): Fact => ({
  type: 'PriceTraded',
  instrument,
  at: formatMoment({ day, stamp }),
  price,
});

/** A desk on the morning after the last close, whose clock moves one mark at a time. */
class Morning {
  private stamp = clockTime(10, 0);

  constructor(
    readonly ledger: IndexLedger,
    private readonly clock: SetClock,
  ) {}

  /** The first and the median of several, in milliseconds. Each comes after a new trade. */
  async timed(work: (at: string) => Promise<unknown>): Promise<{ first: number; usual: number }> {
    const samples: number[] = [];
    while (samples.length < ROUNDS) {
      const moment = { day: DEMO.nextDay, stamp: (this.stamp += clockTime(0, 0, 15)) };
      this.clock.time = epochOf(moment);
      const fed = async (): Promise<unknown> => {
        await this.ledger.import({ facts: [tradeAt(moment.day, moment.stamp)] });
        return work(formatMoment(moment));
      };
      samples.push(await milliseconds(fed));
    }
    return { first: present(samples[0]), usual: percentile(samples, 50) };
  }
}

async function inMorning(prepared: string, file: string, work: (morning: Morning) => Promise<void>): Promise<void> {
  copyLedger(prepared, file);
  const clock = new SetClock();
  clock.time = epochOf({ day: DEMO.nextDay, stamp: clockTime(10, 0) });
  const ledger = await openLedger(file, { clock });
  await work(new Morning(ledger, clock)).finally(() => ledger.dispose());
}

function compare(work: string, before: number, after: number): void {
  row(work, `${before.toFixed(1)} ms`, `${after.toFixed(1)} ms`, times(after / before));
}

async function newIndex(morning: Morning): Promise<void> {
  const { ledger } = morning;
  const marks = (): ReturnType<Morning['timed']> => morning.timed(() => publishMark(ledger));
  await marks();
  const before = await marks();
  const definition = {
    type: 'IndexDefined',
    index: 'LATE',
    kind: 'total-return',
    underlying: 'CAPW',
    dividends: 'gross',
  };
  await ledger.import({ facts: [{ ...definition, baseDate: DEMO.baseDate, baseValue: '1000' }] });
  const after = await marks();
  compare('A trade and a mark, after defining an index with a past base date', before.usual, after.usual);
  compare('The first of those marks', before.first, after.first);
}

async function strayTrade({ ledger }: Morning): Promise<void> {
  const refusal = (day: Day): Promise<number> =>
    milliseconds(() =>
      ledger.import({ facts: [tradeAt(day, clockTime(10, 0))] }).catch((error: unknown) => {
        if (!(error instanceof Refusal)) throw error;
      }),
    );
  await refusal('2024-06-27');
  compare(
    'Refusing a stray trade of the last closed day, and one 15 months old',
    await refusal(DEMO.lastDay),
    await refusal('2023-03-15'),
  );
}

/** A command on the ledger without the mishap, and on the one with it. */
function compareCommand(work: string, command: string, { prepared, file }: Ledgers): void {
  const { before, after } = inTurns(5, { before: () => cli(prepared, command), after: () => cli(file, command) });
  row(work, secondsOf(before), secondsOf(after), times(after.seconds / before.seconds));
}

async function largeCorrection(morning: Morning, ledgers: Ledgers): Promise<void> {
  const { ledger } = morning;
  const levels = (): ReturnType<Morning['timed']> => morning.timed((at) => ledger.level({ index: 'CAPW', at }));
  const correct = (from: number, count: number): Promise<unknown> => {
    const facts = Array.from({ length: count }, (_, line) =>
      tradeAt(DEMO.lastDay, clockTime(9, 0) + (from + line) * 5e8),
    );
    return ledger.correct({ facts, treatment: 'restate', reason });
  };
  await levels();
  const before = await levels();
  await correct(0, 20_000);
  compare('A trade and a level, after a correction of 20,000 lines', before.usual, (await levels()).usual);
  await correct(20_000, 30_000);
  compareCommand('`status` as a process, after 50,000 lines', 'status', ledgers);
}

async function smallCorrections({ ledger }: Morning, ledgers: Ledgers): Promise<void> {
  const days = (await ledger.history({ indices: ['CAPW'] })).rows.slice(-3).map(({ time }) => time);
  for (let count = 0; count < 300; count++) {
    const facts = [{ type: 'PriceClosed', instrument, date: days[count % days.length], price: `${100 + count / 4}` }];
    await ledger.correct({ facts, treatment: 'restate', reason });
  }
  compareCommand('`verify`, after 300 restatements of a close in the last three days', 'verify', ledgers);
}

/** What the same work costs before and after something that a desk does now and then. */
export async function benchMishaps(folder: string): Promise<void> {
  const [prepared, file] = [join(folder, 'prepared.db'), join(folder, 'ledger.db')];
  await prepareMarket(prepared, 0);
  heading('Work', 'Before', 'After', 'Ratio');
  for (const mishap of [newIndex, strayTrade, largeCorrection, smallCorrections])
    await inMorning(prepared, file, (morning) => mishap(morning, { prepared, file }));
}
