import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { DEMO, openLedger, RULE_BOOK_INDICES } from '#operations';
import { liveMarks, randomLevels, wholeDays } from './in-process';
import { prepareMarket, type TradedMarket } from './market';
import {
  cli,
  copyLedger,
  type Cost,
  diskMegabytes,
  heading,
  inTurns,
  row,
  run,
  secondsOf,
  times,
  typical,
} from './measure';

interface Measured extends TradedMarket {
  readonly ledger: string;
  /** The same before the trades: the history that the ten indices need. */
  readonly prepared: string;
  readonly trades: string;
  readonly imported: Cost;
  readonly verified: Cost;
  readonly exported: Cost;
  readonly disk: number;
}

function importing(prepared: string, ledger: string, trades: string): Cost {
  copyLedger(prepared, ledger);
  return cli(ledger, 'import', trades);
}

async function measure(folder: string, dayCount: number): Promise<Measured> {
  const [prepared, ledger, trades, exportFile] = ['prepared.db', 'ledger.db', 'trades.jsonl', 'export.jsonl'].map(
    (name) => join(folder, `${dayCount}-${name}`),
  ) as [string, string, string, string];
  const market = await prepareMarket(prepared, dayCount, trades);
  const imported = importing(prepared, ledger, trades);
  cli(ledger, 'close', '--through', DEMO.lastDay);
  const [verified, exported] = [cli(ledger, 'verify'), cli(ledger, 'export', exportFile)];
  rmSync(exportFile);
  return { ...market, ledger, prepared, trades, imported, verified, exported, disk: diskMegabytes(ledger) };
}

/** `bare` becomes the baseline's file. */
async function againstBaseline(folder: string, bare: string, { ledger, prepared, trades }: Measured): Promise<void> {
  const [script, again, alone] = [join(__dirname, 'baseline.js'), join(folder, 'again.db'), join(folder, 'alone.db')];
  const { imported, inserted } = inTurns(3, {
    imported: () => importing(prepared, again, trades),
    inserted() {
      rmSync(bare, { force: true });
      return run(script, 'insert', bare, trades);
    },
  });
  // The same events as the baseline has, with only the listings that an import demands.
  const [whole, listed] = [await openLedger(ledger, { access: 'read' }), await openLedger(alone)];
  await listed.import({ facts: (await whole.instruments()).rows });
  await Promise.all([whole.dispose(), listed.dispose()]);
  cli(alone, 'import', trades);
  const { scanned, ...verified } = inTurns(5, {
    scanned: () => run(script, 'scan', bare),
    alone: () => cli(alone, 'verify'),
    whole: () => cli(ledger, 'verify'),
    before: () => cli(prepared, 'verify'),
  });
  const against = (work: string, own: Cost, baseline: Cost): void =>
    row(
      work,
      `${secondsOf(own)} against ${secondsOf(baseline)}: ${times(baseline.seconds / own.seconds)} the baseline's speed`,
    );
  against('`import` of 2 million trades', imported, inserted);
  against('`verify` of those trades alone', verified.alone, scanned);
  against('`verify` of them in the ledger with 15 indices and their closed days', verified.whole, scanned);
  row('`verify` of that ledger before the trades', secondsOf(verified.before));
}

function memoryRow(size: string, { imported, verified, exported }: Measured): void {
  const peaks = [imported, verified, exported].map(({ megabytes }) => megabytes);
  row(`Peak memory of import, verify and export, ${size}`, `${peaks.map((peak) => peak.toFixed(0)).join(', ')} MB`);
}

function restating({ ledger }: Measured): Cost {
  return typical(7, (round) =>
    cli(
      ledger,
      'correct',
      'price',
      DEMO.wrongPrice.instrument,
      DEMO.lastDay,
      String(100 + round),
      '--restate',
      '--reason',
      'Benchmark',
    ),
  );
}

/** Two million trades against the baseline and, if asked, twenty million against two. */
export async function benchTicks(folder: string, withLarge: boolean): Promise<void> {
  const [small, bare] = [await measure(folder, 5), join(folder, 'baseline.db')];
  heading('Work', 'Measured');
  await againstBaseline(folder, bare, small);
  const day = typical(5, () => cli(small.ledger, 'history', ...RULE_BOOK_INDICES, '--intraday', '--format', 'csv'));
  const start = typical(5, () => cli(small.ledger, 'head'));
  row(
    'All 15 s levels of a day of 400,000 trades, ten indices',
    `${secondsOf(day)}, of which ${secondsOf(start)} is starting`,
  );
  const warm = await wholeDays(small.ledger, small.days);
  row('The same in a running process, for a day not asked for before', `${(warm / 1_000).toFixed(2)} s`);
  const { first: level } = await randomLevels(small.ledger, small.days);
  row('A level at a random instant, p95 of the first 1,000', `${level.toFixed(1)} ms`);
  const share = small.disk / diskMegabytes(bare);
  row('Disk, with the cache', `${small.disk.toFixed(0)} MB: ${times(share)} the baseline's`);
  memoryRow('2 million', small);
  if (withLarge) {
    const large = await measure(folder, 50);
    memoryRow('20 million', large);
    // Measured again beside the large one, so that both find the same code compiled.
    const [smaller, larger] = [
      await randomLevels(small.ledger, small.days),
      await randomLevels(large.ledger, large.days),
    ];
    for (const [phase, title] of [
      ['first', 'the first 1,000'],
      ['steady', 'the next 10,000'],
    ] as const) {
      const ratio = larger[phase] / smaller[phase];
      row(
        `A random level, 20 million against 2: ${title}`,
        `${larger[phase].toFixed(1)} against ${smaller[phase].toFixed(1)} ms: ${times(ratio)}`,
      );
    }
    const [early, late] = [restating(small), restating(large)];
    row(
      "Restating yesterday's price, 20 million against 2",
      `${secondsOf(late)} against ${secondsOf(early)}: ${times(late.seconds / early.seconds)}`,
    );
    row(
      '`import`, `verify` and `export` of 20 million',
      [large.imported, large.verified, large.exported].map(secondsOf).join(', '),
    );
  }
  const { intake, mark } = await liveMarks(small.ledger, small.market);
  row(
    'One live mark after 10,000 new trades, p95',
    `${mark.toFixed(1)} ms; storing those trades took ${intake.toFixed(1)} ms`,
  );
}
