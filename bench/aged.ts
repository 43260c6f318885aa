import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { END, plural } from '#events';
import { generateCheckpointKeys, openLedger } from '#operations';
import { liveDay, SetClock } from './live-days';
import { prepareMarket } from './market';
import {
  cli,
  copyLedger,
  type Cost,
  diskMegabytes,
  heading,
  row,
  secondsOf,
  type Sizes,
  times,
  typical,
} from './measure';

const TRADING_DAYS_IN_FIVE_YEARS = 1_280;

interface Age {
  readonly days: number;
  readonly heap: number;
  readonly disk: number;
  readonly verified: Cost;
  readonly shared: Cost;
  readonly since: Cost;
  readonly exported: Cost;
  readonly part: Cost;
}

function heapMegabytes(): number {
  setFlagsFromString('--expose-gc');
  (runInNewContext('gc') as () => void)();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1_048_576;
}

/** On a copy, so that the publisher's own process goes on undisturbed. */
function measure(folder: string, live: string, days: number, heap: number): Age {
  const [ledger, checkpoint, key] = [join(folder, `${days}.db`), join(folder, 'checkpoint'), join(folder, 'key.pub')];
  copyLedger(live, ledger);
  // The last process to close a file folds its write-ahead log into it.
  cli(ledger, 'close', '--through', '2000-01-03');
  return {
    days,
    heap,
    disk: diskMegabytes(ledger),
    verified: cli(ledger, 'verify', '--threads', '1'),
    shared: cli(ledger, 'verify'),
    since: typical(3, () => cli(ledger, 'verify', '--since', checkpoint, '--public-key', key)),
    exported: cli(ledger, 'export', join(folder, `${days}.jsonl`)),
    part: cli(ledger, 'export', join(folder, `${days}-part.jsonl`), '--since', checkpoint),
  };
}

function report(young: Age, old: Age): void {
  heading(
    'Live ledger',
    `At ${plural(young.days, 'day')}`,
    `At ${old.days} days`,
    'Ratio',
    'Each further day',
    'Five years, by extrapolation',
  );
  const line = (title: string, unit: string, of: (age: Age) => number, grows = true): void => {
    const daily = (of(old) - of(young)) / (old.days - young.days);
    const shown = (value: number): string => `${value.toFixed(value < 100 ? 2 : 0)} ${unit}`;
    const later = grows ? [shown(daily), shown(of(old) + daily * (TRADING_DAYS_IN_FIVE_YEARS - old.days))] : ['', ''];
    row(title, shown(of(young)), shown(of(old)), times(of(old) / of(young)), ...later);
  };
  line("The publisher's memory in use", 'MB', ({ heap }) => heap, false);
  line('Disk, ledger and cache', 'MB', ({ disk }) => disk);
  line('`verify`, processor time in one thread', 's', ({ verified }) => verified.cpuSeconds);
  line('`verify`, elapsed in one thread', 's', ({ verified }) => verified.seconds);
  line('`verify`, elapsed in two', 's', ({ shared }) => shared.seconds);
  line('`verify`, peak memory in one thread', 'MB', ({ verified }) => verified.megabytes, false);
  line('`verify`, peak memory in two', 'MB', ({ shared }) => shared.megabytes, false);
  line('`verify --since` the day before', 's', ({ since }) => since.seconds, false);
  line('`export`', 's', ({ exported }) => exported.seconds);
  row(
    '`export --since` the day before',
    secondsOf(young.part),
    secondsOf(old.part),
    times(old.part.seconds / young.part.seconds),
    '',
    '',
  );
}

/** One ledger, fed and published live on a stepped clock, and measured at two ages ten times apart. */
export async function benchAged(folder: string, { days }: Sizes): Promise<void> {
  const live = join(folder, 'live.db');
  const { market } = await prepareMarket(live, 0);
  const { privateKey, publicKey } = generateCheckpointKeys();
  writeFileSync(join(folder, 'key.pub'), publicKey);
  const clock = new SetClock();
  const ledger = await openLedger(live, { clock });
  const ages: Age[] = [];
  let age = 0;
  for (const { day, facts } of market.daysThrough(END)) {
    const isMeasured = [days, days * 10].includes(++age);
    if (isMeasured) {
      const signer = await openLedger(live, { access: 'read' });
      writeFileSync(join(folder, 'checkpoint'), JSON.stringify(await signer.checkpoint({ privateKey })));
      await signer.dispose();
    }
    await liveDay(ledger, clock, market, day, facts);
    if (isMeasured) ages.push(measure(folder, live, age, heapMegabytes()));
    if (ages.length === 2) break;
  }
  await ledger.dispose();
  report(...(ages as [Age, Age]));
}
