import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { type LedgerWarning, type Progress, Refusal } from '#operations';
import { tooBusy } from '../http/problem';
import { HTTP_LIMITS } from '../settings';
import type { InputOf, JobName, ResultOf } from './jobs';
import type { JobFailure, Order, Report, ThreadSettings } from './messages';

export interface PoolSize {
  readonly threads: number;
  /** How many jobs a thread takes at once, and how many bytes they may bring between them. One job always fits. */
  readonly jobs: number;
  readonly bytes?: number;
}

interface Job {
  readonly order: Extract<Order, object>;
  readonly bytes: number;
  readonly onProgress: ((progress: Progress) => void) | undefined;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

interface Thread {
  readonly worker: Worker;
  readonly jobs: Map<number, Job>;
}

function errorOf({ message, stack, refusal }: JobFailure): Error {
  return refusal
    ? Object.assign(new Refusal('storage', message), refusal)
    : Object.assign(new Error(message), { stack });
}

/** Threads that each open the ledger for themselves, as another process would. Jobs start in the order given. */
export class ThreadPool {
  private readonly threads = new Set<Thread>();
  private readonly waiting: Job[] = [];
  private jobsGiven = 0;

  constructor(
    private readonly settings: ThreadSettings,
    private readonly size: PoolSize,
    private readonly onWarning: (warning: LedgerWarning) => void,
  ) {}

  run<Name extends JobName>(
    name: Name,
    input: InputOf<Name>,
    onProgress?: (progress: Progress) => void,
  ): Promise<ResultOf<Name>> {
    return new Promise<ResultOf<Name>>((resolve, reject) => {
      if (this.waiting.length >= HTTP_LIMITS.waitingJobs)
        throw tooBusy('Too much work is waiting already. Try again shortly.');
      const bytes = (input as { bytes?: Uint8Array } | null)?.bytes?.length ?? 0;
      this.waiting.push({ order: { id: ++this.jobsGiven, name, input }, bytes, onProgress, resolve, reject });
      this.startWaiting();
    });
  }

  /** Has each thread drop what it keeps in memory, before its next job. */
  forget(): void {
    this.threads.forEach(({ worker }) => worker.postMessage('forget' satisfies Order));
  }

  /** Requests have been answered by now. What still runs is a verification, which can be started again. */
  async stop(): Promise<void> {
    const stop = ({ worker, jobs }: Thread): Promise<unknown> => {
      if (jobs.size > 0) return worker.terminate();
      worker.postMessage('stop' satisfies Order);
      return once(worker, 'exit');
    };
    await Promise.all([...this.threads].map(stop));
  }

  private startWaiting(): void {
    for (let job: Job | undefined; (job = this.waiting[0]); this.waiting.shift()) {
      const thread = this.threadFor(job);
      if (thread === undefined) return;
      thread.jobs.set(job.order.id, job);
      thread.worker.postMessage(job.order);
    }
  }

  private threadFor({ bytes }: Job): Thread | undefined {
    const { threads, jobs: mostJobs, bytes: mostBytes = Infinity } = this.size;
    const hasRoom = ({ jobs }: Thread): boolean =>
      jobs.size === 0 ||
      (jobs.size < mostJobs && [...jobs.values()].reduce((sum, job) => sum + job.bytes, bytes) <= mostBytes);
    return [...this.threads].find(hasRoom) ?? (this.threads.size < threads ? this.startThread() : undefined);
  }

  private startThread(): Thread {
    const worker = new Worker(join(__dirname, 'worker.js'), { workerData: this.settings });
    const thread: Thread = { worker, jobs: new Map() };
    worker.on('message', (report: Report) => this.take(thread, report));
    worker.on('error', (error) => {
      this.threads.delete(thread);
      thread.jobs.forEach((job) => job.reject(error));
      this.startWaiting();
    });
    this.threads.add(thread);
    return thread;
  }

  private take({ jobs }: Thread, report: Report): void {
    if ('warning' in report) return this.onWarning(report.warning);
    const job = jobs.get(report.id);
    if ('progress' in report) return job?.onProgress?.(report.progress);
    jobs.delete(report.id);
    if ('result' in report) job?.resolve(report.result);
    else job?.reject(errorOf(report.failure));
    this.startWaiting();
  }
}
