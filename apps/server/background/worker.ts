import { parentPort, workerData } from 'node:worker_threads';
import { type IndexLedger, openLedger, type Progress, Refusal, ShiftedClock } from '#operations';
import { JOBS } from './jobs';
import type { Order, Report, ThreadSettings } from './messages';

const PROGRESS_INTERVAL_MS = 100;

const { address, cacheFile, clockShift } = workerData as ThreadSettings;
let opening: Promise<IndexLedger> | undefined;
let toldAt = 0;

const tell = (report: Report): void => parentPort?.postMessage(report);

async function open(): Promise<IndexLedger> {
  try {
    const ledger = await openLedger(address, { access: 'write', cacheFile, clock: new ShiftedClock(clockShift) });
    ledger.warnings$.subscribe((warning) => tell({ warning }));
    return ledger;
  } catch (error) {
    // The next job tries again.
    opening = undefined;
    throw error;
  }
}

async function run({ id, name, input }: Extract<Order, object>): Promise<void> {
  const tellProgress = (progress: Progress): void => {
    if (performance.now() - toldAt < PROGRESS_INTERVAL_MS) return;
    toldAt = performance.now();
    tell({ id, progress });
  };
  try {
    tell({ id, result: await JOBS[name](await (opening ??= open()), input as never, tellProgress) });
  } catch (error) {
    const { message, stack } = error as Error;
    tell({ id, failure: { message, stack, refusal: error instanceof Refusal ? { ...error } : undefined } });
  }
}

async function ifOpen(work: (ledger: IndexLedger) => Promise<void>): Promise<void> {
  await opening?.then(work, () => undefined);
}

parentPort?.on('message', (order: Order) => {
  if (order === 'forget') void ifOpen((ledger) => ledger.forget());
  else if (order === 'stop') void ifOpen((ledger) => ledger.dispose()).finally(() => process.exit());
  else void run(order);
});
