import { parentPort, workerData } from 'node:worker_threads';
import { type IndexLedger, openLedger, type Progress, Refusal, ShiftedClock } from '#operations';
import type { ServerSettings } from '../settings';
import { type JobMessage, type JobName, JOBS } from './jobs';

const PROGRESS_INTERVAL_MS = 100;

const { address, clockShift = 0 } = workerData as ServerSettings;
let ledger: IndexLedger | undefined;
let toldAt = 0;

const tell = (message: JobMessage): void => parentPort?.postMessage(message);

function tellProgress(progress: Progress): void {
  if (performance.now() - toldAt < PROGRESS_INTERVAL_MS) return;
  toldAt = performance.now();
  tell({ progress });
}

async function run({ name, input }: { name: JobName; input: never }): Promise<void> {
  try {
    ledger ??= await openLedger(address, { access: 'write', clock: new ShiftedClock(clockShift) });
    tell({ result: await JOBS[name](ledger, input, tellProgress) });
  } catch (error) {
    const { message, stack } = error as Error;
    tell({ failure: { message, stack, refusal: error instanceof Refusal ? { ...error } : undefined } });
  }
}

parentPort?.on('message', (job: { name: JobName; input: never } | 'stop') => {
  if (job !== 'stop') void run(job);
  else void Promise.resolve(ledger?.dispose()).finally(() => process.exit());
});
